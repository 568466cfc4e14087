//! Under effects that keep little of it, the scene is drawn small. Nothing else may notice.

use std::collections::HashSet;

use bevy::{
    camera::{Hdr, Viewport, visibility::RenderLayers},
    core_pipeline::tonemapping::Tonemapping,
    post_process::{
        bloom::Bloom,
        dof::{DepthOfField, DepthOfFieldMode},
    },
    render::view::ViewDepthTexture,
};

use crate::harness::*;

const RED: Vec3 = Vec3::X;

fn blocks(size: u32) -> Pixelate {
    Pixelate {
        size,
        color: BlockColor::Center,
        ..default()
    }
}

/// That of the largest depth buffer, and its samples.
fn drawn_size(studio: &Studio) -> (UVec2, u32) {
    let world = studio.app.render_world();
    let mut depths = world.try_query::<&ViewDepthTexture>().unwrap();
    let all = (depths.iter(world)).map(|it| &it.texture);
    let largest = all.max_by_key(|it| it.width()).unwrap();
    (
        uvec2(largest.width(), largest.height()),
        largest.sample_count(),
    )
}

/// A red disc and a slanting blue bar, whose edges MSAA blends.
fn shapes(width: u32, height: u32) -> (Studio, Entity) {
    let mut studio = Studio::sized(width, height);
    studio.style(Msaa::Sample4);
    let disc = studio.add_unlit(Circle::new(0.63), RED);
    let bar = studio.add_unlit(Rectangle::new(9.0, 0.3), Vec3::Z);
    studio.set(
        bar,
        Transform::from_xyz(0.1, -0.5, -1.0).with_rotation(Quat::from_rotation_z(0.31)),
    );
    (studio, disc)
}

fn colors(picture: &Picture) -> usize {
    HashSet::<_>::from_iter(picture.0.pixels().map(|it| it.0)).len()
}

#[test]
fn each_block_is_its_middle_pixel_with_no_msaa_and_no_other_is_drawn() {
    let (mut studio, _) = shapes(102, 75);
    studio.app.cluster_lights_on_cpu();
    let ball = studio.add_plain(Sphere::new(0.5), Vec3::ONE);
    studio.set(ball, Transform::from_xyz(1.0, 0.6, 0.0));
    let lamp = PointLight {
        intensity: 20_000.0,
        range: 1.2,
        ..default()
    };
    studio.spawn((lamp, Transform::from_xyz(1.2, 0.8, 1.0)));
    for is_perspective in [false, true] {
        if is_perspective {
            studio.use_perspective();
            studio.style((Hdr, Tonemapping::default()));
        }
        studio.unstyle::<Pixelate>();
        studio.style(Msaa::Off);
        let plain = studio.shoot();
        let lit = plain.points().filter(|&p| plain.at(p).min_element() > 0.3);
        assert!(lit.count() > 50, "{:?}", plain.keep("under a lamp"));
        for size in [3, 4] {
            studio.style((Msaa::Sample4, blocks(size as u32)));
            let middle = |p: IVec2| p / size * size + size / 2;
            let expected = Picture::from_fn(uvec2(99, 72), |p| plain.at(middle(p)));
            let picture = studio.shoot().crop(UVec2::ZERO, uvec2(99, 72));
            assert!(
                picture.share_unlike(&expected) < 0.01,
                "see {:?}",
                [picture.keep("blocks"), expected.keep("their middles")]
            );
            let count =
                uvec2(102, 75).map(|it| it.div_ceil(size as u32) + u32::from(!is_perspective));
            assert_eq!(drawn_size(&studio), (count, 1));
        }
    }
}

#[test]
fn bands_and_shadows_leave_no_block_between_two_colours() {
    let mut studio = Studio::sized(160, 160);
    studio.light_with_shadows(Lamp::sun(1.0, 1.0, 1.0));
    let ball = studio.add_plain(Sphere::new(0.6).mesh().uv(64, 32), Vec3::ONE);
    studio.set(ball, Transform::from_xyz(0.3, 0.3, 0.7));
    studio.add_plain(meshes::square(9.0), Vec3::ONE);
    let mut toon = Toon {
        bands: 2,
        softness: 0.0,
        ..default()
    };
    toon.highlight.color = Color::BLACK;
    studio.style((Msaa::Sample4, Shading::from(toon), blocks(4)));
    assert_eq!(colors(&studio.shoot()), 2);
}

#[test]
fn marks_keep_their_size_in_pixels_wherever_they_were_asked_for() {
    let mut studio = Studio::sized(96, 96);
    studio.light(Lamp::sun(1.0, 1.0, 1.0));
    let ball = studio.add_plain(meshes::sphere(), Vec3::splat(0.6));
    let check = |studio: &mut Studio, source: &str| {
        let plain = studio.shoot();
        studio.style(blocks(3));
        let expected = Picture::from_fn(UVec2::splat(96), |p| plain.at(p / 3 * 3 + 1));
        studio.shoot().assert_same(source, &expected);
        studio.unstyle::<Pixelate>();
    };
    let hatching = Shading::from(Hatching::default());
    studio.style((Msaa::Off, hatching.clone()));
    check(&mut studio, "the camera's marks");

    studio.style(Shading::from(Toon::default()));
    studio.set(ball, StyleTweak::new().set("shading.marks", "on"));
    check(&mut studio, "a tweak's marks");

    studio.set(ball, (StyleTweak::new(), hatching));
    check(&mut studio, "the mesh's marks");
}

