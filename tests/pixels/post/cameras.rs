//! Every effect on every kind of camera. The expected picture is the effect's own on a plain
//! camera, which the other modules check against the CPU.

use bevy::{
    camera::{Hdr, RenderTarget, Viewport, visibility::RenderLayers},
    core_pipeline::tonemapping::Tonemapping,
    post_process::bloom::Bloom,
};

use super::{effects, hang, test_card};
use crate::harness::*;

const SIZE: UVec2 = uvec2(64, 48);

fn gallery() -> Studio {
    let mut studio = Studio::sized(SIZE.x, SIZE.y);
    hang(&mut studio, &test_card(SIZE));
    studio
}

/// What each effect makes of `source` on a plain camera.
fn filtered(source: &Picture) -> Vec<Picture> {
    let size = source.size().as_uvec2();
    let mut studio = Studio::sized(size.x, size.y);
    hang(&mut studio, source);
    let plain = studio.shoot();
    let shoot = |(name, effect)| {
        studio.style(effect);
        let picture = studio.shoot();
        assert!(picture.share_unlike(&plain) > 0.2, "{name} does not show");
        picture
    };
    effects().map(shoot).collect()
}

fn viewport(physical_position: UVec2, physical_size: UVec2, order: isize) -> Camera {
    Camera {
        viewport: Some(Viewport {
            physical_position,
            physical_size,
            ..default()
        }),
        order,
        ..default()
    }
}

#[test]
fn an_hdr_camera_is_filtered_after_bloom_and_tonemapping() {
    let mut studio = gallery();
    studio.style((Hdr, Tonemapping::Reinhard));
    for what in ["hdr", "bloom"] {
        studio.unstyle::<Stylize>();
        let plain = studio.shoot();
        for ((name, effect), expected) in effects().zip(filtered(&plain)) {
            studio.style(effect);
            // The source here is rounded from 16 bits, now and then to the other side. Ink
            // magnifies that, and a brush stroke carries it along.
            let picture = studio.shoot();
            let far = picture
                .points()
                .filter(|&p| !picture.at(p).abs_diff_eq(expected.at(p), 0.03))
                .count();
            assert!(
                far < if matches!(name, "ink" | "brushwork" | "watercolor") {
                    300
                } else {
                    30
                },
                "{name} with {what}: {far} pixels differ; see {:?}",
                picture.keep(name)
            );
        }
        studio.style(Bloom::NATURAL);
    }
}

#[test]
fn two_cameras_each_have_their_own_effect() {
    let mut studio = gallery();
    let expected = filtered(&test_card(SIZE));
    let targets: Vec<_> = effects()
        .zip(1..)
        .map(|((_, effect), order)| {
            let target = studio.app.target(SIZE).unwrap();
            let camera = studio.add_camera(target.clone());
            studio.set(camera, (effect, Camera { order, ..default() }));
            target
        })
        .collect();
    studio
        .shoot()
        .assert_same("the camera without", &test_card(SIZE));
    for (((name, _), target), expected) in effects().zip(targets).zip(expected) {
        studio.read(&target).assert_same(name, &expected);
    }
}

#[test]
fn an_effect_comes_and_goes_within_a_frame() {
    let mut studio = gallery();
    let plain = studio.shoot();
    for ((name, effect), expected) in effects().zip(filtered(&plain)) {
        studio.style(effect);
        studio.next_frame().assert_same(name, &expected);
        studio.unstyle::<Stylize>();
        assert!(studio.next_frame().0 == plain.0, "{name} left a trace");
    }
}

#[test]
fn a_still_scene_gives_identical_frames_as_time_passes() {
    let mut studio = gallery();
    let step = std::time::Duration::from_millis(70);
    studio
        .app
        .insert_resource(bevy::time::TimeUpdateStrategy::ManualDuration(step));
    for (name, effect) in effects() {
        studio.style(effect);
        let first = studio.shoot();
        assert!((0..3).all(|_| studio.next_frame().0 == first.0), "{name}");
    }
}

#[test]
fn an_effect_that_is_added_at_the_very_end_of_a_frame_is_still_safe() {
    let mut studio = gallery();
    studio.shoot();
    let camera = studio.camera;
    let pixel_art = Pixelate {
        edges: Some(default()),
        ..default()
    };
    let add = move |mut commands: Commands| {
        commands.entity(camera).insert((
            Ink {
                width: f32::NAN,
                smoothing: f32::INFINITY,
                ..default()
            },
            pixel_art.clone(),
        ));
    };
    // Only once, so that later frames have values that the main world has clamped.
    studio.app.add_systems(Last, add.run_if(run_once));
    let first = studio.next_frame();
    studio.shoot().assert_same("the first frame", &first);
}

