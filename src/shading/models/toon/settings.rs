use bevy::{prelude::*, reflect::serde::ReflectDeserializeWithRegistry};
use smart_default::SmartDefault;

use super::{
    marks::ToonMarks,
    painted::{ToonFace, ToonGradient, ToonHair, ToonSecondShade},
};
use crate::{KeySetting, MaterialOutline, settings::migrate::changed_since_version_1};

/// Cel shading: the lights are summed, and the sum is quantised into flat bands.
#[derive(Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Default, Clone, Debug, PartialEq, DeserializeWithRegistry)]
pub struct Toon {
    /// The number of flat levels from shade to sunlight. More also make a lamp's rings narrower. 1 to 16, default 3.
    #[reflect(@1..=16_u32, @KeySetting)]
    #[default(3)]
    pub bands: u32,
    /// Which level the light between two steps gets. Default `Down`.
    pub rounding: BandRounding,
    /// Multiplies the base colour in the darkest band. With no sun, raise `shade_floor` to see it. Default a cool grey.
    #[default(Color::srgb(0.45, 0.45, 0.6))]
    #[reflect(@KeySetting)]
    pub shade: Color,
    /// Multiplies the base colour in the brightest band, with the lights' hue. Default white.
    #[default(Color::WHITE)]
    pub lit: Color,
    /// Above 0 the light reaches further round a form, below 0 the shade does.
    /// -0.95 to 0.95, default 0.
    #[reflect(@-0.95..=0.95_f32, @KeySetting)]
    pub shift: f32,
    /// Blurs each step, as a share of a band's width. 0 to 1, default 0.
    #[reflect(@0.0..=1.0_f32)]
    pub softness: f32,
    /// Replaces `bands`, `shade` and `lit`: one colour for each band, from the darkest on; at most 16.
    /// Default none.
    pub ramp_colors: Vec<Color>,
    /// Replaces all of those: an image read from left (no light) to right (full
    /// light) along its middle row. Its sampler decides whether it is smooth. Default none.
    pub ramp: Option<Handle<Image>>,
    /// At 1, an environment map lights all sides alike and occlusion is ignored, so that
    /// bands stay flat. 0 to 1, default 1.
    #[reflect(@0.0..=1.0_f32)]
    #[default(1.0)]
    pub flatten_ambient: f32,
    /// At 1, a lamp lights all that faces it alike, so that a character has one lit side and not a
    /// ring for each band. 0 to 1, default 0.
    #[reflect(@0.0..=1.0_f32)]
    pub flatten_lamps: f32,
    /// The most that one sun can give; 1 is full brightness. 0.01 to 100, default 1.
    #[reflect(@0.01..=100.0_f32)]
    #[default(1.0)]
    pub light_limit: f32,
    /// The share of `shade` that stays when there is no sun or too little ambient light. At 0, night
    /// and caves are dark. 0 to 1, default 0.
    #[reflect(@0.0..=1.0_f32, @KeySetting)]
    pub shade_floor: f32,
    /// How far dim light is brightened, as a painter's eye does. At 0 a room is as bright as under
    /// Bevy's shading. 0 to 1, default 0.
    #[reflect(@0.0..=1.0_f32)]
    pub adaptation: f32,
    /// The flat spot of reflected light.
    pub highlight: ToonHighlight,
    /// The light along the edges of forms.
    pub rim: ToonRim,
    /// Takes the place of the base colour in the shade, where `shade` multiplies it. Default none.
    pub shade_texture: Option<Handle<Image>>,
    /// A deeper shade within the first. Default none.
    pub second_shade: Option<ToonSecondShade>,
    /// Painted shade, as under a chin or in a fold. Its red is added to N·L: black is -1, middle
    /// grey 0 and white 1. Default none.
    pub shift_map: Option<Handle<Image>>,
    /// A picture of a lit ball, which is added to the surface, as for metal. Default none.
    pub matcap: Option<Handle<Image>>,
    /// Multiplies `matcap`. Default white.
    #[default(Color::WHITE)]
    pub matcap_color: Color,
    /// The ring of light on hair. Default none.
    pub hair: Option<ToonHair>,
    /// A face's shade, from a map. Default none.
    pub face: Option<ToonFace>,
    /// Darkens a figure towards its feet. Default none.
    pub gradient: Option<ToonGradient>,
    /// Whether shadows fall on it. A face is often better without. Default true.
    #[default(true)]
    pub receives_shadows: bool,
    /// A line whose width can be painted, and whose colour can follow the surface. Default none.
    pub outline: Option<MaterialOutline>,
    /// Hatching, dots or screentone in the shade and in cast shadows. Default none.
    pub marks: Option<ToonMarks>,
}

changed_since_version_1!(Toon);

/// How [`Toon`] maps the summed light t to a level between shade (0) and lit (1).
#[derive(Reflect, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub enum BandRounding {
    /// `floor(t · bands) / (bands − 1)`: dim light counts as shade.
    #[default]
    Down,
    /// `ceil(t · bands) / bands`: only what gets no light is shade, and adds one level.
    Up,
}

/// The specular highlight of [`Toon`].
#[derive(Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub struct ToonHighlight {
    /// Added to the surface, times the stepped term; black is no highlight. Default linear 0.3.
    #[default(Color::linear_rgb(0.3, 0.3, 0.3))]
    pub color: Color,
    /// The term is cut as `floor(term · steps) / steps`, so 2 is one flat spot.
    /// 2 to 16, default 2.
    #[reflect(@2..=16_u32)]
    #[default(2)]
    pub steps: u32,
    /// Higher gives a smaller highlight. 1 to 512, default 96.
    #[reflect(@1.0..=512.0_f32)]
    #[default(96.0)]
    pub shininess: f32,
    /// Which specular term is cut into steps. Default `BlinnPhong`.
    pub shape: HighlightShape,
}

/// A specular term.
#[derive(Reflect, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub enum HighlightShape {
    /// `(R·V)^n`, as in [`Phong`](crate::Phong).
    Phong,
    /// `(N·H)^n`, as in [`BlinnPhong`](crate::BlinnPhong).
    #[default]
    BlinnPhong,
}

/// The rim light of [`Toon`].
#[derive(Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub struct ToonRim {
    /// Added to the surface; black is no rim. Flat ground and walls get none. Default black.
    #[default(Color::BLACK)]
    pub color: Color,
    /// Where the rim begins, from 0 (facing the viewer) to 1 (edge-on). 0 to 1, default 0.65.
    #[reflect(@0.0..=1.0_f32)]
    #[default(0.65)]
    pub start: f32,
    /// Gives the rim this width in logical pixels, on smooth forms of any size. Unless it is 0, it
    /// replaces `start`. 0 to 32, default 0.
    #[reflect(@0.0..=32.0_f32)]
    pub width: f32,
    /// Whether the rim keeps to the side that light reaches. Default true.
    #[default(true)]
    pub lit_side_only: bool,
}
