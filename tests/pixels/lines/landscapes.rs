//! Ground, water and fences, as levels are built.

use bevy::render::renderer::RenderAdapter;

use super::*;
use crate::web_cases::hazards::chunk;

fn white(studio: &mut Studio) -> MeshMaterial3d<StandardMaterial> {
    MeshMaterial3d(studio.asset(StandardMaterial {
        unlit: true,
        cull_mode: None,
        ..default()
    }))
}

#[test]
fn terrain_in_chunks_and_a_floor_of_boxes_have_no_seams() {
    let mut studio = blank();
    let eye = Transform::from_xyz(0.3, 2.0, 1.7).looking_at(Vec3::ZERO, Vec3::Y);
    studio.style((Projection::default(), eye));
    let material = white(&mut studio);
    let tile = |_, _| Cuboid::new(1.0, 0.2, 1.0).into();
    for (kind, mesh, looks) in [
        (
            "chunks",
            &chunk as &dyn Fn(f32, f32) -> Mesh,
            &["comic", "technical", "sketch", "sumi-e", "feature-lines"][..],
        ),
        (
            "boxes",
            &tile,
            &["comic", "sketch", "sumi-e", "feature-lines"],
        ),
    ] {
        let root = studio.spawn((Transform::default(), Visibility::default()));
        for (x, z) in (0..64).map(|it| ((it % 8 - 4) as f32, (it / 8 - 5) as f32)) {
            let mesh = Mesh3d(studio.asset(mesh(x, z)));
            studio.spawn((
                mesh,
                material.clone(),
                Transform::from_xyz(x, 0.0, z),
                ChildOf(root),
            ));
        }
        for (name, msaa) in looks
            .iter()
            .flat_map(|it| [(it, Msaa::Sample4), (it, Msaa::Off)])
        {
            studio.style((lines_of(name), msaa));
            let picture = studio.shoot();
            // The seams in view are about 700 pixels long.
            assert_near(
                &format!("{kind} {name} {msaa:?}"),
                total_ink(&picture),
                0.0,
                2.0,
                &picture,
            );
        }
        studio.despawn(root);
    }
}

#[test]
fn seams_leave_no_ticks_at_the_rim_of_the_terrain() {
    let mut studio = whiten(Studio::sized(384, 216));
    let eye = Transform::from_xyz(0.0, 2.6, 5.5).looking_at(Vec3::Y * 0.9, Vec3::Y);
    studio.style((Projection::default(), eye));
    let material = white(&mut studio);
    let places = (0..24).map(|it| vec3((it % 8 - 4) as f32, 0.0, (it / 8 - 2) as f32));
    let parts = Vec::from_iter(places.map(|at| chunk(at.x, at.z).translated_by(at)));
    let mut whole = parts[0].clone();
    parts[1..].iter().for_each(|it| whole.merge(it).unwrap());
    studio.style(FeatureLines {
        style: wide(2.0),
        ..default()
    });
    let [chunked, welded] = [parts, vec![whole]].map(|meshes| {
        let root = studio.spawn((Transform::default(), Visibility::default()));
        for mesh in meshes {
            let mesh = Mesh3d(studio.asset(mesh));
            studio.spawn((mesh, material.clone(), ChildOf(root)));
        }
        let picture = studio.shoot();
        studio.despawn(root);
        picture
    });
    assert!(total_ink(&welded) > 400.0);
    let added = |p| (ink(&chunked, p) - ink(&welded, p)).max(0.0);
    let ticks: f32 = chunked.points().map(added).sum();
    assert_near("ticks", ticks, 0.0, 2.0, &chunked);
}

#[test]
fn a_wall_that_is_culled_from_behind_has_no_lines() {
    let mut studio = blank();
    let wall = Plane3d::new(Vec3::NEG_Z, Vec2::splat(0.8))
        .mesh()
        .subdivisions(15);
    let wall = add_white(&mut studio, wall);
    for name in ["feature-lines", "sketch", "comic"] {
        studio.style(lines_of(name));
        assert_eq!(total_ink(&studio.shoot()), 0.0, "{name}");
    }
    let material = white(&mut studio);
    studio.set(wall, material);
    studio.style(lines_of("feature-lines"));
    assert_lines(
        "both sides",
        &studio.shoot(),
        &[rectangle(CENTER, Vec2::splat(40.0))],
    );
}

#[test]
fn a_door_keeps_its_line_if_it_stands_out_at_all() {
    let mut studio = blank();
    let material = white(&mut studio);
    let [_, door] = [meshes::square(4.0), Rectangle::new(0.8, 1.6).into()].map(|mesh| {
        let mesh = Mesh3d(studio.asset(mesh));
        studio.spawn((mesh, material.clone()))
    });
    for (name, pixels) in [("feature-lines", 0.1), ("comic", 0.5)] {
        studio.set(door, Transform::from_xyz(0.0, 0.0, pixels * PIXEL));
        studio.style(lines_of(name));
        assert_lines(
            &format!("door {name}"),
            &studio.shoot(),
            &[rectangle(CENTER, vec2(20.0, 40.0))],
        );
    }
}

fn add_water(studio: &mut Studio, z: f32) -> Entity {
    let material = StandardMaterial {
        unlit: true,
        alpha_mode: AlphaMode::Blend,
        ..linear(vec3(0.0, 1.0, 1.0)).into()
    };
    let water = studio.add(meshes::square(4.0), material);
    studio.set(water, Transform::from_xyz(0.0, 0.0, z));
    water
}

