use bevy::prelude::*;
use smart_default::SmartDefault;

use crate::{KeySetting, geometry::Seen};

/// How a line looks, whichever of [`MeshOutline`](crate::MeshOutline), [`FeatureLines`](crate::FeatureLines)
/// and [`Edges`](crate::Edges) draws it.
#[derive(Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub struct LineStyle {
    /// The line's colour; its alpha is how much it covers. Default black.
    #[default(Color::BLACK)]
    #[reflect(@KeySetting)]
    pub color: Color,
    /// The width, in `unit`s. A line thinner than a pixel gets fainter instead, and at 0 there
    /// is none. 0 to 32, default 2.
    #[reflect(@0.0..=32.0_f32, @KeySetting)]
    #[default(2.0)]
    pub width: f32,
    /// What the width is measured in. Default `Pixels`.
    #[reflect(@crate::NoFade)]
    pub unit: WidthUnit,
    /// Fades the line with its distance from the camera. Default none.
    pub fade: Option<LineFade>,
    /// Whether the line fades in the camera's `Fog` or `DistanceFog`. Default true.
    #[default(true)]
    pub fog: bool,
    /// The unsteadiness of a hand. Default none.
    pub wobble: Option<Wobble>,
    /// The clear space that a line needs on one side, in widths of the line. Where there is less,
    /// as among leaves, lines thin out and leave an outline round the whole. 0 to 8, default 0.
    #[reflect(@0.0..=8.0_f32)]
    pub clearance: f32,
    /// Varies the width as an artist does. Default none.
    pub weight: Option<LineWeight>,
    /// Takes the colour from the surface that the line belongs to. Default none.
    pub tint: Option<LineTint>,
}

/// What a line's width is measured in.
#[derive(Reflect, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub enum WidthUnit {
    /// Logical pixels: the same width near and far.
    #[default]
    Pixels,
    /// World units: thinner with distance. It is drawn no wider than 32 logical pixels.
    World,
}

/// The distances between which a line fades out.
#[derive(Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub struct LineFade {
    /// Where fading begins, in world units. 0 to 100000, default 20.
    #[reflect(@0.0..=100_000.0_f32)]
    #[default(20.0)]
    pub start: f32,
    /// Where the line is gone, in world units. 0 to 100000, default 60.
    #[reflect(@0.0..=100_000.0_f32)]
    #[default(60.0)]
    pub end: f32,
}

/// Makes a line waver as if drawn by hand.
#[derive(Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub struct Wobble {
    /// The furthest that the line strays, in logical pixels. 0 to 16, default 1.5.
    #[reflect(@0.0..=16.0_f32)]
    #[default(1.5)]
    pub amount: f32,
    /// The length of one waver, in logical pixels. 2 to 200, default 24.
    #[reflect(@2.0..=200.0_f32)]
    #[default(24.0)]
    pub length: f32,
    /// How often in a second the line is drawn anew, as in hand animation. At 0 it is still.
    /// 0 to 60, default 0.
    #[reflect(@0.0..=60.0_f32)]
    pub boil_rate: f32,
}

/// Where a line is lighter or heavier than its `width`. The three shares multiply.
#[derive(Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub struct LineWeight {
    /// The width of lines within a shape, as a share of its silhouette's. 0 to 1, default 0.5.
    #[reflect(@0.0..=1.0_f32)]
    #[default(0.5)]
    pub inner: f32,
    /// The width where the surface is turned away from the brightest sun, as a share of that in
    /// its light. 1 to 4, default 1.5.
    #[reflect(@1.0..=4.0_f32)]
    #[default(1.5)]
    pub shadow: f32,
    /// The width at `far` and beyond, as a share of that at `near`. 0 to 1, default 0.5.
    #[reflect(@0.0..=1.0_f32)]
    #[default(0.5)]
    pub distant: f32,
    /// Where the line begins to get thinner, in world units. 0 to 100000, default 10.
    #[reflect(@0.0..=100_000.0_f32)]
    #[default(10.0)]
    pub near: f32,
    /// Where it is thinnest, in world units. 0 to 100000, default 50.
    #[reflect(@0.0..=100_000.0_f32)]
    #[default(50.0)]
    pub far: f32,
}

/// Draws each line in a darker shade of what the picture shows just inside it.
#[derive(Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub struct LineTint {
    /// How much of the line's own colour that replaces. 0 to 1, default 1.
    #[reflect(@0.0..=1.0_f32)]
    #[default(1.0)]
    pub strength: f32,
    /// What the surface's linear colour is multiplied by. 0 to 2, default 0.2.
    #[reflect(@0.0..=2.0_f32)]
    #[default(0.2)]
    pub brightness: f32,
}

impl LineStyle {
    /// The largest factor that `weight` applies to the width.
    pub(crate) fn most_weight(&self) -> f32 {
        self.weight.as_ref().map_or(1.0, |weight| weight.shadow)
    }

    /// This style faded by the mesh's opacity, and `key` with that opacity mixed in. `None` if the line is invisible.
    pub(crate) fn on(&self, seen: &Seen, key: u64) -> Option<(Self, u64)> {
        let strength = seen.strength();
        let mut faded = self.clone();
        faded.color.set_alpha(self.color.alpha() * strength);
        (faded.shows()).then(|| (faded, key ^ u64::from(strength.to_bits())))
    }

    pub(crate) fn shows(&self) -> bool {
        self.width > 0.0 && !self.color.is_fully_transparent()
    }
}
