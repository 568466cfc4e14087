//! The shared light loop: kinds of light, their limit and range, and shadows.

use bevy::{light::CascadeShadowConfigBuilder, platform::collections::HashMap};

use super::{
    CLAY, HIDDEN_SUN, OUTDOORS, SUN, models,
    reference::{Spot, assert_sphere, away_from_edges, shade},
};
use crate::harness::*;

const POINT: Lamp = Lamp::Point {
    at: vec3(1.5, -0.5, 2.0),
    color: vec3(0.3, 0.9, 2.4),
    range: 10.0,
};
const SPOT: Lamp = Lamp::Spot {
    at: vec3(0.0, 2.0, 3.0),
    aim: Vec3::ZERO,
    color: vec3(6.0, 1.5, 0.5),
    inner: 0.1,
    outer: 0.4,
};
const DIM_SUN: Lamp = Lamp::Sun {
    towards: vec3(-1.0, 0.0, 0.5),
    color: vec3(0.2, 0.5, 0.1),
};

#[test]
fn every_model_sums_any_mix_of_lights_or_none() {
    let mut studio = Studio::sized(160, 160);
    studio.add_plain(meshes::sphere(), CLAY);
    studio.ambient(0.2);
    let mixes: [(_, &[Lamp]); 4] = [
        ("no light", &[]),
        ("point", &[POINT]),
        ("spot", &[SPOT]),
        ("all", &[DIM_SUN, POINT, SPOT]),
    ];
    for (mix, lamps) in mixes {
        let lights: Vec<_> = lamps.iter().map(|&lamp| studio.light(lamp)).collect();
        for (name, model) in models() {
            studio.style(model.clone());
            let picture = studio.shoot();
            assert_sphere(&studio, &picture, &format!("{name} {mix}"), CLAY, |spot| {
                shade(&model, spot, lamps, 0.2)
            });
        }
        lights.into_iter().for_each(|light| studio.despawn(light));
    }
}

#[test]
fn a_bright_light_is_limited_and_keeps_its_hue() {
    let mut studio = Studio::new();
    studio.add_plain(meshes::square(4.0), Vec3::splat(0.4));
    studio.light(Lamp::Sun {
        towards: Vec3::Z,
        color: vec3(4.0, 2.0, 1.0),
    });
    for light_limit in [1.0, 2.0] {
        studio.style(Shading::from(Phong {
            light_limit,
            ..default()
        }));
        let light = light_limit * vec3(1.0, 0.5, 0.25);
        studio
            .shoot()
            .assert_center("limit", encode(0.4 * (0.1 + 0.9 * light)));
    }
}

#[test]
fn gouraud_takes_32_lights_and_follows_them() {
    let mut studio = Studio::new();
    studio.add_plain(meshes::sphere(), CLAY);
    let ring = |turn: f32| {
        let at = move |i| (Vec2::from_angle(turn + i as f32 * 0.1) * 2.0).extend(2.0);
        (0..32).map(move |i| Lamp::Point {
            at: at(i),
            color: Vec3::splat(0.2),
            range: 10.0,
        })
    };
    let lights: Vec<_> = ring(0.0).map(|lamp| studio.light(lamp)).collect();
    let model = Shading::from(Gouraud::default());
    studio.style(model.clone());
    studio.shoot();

    let moved: Vec<_> = ring(3.0).collect();
    for (&light, lamp) in lights.iter().zip(&moved) {
        let Lamp::Point { at, .. } = *lamp else {
            unreachable!()
        };
        studio.set(light, Transform::from_translation(at));
    }
    let picture = studio.next_frame();
    assert_sphere(&studio, &picture, "32 lights", CLAY, |spot| {
        shade(&model, spot, &moved, 0.0)
    });
}

