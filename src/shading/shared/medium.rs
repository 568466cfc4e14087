use bevy::{prelude::*, render::render_resource::ShaderType};

use crate::shading::restyle::ShaderVariant;

/// Ink, paper and tone: what [`Hatching`](crate::Hatching) and [`Stippling`](crate::Stippling)
/// have in common.
#[derive(Reflect, Clone, Debug, PartialEq)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub struct Medium {
    /// The colour of the marks; its alpha is how much they cover. Default black.
    pub ink: Color,
    /// The colour between the marks. Default white.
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
    pub base_tone: f32,
    /// Brings out small forms: ridges get fewer marks, and folds and turning edges more.
    /// 0 to 2, default 1.
    #[reflect(@0.0..=2.0_f32)]
    pub relief: f32,
    /// The strength of a Blinn-Phong highlight. 0 to 4, default 0.
    #[reflect(@0.0..=4.0_f32)]
    pub highlight: f32,
    /// Higher gives a smaller highlight. 1 to 512, default 32.
    #[reflect(@1.0..=512.0_f32)]
    pub shininess: f32,
    /// The most that one light can give; 1 is full brightness. 0.01 to 100, default 1.
    #[reflect(@0.01..=100.0_f32)]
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

impl Default for Medium {
    fn default() -> Self {
        Self {
            ink: Color::BLACK,
            paper: Color::WHITE,
            colored_ink: 0.0,
            wash: 0.0,
            base_tone: 1.0,
            relief: 1.0,
            highlight: 0.0,
            shininess: 32.0,
            light_limit: 1.0,
            mapping: default(),
        }
    }
}

impl Medium {
    /// Its own shader def, and its model's.
    pub(crate) fn variant(&self, of_model: Option<&'static str>) -> ShaderVariant {
        ShaderVariant::new([
            (self.mapping == MarkMapping::Uv).then_some("FOLLOWS_UVS"),
            of_model,
        ])
    }
}

#[derive(ShaderType)]
pub struct MediumUniform {
    ink: Vec4,
    paper: Vec3,
    colored_ink: f32,
    wash: f32,
    base_tone: f32,
    relief: f32,
    highlight: f32,
    shininess: f32,
    light_limit: f32,
}

impl From<&Medium> for MediumUniform {
    fn from(medium: &Medium) -> Self {
        Self {
            ink: medium.ink.to_srgba().to_vec4(),
            paper: medium.paper.to_srgba().to_vec3(),
            colored_ink: medium.colored_ink,
            wash: medium.wash,
            base_tone: medium.base_tone,
            relief: medium.relief,
            highlight: medium.highlight,
            shininess: medium.shininess,
            light_limit: medium.light_limit,
        }
    }
}
