//! A light that can be both spawned and worked out by hand.

use std::f32::consts::PI;

use bevy::prelude::*;

use super::linear;

/// Bevy's default exposure: EV100 9.7.
pub const EXPOSURE: f32 = 1.0 / (1.2 * 831.746_4);

/// `color` is E: everywhere for a sun, and one unit away for the others.
#[derive(Clone, Copy, Debug)]
pub enum Lamp {
    Sun {
        towards: Vec3,
        color: Vec3,
    },
    Point {
        at: Vec3,
        color: Vec3,
        range: f32,
    },
    Spot {
        at: Vec3,
        aim: Vec3,
        color: Vec3,
        inner: f32,
        outer: f32,
    },
}

const SPOT_RANGE: f32 = 20.0;

impl Lamp {
    pub const fn sun(x: f32, y: f32, z: f32) -> Self {
        Self::Sun {
            towards: vec3(x, y, z),
            color: Vec3::ONE,
        }
    }

    pub fn spawn(self, world: &mut World, shadow_maps_enabled: bool) -> Entity {
        const LUX: f32 = PI / EXPOSURE;
        const LUMENS: f32 = 4.0 * PI * LUX;
        match self {
            Self::Sun { towards, color } => world.spawn((
                DirectionalLight {
                    color: linear(color),
                    illuminance: LUX,
                    shadow_maps_enabled,
                    ..default()
                },
                Transform::IDENTITY.looking_to(-towards, Vec3::Y),
            )),
            Self::Point { at, color, range } => world.spawn((
                PointLight {
                    color: linear(color),
                    intensity: LUMENS,
                    range,
                    shadow_maps_enabled,
                    ..default()
                },
                Transform::from_translation(at),
            )),
            Self::Spot {
                at,
                aim,
                color,
                inner,
                outer,
            } => world.spawn((
                SpotLight {
                    color: linear(color),
                    intensity: LUMENS,
                    range: SPOT_RANGE,
                    inner_angle: inner,
                    outer_angle: outer,
                    shadow_maps_enabled,
                    ..default()
                },
                Transform::from_translation(at).looking_at(aim, Vec3::Y),
            )),
        }
        .id()
    }

    /// L and E at `point`, with a sun's E limited to 1.
    pub fn reaching(self, point: Vec3) -> (Vec3, Vec3) {
        let falloff = |at: Vec3, range: f32| {
            let distance = at.distance(point);
            (1.0 - (distance / range).powi(4)).max(0.0).powi(2) / distance.powi(2)
        };
        let (towards, color) = match self {
            Self::Sun { towards, color } => (towards, color / color.max_element().max(1.0)),
            Self::Point { at, color, range } => (at - point, color * falloff(at, range)),
            Self::Spot {
                at,
                aim,
                color,
                inner,
                outer,
            } => {
                let cosine = (aim - at).angle_between(point - at).cos();
                let cone = f32::inverse_lerp(outer.cos(), inner.cos(), cosine).clamp(0.0, 1.0);
                (at - point, color * falloff(at, SPOT_RANGE) * cone * cone)
            }
        };
        (towards.normalize(), color)
    }
}
