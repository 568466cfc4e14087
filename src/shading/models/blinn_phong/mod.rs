use bevy::{prelude::*, reflect::serde::ReflectDeserializeWithRegistry};

use crate::{model::*, shading::shared::reflectance::reflectance_model};

reflectance_model! {
    /// Blinn-Phong shading, computed per pixel: like [`Phong`](crate::Phong), with a broader
    /// highlight that stretches at grazing angles.
    BlinnPhong
}

impl LightingModel for BlinnPhong {
    fn shader() -> ShaderRef {
        "embedded://bevy_stylize/shading/models/blinn_phong/blinn_phong.wgsl".into()
    }

    fn inputs(&self, _: f32) -> ModelInputs {
        ModelInputs::new(self.parameters())
    }
}
