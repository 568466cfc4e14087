//! The Phong sum, `B · (ka + A + Σ E·(kd·d + ks·highlight))`, as the shaders have it. See
//! `balance.wgsl` for how suns, lamps and ambient light add up.

use core::ops::{Add, Mul};

use bevy::prelude::*;

use super::mode::SoftwareMode;
use crate::settings::Clamp;

#[derive(Clone, Copy)]
pub(super) struct Light {
    /// Where it is, with w 1; or the direction to a directional light, with w 0.
    pub place: Vec4,
    /// Lux for a directional light, and candela for the others.
    pub color: Vec3A,
    pub range: f32,
    /// A spot's axis, and the cosines of its outer and inner angles.
    pub cone: Option<(Vec3A, f32, f32)>,
}

impl Light {
    /// The direction to the light, and what arrives of it.
    fn reaching(&self, point: Vec3A) -> (Vec3A, Vec3A) {
        let place = Vec3A::from_vec4(self.place);
        if self.place.w == 0.0 {
            return (place, self.color);
        }
        let (towards, distance_squared) = (
            (place - point).normalize_or_zero(),
            place.distance_squared(point),
        );
        // Bevy's falloff: the inverse square, windowed to reach zero at the light's range.
        let window = (1.0 - (distance_squared / (self.range * self.range)).powi(2)).max(0.0);
        let cone = self.cone.map_or(1.0, |(axis, outer, inner)| {
            ((-axis.dot(towards) - outer) / (inner - outer).max(1e-4)).clamp(0.0, 1.0)
        });
        (
            towards,
            self.color * (window * cone).powi(2) / distance_squared.max(1e-4),
        )
    }
}

const AMBIENT_REFLECTED: f32 = 0.47;
const LAMP_GAIN: f32 = 1.5;

/// Light that leaves a point. Of each pair, the base colour multiplies the first.
#[derive(Clone, Copy)]
pub(super) struct Reflected {
    day: [Vec3A; 2],
    lamps: [Vec3A; 2],
}

impl Reflected {
    pub fn on(self, base_color: Vec3A) -> Vec3A {
        let [day, lamps] =
            [self.day, self.lamps].map(|[tinted, plain]| base_color * tinted + plain);
        let lamps = 1.2 * lamps / (1.0 + lamps.dot(Vec3A::new(0.2126, 0.7152, 0.0722)));
        let peak = lamps.max_element().max(1.0);
        let shown = Vec3A::ONE.lerp(lamps / peak, (0.92 + 0.08 * peak).recip());
        day.min(Vec3A::ONE) + shown * (1.0 - day).max(Vec3A::ZERO)
    }
}

impl Add for Reflected {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            day: [0, 1].map(|it| self.day[it] + other.day[it]),
            lamps: [0, 1].map(|it| self.lamps[it] + other.lamps[it]),
        }
    }
}

impl Mul<f32> for Reflected {
    type Output = Self;

    fn mul(self, share: f32) -> Self {
        Self {
            day: self.day.map(|it| it * share),
            lamps: self.lamps.map(|it| it * share),
        }
    }
}

/// How often the sum is worked out.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Per {
    Triangle,
    Vertex,
    Pixel,
}

pub(super) struct Lighting<'a> {
    pub per: Per,
    lights: &'a [Light],
    /// As [`Light::place`]: an orthographic camera is infinitely far away.
    eye: Vec4,
    /// From lux to E.
    exposure: f32,
    /// ka + A by day, and what takes their place by night.
    ambient: [Vec3A; 2],
    kd: Vec3A,
    ks: Vec3A,
    shininess: f32,
    light_limit: f32,
    tint_highlight: bool,
    is_blinn: bool,
}

impl<'a> Lighting<'a> {
    /// There is none for a mode without light. `ambient` is in Bevy's units.
    pub fn new(
        mode: &SoftwareMode,
        lights: &'a [Light],
        ambient: Vec3A,
        eye: Vec4,
        exposure: f32,
    ) -> Option<Self> {
        let linear = |color: Color| Vec3A::from(color.to_linear().to_vec3());
        let ambient = ambient * exposure;
        let excess = (ambient.max_element() - 0.25).max(0.0);
        let lift = ambient * (0.25 + excess / (1.0 + 3.0 * excess)) / (0.25 + excess);
        let exposure = exposure / core::f32::consts::PI;
        macro_rules! lighting {
            ($model:expr, $per:expr) => {{
                let mut model = $model.clone();
                Clamp::shared().apply(&mut model);
                let shade = daylight(lights, exposure, model.light_limit).max(model.shade_floor);
                Some(Self {
                    per: $per,
                    lights,
                    eye,
                    exposure,
                    ambient: [
                        shade * (linear(model.ambient) + lift),
                        (1.0 - shade) * AMBIENT_REFLECTED * ambient,
                    ],
                    kd: linear(model.diffuse),
                    ks: linear(model.specular),
                    shininess: model.shininess,
                    light_limit: model.light_limit,
                    tint_highlight: model.tint_highlight,
                    is_blinn: matches!(mode, SoftwareMode::BlinnPhong(_)),
                })
            }};
        }
        match mode {
            SoftwareMode::Wireframe(_) | SoftwareMode::VertexColors => None,
            SoftwareMode::Flat(model) => lighting!(model, Per::Triangle),
            SoftwareMode::Gouraud(model) => lighting!(model, Per::Vertex),
            SoftwareMode::Phong(model) => lighting!(model, Per::Pixel),
            SoftwareMode::BlinnPhong(model) => lighting!(model, Per::Pixel),
        }
    }

    pub fn at(&self, point: Vec3A, normal: Vec3A) -> Reflected {
        let normal = normal.normalize_or_zero();
        let to_eye = (Vec3A::from_vec4(self.eye) - point * self.eye.w).normalize_or_zero();
        let [mut day, mut lamps] = self.ambient.map(|it| [it, Vec3A::ZERO]);
        for light in self.lights {
            let (to_light, arriving) = light.reaching(point);
            let facing = normal.dot(to_light);
            if facing <= 0.0 {
                continue;
            }
            let exposed = arriving * self.exposure;
            let (sum, exposed) = match light.place.w == 0.0 {
                true => (
                    &mut day,
                    exposed * (self.light_limit / exposed.max_element().max(1e-8)).min(1.0),
                ),
                false => (&mut lamps, exposed * LAMP_GAIN),
            };
            let alignment = match self.is_blinn {
                true => normal.dot((to_light + to_eye).normalize_or_zero()),
                false => (2.0 * facing * normal - to_light).dot(to_eye),
            };
            sum[0] += self.kd * exposed * facing;
            sum[usize::from(!self.tint_highlight)] +=
                self.ks * exposed * alignment.max(0.0).powf(self.shininess);
        }
        Reflected { day, lamps }
    }
}

/// D. Twilight ends when the sun is 12 degrees below the horizon.
fn daylight(lights: &[Light], exposure: f32, limit: f32) -> f32 {
    let suns = lights.iter().filter(|it| it.place.w == 0.0).map(|sun| {
        let is_up = (1.0 + sun.place.y / 0.2).clamp(0.0, 1.0);
        is_up * (sun.color.max_element() * exposure).min(limit) / limit.min(1.0)
    });
    suns.sum::<f32>().min(1.0)
}
