//! A painted sky that follows the game's sun.

mod settings;

use bevy::prelude::*;

pub use self::settings::{Sky, SkyColors};
use crate::effect::*;

/// The layout matches `Sky` in `sky.wgsl`. The colours are sRGB-encoded.
#[derive(ShaderType)]
pub struct SkyUniform {
    zenith: Vec4,
    /// The horizon's colour below the sun, and opposite it.
    near_horizon: Vec4,
    far_horizon: Vec4,
    cloud: Vec4,
    cloud_shade: Vec4,
    ink: Vec4,
    /// xyz is the direction to the sun or moon, and w its opacity.
    sun: Vec4,
    moon: Vec4,
    bands: f32,
    clouds: f32,
    /// In turns.
    drift: f32,
    /// In radians.
    sun_radius: f32,
    stars: f32,
    starlight: f32,
    scale_factor: f32,
    strength: f32,
}

impl Backdrop for Sky {
    type Uniform = SkyUniform;

    fn shader() -> ShaderRef {
        "embedded://bevy_stylize/world/sky/sky.wgsl".into()
    }

    fn uniform(&self, view: &BackdropView) -> SkyUniform {
        // With no sun, an environment map is the daylight.
        let (sun, strength) = (view.sun).unwrap_or((Vec3::Y, view.has_environment_map.into()));
        let day = smoothstep(-0.2, 0.02, sun.y).min(smoothstep(0.13, 0.3, strength));
        let dusk = 1.0 - smoothstep(0.05, 0.35, sun.y);
        let encoded = |color: Color| color.to_srgba().to_vec4();
        let now = |part: fn(&SkyColors) -> Color| {
            let [noon, low, night] = [&self.day, &self.dusk, &self.night].map(part).map(encoded);
            night.lerp(noon.lerp(low, dusk), day)
        };
        let fogged =
            |color: Vec4| (view.fog).map_or(color, |it| color.lerp(encoded(it), it.alpha()));
        let (zenith, horizon) = (now(|it| it.zenith), now(|it| it.horizon));
        let discs = f32::from(view.sun.is_some());
        // The moon is in the direction of a dim light, or opposite a sun that has set.
        let moon = sun * sun.y.signum();
        SkyUniform {
            zenith,
            near_horizon: fogged(horizon),
            far_horizon: fogged(horizon.lerp(zenith, 0.45 * dusk * day)),
            cloud: now(|it| it.cloud),
            cloud_shade: now(|it| it.cloud_shade),
            ink: encoded(self.ink),
            sun: sun.extend(discs * day),
            moon: moon.extend(discs * (1.0 - day) * smoothstep(0.0, 0.1, moon.y)),
            bands: self.bands as f32,
            clouds: self.clouds,
            drift: (view.seconds * f64::from(self.wind) / 360.0).rem_euclid(1.0) as f32,
            sun_radius: self.sun_size.to_radians() / 2.0,
            stars: self.stars,
            starlight: 1.0 - smoothstep(0.0, 0.6, day),
            scale_factor: view.scale_factor,
            strength: view.strength,
        }
    }
}

fn smoothstep(from: f32, to: f32, value: f32) -> f32 {
    EaseFunction::SmoothStep.sample_clamped(f32::inverse_lerp(from, to, value))
}
