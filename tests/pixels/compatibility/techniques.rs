//! For each family of techniques: a subject, and what is right for it on any camera.

use std::f32::consts::TAU;

use bevy::post_process::bloom::Bloom;

use super::rig::{Feature, Rig, SIDE};
use crate::{
    drawing::media,
    harness::*,
    post::{self, hang, statistics, test_card},
    shading::{
        CLAY, SUN, models,
        reference::{away_from_edges, on_sphere, shade},
    },
};

pub const FAMILIES: [fn(&mut Rig); 7] = [
    lighting,
    drawing,
    texture_filters,
    lines,
    exemption,
    effects,
    modifiers,
];

fn shaded(shading: Shading) -> Look {
    Look {
        shading: Some(shading),
        ..default()
    }
}

/// The mean distance from the encoded colours that `expected` gives, out of 255.
fn miss(picture: &Picture, expected: impl Fn(IVec2) -> Option<Vec3>) -> f32 {
    let misses: Vec<f32> = (picture.points())
        .filter_map(|p| Some((picture.at(p) - expected(p)?).abs().max_element()))
        .collect();
    assert!(
        misses.len() > 500,
        "only {} pixels were checked",
        misses.len()
    );
    255.0 * misses.iter().sum::<f32>() / misses.len() as f32
}

/// Where a pixel's ray meets the plane z = 0.
fn on_wall(rig: &Rig, p: IVec2) -> Vec3 {
    let ray = rig.ray(p);
    ray.get_point(-ray.origin.z / ray.direction.z)
}

/// A sunlit sphere has the colours of the model's formula.
fn lighting(rig: &mut Rig) {
    // Weak, since Bevy's SSAO takes a tenth of it even from a lone sphere.
    const AMBIENT: f32 = 0.05;
    rig.studio
        .add_plain(Sphere::new(1.0).mesh().uv(96, 48), CLAY);
    rig.studio.light(SUN);
    rig.studio.ambient(AMBIENT);
    let standard = rig.shoot("standard", default());
    for (name, model) in models() {
        let picture = rig.shoot(name, shaded(model.clone()));
        let formula = |p| {
            on_sphere(rig.ray(p), CLAY).map_or(BACKGROUND, |spot| {
                encode(shade(&model, spot, &[SUN], AMBIENT) * rig.clarity(spot.position))
            })
        };
        let expected = |p| on_sphere(rig.ray(p), CLAY).and(away_from_edges(p, formula));
        let (styled, unstyled) = (miss(&picture, expected), miss(&standard, expected));
        rig.expect(name, "the miss from its formula", styled, ..2.0, &picture);
        rig.expect(
            name,
            "the miss of Bevy's own shading",
            unstyled,
            6.0..,
            &standard,
        );
    }
}

/// An evenly lit wall shows marks, which leave as much paper as its tone.
fn drawing(rig: &mut Rig) {
    const TONE: f32 = 0.6;
    rig.studio
        .add_plain(meshes::square(4.0), decode(Vec3::splat(TONE)));
    rig.studio.light(Lamp::sun(0.0, 0.0, 1.0));
    rig.studio.ambient(0.0);
    for (name, medium) in media() {
        let picture = rig.shoot(name, shaded(medium));
        let unfogged = |p| picture.at(p).x - (1.0 - TONE) * (1.0 - rig.clarity(on_wall(rig, p)));
        let (paper, contrast) = statistics(picture.points(), unfogged);
        rig.expect(
            name,
            "the share of paper",
            paper,
            TONE - 0.07..TONE + 0.07,
            &picture,
        );
        rig.expect(name, "the contrast of the marks", contrast, 0.1.., &picture);
    }
}

