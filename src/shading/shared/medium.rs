use bevy::prelude::*;
use smart_default::SmartDefault;

use crate::{
    KeySetting,
    shading::model::{Map, ModelInputs},
};

/// Ink, paper and tone: what [`Hatching`](crate::Hatching) and [`Stippling`](crate::Stippling)
/// have in common.
#[derive(Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub struct Medium {
    /// The colour of the marks; its alpha is how much they cover. Default black.
    #[default(Color::BLACK)]
    #[reflect(@KeySetting)]
    pub ink: Color,
    /// The colour between the marks. Default white.
    #[default(Color::WHITE)]
    pub paper: Color,
    /// At 1 the marks take the surface's colour instead of `ink`. 0 to 1, default 0.
    #[reflect(@0.0..=1.0_f32)]
    pub colored_ink: f32,
    /// At 1 the paper is tinted with the surface's colour, like a wash. 0 to 1, default 0.
    #[reflect(@0.0..=1.0_f32)]
    pub wash: f32,
    /// At 1 a dark surface gets more marks. At 0 only light and shade are drawn, as if
    /// everything were white. 0 to 1, default 1.
    #[reflect(@0.0..=1.0_f32)]
    #[default(1.0)]
    pub base_tone: f32,
    /// Brings out small forms: ridges get fewer marks, and folds and turning edges more.
    /// 0 to 2, default 1.
    #[reflect(@0.0..=2.0_f32)]
    #[default(1.0)]
    pub relief: f32,
    /// The strength of a Blinn-Phong highlight. 0 to 4, default 0.
    #[reflect(@0.0..=4.0_f32)]
    pub highlight: f32,
    /// Higher gives a smaller highlight. 1 to 512, default 32.
    #[reflect(@1.0..=512.0_f32)]
    #[default(32.0)]
    pub shininess: f32,
    /// The most that one sun can give; 1 is full brightness. 0.01 to 100, default 1.
    #[reflect(@0.01..=100.0_f32)]
    #[default(1.0)]
    pub light_limit: f32,
    /// What the marks are fixed to. Default `Object`.
    pub mapping: MarkMapping,
}

/// What strokes and dots are fixed to.
#[derive(Reflect, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub enum MarkMapping {
    /// The mesh's shape at rest. This works on any mesh.
    #[default]
    Object,
    /// The mesh's UVs, so that an artist can steer the strokes. A mesh with none uses `Object`.
    Uv,
}

impl Medium {
    /// The first four parameters of a model that uses this medium, which the shader reads with `read_medium`.
    pub fn inputs(&self) -> ModelInputs {
        let texture = Some(Map::Material(|it| &it.base_color_texture));
        ModelInputs::new([
            self.ink.to_srgba().to_vec4(),
            self.paper.to_srgba().to_vec3().extend(self.colored_ink),
            vec4(self.wash, self.base_tone, self.relief, self.highlight),
            vec4(self.shininess, self.light_limit, 0.0, 0.0),
        ])
        .with_def("ON_PAPER", true)
        .with_def("HARD_SHADOWS", true)
        .with_def("FOLLOWS_UVS", self.mapping == MarkMapping::Uv)
        .with_map("BASE_TEXTURE", texture)
    }
}
