//! The Phong reflection model, `B · (ka + A + Σ E·(kd·d + ks·highlight))`, matching the shaders. See `balance.wgsl` for
//! how suns, lamps and ambient light add up.

use core::f32::consts::PI;

use bevy::{camera::Exposure, prelude::*};

use super::{barycentric::interpolate, view::View};
use crate::{settings::Clamp, shading::api::*};

/// How [`SoftwareScene::render`](crate::SoftwareScene::render) draws.
#[derive(Clone, Debug, PartialEq)]
pub enum SoftwareMode {
    /// Every edge of every triangle, hidden or not, in this colour.
    Wireframe(Color),
    /// The base colour with no light: vertex colours × the material's colour and texture.
    VertexColors,
    /// The Phong sum once for each triangle, at its centre and with its own normal.
    Flat(Phong),
    /// The Phong sum at each vertex.
    Gouraud(Gouraud),
    /// The Phong sum at each pixel.
    Phong(Phong),
    /// The same, with Blinn's highlight.
    BlinnPhong(BlinnPhong),
}

pub(super) struct Light {
    /// The position, with w = 1, or the direction to a directional light, with w = 0.
    place: Vec4,
    /// Lux for a directional light, and candela for the others.
    color: Vec3A,
    range: f32,
    /// The direction to a spot along its axis, and the cosines of its outer and inner angles.
    cone: Option<(Vec3A, f32, f32)>,
}

fn linear(color: impl Into<LinearRgba>) -> Vec3A {
    color.into().to_vec3().into()
}

impl Light {
    pub fn sun(light: &DirectionalLight, place: GlobalTransform) -> Self {
        let back = place.affine().matrix3.z_axis.normalize_or_zero();
        Self {
            place: back.extend(0.0),
            color: linear(light.color) * light.illuminance,
            range: f32::INFINITY,
            cone: None,
        }
    }

    pub fn lamp(color: Color, lumens: f32, range: f32, place: GlobalTransform) -> Self {
        Self {
            place: place.translation().extend(1.0),
            color: linear(color) * (lumens / (4.0 * PI)),
            range,
            cone: None,
        }
    }

    pub fn spot(light: &SpotLight, place: GlobalTransform) -> Self {
        let back = place.affine().matrix3.z_axis.normalize_or_zero();
        Self {
            cone: Some((back, light.outer_angle.cos(), light.inner_angle.cos())),
            ..Self::lamp(light.color, light.intensity, light.range, place)
        }
    }

    /// Returns the direction to the light, and the illuminance that reaches `point`.
    fn reaching(&self, point: Vec3A) -> (Vec3A, Vec3A) {
        let place = Vec3A::from_vec4(self.place);
        if self.place.w == 0.0 {
            return (place, self.color);
        }
        let towards = (place - point).normalize_or_zero();
        let distance_squared = place.distance_squared(point);
        // Bevy's falloff: the inverse square, windowed to reach zero at the light's range.
        let window = (1.0 - (distance_squared / (self.range * self.range)).powi(2)).max(0.0);
        let cone = self.cone.map_or(1.0, |(axis, outer, inner)| {
            ((axis.dot(towards) - outer) / (inner - outer).max(1e-4)).clamp(0.0, 1.0)
        });
        let arriving = self.color * (window * cone).powi(2) / distance_squared.max(1e-4);
        (towards, arriving)
    }
}

const AMBIENT_REFLECTED: f32 = 0.47;
const LAMP_GAIN: f32 = 1.5;

/// The light that leaves a point. In each pair, the base colour multiplies the first term and not the second.
#[derive(Clone, Copy)]
pub(super) struct Reflected {
    day: [Vec3A; 2],
    lamps: [Vec3A; 2],
}

impl Reflected {
    pub fn between([a, b, c]: &[Self; 3], weights: Vec3A) -> Self {
        Self {
            day: [0, 1].map(|it| interpolate([a.day[it], b.day[it], c.day[it]], weights)),
            lamps: [0, 1].map(|it| interpolate([a.lamps[it], b.lamps[it], c.lamps[it]], weights)),
        }
    }