/// Both filters wipe single white texels off a texture of two colours.
fn texture_filters(rig: &mut Rig) {
    let color = |is_right| {
        if is_right {
            vec3(0.2, 0.4, 0.8)
        } else {
            vec3(0.8, 0.3, 0.2)
        }
    };
    let specked = Picture::from_fn(UVec2::splat(40), |p| {
        if p % 10 == IVec2::splat(4) {
            Vec3::ONE
        } else {
            color(p.x >= 20)
        }
    });
    hang(&mut rig.studio, &specked);
    let plain = rig.shoot("no filter", default());
    for name in ["painted-texture", "pixelated-texture"] {
        let picture = rig.shoot(name, Look::named(name).unwrap());
        let [filtered, unfiltered] = [&picture, &plain].map(|picture| {
            let misses = picture.points().filter_map(|p| {
                let point = on_wall(rig, p);
                let expected = encode(decode(color(point.x > 0.0)) * rig.clarity(point));
                let is_clear_of_edges = point.x.abs() > 0.2 && point.abs().max_element() < 1.1;
                is_clear_of_edges.then(|| 255.0 * (picture.at(p) - expected).abs().max_element())
            });
            misses.fold(0.0, f32::max)
        });
        rig.expect(name, "the largest miss", filtered, ..8.0, &picture);
        rig.expect(
            name,
            "the largest miss with no filter",
            unfiltered,
            80.0..,
            &plain,
        );
    }
}

/// A ball has a closed line of the right width round it, and no other.
fn lines(rig: &mut Rig) {
    const WIDTH: f32 = 4.0;
    const RADIUS: f32 = 0.8;
    let ball = rig
        .studio
        .add_unlit(Sphere::new(RADIUS).mesh().uv(64, 32), decode(BACKGROUND));
    let seen_radius = match rig.has(Feature::Orthographic) {
        true => RADIUS,
        false => 4.0 * (RADIUS / 4.0).asin().tan(),
    };
    let style = || LineStyle {
        width: WIDTH,
        ..default()
    };
    let hull = Look {
        outline: Some(MeshOutline {
            style: style(),
            ..default()
        }),
        ..default()
    };
    let features = Look {
        feature_lines: Some(FeatureLines {
            style: style(),
            ..default()
        }),
        ..default()
    };
    let edges = Look {
        edges: Some(Edges {
            style: style(),
            ..default()
        }),
        ..default()
    };
    let blocks = |edges| Look {
        pixelate: Some(Pixelate {
            size: WIDTH as u32,
            edges,
            ..default()
        }),
        ..default()
    };
    let block_edges = BlockEdges {
        outline: Color::BLACK,
        highlight: Color::NONE,
        ..default()
    };
    let strokes = Look::default().with(FeatureLines {
        style: style(),
        strokes: Some(LineStrokes {
            scatter: 0.0,
            pressure: 0.0,
            ..default()
        }),
        ..default()
    });
    let ids = Look::default().with(Edges {
        style: style(),
        objects: true,
        wires: true,
        ..default()
    });
    let faded = rig.clarity(Vec3::X * RADIUS);
    // Blocks that touch only at their corners make a thinner line, and they ignore fog.
    for (name, look, without, offset, strength) in [
        ("hull", hull, Look::default(), WIDTH / 2.0, faded),
        ("feature-lines", features, default(), 0.0, faded),
        ("strokes", strokes, default(), 0.0, faded),
        ("edges", edges, default(), 0.0, faded),
        ("ids", ids, default(), 0.0, faded),
        ("highlight", default(), default(), WIDTH / 2.0, 1.0),
        (
            "block edges",
            blocks(Some(block_edges)),
            blocks(None),
            -WIDTH / 2.0,
            0.9,
        ),
    ] {
        let plain = rig.shoot("no lines", without);
        if name == "highlight" {
            rig.studio.set(ball, Highlight::new(Color::BLACK));
        }
        let picture = rig.shoot(name, look);
        rig.studio.remove::<Highlight>(ball);
        let radius = seen_radius / 2.4 * SIDE as f32 + offset;
        let (mut sectors, mut stray) = ([0.0; 8], 0.0);
        for p in picture.points() {
            let ink = (1.0 - decode(picture.at(p)).y / decode(plain.at(p)).y) / rig.scale().powi(2);
            let place = (p.as_vec2() + 0.5) / rig.scale() - SIDE as f32 / 2.0;
            if (place.length() - radius).abs() < WIDTH + 1.0 {
                sectors[(place.to_angle().rem_euclid(TAU) / TAU * 8.0) as usize % 8] += ink;
            } else {
                stray += ink.abs();
            }
        }
        let widths = sectors.map(|ink| ink / strength / (TAU * radius / 8.0));
        let worst = widths
            .iter()
            .map(|width| (width - WIDTH).abs())
            .fold(0.0, f32::max);
        rig.expect(name, "the largest error in width", worst, ..0.75, &picture);
        rig.expect(name, "the stray ink in pixels", stray, ..5.0, &picture);
    }
}