#[test]
fn three_coloured_lights_make_no_more_toon_bands() {
    let mut studio = Studio::sized(160, 160);
    studio.add_plain(meshes::sphere(), Vec3::ONE);
    studio.light(Lamp::Sun {
        towards: vec3(-1.0, 0.3, 0.6),
        color: vec3(1.0, 0.1, 0.1),
    });
    studio.light(Lamp::Sun {
        towards: vec3(0.2, 1.0, 0.6),
        color: vec3(0.1, 1.0, 0.1),
    });
    studio.light(Lamp::Sun {
        towards: vec3(1.0, 0.0, 0.3),
        color: vec3(0.3, 0.3, 1.0),
    });
    let highlight = ToonHighlight {
        color: Color::BLACK,
        ..default()
    };
    studio.style(Shading::from(Toon {
        shade: Color::BLACK,
        highlight,
        ..default()
    }));
    let picture = studio.shoot();

    let mut areas = HashMap::<u32, u32>::new();
    for p in picture
        .points()
        .filter(|&p| studio.on_wall(p).length() < 0.97)
    {
        *areas
            .entry((decode(picture.at(p)).max_element() * 20.0).round() as u32)
            .or_default() += 1;
    }
    let mut levels: Vec<_> = areas
        .into_iter()
        .filter(|&(_, area)| area > 100)
        .map(|(level, _)| level)
        .collect();
    levels.sort();
    assert_eq!(levels, [0, 10, 20]);
    let left = picture.at(studio.pixel_of(vec3(-0.75, -0.1, 0.0)));
    assert!(left.x > left.y && left.y > left.z, "{left} is not reddish");
}

#[test]
fn flattened_lamps_give_a_form_one_lit_tone() {
    let mut studio = Studio::sized(160, 160);
    studio.add_plain(meshes::sphere(), Vec3::ONE);
    // Far enough to be equally strong all over the sphere.
    let at = vec3(80.0, 0.0, 60.0);
    let (color, range) = (Vec3::splat(5000.0), 1000.0);
    studio.light(Lamp::Point { at, color, range });
    let [ringed, flat] = [0.0, 1.0].map(|flatten_lamps| {
        let mut toon = Toon {
            flatten_lamps,
            ..default()
        };
        toon.highlight.color = Color::BLACK;
        studio.style(Shading::from(toon));
        studio.shoot()
    });
    let facing = |cosine: f32| vec3((0.8_f32.asin() - cosine.acos()).sin(), 0.0, 0.0);
    // The lit side has the tone that N·L = 2/3 had.
    let lit = ringed.at(studio.pixel_of(facing(2.0 / 3.0)));
    assert!(lit.x > ringed.at(studio.pixel_of(facing(0.3))).x + 0.05);
    let corner = IVec2::splat(20);
    let sphere = flat.crop(corner.as_uvec2(), UVec2::splat(120));
    sphere.assert_is("two tones", |p| {
        let spot = Some(studio.on_wall(p + corner)).filter(|it| it.length() < 0.9)?;
        let normal = spot.extend((1.0 - spot.length_squared()).sqrt());
        match normal.dot(at.normalize()) {
            ..0.1 => Some(Vec3::ZERO),
            0.28.. => Some(lit),
            _ => None,
        }
    });
}

#[test]
fn every_term_ends_with_a_lamps_range() {
    let mut studio = Studio::sized(160, 160);
    studio.use_perspective();
    studio.style(Transform::from_xyz(0.0, 0.0, 7.0));
    studio.add_plain(meshes::fine_square(6.0), CLAY);
    let lamp = Lamp::Point {
        at: vec3(0.2, 0.1, 1.1),
        color: Vec3::splat(1.5),
        range: 2.4,
    };
    studio.light(lamp);
    for (name, model) in models() {
        studio.style(model.clone());
        let picture = studio.shoot();
        let expected = |p| {
            let (position, to_eye) = (studio.on_wall(p).extend(0.0), -*studio.ray(p).direction);
            encode(shade(
                &model,
                Spot {
                    position,
                    to_eye,
                    normal: Vec3::Z,
                    base: CLAY,
                },
                &[lamp],
                0.0,
            ))
        };
        picture.assert_is(&format!("{name} range"), |p| away_from_edges(p, expected));
    }
}

