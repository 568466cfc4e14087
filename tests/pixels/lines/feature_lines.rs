//! Feature lines against edges that are worked out by hand.

use std::f32::consts::{PI, TAU};

use bevy::mesh::PrimitiveTopology;

use super::*;

/// Turns the camera to look from `eye`, and returns the projection to pixels.
fn look_from(studio: &mut Studio, eye: Vec3) -> impl Fn(Vec3) -> Vec2 + use<> {
    let place = Transform::from_translation(eye).looking_at(Vec3::ZERO, Vec3::Y);
    studio.style(place);
    move |point| CENTER + vec2(point.dot(*place.right()), -point.dot(*place.up())) / PIXEL
}

/// A unit cube's edges, as seen from a corner at +X +Y +Z: those that show, and those that do not.
fn cube_edges(project: impl Fn(Vec3) -> Vec2) -> (Vec<Path>, Vec<Path>) {
    let edges = Vec3::AXES.into_iter().flat_map(|axis| {
        [(-0.5, -0.5), (-0.5, 0.5), (0.5, -0.5), (0.5, 0.5)]
            .map(|(u, v)| (axis.yzx() * u + axis.zxy() * v, axis / 2.0))
    });
    let (shown, hidden): (Vec<_>, Vec<_>) =
        edges.partition(|(middle, _)| middle.max_element() > 0.0);
    let paths = |edges: Vec<(Vec3, Vec3)>| {
        edges
            .into_iter()
            .map(|(middle, half)| vec![project(middle - half), project(middle + half)])
            .collect()
    };
    (paths(shown), paths(hidden))
}

#[test]
fn a_cube_shows_nine_edges_and_without_creases_six() {
    let mut studio = blank();
    add_white(&mut studio, Cuboid::from_length(1.0));
    let project = look_from(&mut studio, vec3(2.0, 1.5, 3.0));
    let (mut shown, _) = cube_edges(&project);
    assert_eq!(shown.len(), 9);
    for method in [Method::Features, Method::Edges] {
        assert_lines(
            &format!("{method:?} cube"),
            &method.shoot(&mut studio),
            &shown,
        );
    }

    studio.unstyle::<Stylize>();
    studio.shoot();
    shown.retain(|path| !path.contains(&project(Vec3::splat(0.5))));
    for lines in [
        FeatureLines {
            creases: false,
            ..default()
        },
        FeatureLines {
            crease_angle: 95.0,
            ..default()
        },
    ] {
        studio.style(lines);
        assert_lines("cube's silhouette", &studio.shoot(), &shown);
    }
}

#[test]
fn a_cylinder_shows_its_top_half_its_foot_and_two_sides() {
    let mut studio = blank();
    add_white(
        &mut studio,
        Cylinder::new(0.7, 1.2).mesh().resolution(48).build(),
    );
    let project = look_from(&mut studio, vec3(0.0, 2.0, 3.0));
    let rim = |y: f32, angle: f32| project(vec3(0.7 * angle.cos(), y, 0.7 * angle.sin()));
    let arc = |y, angle: f32| (0..=48).map(|i| rim(y, angle * i as f32 / 48.0)).collect();
    let side = |angle| vec![rim(0.6, angle), rim(-0.6, angle)];
    assert_lines(
        "cylinder",
        &Method::Features.shoot(&mut studio),
        &[arc(0.6, TAU), arc(-0.6, PI), side(0.0), side(PI)],
    );
}

#[test]
fn hidden_edges_can_be_faint_or_dashed() {
    let mut studio = blank();
    add_white(&mut studio, Cuboid::from_length(1.0));
    let (_, hidden) = cube_edges(look_from(&mut studio, vec3(2.0, 1.5, 3.0)));
    let along_hidden = |studio: &mut Studio, style| -> Vec<f32> {
        studio.style(FeatureLines {
            style: wide(3.0),
            hidden: style,
            hidden_opacity: 0.4,
            ..default()
        });
        let picture = studio.shoot();
        let points = hidden
            .iter()
            .flat_map(|path| (20..80).map(|i| path[0].lerp(path[1], i as f32 / 100.0)));
        // Visible lines cross them here and there.
        points
            .map(|point| ink(&picture, point.as_ivec2()))
            .filter(|&ink| ink < 0.42)
            .collect()
    };
    let share = |inks: &[f32], range: std::ops::Range<f32>| {
        inks.iter().filter(|ink| range.contains(ink)).count() as f32 / 180.0
    };
    assert!(share(&along_hidden(&mut studio, HiddenLines::Omitted), 0.0..0.01) > 0.8);
    assert!(share(&along_hidden(&mut studio, HiddenLines::Faint), 0.38..0.42) > 0.8);
    let dashed = along_hidden(&mut studio, HiddenLines::Dashed);
    assert!(
        share(&dashed, 0.38..0.42) > 0.3 && share(&dashed, 0.0..0.01) > 0.2,
        "{dashed:?}"
    );
}

