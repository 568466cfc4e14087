use bevy::prelude::*;
use smart_default::SmartDefault;

use crate::{KeySetting, Medium, model::*, shading::shared::dot_map};

/// Draws light and shade as dots: the darker, the more.
#[derive(Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub struct Stippling {
    /// How the dots are arranged. Default `Dots`.
    pub pattern: StipplePattern,
    /// Scales the amount of ink. 0 to 3, default 1.
    #[reflect(@0.0..=3.0_f32, @KeySetting)]
    #[default(1.0)]
    pub density: f32,
    /// The diameter of a dot of the `Dots` pattern, in logical pixels. 1 to 24, default 2.
    #[reflect(@1.0..=24.0_f32, @KeySetting)]
    #[default(2.0)]
    pub dot_size: f32,
    /// How strongly the small dark parts of a texture are inked, so that eyes and signs can be
    /// read. 0 to 4, default 1.
    #[reflect(@0.0..=4.0_f32)]
    #[default(1.0)]
    pub detail: f32,
    /// Ink, paper and tone.
    #[reflect(@KeySetting)]
    pub medium: Medium,
}

/// How the dots of [`Stippling`] are arranged.
#[derive(Reflect, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub enum StipplePattern {
    /// Round and irregular, as from a pen. They stay on the surface and keep their size on screen.
    #[default]
    Dots,
    /// Single logical pixels in a 4×4 pattern that is fixed to the screen.
    Ordered,
}

impl LightingModel for Stippling {
    const HAS_VERTEX_STAGE: bool = true;

    fn shader() -> ShaderRef {
        "embedded://bevy_stylize/shading/models/stippling/stippling.wgsl".into()
    }

    fn inputs(&self, scale_factor: f32) -> ModelInputs {
        let mut inputs = self.medium.inputs();
        (inputs.parameters).push(vec4(self.density, self.dot_size, self.detail, scale_factor));
        let dots = (self.pattern == StipplePattern::Dots).then_some(Map::Made(dot_map::RECIPE));
        inputs.with_map("DOT_MAP", dots)
    }
}
