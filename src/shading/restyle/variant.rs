//! What the built-in models' `MaterialExtension`s have in common.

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
                // The prepass stores normals in 10 bits, which shows as ragged band edges.
                if let Some(fragment) = &mut descriptor.fragment {
                    fragment.shader_defs.retain(|def| *def != "LOAD_PREPASS_NORMALS".into());
                    let variant = $crate::shading::restyle::ShaderVariant::from(key.bind_group_data);
                    fragment.shader_defs.extend(variant.names().map(Into::into));
                }
                $($specialize(descriptor, key.bind_group_data);)?
                Ok(())
            }
        }
    };
}
pub(crate) use material_extension;
