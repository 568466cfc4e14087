//! Lines among other objects, and on different cameras.

use bevy::{
    anti_alias::taa::TemporalAntiAliasing,
    camera::{Hdr, Viewport, visibility::RenderLayers},
    core_pipeline::prepass::{DeferredPrepass, DepthPrepass},
    pbr::DefaultOpaqueRendererMethod,
    post_process::bloom::Bloom,
};

use super::*;
use crate::harness::programs::passes_under_webgl2_limits;

#[track_caller]
fn assert_ring(what: &str, method: Method, picture: &Picture, center: Vec2, radius: f32) {
    assert_lines(
        &format!("{method:?} {what}"),
        picture,
        &[circle(center, radius + method.offset())],
    );
}

#[test]
fn a_floor_has_no_lines_at_a_grazing_angle_or_at_the_frames_border() {
    let mut studio = blank();
    add_white(
        &mut studio,
        Plane3d::new(Vec3::Y, Vec2::splat(5000.0))
            .mesh()
            .subdivisions(9)
            .build(),
    );
    studio.use_perspective();
    for msaa in [Msaa::Off, Msaa::Sample4] {
        for method in METHODS {
            studio.style((
                msaa,
                Transform::from_xyz(3.0, 0.5, 7.0).looking_to(vec3(0.3, 0.0, -1.0), Vec3::Y),
            ));
            let below_horizon = method
                .shoot(&mut studio)
                .crop(uvec2(0, 62), uvec2(SIDE, 58));
            below_horizon.assert_is(&format!("{method:?} floor"), |_| Some(Vec3::ONE));

            studio.style(
                Transform::from_xyz(3.0, 5.0, 7.0).looking_to(vec3(0.3, -1.0, -1.0), Vec3::Y),
            );
            method.apply(&mut studio, wide(8.0));
            studio
                .shoot()
                .assert_is(&format!("{method:?} border"), |_| Some(Vec3::ONE));
        }
    }
}

#[test]
fn orthographic_and_perspective_cameras_draw_the_same_lines() {
    let mut studio = blank();
    add_white(&mut studio, ball(0.8));
    let wall = add_white(&mut studio, meshes::square(40.0));
    studio.set(wall, Transform::from_xyz(0.0, 0.0, -2.0));
    let in_perspective = 0.2_f32.asin().tan() / 22.5_f32.to_radians().tan() * 60.0;
    for (projection, radius) in [
        (Studio::orthographic(2.4), 40.0),
        (Projection::default(), in_perspective),
    ] {
        studio.style(projection);
        for method in METHODS {
            assert_ring(
                "projection",
                method,
                &method.shoot(&mut studio),
                CENTER,
                radius,
            );
        }
    }
}

#[test]
fn a_wall_hides_lines_and_glass_tints_them() {
    let mut studio = blank();
    add_white(&mut studio, ball(0.8));
    let wall = add_white(&mut studio, meshes::square(4.0));
    studio.set(wall, (Transform::from_xyz(-2.0, 0.0, 2.0), Unstyled));
    let glass = StandardMaterial {
        unlit: true,
        ..Color::linear_rgba(1.0, 0.0, 0.0, 0.5).into()
    };
    let glass = studio.add(meshes::square(4.0), glass);
    studio.set(glass, (Transform::from_xyz(2.0, 0.0, 2.0), Unstyled));
    for method in METHODS {
        method.apply(&mut studio, wide(6.0));
        let picture = studio.shoot();
        picture
            .crop(UVec2::ZERO, uvec2(55, SIDE))
            .assert_is(&format!("{method:?} behind a wall"), |_| Some(Vec3::ONE));
        let on_line = ivec2(100 + 3 * method.offset() as i32, 60);
        picture.assert_at(
            &format!("{method:?} behind glass"),
            on_line,
            encode(Vec3::X * 0.5),
        );
    }
}