#[test]
fn marks_under_one_camera_leave_another_its_small_scene() {
    let (mut studio, _) = shapes(96, 96);
    studio.style(blocks(4));
    let small = studio.app.target(UVec2::splat(8)).unwrap();
    let other = studio.add_camera(small);
    studio.set(other, Shading::from(Hatching::default()));
    studio.shoot();
    assert_eq!(drawn_size(&studio), (UVec2::splat(25), 1));
}

#[test]
fn a_height_in_blocks_holds_at_any_size_of_the_picture() {
    for height in [90, 100] {
        let mut studio = Studio::sized(60, height);
        let rows = Picture::from_fn(uvec2(1, 40), |p| Vec3::X * p.y as f32 / 40.0);
        let base_color_texture = Some(studio.asset(meshes::texture(&rows)));
        let material = StandardMaterial {
            base_color_texture,
            unlit: true,
            ..default()
        };
        studio.add(meshes::square(2.4), material);
        for color in [BlockColor::Center, BlockColor::Mean] {
            studio.style(Pixelate {
                height: 20,
                color,
                ..default()
            });
            let picture = studio.shoot();
            let column = Vec::from_iter((0..height as i32).map(|y| picture.at(ivec2(30, y))));
            let runs = Vec::from_iter(column.chunk_by(|a, b| a == b).map(<[_]>::len));
            assert_eq!(runs.len(), 20, "{color:?} at {height}: {runs:?}");
            assert!(runs.iter().all(|it| (4..=5).contains(it)), "{runs:?}");
        }
    }
}

#[test]
fn what_is_unfiltered_and_gizmos_keep_their_pixels_and_change_no_other_block() {
    let (mut studio, _) = shapes(96, 96);
    studio.style(blocks(4));
    let before = studio.shoot();
    assert_eq!(colors(&before), 3);

    // Three pixels a side.
    let dot = studio.add_unlit(meshes::square(0.075), Vec3::ONE);
    studio.set(dot, (Unfiltered, Transform::from_xyz(0.0375, 0.0375, 1.0)));
    let is_dot = |p: IVec2| (48..51).contains(&p.x) && (45..48).contains(&p.y);
    (studio.shoot()).assert_is("a dot", |p| {
        Some(if is_dot(p) { Vec3::ONE } else { before.at(p) })
    });
    studio.despawn(dot);

    let mut lines = GizmoAsset::new();
    lines.line(vec3(0.0, -2.0, 1.0), vec3(0.0, 2.0, 1.0), Color::WHITE);
    let mut gizmo = Gizmo {
        handle: studio.asset(lines),
        ..default()
    };
    gizmo.line_config.width = 8.0;
    studio.spawn(gizmo);
    let is_line = |p: IVec2| (44..52).contains(&p.x);
    (studio.shoot()).assert_is("a gizmo", |p| {
        Some(if is_line(p) { Vec3::ONE } else { before.at(p) })
    });
}

#[test]
fn ui_and_a_later_camera_are_drawn_over_it_at_full_size() {
    let (mut studio, _) = shapes(96, 96);
    studio.style(blocks(4));
    let before = studio.shoot();
    let node = Node {
        left: px(9),
        top: px(5),
        width: px(3),
        height: px(70),
        ..default()
    };
    studio.spawn((
        node,
        BackgroundColor(Color::WHITE),
        UiTargetCamera(studio.camera),
    ));
    let is_node = |p: IVec2| (9..12).contains(&p.x) && (5..75).contains(&p.y);
    let with_ui = studio.shoot();
    with_ui.assert_is("UI", |p| {
        Some(if is_node(p) { Vec3::ONE } else { before.at(p) })
    });
    assert_eq!(drawn_size(&studio).0, UVec2::splat(25));

    let dot = studio.add_unlit(meshes::square(0.075), Vec3::ONE);
    studio.set(
        dot,
        (
            RenderLayers::layer(1),
            Transform::from_xyz(0.0375, 0.0375, 1.0),
        ),
    );
    let overlay = studio.add_camera(studio.target.clone());
    let is_dot = |p: IVec2| (48..51).contains(&p.x) && (45..48).contains(&p.y);
    for (msaa, clear_color) in [
        (Msaa::Sample4, ClearColorConfig::Default),
        (Msaa::Sample4, ClearColorConfig::None),
        (Msaa::Off, ClearColorConfig::None),
    ] {
        let mut camera = studio.get_mut::<Camera>(overlay);
        (camera.order, camera.clear_color) = (1, clear_color);
        studio.set(overlay, (msaa, RenderLayers::layer(1)));
        (studio.shoot()).assert_is(&format!("an overlay, {msaa:?}, {clear_color:?}"), |p| {
            Some(if is_dot(p) { Vec3::ONE } else { with_ui.at(p) })
        });
    }
}