    pub fn on(self, base_color: Vec3A) -> Vec3A {
        let [day, lamps] =
            [self.day, self.lamps].map(|[tinted, plain]| base_color * tinted + plain);
        let lamps = 1.2 * lamps / (1.0 + lamps.dot(Vec3A::new(0.2126, 0.7152, 0.0722)));
        let peak = lamps.max_element().max(1.0);
        let shown = Vec3A::ONE.lerp(lamps / peak, (0.92 + 0.08 * peak).recip());
        day.min(Vec3A::ONE) + shown * (1.0 - day).max(Vec3A::ZERO)
    }
}

pub(super) struct Lighting<'a> {
    pub mode: &'a SoftwareMode,
    lights: &'a [Light],
    view: &'a View,
    /// Converts lux to the formula's E.
    exposure: f32,
    /// The ambient terms: ka + A for daylight, and the term that replaces them at night.
    ambient: [Vec3A; 2],
    kd: Vec3A,
    ks: Vec3A,
    model: Phong,
}

/// All three models have the same settings.
fn as_phong(mut model: impl PartialReflect) -> Option<Phong> {
    Clamp::shared().apply(&mut model);
    Phong::from_reflect(&model)
}

impl<'a> Lighting<'a> {
    /// Returns `None` for an unlit mode. `ambient` is in Bevy's units.
    pub fn new(
        mode: &'a SoftwareMode,
        lights: &'a [Light],
        ambient: LinearRgba,
        exposure: Exposure,
        view: &'a View,
    ) -> Option<Self> {
        let model = match mode {
            SoftwareMode::Wireframe(_) | SoftwareMode::VertexColors => return None,
            SoftwareMode::Flat(model) | SoftwareMode::Phong(model) => as_phong(model.clone())?,
            SoftwareMode::Gouraud(model) => as_phong(model.clone())?,
            SoftwareMode::BlinnPhong(model) => as_phong(model.clone())?,
        };
        let ambient = linear(ambient) * exposure.exposure();
        let excess = (ambient.max_element() - 0.25).max(0.0);
        let lift = ambient * (0.25 + excess / (1.0 + 3.0 * excess)) / (0.25 + excess);
        let exposure = exposure.exposure() / PI;
        let shade = daylight(lights, exposure, model.light_limit).max(model.shade_floor);
        Some(Self {
            mode,
            lights,
            view,
            exposure,
            ambient: [
                shade * (linear(model.ambient) + lift),
                (1.0 - shade) * AMBIENT_REFLECTED * ambient,
            ],
            kd: linear(model.diffuse),
            ks: linear(model.specular),
            model,
        })
    }

    pub fn at(&self, point: Vec3A, normal: Vec3A) -> Reflected {
        let (normal, to_eye) = (normal.normalize_or_zero(), self.view.to_eye(point));
        let [mut day, mut lamps] = self.ambient.map(|it| [it, Vec3A::ZERO]);
        for light in self.lights {
            let (to_light, arriving) = light.reaching(point);
            let facing = normal.dot(to_light);
            if facing <= 0.0 {
                continue;
            }
            let exposed = arriving * self.exposure;
            let limited = || (self.model.light_limit / exposed.max_element().max(1e-8)).min(1.0);
            let (sum, exposed) = match light.place.w == 0.0 {
                true => (&mut day, exposed * limited()),
                false => (&mut lamps, exposed * LAMP_GAIN),
            };
            let alignment = match self.mode {
                SoftwareMode::BlinnPhong(_) => normal.dot((to_light + to_eye).normalize_or_zero()),
                _ => (2.0 * facing * normal - to_light).dot(to_eye),
            };
            sum[0] += self.kd * exposed * facing;
            sum[usize::from(!self.model.tint_highlight)] +=
                self.ks * exposed * alignment.max(0.0).powf(self.model.shininess);
        }
        Reflected { day, lamps }
    }
}

/// The daylight factor D, from 0 to 1. Twilight ends when the sun is 12 degrees below the horizon.
fn daylight(lights: &[Light], exposure: f32, limit: f32) -> f32 {
    let suns = lights.iter().filter(|it| it.place.w == 0.0).map(|sun| {
        let is_up = (1.0 + sun.place.y / 0.2).clamp(0.0, 1.0);
        is_up * (sun.color.max_element() * exposure).min(limit) / limit.min(1.0)
    });
    suns.sum::<f32>().min(1.0)
}
