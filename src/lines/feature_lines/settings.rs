use bevy::prelude::*;
use smart_default::SmartDefault;

use super::strokes::LineStrokes;
use crate::{KeySetting, lines::shared::style::LineStyle};

/// Lines along the silhouettes, creases and borders of a mesh and of every mesh below this
/// entity, whatever their materials. On a camera, it applies to all that the camera sees. The
/// nearest ancestor wins.
///
/// They are the mesh's own edges, so they are exact and smooth, and hidden ones can be shown.
#[derive(Component, Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_stylize::lines::feature_lines"]
pub struct FeatureLines {
    /// Colour, width, fading and wobble.
    #[reflect(@KeySetting)]
    pub style: LineStyle,
    /// Draws edges between a face that looks at the camera and one that does not. Default true.
    #[default(true)]
    pub silhouettes: bool,
    /// Draws edges that have only one face. Default true.
    #[default(true)]
    pub borders: bool,
    /// Draws edges whose faces meet at more than `crease_angle`. Default true.
    #[default(true)]
    pub creases: bool,
    /// In degrees, where 0 is flat. 1 to 179, default 55.
    #[reflect(@1.0..=179.0_f32, @KeySetting)]
    #[default(55.0)]
    pub crease_angle: f32,
    /// How to draw the lines that something hides. Default `Omitted`.
    #[reflect(@KeySetting)]
    pub hidden: HiddenLines,
    /// The opacity of hidden lines, as a share of the others'. 0 to 1, default 0.5.
    #[reflect(@0.0..=1.0_f32)]
    #[default(0.5)]
    pub hidden_opacity: f32,
    /// The length of a dash and its gap, in logical pixels. 2 to 100, default 10.
    #[reflect(@2.0..=100.0_f32)]
    #[default(10.0)]
    pub dash_length: f32,
    /// Draws them as the strokes of a pen, a pencil or a brush. Default none.
    pub strokes: Option<LineStrokes>,
}

/// How [`FeatureLines`] draws the lines that something hides.
#[derive(Reflect, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub enum HiddenLines {
    /// Not at all.
    #[default]
    Omitted,
    /// Unbroken, but fainter.
    Faint,
    /// Dashed and fainter, as in a technical drawing.
    Dashed,
}
