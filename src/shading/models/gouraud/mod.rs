mod vertex_lights;

use bevy::{
    ecs::system::{SystemParamItem, lifetimeless::SRes},
    pbr::ExtendedMaterial,
    prelude::*,
    render::{
        render_resource::{binding_types::uniform_buffer, *},
        renderer::RenderDevice,
    },
    shader::load_shader_library,
};

use self::vertex_lights::VertexLights;
use crate::{
    render::resources::{SharedUniform, uniform_binding},
    shading::{
        restyle::material_extension,
        shared::reflectance::{ReflectanceUniform, reflectance_model},
    },
};

/// [`Gouraud`] as an ordinary Bevy material.
pub type GouraudMaterial = ExtendedMaterial<StandardMaterial, Gouraud>;

reflectance_model! {
    /// Gouraud shading: [`Phong`](crate::Phong) lighting computed at the vertices and blended
    /// between them, as on 1990s consoles. Textures and cast shadows stay per pixel; normal
    /// maps do not change the direct light.
    ///
    /// It takes 32 lights: the directional ones, then those nearest to a camera.
    Gouraud
}

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "gouraud.wgsl");
    app.add_plugins(vertex_lights::plugin::<GouraudMaterial>);
}

material_extension!(
    Gouraud,
    "gouraud/gouraud.wgsl",
    [vertex_shader, fragment_shader]
);

const REFLECTANCE_BINDING: u32 = 600;
const LIGHTS_BINDING: u32 = 601;

// Not derived, because all Gouraud materials bind one buffer of lights. A light that moves
// then rewrites that buffer and no material.
impl AsBindGroup for Gouraud {
    type Data = ();
    type Param = SRes<SharedUniform<VertexLights>>;

    fn label() -> &'static str {
        "gouraud"
    }

    fn bind_group_data(&self) {}

    fn unprepared_bind_group(
        &self,
        _: &BindGroupLayout,
        device: &RenderDevice,
        lights: &mut SystemParamItem<Self::Param>,
        _: bool,
    ) -> Result<UnpreparedBindGroup, AsBindGroupError> {
        Ok(UnpreparedBindGroup {
            bindings: BindingResources(vec![
                (
                    REFLECTANCE_BINDING,
                    uniform_binding(&ReflectanceUniform::from(self), device),
                ),
                (LIGHTS_BINDING, lights.binding()),
            ]),
        })
    }

    fn bind_group_layout_entries(_: &RenderDevice, _: bool) -> Vec<BindGroupLayoutEntry> {
        vec![
            uniform_buffer::<ReflectanceUniform>(false)
                .build(REFLECTANCE_BINDING, ShaderStages::VERTEX_FRAGMENT),
            uniform_buffer::<VertexLights>(false).build(LIGHTS_BINDING, ShaderStages::VERTEX),
        ]
    }
}