/// `Sobel` whitens the flat background, and leaves an unfiltered ball as it was.
fn exemption(rig: &mut Rig) {
    let ball = rig.studio.add_unlit(Sphere::new(0.8), CLAY);
    rig.studio.set(ball, Unfiltered);
    let picture = rig.shoot("unfiltered", Look::sobel());
    let expected = |p| match on_wall(rig, p).length() {
        ..0.7 => Some(encode(CLAY * rig.clarity(on_sphere_of(rig.ray(p), 0.8)))),
        1.0.. => Some(Vec3::ONE),
        _ => None,
    };
    let miss = miss(&picture, expected);
    rig.expect("unfiltered", "the miss", miss, ..1.0, &picture);
}

fn on_sphere_of(ray: Ray3d, radius: f32) -> Vec3 {
    let shrunk = Ray3d::new(ray.origin / radius, ray.direction);
    on_sphere(shrunk, CLAY).unwrap().position * radius
}

/// An effect makes of this camera's picture what it makes of the same picture on a plain camera,
/// where other tests check it against the CPU.
fn effects(rig: &mut Rig) {
    if rig.has(Feature::HdrBloom) {
        rig.studio.style(Bloom::NATURAL);
    }
    let card = test_card(UVec2::splat(SIDE));
    hang(&mut rig.studio, &card);
    let source = rig.shoot("no effect", default());
    let mut plain = log::keeping(|| post::showing(&source));
    plain.scale_factor(rig.scale());
    if rig.has(Feature::Taa) {
        plain.style(FullResolution);
    }
    for (name, mut effect) in post::effects() {
        // The grid of a snapped camera depends on its projection.
        if let Some(pixelate) = &mut effect.pixelate {
            pixelate.snap = CameraSnap::Off;
        }
        plain.style(effect.clone());
        let expected = plain.shoot();
        let picture = rig.shoot(name, effect.0);
        let change = miss(&source, |p| Some(expected.at(p)));
        let share = miss(&picture, |p| Some(expected.at(p))) / change;
        rig.expect(name, "the change that it makes", change, 3.0.., &expected);
        // These paint from half the size, where the camera's anti-aliasing counts for more.
        let most = if matches!(name, "watercolor" | "pointillism") {
            0.3
        } else {
            0.2
        };
        rig.expect(
            name,
            "the miss, as a share of that",
            share,
            ..most,
            &picture,
        );
    }
}

/// Seen from the side, a pool is deep over nothing and shallow where a card lies close behind it.
/// Both are half lost in fog.
fn modifiers(rig: &mut Rig) {
    let [deep, shallow, haze] = [Vec3::Z, Vec3::Y, Vec3::X].map(|it| 0.15 + 0.7 * it);
    let water = rig.studio.add_unlit(meshes::square(4.0), deep);
    rig.studio.set(water, Water);
    let card = rig.studio.add_unlit(meshes::square(4.0), Vec3::ONE);
    rig.studio.set(card, Transform::from_xyz(2.0, 0.0, -0.1));
    let night = linear(haze);
    let look = Look::toon()
        .with(WaterStyle {
            shallow: linear(shallow),
            foam: Color::NONE,
            ..default()
        })
        .with(Fog {
            start: 0.0,
            end: 1.0,
            opacity: 0.5,
            night,
            ..default()
        })
        .with(CloudShadows::default())
        .with(RetroGeometry::default());
    let picture = rig.shoot("modifiers", look);
    let expected = |p| {
        let point = on_wall(rig, p);
        let color = if point.x > 0.0 { shallow } else { deep };
        (point.x.abs() > 0.15).then(|| encode(haze.midpoint(color * rig.clarity(point))))
    };
    let missed = miss(&picture, expected);
    rig.expect(
        "modifiers",
        "the miss from their colours",
        missed,
        ..2.0,
        &picture,
    );
}
