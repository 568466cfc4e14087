use bevy::{prelude::*, reflect::serde::ReflectDeserializeWithRegistry};

use crate::{model::*, shading::shared::reflectance::reflectance_model};

reflectance_model! {
    /// Phong shading, computed per pixel: ambient and diffuse light, and a specular highlight where the
    /// light reflects towards the viewer.
    Phong
}

impl LightingModel for Phong {
    fn shader() -> ShaderRef {
        "embedded://bevy_stylize/shading/models/phong/phong.wgsl".into()
    }

    fn inputs(&self, _: f32) -> ModelInputs {
        ModelInputs::new(self.parameters())
    }
}
