//! What the built-in models' `MaterialExtension`s have in common.

use bevy::render::render_resource::{FragmentState, RenderPipelineDescriptor};

/// A model's `bind_group_data`, if it has more than one shader: the names to `#ifdef` on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ShaderVariant([Option<&'static str>; 8]);

impl ShaderVariant {
    pub(crate) fn new<const N: usize>(names: [Option<&'static str>; N]) -> Self {
        const { assert!(N <= 8) };
        Self(core::array::from_fn(|index| *names.get(index)?))
    }

    pub(crate) fn names(self) -> impl Iterator<Item = &'static str> {
        self.0.into_iter().flatten()
    }

    /// Also makes the changes to Bevy's own defs that every built-in model needs.
    pub(crate) fn define(self, descriptor: &mut RenderPipelineDescriptor) {
        let Some(FragmentState {
            shader,
            shader_defs,
            ..
        }) = &mut descriptor.fragment
        else {
            return;
        };
        // The prepass stores normals in 10 bits, which shows as ragged band edges.
        shader_defs.retain(|def| *def != "LOAD_PREPASS_NORMALS".into());
        if shader
            .path()
            .is_some_and(|it| it.path().starts_with("bevy_stylize"))
            && let Some(def) = shader_defs
                .iter_mut()
                .find(|it| **it == "DEBAND_DITHER".into())
        {
            *def = "ROOT_DITHER".into();
        }
        shader_defs.extend(self.names().map(Into::into));
    }
}

impl From<()> for ShaderVariant {
    fn from((): ()) -> Self {
        Self::new([])
    }
}

/// Implements [`MaterialExtension`] for a model, given its stages and its shader's path from `models`.
/// A function may follow, which changes the pipeline further.
macro_rules! material_extension {
    ($Model:ty, $shader:literal, [$($stage:ident),+] $(, $specialize:path)?) => {
        impl bevy::pbr::MaterialExtension for $Model {
            $(fn $stage() -> bevy::shader::ShaderRef {
                concat!("embedded://bevy_stylize/shading/models/", $shader).into()
            })+

            fn specialize(
                _: &bevy::pbr::MaterialExtensionPipeline,
                descriptor: &mut bevy::render::render_resource::RenderPipelineDescriptor,
                _: &bevy::mesh::MeshVertexBufferLayoutRef,
                key: bevy::pbr::MaterialExtensionKey<Self>,
            ) -> Result<(), bevy::render::render_resource::SpecializedMeshPipelineError> {
                $crate::shading::restyle::ShaderVariant::from(key.bind_group_data).define(descriptor);
                $($specialize(descriptor, key.bind_group_data);)?
                Ok(())
            }
        }
    };
}
pub(crate) use material_extension;
