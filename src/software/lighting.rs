//! The Phong sum, `B · (ka + A + Σ E·(kd·d + ks·highlight))`, as the shaders have it.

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

/// Light that leaves a point: what the base colour multiplies, and what it does not.
#[derive(Clone, Copy)]
pub(super) struct Reflected {
    pub tinted: Vec3A,
    pub untinted: Vec3A,
}

impl Add for Reflected {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            tinted: self.tinted + other.tinted,
            untinted: self.untinted + other.untinted,
        }
    }
}

impl Mul<f32> for Reflected {
    type Output = Self;

    fn mul(self, share: f32) -> Self {
        Self {
            tinted: self.tinted * share,
            untinted: self.untinted * share,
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
    /// ka + A.
    ambient: Vec3A,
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
        macro_rules! lighting {
            ($model:expr, $per:expr) => {{
                let mut model = $model.clone();
                Clamp::shared().apply(&mut model);
                Some(Self {
                    per: $per,
                    lights,
                    eye,
                    exposure: exposure / core::f32::consts::PI,
                    ambient: linear(model.ambient) + ambient * exposure,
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
        let (mut diffuse, mut highlight) = (Vec3A::ZERO, Vec3A::ZERO);
        for light in self.lights {
            let (to_light, arriving) = light.reaching(point);
            let facing = normal.dot(to_light);
            if facing <= 0.0 {
                continue;
            }
            let exposed = arriving * self.exposure;
            let exposed = exposed * (self.light_limit / exposed.max_element().max(1e-8)).min(1.0);
            let alignment = match self.is_blinn {
                true => normal.dot((to_light + to_eye).normalize_or_zero()),
                false => (2.0 * facing * normal - to_light).dot(to_eye),
            };
            diffuse += exposed * facing;
            highlight += exposed * alignment.max(0.0).powf(self.shininess);
        }
        let (body, highlight) = (self.ambient + self.kd * diffuse, self.ks * highlight);
        match self.tint_highlight {
            true => Reflected {
                tinted: body + highlight,
                untinted: Vec3A::ZERO,
            },
            false => Reflected {
                tinted: body,
                untinted: highlight,
            },
        }
    }
}
