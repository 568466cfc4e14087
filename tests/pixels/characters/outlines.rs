//! `MaterialOutline`, on `MToon` and on `Toon`.

use super::*;
use crate::shading::CLAY;

const TINT: Vec3 = vec3(0.5, 0.2, 0.9);

fn outline(width: f32, unit: OutlineUnit) -> MaterialOutline {
    MaterialOutline {
        color: linear(TINT),
        follow_surface: 0.0,
        width,
        unit,
        ..default()
    }
}

/// Under an ambient light of 1, both show the base colour.
fn models(outline: &MaterialOutline) -> [Shading; 2] {
    let outline = Some(outline.clone());
    [
        MToon {
            outline: outline.clone(),
            ..default()
        }
        .into(),
        Toon {
            outline,
            shade: Color::WHITE,
            ..toon::plain()
        }
        .into(),
    ]
}

fn studio() -> Studio {
    let mut studio = Studio::sized(160, 160);
    studio.ambient(1.0);
    studio
}

/// A disc of `CLAY`, within a ring whose outer radius depends on the direction.
#[track_caller]
fn assert_ring(
    studio: &mut Studio,
    what: &str,
    middle: Vec2,
    inner: f32,
    color: Vec3,
    outer: impl Fn(Vec2) -> f32,
) {
    studio.shoot().assert_is(what, |p| {
        // A painted width changes over a few facets.
        let far_from_axes = (studio.on_wall(p) - middle).abs().min_element() > 0.06;
        away_from_edges(p, |p| match studio.on_wall(p) - middle {
            it if it.length() < inner => encode(CLAY),
            it if it.length() < outer(it) => encode(color),
            _ => BACKGROUND,
        })
        .filter(|_| far_from_axes)
    });
}

#[test]
fn its_width_is_in_world_units_or_a_share_of_the_view_whatever_the_scale() {
    let mut studio = studio();
    let ball = studio.add_plain(ball(), CLAY);
    studio.set(ball, Transform::from_scale(Vec3::splat(0.6)));
    for (line, width) in [
        (outline(20.0, OutlineUnit::Centimeters), 0.2),
        (outline(5.0, OutlineUnit::Vh), 0.05 * 2.4),
    ] {
        for model in models(&line) {
            studio.style(model);
            assert_ring(&mut studio, "an outline", Vec2::ZERO, 0.6, TINT, |_| {
                0.6 + width
            });
        }
    }

    studio.use_perspective();
    for z in [0.0, -4.0] {
        studio.get_mut::<Transform>(ball).translation.z = z;
        let picture = studio.shoot();
        let is_line = |&x: &i32| picture.at(ivec2(x, 80)).abs_diff_eq(encode(TINT), 0.01);
        let pixels = (0..160).filter(is_line).count();
        assert!(pixels.abs_diff(2 * 8) <= 2, "{pixels} pixels at {z}");
    }
}

#[test]
fn its_width_can_be_painted_and_its_colour_can_follow_the_surface() {
    let mut studio = studio();
    let mesh = ball().scaled_by(Vec3::splat(0.7));
    let colors = meshes::positions(&mesh)
        .into_iter()
        .map(|it| [0.0, 1.0, 0.0, if it.y > 0.0 { 1.0 } else { 0.5 }]);
    studio.add_plain(
        mesh.with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, Vec::from_iter(colors)),
        CLAY,
    );
    let widths = Quarters([[9, 255, 9], [9, 128, 9], [9, 0, 9], [9, 255, 9]]);
    let line = MaterialOutline {
        follow_surface: 0.75,
        width_texture: widths.add(&mut studio),
        width_from_vertices: true,
        ..outline(30.0, OutlineUnit::Centimeters)
    };
    for model in models(&line) {
        studio.style(model);
        assert_ring(
            &mut studio,
            "a painted outline",
            Vec2::ZERO,
            0.7,
            TINT * Vec3::ONE.lerp(CLAY, 0.75),
            |way| {
                0.7 + 0.3
                    * widths.numbers(uv_at(way.extend(0.0))).y
                    * if way.y > 0.0 { 1.0 } else { 0.5 }
            },
        );
    }
}

#[test]
fn it_follows_joints_morphs_and_mirrors_and_shows_only_to_its_own_camera() {
    let mut studio = studio();
    let mesh = meshes::morphable(
        Sphere::new(0.5).mesh().uv(96, 48),
        Transform::from_xyz(0.0, 0.3, 0.0),
    );
    let both_sides = StandardMaterial {
        double_sided: true,
        cull_mode: None,
        ..linear(CLAY).into()
    };
    let posed = studio.add(meshes::skinned(mesh, |_| 1.0), both_sides.clone());
    meshes::add_joints(&mut studio, posed, Transform::from_xyz(0.4, 0.0, 0.0));
    studio.set(posed, meshes::morph_weight(1.0));
    let [mtoon, _] = models(&outline(20.0, OutlineUnit::Centimeters));
    studio.style(mtoon);
    assert_ring(
        &mut studio,
        "a posed outline",
        vec2(0.4, 0.3),
        0.5,
        TINT,
        |_| 0.7,
    );

    studio.despawn(posed);
    let mirrored = studio.add(ball(), both_sides);
    studio.set(mirrored, Transform::from_scale(vec3(-0.5, 0.5, 0.5)));
    let other = studio.app.target(UVec2::splat(160)).unwrap();
    studio.add_camera(other.clone());
    assert_ring(
        &mut studio,
        "a mirrored outline",
        Vec2::ZERO,
        0.5,
        TINT,
        |_| 0.7,
    );
    (studio.read(&other)).assert_at(
        "the plain camera",
        studio.pixel_of(Vec3::X * 0.6),
        BACKGROUND,
    );
}

#[test]
fn it_stays_out_of_edges_and_effects_with_its_mesh() {
    let mut studio = studio();
    let [mtoon, _] = models(&outline(20.0, OutlineUnit::Centimeters));
    for cull_mode in [Some(bevy::render::render_resource::Face::Back), None] {
        let material = StandardMaterial {
            cull_mode,
            ..linear(CLAY).into()
        };
        let hero = studio.add(ball().scaled_by(Vec3::splat(0.6)), material);
        studio.set(hero, (AuthoredShading(mtoon.clone()), Unstyled, Unfiltered));
        let style = LineStyle {
            width: 8.0,
            ..default()
        };
        studio.style(Edges { style, ..default() });
        assert_ring(&mut studio, "no edges", Vec2::ZERO, 0.6, TINT, |_| 0.8);
        studio.style(Monochrome::default());
        studio
            .shoot()
            .assert_at("unfiltered", studio.pixel_of(Vec3::X * 0.7), encode(TINT));
        studio.unstyle::<Monochrome>();
        studio.despawn(hero);
    }
}

#[test]
fn it_lies_behind_a_blended_mesh() {
    let mut studio = studio();
    let hair = StandardMaterial {
        alpha_mode: AlphaMode::Blend,
        ..linear(CLAY).into()
    };
    studio.add(ball().scaled_by(Vec3::splat(0.6)), hair);
    for model in models(&outline(20.0, OutlineUnit::Centimeters)) {
        studio.style(model);
        assert_ring(
            &mut studio,
            "a blended outline",
            Vec2::ZERO,
            0.6,
            TINT,
            |_| 0.8,
        );
    }
}