#[test]
fn a_line_before_water_is_as_wide_as_elsewhere_and_one_under_it_is_gone() {
    let mut studio = blank();
    add_white(&mut studio, ball(0.6));
    let water = add_water(&mut studio, -1.0);
    for (method, msaa) in METHODS
        .into_iter()
        .flat_map(|it| [(it, Msaa::Sample4), (it, Msaa::Off)])
    {
        studio.style(msaa);
        method.apply(&mut studio, wide(4.0));
        studio.set(water, Transform::from_xyz(0.0, 0.0, -1.0));
        let picture = studio.shoot();
        let width = total_ink(&picture) / (std::f32::consts::TAU * (30.0 + 2.0 * method.offset()));
        assert_near(
            &format!("before water {method:?} {msaa:?}"),
            width,
            4.0,
            0.45,
            &picture,
        );
        // Nor may what is behind the water show beside the line.
        let outside = picture
            .points()
            .filter(|p| (p.as_vec2() + 0.5).distance(CENTER) > 31.0);
        let leak = outside.map(|p| decode(picture.at(p)).x).fold(0.0, f32::max);
        assert_near(
            "leak",
            leak,
            0.0,
            if msaa == Msaa::Off { 0.5 } else { 0.05 },
            &picture,
        );

        studio.set(water, Transform::from_xyz(0.0, 0.0, 1.0));
        assert_eq!(total_ink(&studio.shoot()), 0.0, "{method:?}");
    }
}

#[test]
fn a_meshs_own_wider_edge_keeps_its_width_before_water() {
    let mut studio = blank();
    let mesh = add_white(&mut studio, ball(0.6));
    add_water(&mut studio, -1.0);
    let style = wide(1.0);
    studio.style(Edges { style, ..default() });
    studio.set(mesh, StyleTweak::new().line_width(10.0));
    let picture = studio.shoot();
    let width = total_ink(&picture) / (std::f32::consts::TAU * 30.0);
    assert_near("its own width", width, 10.0, 0.8, &picture);
}

#[test]
fn pixel_art_has_no_outline_under_water_or_in_fog() {
    let mut studio = blank();
    add_white(&mut studio, Cuboid::from_length(1.0));
    let edges = Some(BlockEdges::default());
    studio.style(Pixelate {
        size: 4,
        edges,
        ..default()
    });
    assert!(total_ink(&studio.shoot()) > 400.0);
    let water = add_water(&mut studio, 1.0);
    assert_eq!(total_ink(&studio.shoot()), 0.0);
    studio.despawn(water);
    studio.style(DistanceFog {
        color: Color::WHITE,
        falloff: FogFalloff::Linear {
            start: 1.0,
            end: 3.0,
        },
        ..default()
    });
    assert_eq!(total_ink(&studio.shoot()), 0.0);
}

#[test]
fn thin_planks_are_unbroken_under_every_finished_look_with_lines() {
    let mut studio = blank();
    let plank = add_white(&mut studio, Cuboid::new(4.0, 1.0, 2.0 * PIXEL));
    for name in [
        "anime",
        "comic",
        "pencil",
        "engraving",
        "newsprint",
        "blueprint",
        "technical",
    ] {
        studio.style(lines_of(name));
        for (pixels, msaa) in [0.3, 0.7, 1.2, 2.0]
            .into_iter()
            .flat_map(|it| [(it, Msaa::Sample4), (it, Msaa::Off)])
        {
            let place = Transform::from_rotation(Quat::from_rotation_z(0.08));
            studio.set(plank, place.with_scale(vec3(1.0, pixels * PIXEL, 1.0)));
            studio.style(msaa);
            let picture = studio.shoot();
            let columns = Vec::from_iter((8..112).map(|x| ink_down(&picture, x, 0..120)));
            let (least, most) = columns.iter().fold((f32::MAX, 0.0_f32), |it, &ink| {
                (it.0.min(ink), it.1.max(ink))
            });
            assert!(
                least > 0.5 && most < 2.5 * least,
                "{name} {pixels} {msaa:?}: {least} to {most}; see {:?}",
                picture.keep("plank")
            );
        }
    }
}

#[test]
fn lines_are_as_smooth_with_two_or_eight_samples() {
    let mut studio = blank();
    // A slanted floor shows it if a sample is taken to lie elsewhere.
    let slant = Quat::from_rotation_z(0.09) * Quat::from_rotation_x(-1.45);
    place_white(
        &mut studio,
        Rectangle::new(6.0, 3.0),
        Transform::from_rotation(slant),
    );
    let adapter = studio.app.world().resource::<RenderAdapter>().clone();
    let format = adapter
        .get_texture_format_features(bevy::render::render_resource::TextureFormat::Depth32Float);
    let counts = [Msaa::Sample2, Msaa::Sample4, Msaa::Sample8].into_iter();
    for msaa in counts.filter(|it| format.flags.sample_count_supported(it.samples())) {
        studio.style(msaa);
        for method in [Method::Features, Method::Edges] {
            let picture = method.shoot(&mut studio);
            for x in 10..110 {
                assert_near(
                    &format!("{method:?} {msaa:?}"),
                    ink_down(&picture, x, 0..120),
                    4.0,
                    0.5,
                    &picture,
                );
            }
        }
    }
}
