//! Bevy decides how much light arrives.

use super::*;

const LIKE_BEVYS: std::ops::Range<f32> = 0.8..1.3;

#[test]
fn torches_are_as_bright_as_for_bevy_and_four_times_the_power_gains_as_much() {
    let (mut studio, mut root) = staged(Trial::Torches(1.0));
    let [dim, bright] = [1.0, 4.0].map(|power| {
        restage(&mut studio, &mut root, Trial::Torches(power));
        let real = shoot(&mut studio, "standard");
        (
            mean(&real, &whole(&real)),
            COLOR_LOOKS.map(|look| shoot(&mut studio, look)),
        )
    });
    for (index, look) in COLOR_LOOKS.into_iter().enumerate() {
        let (picture, all) = (&dim.1[index], whole(&dim.1[index]));
        let (before, after) = (mean(picture, &all), mean(&bright.1[index], &all));
        assert_within(
            picture,
            &format!("{look} by torches"),
            before / dim.0,
            LIKE_BEVYS,
        );
        assert_within(
            &bright.1[index],
            &format!("{look} by bright torches"),
            after / bright.0,
            LIKE_BEVYS,
        );
        assert_within(
            picture,
            &format!("{look} gain"),
            (after - before) / (bright.0 - dim.0),
            0.7..1.5,
        );
        let color = mean_color(&bright.1[index], &all);
        assert!(color.x > 1.3 * color.z, "{look} is not orange: {color}");
    }
}

#[test]
fn lamps_are_as_bright_as_for_bevy_in_any_mix_of_other_light() {
    for (mix, lux, ambient, sky) in [
        ("usual ambient light", 0.0, 80.0, 0.0),
        ("a moon", 200.0, 40.0, 0.0),
        ("a dull day", 1000.0, 80.0, 0.0),
        ("noon", 10_000.0, 80.0, 0.0),
        ("a sky", 0.0, 0.0, 200.0),
    ] {
        let (mut studio, mut root) = staged(Trial::Torches(0.0));
        studio.spawn(trials::sun(lux));
        let map =
            EnvironmentMapLight::solid_color(&mut studio.world().resource_mut(), Color::WHITE);
        studio.style(EnvironmentMapLight {
            intensity: sky,
            ..map
        });
        let [unlit, real] = [0.0, 3.0].map(|power| {
            restage(&mut studio, &mut root, Trial::Torches(power));
            studio.ambient(ambient * lamp::EXPOSURE);
            studio.shoot()
        });
        let is_lit = |&p: &IVec2| luma(real.at(p) - unlit.at(p)) > 0.06;
        let lit = Vec::from_iter(real.points().filter(is_lit));
        for look in ["toon", "anime", "phong", "gooch"] {
            let picture = shoot(&mut studio, look);
            let ratio = mean(&picture, &lit) / mean(&real, &lit);
            assert_within(&picture, &format!("{look} under {mix}"), ratio, LIKE_BEVYS);
        }
    }
}

#[test]
fn a_cave_is_dark_under_a_sun_but_for_its_lamps_pool() {
    let (mut studio, _) = staged(Trial::Cave);
    let real = studio.shoot();
    let (pool, dark) = (
        around(&studio, vec3(2.0, 0.0, 0.5), 0.25),
        around(&studio, vec3(-2.0, 0.5, 0.0), 1.0),
    );
    for look in COLOR_LOOKS {
        let picture = shoot(&mut studio, look);
        // A palette's darkest colour is no black.
        assert_within(
            &picture,
            &format!("{look} cave"),
            mean(&picture, &dark),
            0.0..0.13,
        );
        assert_within(
            &picture,
            &format!("{look} pool"),
            mean(&picture, &pool) / mean(&real, &pool),
            LIKE_BEVYS,
        );
    }
}

#[test]
fn a_floor_keeps_the_shade_where_there_is_no_light() {
    let mut studio = Studio::new();
    studio.add_plain(meshes::square(2.0), Vec3::splat(0.8));
    for shade_floor in [0.0, 0.5, 1.0] {
        let shade = linear(vec3(0.1, 0.2, 0.4));
        for model in [
            Shading::from(Toon {
                shade,
                shade_floor,
                ..default()
            }),
            Phong {
                ambient: shade,
                shade_floor,
                ..default()
            }
            .into(),
        ] {
            studio.style(model);
            studio
                .shoot()
                .assert_center("the floor", encode(0.8 * shade_floor * rgb(shade)));
        }
    }
}