#[test]
fn in_split_screen_an_effect_keeps_to_its_viewport() {
    let card = test_card(SIZE);
    let expected = filtered(&card);
    let mut studio = Studio::sized(SIZE.x * 3 + 5, SIZE.y + 7);
    hang(&mut studio, &card);
    let corners = [uvec2(0, 0), uvec2(SIZE.x, 7), uvec2(SIZE.x * 2, 2)];
    let cameras = [
        studio.camera,
        studio.add_camera(studio.target.clone()),
        studio.add_camera(studio.target.clone()),
    ];
    for msaa in [Msaa::Off, Msaa::Sample4] {
        for ((camera, corner), order) in cameras.into_iter().zip(corners).zip(0..) {
            let mut view = viewport(corner, SIZE, order);
            if order > 0 {
                view.clear_color = ClearColorConfig::None;
            }
            studio.set(camera, (view, msaa));
        }
        for ((name, effect), expected) in effects().zip(&expected) {
            studio.set(cameras[0], effect.clone());
            studio.set(cameras[2], effect);
            let picture = studio.shoot();
            picture
                .crop(corners[0], SIZE)
                .assert_same(&format!("{name} left"), expected);
            picture
                .crop(corners[1], SIZE)
                .assert_same(&format!("{name} between"), &card);
            picture
                .crop(corners[2], SIZE)
                .assert_same(&format!("{name} right"), expected);
        }
    }
}

#[test]
fn resizing_and_odd_viewports_raise_no_error() {
    let mut studio = gallery();
    // Bevy's clustering on the GPU cannot take an empty viewport, with or without effects.
    studio.app.cluster_lights_on_cpu();
    for ((name, effect), expected) in effects().zip(filtered(&test_card(SIZE))) {
        studio.style(effect);
        for (width, height) in [(1, 1), (200, 3), (SIZE.x, SIZE.y)] {
            studio.resize(uvec2(width, height));
            assert_eq!(studio.shoot().size().as_uvec2(), uvec2(width, height));
        }
        // Partly outside, wholly outside, and empty as in a minimised window.
        for (corner, size) in [
            (SIZE / 2, SIZE),
            (SIZE * 2, SIZE),
            (UVec2::ZERO, UVec2::ZERO),
        ] {
            studio.style(viewport(corner, size, 0));
            studio.shoot();
        }
        studio.style(Camera::default());
        studio.get_mut::<Projection>(studio.camera).set_changed();
        studio.shoot().assert_same(name, &expected);
    }
}

#[test]
fn a_transparent_background_stays_so_and_leaves_no_dark_fringe() {
    let mut studio = Studio::new();
    studio.style((
        Msaa::Sample4,
        Camera {
            clear_color: Color::NONE.into(),
            ..default()
        },
    ));
    studio.add_unlit(meshes::sphere(), Vec3::ONE);
    for (name, mut effect) in effects() {
        if let Some(pixelate) = &mut effect.pixelate {
            pixelate.edges = None;
        }
        studio.style(effect);
        let picture = studio.shoot();
        // Paper is a little darker than white, at the edge as in the middle.
        let solid = picture
            .points()
            .filter(|p| p.distance_squared(IVec2::splat(48)) < 900);
        let darkest = solid
            .map(|p| decode(picture.at(p)).min_element())
            .fold(1.0, f32::min);
        assert_eq!(picture.rgba(IVec2::ZERO), Vec4::ZERO, "{name}");
        assert_eq!(picture.rgba(picture.size() / 2).w, 1.0, "{name}");
        let edge: Vec<_> = picture
            .points()
            .map(|p| picture.rgba(p))
            .filter(|color| (0.2..0.9).contains(&color.w))
            .collect();
        assert!(edge.len() > 50, "{name} lost the soft edge");
        for color in edge {
            let brightness = decode(color.xyz()).min_element() / color.w;
            assert!(
                brightness > darkest - 0.05 && darkest > 0.6,
                "{name} has a fringe of {color}; see {:?}",
                picture.keep(name)
            );
        }
    }
}

#[test]
fn ui_and_an_overlay_camera_are_not_filtered() {
    let mut studio = gallery();
    let expected = filtered(&test_card(SIZE));
    let badge = test_card(uvec2(16, 16));
    let overlay = studio.spawn((
        Camera2d,
        Camera {
            order: 1,
            clear_color: ClearColorConfig::None,
            ..default()
        },
        RenderTarget::from(studio.target.clone()),
        RenderLayers::layer(1),
        Msaa::Off,
    ));
    let image = studio.asset(meshes::texture(&badge));
    for (camera, left) in [(studio.camera, 0), (overlay, 16)] {
        let place = Node {
            left: px(left),
            width: px(16),
            height: px(16),
            ..default()
        };
        studio.spawn((
            ImageNode::new(image.clone()),
            place,
            UiTargetCamera(camera),
            UiAntiAlias::Off,
        ));
    }
    for ((name, effect), expected) in effects().zip(expected) {
        studio.style(effect);
        studio.shoot().assert_is(name, |p| {
            Some(if p.x < 32 && p.y < 16 {
                badge.at(p % 16)
            } else {
                expected.at(p)
            })
        });
    }
}

#[test]
fn an_overlay_with_other_msaa_never_shows_an_old_frame() {
    for (below, above) in [(Msaa::Off, Msaa::Sample4), (Msaa::Sample4, Msaa::Off)] {
        let mut studio = gallery();
        studio.style((below, Stylize(Look::comic())));
        let expected = studio.shoot();
        studio.despawn(studio.camera);

        studio.camera = studio.add_camera(studio.target.clone());
        studio.style(below);
        let overlay = studio.add_camera(studio.target.clone());
        let camera = Camera {
            order: 1,
            clear_color: ClearColorConfig::None,
            ..default()
        };
        studio.set(overlay, (camera, above, RenderLayers::layer(1)));
        studio.shoot();
        studio.style(Stylize(Look::comic()));
        studio.shoot().assert_same("under an overlay", &expected);
    }
}
