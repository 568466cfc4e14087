mod vertex_lights;

use bevy::{prelude::*, reflect::serde::ReflectDeserializeWithRegistry};

use self::vertex_lights::{LIGHTS, MAX_LIGHTS, list_lights};
use crate::{NprSystems, model::*, shading::shared::reflectance::reflectance_model};

reflectance_model! {
    /// Gouraud shading: [`Phong`](crate::Phong) lighting computed at the vertices and blended
    /// between them, as on 1990s consoles. Textures and cast shadows stay per pixel; normal
    /// maps do not change the direct light.
    ///
    /// It takes 32 lights: the directional ones, then those nearest to a camera.
    Gouraud {
        /// A large face misses a lamp that is far from its vertices. It gets at least this share of
        /// what lighting for each pixel would give it. 0 to 1, default 0.
        #[reflect(@0.0..=1.0_f32)]
        pub per_pixel_lamps: f32,
    }
}

pub(super) fn plugin(app: &mut App) {
    Tables::add(app, &LIGHTS, 1 + 3 * MAX_LIGHTS);
    let list = list_lights.run_if(Models::has_used::<Gouraud>);
    app.add_systems(Last, list.in_set(NprSystems::ReadTransforms));
}

impl LightingModel for Gouraud {
    const HAS_VERTEX_STAGE: bool = true;

    fn shader() -> ShaderRef {
        "embedded://bevy_stylize/shading/models/gouraud/gouraud.wgsl".into()
    }

    fn inputs(&self, _: f32) -> ModelInputs {
        let own = Vec4::splat(self.per_pixel_lamps);
        ModelInputs::new(self.parameters().into_iter().chain([own]))
            .with_def("MORE_VARYINGS", true)
            .with_map("LIGHTS", Some(&LIGHTS))
    }
}
