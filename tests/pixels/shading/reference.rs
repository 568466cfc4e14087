//! The lighting models as the manual states them, on the CPU.

use crate::harness::*;

/// A place on a surface.
#[derive(Clone, Copy)]
pub struct Spot {
    pub position: Vec3,
    pub normal: Vec3,
    pub to_eye: Vec3,
    pub base: Vec3,
}

impl Spot {
    /// At the origin, seen from +Z.
    pub fn facing(normal: Vec3, base: Vec3) -> Self {
        Self {
            position: Vec3::ZERO,
            normal: normal.normalize(),
            to_eye: Vec3::Z,
            base,
        }
    }

    fn phong(&self, to_light: Vec3, shininess: f32) -> f32 {
        let mirrored = 2.0 * self.normal.dot(to_light) * self.normal - to_light;
        self.if_lit(to_light, mirrored.dot(self.to_eye).max(0.0).powf(shininess))
    }

    fn blinn(&self, to_light: Vec3, shininess: f32) -> f32 {
        let half = (to_light + self.to_eye).normalize();
        self.if_lit(to_light, self.normal.dot(half).max(0.0).powf(shininess))
    }

    fn if_lit(&self, to_light: Vec3, term: f32) -> f32 {
        if self.normal.dot(to_light) > 0.0 {
            term
        } else {
            0.0
        }
    }

    fn diffuse(&self, to_light: Vec3) -> f32 {
        self.normal.dot(to_light).max(0.0)
    }
}

fn luminance(color: Vec3) -> f32 {
    color.dot(vec3(0.2126, 0.7152, 0.0722))
}

/// The linear colour of `spot`.
pub fn shade(model: &Shading, spot: Spot, lamps: &[Lamp], ambient: f32) -> Vec3 {
    let lights: Vec<_> = lamps
        .iter()
        .map(|lamp| lamp.reaching(spot.position))
        .collect();
    macro_rules! phong_sum {
        ($k:expr, $term:ident) => {{
            let tint = if $k.tint_highlight {
                spot.base
            } else {
                Vec3::ONE
            };
            let direct = lights.iter().map(|&(l, e)| {
                e * (spot.base * rgb($k.diffuse) * spot.diffuse(l)
                    + tint * rgb($k.specular) * spot.$term(l, $k.shininess))
            });
            spot.base * (rgb($k.ambient) + ambient) + direct.sum::<Vec3>()
        }};
    }
    match model {
        Shading::Gouraud(k) => phong_sum!(k, phong),
        Shading::Phong(k) => phong_sum!(k, phong),
        Shading::BlinnPhong(k) => phong_sum!(k, blinn),
        Shading::Silhouette(silhouette) => {
            let is_inked = spot.normal.angle_between(spot.to_eye).to_degrees() >= silhouette.angle;
            if is_inked {
                rgb(silhouette.ink)
            } else {
                spot.base
            }
        }
        Shading::Toon(settings) => toon(settings, spot, &lights, ambient),
        Shading::Gooch(settings) => gooch(settings, spot, &lights),
        other => panic!("no formula for {other:?}"),
    }
}

fn toon(toon: &Toon, spot: Spot, lights: &[(Vec3, Vec3)], ambient: f32) -> Vec3 {
    let light: Vec3 = lights.iter().map(|&(l, e)| e * spot.diffuse(l)).sum();
    let hue = if light == Vec3::ZERO {
        Vec3::ONE
    } else {
        light / light.max_element()
    };
    let (t, n) = (luminance(light).min(1.0), toon.bands as f32);
    let level = match toon.rounding {
        BandRounding::Up => (t * n).ceil() / n,
        _ => ((t * n).floor() / (n - 1.0)).min(1.0),
    };
    let banded = rgb(toon.shade).lerp(rgb(toon.lit) * hue, level);

    let shine = lights.iter().map(|&(l, e)| {
        luminance(e)
            * match toon.highlight.shape {
                HighlightShape::Phong => spot.phong(l, toon.highlight.shininess),
                _ => spot.blinn(l, toon.highlight.shininess),
            }
    });
    let steps = toon.highlight.steps as f32;
    let shine = (shine.sum::<f32>() * steps).floor().min(steps - 1.0) / steps;

    let past_start = ((1.0 - spot.normal.dot(spot.to_eye) - toon.rim.start) / 0.1).clamp(0.0, 1.0);
    let shows_rim = level > 0.0 || !toon.rim.lit_side_only;
    let rim = past_start * past_start * (3.0 - 2.0 * past_start) * f32::from(shows_rim);

    spot.base * (banded + ambient * (1.0 - banded).max(Vec3::ZERO))
        + rgb(toon.highlight.color) * hue * shine
        + rgb(toon.rim.color) * rim
}

fn gooch(gooch: &Gooch, spot: Spot, lights: &[(Vec3, Vec3)]) -> Vec3 {
    let sum = |term: &dyn Fn(Vec3) -> f32| {
        lights
            .iter()
            .map(|&(l, e)| luminance(e) * term(l))
            .sum::<f32>()
    };
    let t = sum(&|l| (1.0 + spot.normal.dot(l)) / 2.0) / sum(&|_| 1.0).max(0.05);
    let base = encode(spot.base);
    let cool = gooch.cool.to_srgba().to_vec3() + gooch.cool_base * base;
    let warm = gooch.warm.to_srgba().to_vec3() + gooch.warm_base * base;
    let highlight = gooch.highlight * sum(&|l| spot.phong(l, gooch.shininess));
    decode(((1.0 - t) * cool + t * warm + highlight).min(Vec3::ONE))
}

/// Where a pixel's ray meets the unit sphere.
pub fn on_sphere(ray: Ray3d, base: Vec3) -> Option<Spot> {
    let nearest = ray.get_point(-ray.origin.dot(*ray.direction));
    let depth_squared = 1.0 - nearest.length_squared();
    (depth_squared > 0.0).then(|| {
        let position = nearest - ray.direction * depth_squared.sqrt();
        Spot {
            position,
            normal: position,
            to_eye: -*ray.direction,
            base,
        }
    })
}

/// The encoded colour at `p`, unless it jumps from there to a neighbour.
pub fn away_from_edges(p: IVec2, encoded: impl Fn(IVec2) -> Vec3) -> Option<Vec3> {
    let own = encoded(p);
    let is_smooth = [IVec2::X, IVec2::Y, ivec2(1, 1), ivec2(1, -1)]
        .into_iter()
        .all(|step| {
            let bend = encoded(p + step) + encoded(p - step) - 2.0 * own;
            bend.abs().max_element() < 3.0 / 255.0
        });
    is_smooth.then_some(own)
}

/// Asserts that `picture` shows the unit sphere, in the linear colours that `color` gives.
#[track_caller]
pub fn assert_sphere(
    studio: &Studio,
    picture: &Picture,
    what: &str,
    base: Vec3,
    color: impl Fn(Spot) -> Vec3,
) {
    let expected =
        |p| on_sphere(studio.ray(p), base).map_or(BACKGROUND, |spot| encode(color(spot)));
    let is_covered = |&p: &IVec2| on_sphere(studio.ray(p), base).is_some();
    let covered: Vec<_> = picture.points().filter(is_covered).collect();
    let checked = covered
        .iter()
        .filter_map(|&p| away_from_edges(p, expected))
        .count();
    assert!(
        checked * 2 > covered.len(),
        "{what}: most of the sphere counts as edge"
    );
    picture.assert_is(what, |p| away_from_edges(p, expected));
}
