use bevy::prelude::*;
use smart_default::SmartDefault;

use crate::KeySetting;

/// Painted fog: a ramp of colours, smooth or in steps, by distance and height. Put it on a 3D camera.
///
/// It covers the meshes that a lighting model could restyle, whether they have one or not. Lines fade
/// in it, and it lies as haze over the horizon. Its colour follows the sun, as that of [`Sky`](crate::Sky) does.
#[derive(Component, Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
pub struct Fog {
    /// Its colours by day, from near to far; at most 8. With no sun it has `night` instead. Default pale blue.
    #[reflect(@KeySetting)]
    #[default(vec![Color::srgb_u8(0xc4, 0xe6, 0xf8)])]
    pub colors: Vec<Color>,
    /// Where it begins, in world units from the camera. 0 to 100000, default 10.
    #[reflect(@0.0..=100_000.0_f32, @KeySetting)]
    #[default(10.0)]
    pub start: f32,
    /// Where it is thickest. 0 to 100000, default 100.
    #[reflect(@0.0..=100_000.0_f32, @KeySetting)]
    #[default(100.0)]
    pub end: f32,
    /// Cuts it into this many flat steps; 0 leaves it smooth. 0 to 32, default 0.
    #[reflect(@0..=32_u32)]
    pub steps: u32,
    /// How much it hides where it is thickest. 0 to 1, default 1.
    #[reflect(@0.0..=1.0_f32)]
    #[default(1.0)]
    pub opacity: f32,
    /// Keeps it low, so that only the way through this layer counts as distance. Default none.
    pub layer: Option<FogLayer>,
    /// Its colour under a sun at the horizon; the alpha is how far it replaces `colors`. Default orange.
    #[default(Color::srgba_u8(0xff, 0xb0, 0x70, 0xd0))]
    pub dusk: Color,
    /// Its colour at night and indoors, with no sun or a dim one; the alpha is how far it replaces `colors`. Default deep blue.
    #[reflect(@KeySetting)]
    #[default(Color::srgb_u8(0x20, 0x2c, 0x54))]
    pub night: Color,
}

/// The height of a [`Fog`].
#[derive(Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub struct FogLayer {
    /// The world's y below which the fog is dense. -10000 to 10000, default 0.
    #[reflect(@-10_000.0..=10_000.0_f32)]
    pub top: f32,
    /// Above that, it thins to about a third with each rise of this much. 0 to 10000, default 3.
    #[reflect(@0.0..=10_000.0_f32)]
    #[default(3.0)]
    pub thinning: f32,
}