#[test]
fn every_kind_of_light_casts_shadows() {
    let mut studio = Studio::new();
    studio.add_plain(meshes::fine_square(2.5), CLAY);
    // Out of view, between the light and the wall's centre.
    let blocker = studio.add_plain(Cuboid::from_length(0.3), CLAY);
    studio.set(blocker, Transform::from_xyz(2.0, 0.0, 2.0));
    let (at, color) = (vec3(4.0, 0.0, 4.0), Vec3::splat(60.0));
    let lamps = [
        Lamp::sun(1.0, 0.0, 1.0),
        Lamp::Point {
            at,
            color,
            range: 20.0,
        },
        Lamp::Spot {
            at,
            aim: Vec3::ZERO,
            color,
            inner: 0.5,
            outer: 0.6,
        },
    ];
    studio.ambient(OUTDOORS);
    // Alone, and then with lights of the other kinds that cast shadows but reach nothing.
    for with_others in [false, true] {
        for lamp in lamps {
            let light = studio.light_with_shadows(lamp);
            let day = matches!(lamp, Lamp::Sun { .. }).then_some(HIDDEN_SUN);
            for (name, model) in
                models().filter(|(name, _)| ["gouraud", "phong", "toon"].contains(name))
            {
                studio.style(model.clone());
                let picture = studio.shoot();
                let spot = Spot::facing(Vec3::Z, CLAY);
                picture.assert_center(
                    &format!("{name} in shadow"),
                    encode(shade(&model, spot, day.as_slice(), OUTDOORS)),
                );
                let beside = studio.pixel_of(vec3(0.0, 0.9, 0.0));
                let spot = Spot {
                    position: studio.on_wall(beside).extend(0.0),
                    ..spot
                };
                picture.assert_at(
                    &format!("{name} lit"),
                    beside,
                    encode(shade(&model, spot, &[lamp], OUTDOORS)),
                );
            }
            studio.despawn(light);
        }
        if !with_others {
            let (at, color) = (vec3(0.0, 0.0, 1.0), Vec3::splat(1e-6));
            studio.light_with_shadows(Lamp::Point {
                at,
                color,
                range: 20.0,
            });
            studio.light_with_shadows(Lamp::Spot {
                at,
                aim: Vec3::ZERO,
                color,
                inner: 0.5,
                outer: 0.6,
            });
        }
    }
}

#[test]
fn gooch_shows_cast_shadows_only_when_asked() {
    let mut studio = Studio::new();
    studio.add_plain(meshes::square(2.5), CLAY);
    let blocker = studio.add_plain(Cuboid::from_length(0.5), CLAY);
    studio.set(blocker, Transform::from_xyz(2.0, 0.0, 2.0));
    studio.light_with_shadows(Lamp::sun(1.0, 0.0, 1.0));
    studio.ambient(OUTDOORS);
    for (shadows, seen_sun) in [
        (false, Lamp::sun(1.0, 0.0, 1.0)),
        (true, Lamp::sun(1.0, 0.0, 0.0)),
    ] {
        let model = Shading::from(Gooch {
            shadows,
            ..default()
        });
        studio.style(model.clone());
        let expected = shade(&model, Spot::facing(Vec3::Z, CLAY), &[seen_sun], 0.0);
        studio
            .shoot()
            .assert_center("gooch shadow", encode(expected));
    }
}

#[test]
fn a_toon_sphere_under_shadow_maps_has_no_speckle() {
    let mut studio = Studio::sized(200, 200);
    studio.use_perspective();
    studio.add_plain(meshes::sphere(), CLAY);
    studio.light_with_shadows(SUN);
    studio.ambient(OUTDOORS);
    let model = Shading::from(Toon::default());
    studio.style(model.clone());
    let picture = studio.shoot();
    assert_sphere(&studio, &picture, "toon terminator", CLAY, |spot| {
        shade(&model, spot, &[SUN], OUTDOORS)
    });
}

#[test]
fn a_toon_shadow_edge_is_one_step_even_where_the_map_is_coarse() {
    let mut studio = Studio::sized(160, 160);
    studio.add_plain(meshes::square(2.5), Vec3::ONE);
    let blocker = studio.add_plain(Cuboid::new(0.1, 10.0, 0.1), CLAY);
    studio.set(
        blocker,
        Transform::from_xyz(1.5, 0.0, 3.0).with_scale(vec3(5.0, 1.0, 1.0)),
    );
    let sun = studio.light_with_shadows(Lamp::sun(0.5, 0.0, 1.0));
    studio.set(
        sun,
        CascadeShadowConfigBuilder {
            num_cascades: 1,
            maximum_distance: 100.0,
            ..default()
        }
        .build(),
    );
    studio.style(Shading::from(Toon {
        bands: 6,
        shade: Color::BLACK,
        ..default()
    }));
    let picture = studio.shoot();
    picture.assert_center("in the shadow", Vec3::ZERO);
    for y in 0..160 {
        let between = (0..160)
            .filter(|&x| (0.05..0.95).contains(&picture.at(ivec2(x, y)).x))
            .count();
        assert!(
            between <= 4,
            "two edges take {between} pixels; see {:?}",
            picture.keep("shadow edge")
        );
    }
}
