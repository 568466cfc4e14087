//! Settings for the hatching, dots or screentone in the darkest band of cel shading.

use bevy::prelude::*;
use smart_default::SmartDefault;

use crate::{KeySetting, MarkAnchor, model::*, shading::shared::dot_map};

/// Hatching, dots or screentone in the shade of [`Toon`](crate::Toon), over its flat colour. What is
/// lit stays clean.
#[derive(Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub struct ToonMarks {
    /// What the marks look like. Default `Hatching`.
    #[reflect(@KeySetting)]
    pub pattern: MarkPattern,
    /// Their colour; its alpha is how much they cover. They never lighten a surface. Default black.
    #[default(Color::BLACK)]
    #[reflect(@KeySetting)]
    pub ink: Color,
    /// The share of ink on the side of a form that faces away from the light. 0 to 1, default 0.15.
    #[reflect(@0.0..=1.0_f32, @KeySetting)]
    #[default(0.15)]
    pub shade: f32,
    /// The share of ink in a sun's cast shadow. 0 to 1, default 0.2.
    #[reflect(@0.0..=1.0_f32)]
    #[default(0.2)]
    pub cast_shadow: f32,
    /// How much they show by night and indoors, where nearly all is shade. 0 to 1, default 1.
    #[reflect(@0.0..=1.0_f32)]
    #[default(1.0)]
    pub in_the_dark: f32,
    /// From one stroke or one dot of screentone to the next, in logical pixels. 2 to 40, default 5.
    #[reflect(@2.0..=40.0_f32, @KeySetting)]
    #[default(5.0)]
    pub spacing: f32,
    /// The width of a stroke or of a stippled dot, in logical pixels. 0.5 to 12, default 1.2.
    #[reflect(@0.5..=12.0_f32)]
    #[default(1.2)]
    pub thickness: f32,
    /// The slope of the strokes or the rows, in degrees. -180 to 180, default 45.
    #[reflect(@-180.0..=180.0_f32)]
    #[default(45.0)]
    pub angle: f32,
    /// From ruled, unbroken strokes at 0 to loose ones at 1. 0 to 1, default 0.3.
    #[reflect(@0.0..=1.0_f32)]
    #[default(0.3)]
    pub wobble: f32,
    /// Whether the marks stay on the surface or on the screen. Default `Surface`.
    #[default(MarkAnchor::Surface)]
    pub anchor: MarkAnchor,
    /// Leaves the colours out, as in a manga. Light things are then this paper, darker ones take
    /// the ink of `shade` or of `cast_shadow`, and the darkest are solid ink. Default none.
    pub paper: Option<Color>,
}

/// What [`ToonMarks`] look like.
#[derive(Reflect, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub enum MarkPattern {
    /// The pen strokes of [`Hatching`](crate::Hatching).
    #[default]
    Hatching,
    /// The irregular dots of [`Stippling`](crate::Stippling).
    Stippling,
    /// Round dots in even rows, as in print.
    Screentone,
}

impl ToonMarks {
    /// Adds the parameters that `read_marks` in `marks.wgsl` reads, with their shader defs and dot map.
    pub(super) fn add_to(&self, mut inputs: ModelInputs, scale_factor: f32) -> ModelInputs {
        let paper = self.paper.unwrap_or_default().to_srgba();
        let angle = self.angle.to_radians();
        inputs.parameters.extend([
            self.ink.to_srgba().to_vec4(),
            paper.to_vec4(),
            vec4(self.spacing, self.thickness, angle, self.wobble),
            vec4(self.shade, self.cast_shadow, scale_factor, self.in_the_dark),
        ]);
        inputs.has_vertex_stage = true;
        let dots = (self.pattern == MarkPattern::Stippling).then_some(Map::Made(dot_map::RECIPE));
        (inputs.with_def("MARKS", true))
            .with_def("PEN_STROKES", self.pattern == MarkPattern::Hatching)
            .with_def("ON_SCREEN", self.anchor == MarkAnchor::Screen)
            .with_def("ON_PAPER", self.paper.is_some())
            .with_map("DOT_MAP", dots)
    }
}
