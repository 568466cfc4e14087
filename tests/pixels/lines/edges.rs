use bevy::{
    core_pipeline::prepass::NormalPrepass, image::ImageSampler,
    render::render_resource::TextureFormat,
};

use super::*;

fn upright(x: f32) -> Path {
    vec![vec2(x, 1.0), vec2(x, 119.0)]
}

#[test]
fn depth_normals_and_colour_each_have_their_own_threshold() {
    let mut studio = blank();
    // From the left: a step of 10 pixels at x 30, a fold of 60° at 60, and a change of colour at 90.
    let mut strip = |width: f32, color: Vec3, place: Transform| {
        let strip = studio.add_unlit(Rectangle::new(width, 4.0), color);
        studio.set(strip, place);
    };
    let (rise, turn) = (
        60_f32.to_radians().tan(),
        Quat::from_rotation_y(60_f32.to_radians()),
    );
    strip(1.0, Vec3::ONE, Transform::from_xyz(-1.1, 0.0, 0.2));
    strip(1.0, Vec3::ONE, Transform::from_xyz(-0.5, 0.0, 0.0));
    strip(
        1.2,
        Vec3::ONE,
        Transform::from_xyz(0.3, 0.0, -0.3 * rise).with_rotation(turn),
    );
    strip(
        1.6,
        decode(vec3(0.6, 1.0, 1.0)),
        Transform::from_xyz(1.0, 0.0, -rise).with_rotation(turn),
    );

    let all = Edges {
        color: true,
        depth_threshold: 7.0,
        normal_threshold: 50.0,
        color_threshold: 0.3,
        ..default()
    };
    for (edges, xs) in [
        (all.clone(), &[30.0, 60.0, 90.0][..]),
        (
            Edges {
                depth_threshold: 12.0,
                ..all.clone()
            },
            &[60.0, 90.0],
        ),
        (
            Edges {
                normal_threshold: 65.0,
                ..all.clone()
            },
            &[30.0, 90.0],
        ),
        (
            Edges {
                color_threshold: 0.45,
                ..all.clone()
            },
            &[30.0, 60.0],
        ),
        (
            Edges {
                depth: false,
                normals: false,
                ..all
            },
            &[90.0],
        ),
        (Edges::default(), &[30.0, 60.0]),
    ] {
        studio.style(edges);
        assert_lines(
            &format!("edges at {xs:?}"),
            &studio.shoot(),
            &xs.iter().copied().map(upright).collect::<Vec<_>>(),
        );
    }
}

#[test]
fn chosen_objects_are_left_out_and_still_hide_what_is_behind() {
    let mut studio = blank();
    add_white(&mut studio, Cuboid::new(1.6, 1.6, 0.2));
    let hero = add_white(&mut studio, ball(0.3));
    let parent = studio.spawn((
        Transform::from_xyz(0.8, 0.0, 1.0),
        Visibility::Visible,
        NoEdges,
    ));
    studio.set(hero, ChildOf(parent));
    let path = vec![
        vec2(100.0, 44.5),
        vec2(100.0, 20.0),
        vec2(20.0, 20.0),
        vec2(20.0, 100.0),
        vec2(100.0, 100.0),
        vec2(100.0, 75.5),
    ];
    for msaa in [Msaa::Off, Msaa::Sample4] {
        studio.style(msaa);
        assert_lines(
            "left out",
            &Method::Edges.shoot(&mut studio),
            std::slice::from_ref(&path),
        );
    }
    studio.remove::<NoEdges>(parent);
    assert_lines(
        "back in",
        &studio.next_frame(),
        &[path, circle(vec2(100.0, 60.0), 15.0)],
    );
}