#[test]
fn each_half_of_a_split_screen_has_blocks_of_its_own() {
    let (mut studio, _) = shapes(51, 60);
    let alone = [3, 5].map(|size| {
        studio.style(blocks(size));
        studio.shoot()
    });
    studio.resize(uvec2(102, 60));
    let right = studio.add_camera(studio.target.clone());
    for (order, camera, size) in [(0, studio.camera, 3), (1, right, 5)] {
        let half = Camera {
            order,
            viewport: Some(Viewport {
                physical_position: uvec2(51 * order as u32, 0),
                physical_size: uvec2(51, 60),
                ..default()
            }),
            clear_color: [ClearColorConfig::Default, ClearColorConfig::None][order as usize],
            ..default()
        };
        studio.set(camera, (half, Msaa::Sample4, blocks(size)));
    }
    let picture = studio.shoot();
    picture.assert_is("both halves", |p| {
        Some(alone[p.x as usize / 51].at(p % ivec2(51, 60)))
    });
}

#[test]
fn bloom_and_bokeh_run_on_the_small_scene() {
    let (mut studio, _) = shapes(96, 96);
    let bokeh = DepthOfField {
        mode: DepthOfFieldMode::Bokeh,
        focal_distance: 1.0,
        aperture_f_stops: 0.05,
        ..default()
    };
    studio.style((
        Projection::default(),
        Bloom::NATURAL,
        bokeh,
        blocks(4),
        FullResolution,
    ));
    let full = studio.shoot();
    studio.unstyle::<FullResolution>();
    let small = studio.shoot();
    assert_eq!(drawn_size(&studio), (UVec2::splat(24), 1));
    let miss = small
        .points()
        .map(|p| small.at(p).distance(full.at(p)))
        .sum::<f32>()
        / (96.0 * 96.0);
    assert!(
        miss < 0.08,
        "{miss}; see {:?}",
        [small.keep("small bokeh"), full.keep("full bokeh")]
    );
}

#[test]
fn a_highlight_is_a_closed_ring_of_whole_blocks() {
    let (mut studio, disc) = shapes(96, 96);
    studio.style(blocks(4));
    let before = studio.shoot();
    let highlight = Highlight {
        color: Color::WHITE,
        width: 3.0,
        ..default()
    };
    studio.set(disc, highlight);
    let picture = studio.shoot();
    let is_disc = |p: IVec2| before.at(p) == RED;
    let ways = [IVec2::X, IVec2::Y, -IVec2::X, -IVec2::Y];
    picture.assert_is("the ring", |p| {
        let is_ring = !is_disc(p) && ways.iter().any(|&way| is_disc(p + 4 * way));
        Some(if is_ring { Vec3::ONE } else { before.at(p) })
    });
}

#[test]
fn dither_does_not_break_an_outline_into_dashes() {
    let mut studio = Studio::new();
    studio.add_unlit(meshes::square(1.6), decode(Vec3::splat(0.6)));
    studio.style(Pixelate {
        levels: 2,
        dither: 1.0,
        edges: Some(default()),
        ..blocks(4)
    });
    let picture = studio.shoot();
    let row = |y| HashSet::<_>::from_iter((16..80).map(|x| picture.at(ivec2(x, y)).x > 0.5));
    assert_eq!(row(17), [false].into(), "the outline");
    assert_eq!(row(25).len(), 2, "the pattern within");
}

#[test]
fn paint_is_made_from_half_the_size_and_lies_where_it_would_from_all() {
    let (mut studio, disc) = shapes(121, 96);
    for name in ["oil", "watercolor", "pointillism"] {
        let mut look = Look::named(name).unwrap();
        look.shading = None;
        studio.style(Stylize(look));
        studio.style(FullResolution);
        let full = studio.shoot();
        assert_eq!(drawn_size(&studio), (uvec2(121, 96), 4));
        studio.unstyle::<FullResolution>();
        let half = studio.shoot();
        assert_eq!(drawn_size(&studio), (uvec2(61, 48), 4), "{name}");
        let misses = half.points().map(|p| half.at(p).distance(full.at(p)));
        let mean = misses.sum::<f32>() / (121.0 * 96.0);
        assert!(mean < 0.04, "{name}: {mean}; see {:?}", half.keep(name));
    }

    // Its line is as sharp as over any other effect.
    studio.set(
        disc,
        Highlight {
            color: Color::WHITE,
            width: 5.0,
            ..default()
        },
    );
    let picture = studio.shoot();
    for p in [-1.0, 1.0].map(|side| studio.pixel_of(Vec3::X * side * (0.63 + 2.5 * 0.025))) {
        picture.assert_at("a highlight", p, Vec3::ONE);
    }
}
