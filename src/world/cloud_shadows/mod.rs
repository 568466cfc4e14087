//! The shadows of clouds.

use bevy::prelude::*;
use smart_default::SmartDefault;

use crate::{KeySetting, NoFade, model::*};

/// The shadows of clouds, which drift over all that receives a directional light's shadows. Put it on
/// a 3D camera. It needs no shadow maps and no [`Sky`](crate::Sky).
#[derive(Component, Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
pub struct CloudShadows {
    /// About how much of the ground is in shadow. 0 to 1, default 0.25.
    #[reflect(@0.0..=1.0_f32, @KeySetting)]
    #[default(0.25)]
    pub cover: f32,
    /// About how wide one is, in world units. 0.1 to 10000, default 10.
    #[reflect(@0.1..=10_000.0_f32, @KeySetting, @NoFade)]
    #[default(10.0)]
    pub size: f32,
    /// In world units a second. 0 to 1000, default 0.8.
    #[reflect(@0.0..=1000.0_f32, @KeySetting, @NoFade)]
    #[default(0.8)]
    pub speed: f32,
    /// Where they drift to, in degrees from +X towards -Z. -180 to 180, default 20.
    #[reflect(@-180.0..=180.0_f32, @NoFade)]
    #[default(20.0)]
    pub direction: f32,
}

/// The pattern's period, in multiples of `size`. Must match the shader.
const PERIOD: f32 = 16.0;

impl SurfaceModifier for CloudShadows {
    type Marker = Self;
    const HOOKS: &[Hook] = &[Hook::Sunlight];
    const IS_SCENE_WIDE: bool = true;

    fn shader() -> ShaderRef {
        "embedded://bevy_stylize/world/cloud_shadows/cloud_shadows.wgsl".into()
    }

    fn inputs(&self, _: &Self, strength: f32) -> ModelInputs {
        let period = PERIOD * self.size;
        let way = Vec2::from_angle(-self.direction.to_radians()) / period;
        ModelInputs::new([vec4(
            way.x,
            way.y,
            self.speed / period,
            self.cover * strength,
        )])
    }
}