#[test]
fn normal_maps_count_if_asked_for_or_if_the_camera_has_a_prepass() {
    let mut studio = blank();
    // Its two halves lean 37° away from each other.
    let lean = |p: IVec2| vec3(if p.x < 60 { 0.2 } else { 0.8 }, 0.5, 0.9);
    let mut map = meshes::texture(&Picture::from_fn(UVec2::splat(SIDE), lean));
    map.texture_descriptor.format = TextureFormat::Rgba8Unorm;
    map.sampler = ImageSampler::nearest();
    let material = StandardMaterial {
        normal_map_texture: Some(studio.asset(map)),
        emissive: LinearRgba::WHITE,
        ..default()
    };
    studio.add(
        meshes::square(3.0).with_generated_tangents().unwrap(),
        material,
    );
    studio.style(Edges::default());
    assert_eq!(total_ink(&studio.shoot()), 0.0);
    studio.style(Edges {
        normal_maps: true,
        ..default()
    });
    assert_lines("asked for", &studio.shoot(), &[upright(60.0)]);
    studio.style((Edges::default(), NormalPrepass));
    assert_lines("from the prepass", &studio.shoot(), &[upright(60.0)]);
}

/// With MSAA, an edge between two rows of seeds is half a pixel from both.
#[test]
fn a_slanted_line_is_solid_at_every_width() {
    let mut studio = blank();
    let sheet = studio.add_unlit(Rectangle::new(6.0, 4.0), Vec3::ONE);
    let slant = Quat::from_rotation_z(0.09);
    studio.set(
        sheet,
        Transform::from_xyz(0.0, -2.0, 0.0).with_rotation(slant),
    );
    for width in [2.0, 2.1, 2.5, 3.0, 3.5, 5.0] {
        let style = LineStyle { width, ..default() };
        studio.style((Msaa::Sample4, Edges { style, ..default() }));
        let picture = studio.shoot();
        for x in 10..110 {
            let darkest = (1..119)
                .map(|y| picture.at(ivec2(x, y)).y)
                .fold(1.0, f32::min);
            assert!(
                darkest < 0.15,
                "{width} px: {darkest} at {x}; see {:?}",
                picture.keep("beads")
            );
        }
    }
}

#[test]
fn a_wide_crease_has_no_beads_at_any_slope() {
    let mut studio = blank();
    let ridge = add_white(&mut studio, Cuboid::new(6.0, 2.0, 2.0));
    let edges = Edges {
        style: wide(5.0),
        ..default()
    };
    studio.style((edges, Msaa::Off));
    for degrees in (1..45).step_by(3) {
        let slope = (degrees as f32).to_radians();
        let turn =
            Quat::from_rotation_z(slope) * Quat::from_rotation_x(std::f32::consts::FRAC_PI_4);
        studio.set(ridge, Transform::from_rotation(turn));
        let picture = studio.shoot();
        for x in 40..80 {
            let y = (CENTER.y - (x as f32 - CENTER.x) * slope.tan()) as i32;
            let width = ink_down(&picture, x, y - 9..y + 9) * slope.cos();
            assert_near(&format!("crease at {degrees}"), width, 5.0, 1.0, &picture);
        }
    }
}

#[test]
fn a_wide_line_rings_a_small_figure_evenly_and_makes_no_blob_of_its_buttons() {
    let mut studio = blank();
    add_white(&mut studio, ball(16.0 * PIXEL));
    for at in [vec2(-6.0, 3.0), vec2(6.0, 3.0), vec2(0.0, -6.0)] {
        let place = at.extend((256.0 - at.length_squared()).sqrt() + 1.0) * PIXEL;
        place_white(
            &mut studio,
            Cuboid::from_length(3.0 * PIXEL),
            Transform::from_translation(place + Vec3::Z * 2.0 * PIXEL),
        );
    }
    for (width, msaa) in [(4.0, Msaa::Sample4), (6.0, Msaa::Sample4), (5.0, Msaa::Off)] {
        studio.style((
            msaa,
            Edges {
                style: wide(width),
                ..default()
            },
        ));
        let picture = studio.shoot();
        let away = |p: &IVec2| (p.as_vec2() + 0.5).distance(CENTER);
        for p in picture.points().filter(|p| away(p) > 12.0) {
            let beyond = (away(&p) - 16.0).abs() - width / 2.0;
            if beyond.abs() > 1.0 {
                assert_near(
                    "ring",
                    ink(&picture, p),
                    (beyond < 0.0).into(),
                    0.1,
                    &picture,
                );
            }
        }
        // At full width, each button would cover 45 pixels or more.
        let within: f32 = picture
            .points()
            .filter(|p| away(p) <= 12.0)
            .map(|p| ink(&picture, p))
            .sum();
        assert_near("buttons", within / 3.0, 14.0, 10.0, &picture);
    }
}
