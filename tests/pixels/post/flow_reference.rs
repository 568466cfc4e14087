//! The filters that follow the flow, as the manual states them, with plain loops and angles.

use std::f32::consts::{FRAC_PI_2, PI};

use super::reference::luma;
use crate::harness::*;

/// Values on a grid; beyond its border, the border's.
pub struct Field {
    size: IVec2,
    values: Vec<Vec3>,
}

impl Field {
    fn new(size: IVec2, value: impl Fn(IVec2) -> Vec3) -> Self {
        let points = (0..size.y).flat_map(|y| (0..size.x).map(move |x| ivec2(x, y)));
        Self {
            size,
            values: points.map(value).collect(),
        }
    }

    fn at(&self, p: IVec2) -> Vec3 {
        let p = p.clamp(IVec2::ZERO, self.size - 1);
        self.values[(p.y * self.size.x + p.x) as usize]
    }

    fn between(&self, p: Vec2) -> Vec3 {
        let (corner, t) = ((p - 0.5).floor().as_ivec2(), (p - 0.5).fract_gl());
        let row = |y| {
            self.at(corner + ivec2(0, y))
                .lerp(self.at(corner + ivec2(1, y)), t.x)
        };
        row(0).lerp(row(1), t.y)
    }

    /// For a tensor: the direction of least change at a pixel, and the anisotropy.
    fn flow(&self, p: Vec2) -> (Vec2, f32) {
        let [e, f, g] = self.between(p / 2.0).to_array();
        let spread = ((e - g).powi(2) + 4.0 * f * f).sqrt();
        let way = Vec2::from_angle((2.0 * f).atan2(e - g) / 2.0 + FRAC_PI_2);
        (way, spread / (e + g + 1.0 / 65536.0))
    }
}

fn within(reach: i32) -> impl Iterator<Item = IVec2> {
    (-reach..=reach).flat_map(move |y| (-reach..=reach).map(move |x| ivec2(x, y)))
}

fn gaussian(x: f32, sigma: f32) -> f32 {
    (-x * x / (2.0 * sigma * sigma)).exp()
}

fn weighted_mean(terms: impl Iterator<Item = (f32, Vec3)>) -> Vec3 {
    let sum: Vec4 = terms
        .map(|(weight, value)| value.extend(1.0) * weight)
        .sum();
    sum.xyz() / sum.w
}

/// E, F and G, at half the resolution.
pub fn tensor(source: &Picture) -> Field {
    let of_pixel = |p: IVec2| {
        let sobel = |axis: IVec2| -> Vec3 {
            let weight = |o: IVec2| o.dot(axis) * (2 - o.perp_dot(axis).abs());
            within(1)
                .map(|o| weight(o) as f32 / 8.0 * source.at(p + o))
                .sum()
        };
        let (x, y) = (sobel(IVec2::X), sobel(IVec2::Y));
        vec3(x.dot(x), x.dot(y), y.dot(y))
    };
    let size = (source.size() + 1) / 2;
    let rough = Field::new(size, |p| {
        (0..4)
            .map(|i| of_pixel(2 * p + ivec2(i % 2, i / 2)) / 4.0)
            .sum()
    });
    Field::new(size, |p| {
        weighted_mean(within(4).map(|o| (gaussian(o.as_vec2().length(), 2.0), rough.at(p + o))))
    })
}

pub fn anisotropic_kuwahara(source: &Picture, settings: &AnisotropicKuwahara) -> Picture {
    let (tensor, radius) = (tensor(source), settings.radius);
    let (zeta, reach) = (1.0 / radius, 3.0 * PI / 16.0);
    let eta = (zeta + reach.cos()) / reach.sin().powi(2);
    let sectors: [Vec2; 8] =
        std::array::from_fn(|sector| Vec2::from_angle(sector as f32 * PI / 4.0));
    Picture::from_fn(source.size().as_uvec2(), |p| {
        let (way, anisotropy) = tensor.flow(p.as_vec2() + 0.5);
        let k = 1.0 + anisotropy * settings.eccentricity;
        let mut terms: [Vec<(f32, Vec3)>; 8] = default();
        for offset in within((radius * k) as i32) {
            let v = vec2(
                way.dot(offset.as_vec2()) / k,
                way.perp_dot(offset.as_vec2()) * k,
            ) / radius;
            if v.length() < 1.0 {
                let weights = sectors.map(|axis| {
                    (axis.dot(v) + zeta - eta * axis.perp_dot(v).powi(2))
                        .max(0.0)
                        .powi(2)
                });
                let scale = (1.0 - v.length_squared()) / weights.iter().sum::<f32>();
                for (terms, weight) in terms.iter_mut().zip(weights) {
                    terms.push((weight * scale, source.at(p + offset)));
                }
            }
        }
        weighted_mean(terms.iter().map(|terms| {
            let mean = weighted_mean(terms.iter().copied());
            let variance = weighted_mean(
                terms
                    .iter()
                    .map(|&(weight, color)| (weight, (color - mean).powf(2.0))),
            );
            (
                (variance.element_sum() + 1e-4)
                    .sqrt()
                    .powf(-settings.sharpness),
                mean,
            )
        }))
    })
}

pub fn xdog(source: &Picture, ink: &Ink) -> Picture {
    const STRIDE: f32 = 1.5;
    let (tensor, size) = (tensor(source), source.size());
    let lightness = Field::new(size, |p| Vec3::splat(luma(source.at(p))));
    let reach = (2.5 * 1.6 * ink.width).ceil() as i32;
    let sharpened = Field::new(size, |p| {
        let p = p.as_vec2() + 0.5;
        let across = tensor.flow(p).0.perp();
        let blurred = |sigma| {
            weighted_mean((-reach..=reach).map(|x| {
                (
                    gaussian(x as f32, sigma),
                    lightness.between(p + x as f32 * across),
                )
            }))
        };
        (1.0 + ink.detail) * blurred(ink.width) - ink.detail * blurred(1.6 * ink.width)
    });
    let smoothed = Field::new(size, |start| {
        let mut terms = vec![(1.0, sharpened.at(start))];
        for sign in [-1.0, 1.0] {
            let mut p = start.as_vec2() + 0.5;
            let mut heading = sign * tensor.flow(p).0;
            for step in 1..=(ink.smoothing / STRIDE).ceil() as i32 {
                p += STRIDE * heading;
                terms.push((
                    1.0 - step as f32 * STRIDE / (ink.smoothing + STRIDE),
                    sharpened.between(p),
                ));
                let way = tensor.flow(p).0;
                heading = way * way.dot(heading).signum();
            }
        }
        weighted_mean(terms.into_iter())
    });
    let paper = |p: Vec2| match smoothed.between(p).x {
        d if d >= ink.blacks => 1.0,
        d => 1.0 + (ink.hardness * (d - ink.blacks)).tanh(),
    };
    let samples = [
        vec2(3.0, 1.0),
        vec2(7.0, 3.0),
        vec2(1.0, 5.0),
        vec2(5.0, 7.0),
    ];
    Picture::from_fn(size.as_uvec2(), |p| {
        Vec3::splat(
            samples
                .iter()
                .map(|sample| paper(p.as_vec2() + sample / 8.0) / 4.0)
                .sum(),
        )
    })
}
