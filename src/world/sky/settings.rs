use bevy::prelude::*;
use smart_default::SmartDefault;

use crate::{KeySetting, NoFade};

/// A painted sky: a gradient, a sun and a moon, stars, and flat clouds that drift. Put it on a 3D camera.
///
/// It follows the brightest `DirectionalLight` through dusk and night, and takes a dim one for the
/// moon. It shows wherever the clear colour would, so a `Skybox` or an atmosphere wins, and so does a
/// look that has a `background` and no sky.
#[derive(Component, Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
pub struct Sky {
    /// Under a high sun. Default blue, with white clouds.
    #[reflect(@KeySetting)]
    pub day: SkyColors,
    /// Under a sun at the horizon. Default violet and orange.
    #[default(SkyColors::from_hex([0x4a5a9c, 0xffb070, 0xffd2b0, 0xb87c98]))]
    pub dusk: SkyColors,
    /// With no sun, or a dim one. Default deep blue.
    #[default(SkyColors::from_hex([0x080c24, 0x202c54, 0x38446c, 0x283258]))]
    pub night: SkyColors,
    /// Cuts the gradient into this many flat bands; 0 leaves it smooth. 0 to 32, default 0.
    #[reflect(@0..=32_u32, @KeySetting)]
    pub bands: u32,
    /// From no clouds to as many as there is room for. 0 to 1, default 0.5.
    #[reflect(@0.0..=1.0_f32, @KeySetting)]
    #[default(0.5)]
    pub clouds: f32,
    /// How fast they drift round the sky, in degrees a second. -10 to 10, default 0.15.
    #[reflect(@-10.0..=10.0_f32, @KeySetting, @NoFade)]
    #[default(0.15)]
    pub wind: f32,
    /// The width of the sun and the moon, in degrees. 0 to 60, default 6.
    #[reflect(@0.0..=60.0_f32)]
    #[default(6.0)]
    pub sun_size: f32,
    /// How many stars the night has. 0 to 1, default 0.4.
    #[reflect(@0.0..=1.0_f32)]
    #[default(0.4)]
    pub stars: f32,
    /// A thin line round the clouds, the sun and the moon. Default transparent.
    #[default(Color::NONE)]
    pub ink: Color,
}

/// The colours of a [`Sky`] at one time of day.
#[derive(Reflect, Clone, Debug, PartialEq)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub struct SkyColors {
    /// High overhead.
    pub zenith: Color,
    /// At the horizon and below it. A camera's `DistanceFog` takes its place.
    pub horizon: Color,
    /// The lit side of a cloud.
    pub cloud: Color,
    /// Its underside.
    pub cloud_shade: Color,
}

impl Default for SkyColors {
    fn default() -> Self {
        Self::from_hex([0x3c8ce0, 0xc4e6f8, 0xffffff, 0xcfdcf2])
    }
}

impl SkyColors {
    fn from_hex(colors: [u32; 4]) -> Self {
        let [zenith, horizon, cloud, cloud_shade] = colors.map(|hex| {
            let [_, red, green, blue] = hex.to_be_bytes();
            Color::srgb_u8(red, green, blue)
        });
        Self {
            zenith,
            horizon,
            cloud,
            cloud_shade,
        }
    }
}
