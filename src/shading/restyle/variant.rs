//! What the built-in models' `MaterialExtension`s have in common.

/// A model's `bind_group_data`, if it has more than one shader: the names to `#ifdef` on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ShaderVariant(pub(crate) [Option<&'static str>; 2]);

impl From<()> for ShaderVariant {
    fn from((): ()) -> Self {
        Self([None; 2])
    }
}

/// Implements [`MaterialExtension`] for a model, given its stages and its shader's path from `models`.
macro_rules! material_extension {
    ($Model:ty, $shader:literal, [$($stage:ident),+]) => {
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
                    fragment.shader_defs.extend(variant.0.into_iter().flatten().map(Into::into));
                }
                Ok(())
            }
        }
    };
}
pub(crate) use material_extension;
