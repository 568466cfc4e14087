use bevy::{
    asset::embedded_asset, prelude::*, reflect::serde::ReflectDeserializeWithRegistry,
    shader::ShaderRef,
};

use crate::{model::*, shading::shared::reflectance::reflectance_model};

reflectance_model! {
    /// Phong shading, computed per pixel: ambient and diffuse light, and a highlight where the
    /// mirrored light meets the eye.
    Phong
}

pub(super) fn plugin(app: &mut App) {
    embedded_asset!(app, "phong.wgsl");
}

impl LightingModel for Phong {
    fn shader() -> ShaderRef {
        "embedded://bevy_stylize/shading/models/phong/phong.wgsl".into()
    }

    fn inputs(&self, _: f32) -> ModelInputs {
        ModelInputs::new(self.parameters())
    }
}
