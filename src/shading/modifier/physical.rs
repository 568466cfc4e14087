//! Bevy's own shading as a lighting model, for a mesh that has modifiers and no model.

use bevy::{asset::embedded_asset, prelude::*, shader::ShaderRef};

use crate::shading::model::{LightingModel, ModelInputs, add_model};

/// The shader def that is set for this model.
pub(crate) const PHYSICAL: &str = "PHYSICAL";

#[derive(Reflect, Clone, Default)]
#[reflect(no_auto_register)]
pub(crate) struct Physical;

pub(super) fn plugin(app: &mut App) {
    embedded_asset!(app, "physical.wgsl");
    add_model::<Physical>(app);
}

impl LightingModel for Physical {
    fn shader() -> ShaderRef {
        "embedded://bevy_stylize/shading/modifier/physical.wgsl".into()
    }

    fn inputs(&self, _: f32) -> ModelInputs {
        ModelInputs::default().with_def(PHYSICAL, true)
    }
}