#[test]
fn under_taa_lines_neither_jitter_nor_smear() {
    let mut studio = blank();
    studio.use_perspective();
    studio.style((Msaa::Off, TemporalAntiAliasing::default()));
    let ball = add_white(&mut studio, ball(0.8));
    let pixels_per_unit = 60.0 / 22.5_f32.to_radians().tan() / 4.0;
    let radius = 0.2_f32.asin().tan() * 4.0 * pixels_per_unit;
    for method in METHODS {
        studio.set(ball, Transform::from_xyz(-0.6, 0.0, 0.0));
        method.shoot(&mut studio);
        for step in (0..12).rev() {
            studio.set(ball, Transform::from_xyz(-0.05 * step as f32, 0.0, 0.0));
            studio.next_frame();
        }
        let moving = studio.read(&studio.target);
        let trail = moving
            .points()
            .filter(|p| ((p.as_vec2() + 0.5).distance(CENTER) - radius).abs() > 4.5);
        let darkest = trail.map(|p| ink(&moving, p)).fold(0.0, f32::max);
        assert!(
            darkest < 0.1,
            "{method:?} smears by {darkest}; see {:?}",
            moving.keep("taa")
        );

        let frames: Vec<_> = (0..40).map(|_| studio.next_frame()).collect();
        for pair in frames[32..].windows(2) {
            let flicker: f32 = pair[0]
                .points()
                .map(|p| (ink(&pair[0], p) - ink(&pair[1], p)).abs())
                .sum();
            assert!(
                flicker < 0.06 * total_ink(&pair[0]),
                "{method:?} flickers by {flicker} of {}",
                total_ink(&pair[0])
            );
        }
        assert_ring("with TAA", method, &frames[39], CENTER, radius);
    }
}

#[test]
fn an_outline_leaves_a_neighbours_bloom_alone() {
    let mut studio = Studio::sized(SIDE, SIDE);
    studio.app.insert_resource(ClearColor(Color::BLACK));
    studio.style((Hdr, Bloom::NATURAL));
    let lamp = studio.add_unlit(ball(0.2), Vec3::splat(30.0));
    studio.set(lamp, (Transform::from_xyz(-0.6, 0.0, 0.0), Unstyled));
    let dark = studio.add_unlit(ball(0.4), Vec3::ZERO);
    studio.set(dark, Transform::from_xyz(0.4, 0.0, 0.0));
    let glow = studio.shoot();
    assert!(glow.at(ivec2(50, 60)).x > 0.1);
    for method in METHODS {
        // Black on black adds nothing of its own.
        method
            .shoot(&mut studio)
            .assert_same(&format!("{method:?} bloom"), &glow);
        method.apply(
            &mut studio,
            LineStyle {
                color: Color::WHITE,
                ..default()
            },
        );
        assert!(
            studio.shoot().share_unlike(&glow) > 0.01,
            "{method:?} draws nothing in HDR"
        );
    }
}

#[test]
fn lines_show_only_where_their_mesh_does() {
    let mut studio = blank();
    let ball = add_white(&mut studio, ball(0.8));
    let parent = studio.spawn((Transform::IDENTITY, Visibility::Visible));
    studio.set(ball, ChildOf(parent));
    for method in METHODS {
        assert_ring("visible", method, &method.shoot(&mut studio), CENTER, 40.0);
        studio.set(parent, Visibility::Hidden);
        assert_eq!(
            total_ink(&studio.next_frame()),
            0.0,
            "{method:?} under a hidden parent"
        );
        studio.set(parent, Visibility::Visible);
        studio.set(ball, RenderLayers::layer(1));
        assert_eq!(
            total_ink(&studio.next_frame()),
            0.0,
            "{method:?} on another layer"
        );
        studio.remove::<RenderLayers>(ball);
    }
}

#[test]
fn lines_on_a_root_reach_every_descendant_and_leave_with_it() {
    let mut studio = blank();
    let root = studio.spawn((Transform::IDENTITY, Visibility::Visible));
    let (child, grandchild) = (
        add_white(&mut studio, ball(0.4)),
        add_white(&mut studio, ball(0.4)),
    );
    studio.set(child, (ChildOf(root), Transform::from_xyz(-0.6, 0.0, 0.0)));
    studio.set(
        grandchild,
        (ChildOf(child), Transform::from_xyz(1.2, 0.0, 0.0)),
    );
    studio.shoot();
    for (method, look) in [
        (Method::Hull, Look::hull()),
        (Method::Features, Look::feature_lines()),
    ] {
        studio.set(root, Stylize(look));
        let rings = [-30.0, 30.0].map(|x| circle(CENTER + Vec2::X * x, 20.0 + method.offset()));
        assert_lines("in their first frame", &studio.next_frame(), &rings);
        studio.remove::<Stylize>(root);
        assert_eq!(total_ink(&studio.next_frame()), 0.0, "{method:?}");
    }
}

