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

/// The light on a spot, as the manual's "How bright it is" divides it. No sun casts shadows.
struct Lit {
    /// L and E.
    suns: Vec<(Vec3, Vec3)>,
    lamps: Vec<(Vec3, Vec3)>,
    /// The strength of the lit colour, and of the shade.
    sun: f32,
    shade: f32,
    lift: f32,
    night: f32,
}

/// Where ambient light is taken to come from.
const ABOVE: Vec3 = vec3(-0.36, 0.8, 0.48);

impl Lit {
    fn new(spot: Spot, all: &[Lamp], ambient: f32) -> Self {
        let of_kind = |is_sun| {
            let chosen = all
                .iter()
                .filter(|it| matches!(it, Lamp::Sun { .. }) == is_sun);
            Vec::from_iter(chosen.map(|it| it.reaching(spot.position)))
        };
        let (suns, lamps) = (of_kind(true), of_kind(false));
        let strength = |share: fn(Vec3) -> f32| {
            suns.iter()
                .map(|&(l, e)| share(l) * e.max_element())
                .sum::<f32>()
                .min(1.0)
        };
        let (sun, shade) = (
            strength(|_| 1.0),
            strength(|l| (1.0 + l.y / 0.2).clamp(0.0, 1.0)),
        );
        let excess = (ambient - 0.25).max(0.0);
        let lift = shade * (ambient.min(0.25) + excess / (1.0 + 3.0 * excess));
        Self {
            suns,
            lamps,
            sun,
            shade,
            lift,
            night: (1.0 - shade) * 0.47 * ambient,
        }
    }
}

pub fn with_lamps(color: Vec3, reflected: Vec3) -> Vec3 {
    let curved = 1.2 * reflected / (1.0 + luminance(reflected));
    let peak = curved.max_element().max(1.0);
    color.min(Vec3::ONE)
        + Vec3::ONE.lerp(curved / peak, 1.0 / (0.92 + 0.08 * peak)) * (1.0 - color).max(Vec3::ZERO)
}

/// The linear colour of `spot`.
pub fn shade(model: &Shading, spot: Spot, lamps: &[Lamp], ambient: f32) -> Vec3 {
    let lit = Lit::new(spot, lamps, ambient);
    macro_rules! phong_sum {
        ($k:expr, $term:ident) => {{
            let tint = if $k.tint_highlight {
                spot.base
            } else {
                Vec3::ONE
            };
            let direct = |lights: &[(Vec3, Vec3)]| -> Vec3 {
                let each = lights.iter().map(|&(l, e)| {
                    e * (spot.base * rgb($k.diffuse) * spot.diffuse(l)
                        + tint * rgb($k.specular) * spot.$term(l, $k.shininess))
                });
                each.sum()
            };
            let day = spot.base * (rgb($k.ambient) * lit.shade + lit.lift) + direct(&lit.suns);
            with_lamps(day, spot.base * lit.night + 1.5 * direct(&lit.lamps))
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
        Shading::Toon(settings) => toon(settings, spot, &lit),
        Shading::Gooch(settings) => gooch(settings, spot, &lit),
        other => panic!("no formula for {other:?}"),
    }
}

fn toon(toon: &Toon, spot: Spot, lit: &Lit) -> Vec3 {
    let lights = &lit.suns;
    let light: Vec3 = lights.iter().map(|&(l, e)| e * spot.diffuse(l)).sum();
    let hue = if light == Vec3::ZERO {
        Vec3::ONE
    } else {
        light / light.max_element()
    };
    let (t, n) = (
        (luminance(light) / lit.sun.max(1e-6)).min(1.0),
        toon.bands as f32,
    );
    let level = match toon.rounding {
        BandRounding::Up => (t * n).ceil() / n,
        _ => ((t * n).floor() / (n - 1.0)).min(1.0),
    };
    let banded = (lit.shade * rgb(toon.shade)).lerp(lit.sun * rgb(toon.lit) * hue, level);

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

    let day = spot.base * (banded + lit.lift * (1.0 - banded).max(Vec3::ZERO))
        + rgb(toon.highlight.color) * hue * shine;

    let sum =
        |of: &dyn Fn(Vec3, Vec3) -> Vec3| lit.lamps.iter().map(|&(l, e)| of(l, e)).sum::<Vec3>();
    let peaks = sum(&|l, e| {
        e.max_element()
            * vec3(
                spot.diffuse(l),
                spot.blinn(l, toon.highlight.shininess),
                0.0,
            )
    });
    let (other, stops) = (0.012 + lit.night + 0.2 * lit.shade, 0.5 + 3.3 / (n + 1.0));
    let ring = ((1.0 + peaks.x / other).log2() / stops).round();
    let pool =
        other * ((ring * stops).exp2() - 1.0) * rgb(toon.lit) * sum(&|l, e| e * spot.diffuse(l))
            / peaks.x.max(1e-12);
    let around = (lights.iter().chain(&lit.lamps).map(|it| it.1))
        .sum::<Vec3>()
        .max_element();
    let spot_of_light = (peaks.y / (around + 1e-6) * steps).floor().min(steps - 1.0) / steps;
    let side = (spot.normal.dot(ABOVE) - 0.1).signum();
    let tint = (rgb(toon.shade) + 0.02) / (luminance(rgb(toon.shade)) + 0.02);
    let night = lit.night * (0.95 + 0.25 * side) * Vec3::ONE.lerp(tint, 0.6 - 0.25 * side);
    let vividness = 1.0 - spot.base.min_element() / spot.base.max_element();
    let dim = pool + night;
    let dim = dim.lerp(
        Vec3::splat(0.8 * dim.max_element()),
        0.45 * vividness.powi(2),
    );
    with_lamps(
        day,
        spot.base * dim + rgb(toon.highlight.color) * pool * spot_of_light,
    ) + rgb(toon.rim.color) * rim
}

fn gooch(gooch: &Gooch, spot: Spot, lit: &Lit) -> Vec3 {
    let warmth = |lights: &[(Vec3, Vec3)]| -> Vec2 {
        let each = lights
            .iter()
            .map(|&(l, e)| luminance(e) * vec2((1.0 + spot.normal.dot(l)) / 2.0, 1.0));
        each.sum()
    };
    let by_day = warmth(&lit.suns);
    let by_night = warmth(&lit.lamps) + warmth(&[(ABOVE, Vec3::splat(lit.night + lit.lift))]);
    let base = encode(spot.base);
    let cool = gooch.cool.to_srgba().to_vec3() + gooch.cool_base * base;
    let warm = gooch.warm.to_srgba().to_vec3() + gooch.warm_base * base;
    let highlight: f32 = (lit.suns.iter())
        .map(|&(l, e)| gooch.highlight * luminance(e) * spot.phong(l, gooch.shininess))
        .sum();
    let day = lit.shade
        * decode((cool.lerp(warm, by_day.x / by_day.y.max(1e-9)) + highlight).min(Vec3::ONE));

    let lamps: Vec3 = lit.lamps.iter().map(|&(l, e)| e * spot.diffuse(l)).sum();
    let light = lamps + lit.night * (1.0 + 0.3 * spot.normal.dot(ABOVE));
    let hue = decode(
        cool.lerp(warm, by_night.x / by_night.y.max(0.01))
            .min(Vec3::ONE),
    ) * light;
    let strength = |it: Vec3| luminance(it) + 0.15 * it.max_element() + 1e-9;
    with_lamps(day, hue * strength(spot.base * light) / strength(hue))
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