#[test]
fn joins_are_no_darker_than_the_line() {
    let mut studio = blank();
    add_white(&mut studio, ball(0.8));
    Method::Features.apply(
        &mut studio,
        LineStyle {
            color: Color::BLACK.with_alpha(0.5),
            ..wide(8.0)
        },
    );
    let picture = studio.shoot();
    for point in circle(CENTER, 40.0) {
        picture.assert_at("joins", point.as_ivec2(), encode(Vec3::splat(0.5)));
    }
}

#[test]
fn three_faces_on_one_edge_and_a_doubled_face_are_drawn_once() {
    let mut studio = blank();
    let (top, foot) = (Vec3::Y * 0.8, Vec3::Y * -0.8);
    let tips = [
        vec3(-0.8, 0.0, 0.3),
        vec3(0.8, 0.0, 0.3),
        vec3(0.0, 0.0, -0.8),
        vec3(0.8, 0.0, 0.3),
    ];
    let fins = Mesh::new(PrimitiveTopology::TriangleList, default()).with_inserted_attribute(
        Mesh::ATTRIBUTE_POSITION,
        tips.map(|tip| [top, foot, tip]).concat(),
    );
    studio.add(
        fins,
        StandardMaterial {
            unlit: true,
            cull_mode: None,
            ..default()
        },
    );
    let spine = vec![vec2(60.0, 20.0), vec2(60.0, 100.0)];
    let diamond = vec![
        spine[0],
        vec2(100.0, 60.0),
        spine[1],
        vec2(20.0, 60.0),
        spine[0],
    ];
    assert_lines(
        "fins",
        &Method::Features.shoot(&mut studio),
        &[diamond, spine],
    );
}

#[test]
fn an_edge_that_passes_the_camera_is_cut_at_the_near_plane() {
    let mut studio = blank();
    studio.use_perspective();
    let road = add_white(&mut studio, Plane3d::new(Vec3::Y, vec2(1.0, 10.0)));
    studio.set(road, Transform::from_xyz(0.0, -1.5, 4.0));
    let far = vec2(1.0, 1.5) / 10.0 / 22.5_f32.to_radians().tan() * 60.0;
    let path = [
        vec2(-39.0, 58.5),
        far * vec2(-1.0, 1.0),
        far,
        vec2(39.0, 58.5),
    ]
    .map(|point| CENTER + point);
    assert_lines("road", &Method::Features.shoot(&mut studio), &[path.into()]);
}

#[test]
fn the_gooch_look_has_black_contours() {
    let mut studio = blank();
    studio.add_plain(ball(0.8), Vec3::splat(0.5));
    studio.light(Lamp::sun(0.0, 0.0, -1.0));
    studio.style(Stylize(Look::gooch()));
    let picture = studio.shoot();
    assert!(picture.center().z > 0.7);
    assert!(
        picture.at(ivec2(100, 60)).max_element() < 0.3
            && picture.at(ivec2(60, 19)).max_element() < 0.3
    );
}

#[test]
fn a_blended_card_with_a_texture_has_no_frame() {
    let mut studio = blank();
    let mut clear = Picture::from_fn(UVec2::ONE, |_| Vec3::ONE);
    clear.0.get_pixel_mut(0, 0)[3] = 0;
    let smoke = StandardMaterial {
        alpha_mode: AlphaMode::Blend,
        ..studio.asset(meshes::texture(&clear)).into()
    };
    studio.add(meshes::square(1.5), smoke);
    let bare = studio.shoot();
    studio.style(FeatureLines::default());
    studio.shoot().assert_same("smoke", &bare);
}

#[test]
fn a_speck_has_a_fine_outline_and_no_lines_within() {
    let mut studio = blank();
    // At this crease angle, each of its edges is a line.
    let ball = add_white(&mut studio, Sphere::new(1.0).mesh().uv(24, 12));
    studio.style(FeatureLines {
        crease_angle: 1.0,
        ..default()
    });
    let darkest_within = |picture: &Picture, radius: f32| {
        let within = (picture.points()).filter(|p| (p.as_vec2() + 0.5).distance(CENTER) < radius);
        within.map(|p| picture.at(p).x).fold(1.0, f32::min)
    };
    studio.set(ball, Transform::from_scale(Vec3::splat(16.0 * PIXEL)));
    assert!(darkest_within(&studio.shoot(), 7.0) < 0.5);

    studio.set(ball, Transform::from_scale(Vec3::splat(9.0 * PIXEL)));
    let picture = studio.next_frame();
    assert_eq!(darkest_within(&picture, 7.0), 1.0);
    let ink: f32 = picture
        .points()
        .map(|p| 1.0 - decode(picture.at(p)).x)
        .sum();
    assert!((ink / (TAU * 9.5) - 1.0).abs() < 0.2, "{ink}");
}