#[test]
fn lines_keep_to_their_viewport_and_work_deferred() {
    let mut studio = whiten(Studio::sized(SIDE + 30, SIDE + 10));
    studio
        .app
        .insert_resource(DefaultOpaqueRendererMethod::deferred());
    add_white(&mut studio, ball(0.8));
    let viewport = Viewport {
        physical_position: uvec2(30, 10),
        physical_size: UVec2::splat(SIDE),
        ..default()
    };
    studio.style((
        Camera {
            viewport: Some(viewport),
            ..default()
        },
        Msaa::Off,
        DepthPrepass,
        DeferredPrepass,
    ));
    for method in METHODS {
        assert_ring(
            "in a viewport",
            method,
            &method.shoot(&mut studio),
            CENTER + vec2(30.0, 10.0),
            40.0,
        );
    }
}

#[test]
fn a_device_that_cannot_read_multisampled_depth_stays_smooth() {
    if passes_under_webgl2_limits("a_device_that_cannot_read_multisampled_depth") {
        return;
    }
    let mut studio = blank();
    add_white(&mut studio, ball(0.8));
    for method in METHODS {
        assert_ring(
            "on WebGL2",
            method,
            &method.shoot(&mut studio),
            CENTER,
            40.0,
        );
    }
    // With no line to hide it, the rim of a black ball has shades between its colour and the paper's.
    studio.add_unlit(ball(0.9), Vec3::ZERO);
    Method::Edges.apply(&mut studio, wide(0.0));
    let picture = studio.shoot();
    let between = picture
        .points()
        .filter(|&p| (0.1..0.9).contains(&ink(&picture, p)));
    assert!(between.count() > 100, "see {:?}", picture.keep("jagged"));
    assert_eq!(studio.warnings(), [""; 0]);
    studio.unstyle::<Stylize>();
    studio.shoot();
    assert_eq!(*studio.get_mut::<Msaa>(studio.camera), Msaa::Sample4);
}

#[test]
fn tiny_and_empty_viewports_raise_no_error() {
    let mut studio = blank();
    // Bevy's clustering on the GPU cannot take an empty viewport, with or without lines.
    studio
        .world()
        .resource_mut::<bevy::light::cluster::GlobalClusterSettings>()
        .gpu_clustering = None;
    add_white(&mut studio, ball(0.8));
    for method in METHODS {
        for (corner, side) in [(5, 1), (5, 0), (100, SIDE), (0, SIDE)] {
            let viewport = Viewport {
                physical_position: UVec2::splat(corner),
                physical_size: UVec2::splat(side),
                ..default()
            };
            studio.style(Camera {
                viewport: Some(viewport),
                ..default()
            });
            method.shoot(&mut studio);
        }
        assert_ring("afterwards", method, &studio.shoot(), CENTER, 40.0);
    }
}

#[test]
fn lines_follow_each_kind_of_change_to_a_still_scene_at_once() {
    for method in [Method::Hull, Method::Features] {
        let mut studio = blank();
        let mesh = add_white(&mut studio, ball(0.4));
        let (small, large) = (
            studio.get_mut::<Mesh3d>(mesh).clone(),
            studio.asset(ball(0.6)),
        );
        method.shoot(&mut studio);
        let expect = |studio: &mut Studio, what, x, radius| {
            assert_ring(
                what,
                method,
                &studio.next_frame(),
                CENTER + Vec2::X * x,
                radius,
            );
            studio.shoot();
        };
        studio.set(mesh, Transform::from_xyz(0.2, 0.0, 0.0));
        expect(&mut studio, "moved", 10.0, 20.0);
        studio.get_mut::<Transform>(mesh).scale.x = -1.0;
        studio.set(mesh, Mesh3d(large));
        expect(&mut studio, "another mesh", 10.0, 30.0);
        studio.set(mesh, small.clone());
        expect(&mut studio, "the first mesh", 10.0, 20.0);
        studio.set(mesh, Transform::IDENTITY);
        expect(&mut studio, "no longer mirrored", 0.0, 20.0);
        let mut meshes = studio.world().resource_mut::<Assets<Mesh>>();
        meshes.insert(&small.0, ball(0.8)).unwrap();
        expect(&mut studio, "edited", 0.0, 40.0);
        studio.set(mesh, Visibility::Hidden);
        assert_eq!(total_ink(&studio.next_frame()), 0.0, "{method:?}");
    }
}