#[test]
fn a_green_lamp_in_the_sun_darkens_nothing_and_makes_a_green_pool_in_flat_bands() {
    let (mut studio, mut root) = staged(Trial::GreenPool(0.0));
    let looks = ["toon", "anime", "phong", "gooch"];
    let unlit = looks.map(|look| shoot(&mut studio, look));
    restage(&mut studio, &mut root, Trial::GreenPool(100_000.0));
    let (middle, pool) = (
        around(&studio, Vec3::ZERO, 0.2),
        around(&studio, Vec3::ZERO, 0.8),
    );
    for (look, unlit) in looks.into_iter().zip(unlit) {
        let picture = shoot(&mut studio, look);
        picture.assert_is(look, |p| Some(picture.at(p).max(unlit.at(p))));
        let gain = mean_color(&picture, &middle) - mean_color(&unlit, &middle);
        assert!(
            gain.y > 0.08 && gain.y > 2.0 * gain.x.max(gain.z),
            "{look}: {gain}"
        );
        if ["toon", "anime"].contains(&look) {
            assert_within(
                &picture,
                &format!("{look} bands"),
                flatness(&picture, &pool),
                0.7..0.99,
            );
        }
    }
}

#[test]
fn an_environment_map_alone_gives_a_ball_two_sides() {
    let (mut studio, _) = staged(Trial::Sky);
    let real = studio.shoot();
    let [top, bottom, ball] = [(0.42, 0.15), (-0.42, 0.15), (0.0, 0.62)]
        .map(|(rise, radius)| around(&studio, BALLS[1] + Vec3::Y * rise, radius));
    for look in ["toon", "anime", "phong", "gooch", "hatching"] {
        let picture = shoot(&mut studio, look);
        assert_within(
            &picture,
            &format!("{look} sides"),
            mean(&picture, &top) - mean(&picture, &bottom),
            0.1..0.6,
        );
        if look == "toon" {
            assert_within(&picture, "flat sides", flatness(&picture, &ball), 0.85..1.0);
            assert_within(
                &picture,
                "toon sky",
                mean(&picture, &ball) / mean(&real, &ball),
                LIKE_BEVYS,
            );
        }
    }
}

#[test]
fn strong_ambient_light_leaves_shade_and_shadows() {
    let (mut studio, _) = staged(Trial::Overcast);
    // Where the ball's middle casts its shadow, and a little beyond.
    let shadow = around(&studio, BALLS[1] + vec3(0.95, -0.7, -0.5), 0.13);
    let open = around(&studio, vec3(2.0, 0.0, 1.0), 0.3);
    for look in [
        "toon",
        "anime",
        "comic",
        "phong",
        "cross-hatching",
        "technical",
    ] {
        let picture = shoot(&mut studio, look);
        let ratio = mean(&picture, &shadow) / mean(&picture, &open);
        assert_within(&picture, &format!("{look} overcast"), ratio, 0.5..0.92);
    }
}

/// Bevy's own light needs its feature `area_light_luts`, which `scripts/test-drivers textures` has.
#[test]
fn a_rect_light_lights_styled_meshes_wherever_it_lights_bevys() {
    let (mut studio, _) = staged(Trial::Window);
    let real = studio.shoot();
    let floor = around(&studio, vec3(-1.2, 0.0, 1.0), 0.6);
    let has_area_lights = std::env::var_os("BEVY_STYLIZE_AREA_LIGHTS").is_some();
    assert_eq!(
        mean(&real, &floor) > 0.2,
        has_area_lights,
        "{}",
        mean(&real, &floor)
    );
    for look in ["toon", "phong", "gouraud", "gooch"] {
        let picture = shoot(&mut studio, look);
        let difference = mean(&picture, &floor) - mean(&real, &floor);
        assert_within(
            &picture,
            &format!("{look} by a window"),
            difference,
            -0.08..0.08,
        );
    }
}

#[test]
fn rims_and_silhouettes_are_on_things_and_not_on_far_ground() {
    let (mut studio, _) = staged(Trial::Overcast);
    studio.style(Transform::from_xyz(0.0, 1.0, 5.0));
    studio.shoot();
    let (far, near) = (
        studio.pixel_of(vec3(5.0, 0.0, -12.0)),
        studio.pixel_of(vec3(1.0, 0.0, 2.2)),
    );
    let ball = around(&studio, BALLS[1], 0.69);
    let rim = ToonRim {
        color: linear(Vec3::Z),
        lit_side_only: false,
        ..default()
    };
    let toon = Toon {
        lit: linear(Vec3::splat(0.3)),
        ..default()
    };
    for (name, plain, rimmed) in [
        (
            "rim",
            Shading::from(toon.clone()),
            Shading::from(Toon { rim, ..toon }),
        ),
        (
            "silhouette",
            Silhouette {
                angle: 90.0,
                ..default()
            }
            .into(),
            Silhouette::default().into(),
        ),
    ] {
        studio.style(plain);
        let before = studio.shoot();
        studio.style(rimmed);
        let picture = studio.shoot();
        picture.assert_at(name, far, before.at(near));
        let changed = ball
            .iter()
            .filter(|&&p| picture.at(p).distance(before.at(p)) > 0.1);
        assert_within(
            &picture,
            name,
            changed.count() as f32 / ball.len() as f32,
            0.02..0.2,
        );
    }
}
