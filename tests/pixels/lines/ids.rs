//! Edges between objects, materials and vertex colours, and lines that differ from mesh to mesh.

use bevy::mesh::VertexAttributeValues;
use serde_json::json;

use super::{
    what_is_seen::{add_cut_out, sheared_ball},
    *,
};

fn only(path: &str, studio: &mut Studio) -> Picture {
    let mut look = Look::edges();
    if !path.is_empty() {
        look.set(&format!("edges.{path}"), "on", studio.world().resource())
            .unwrap();
    }
    studio.style(Stylize(look));
    studio.shoot()
}

/// A tenth of a pixel in front of the wall.
fn flush() -> Transform {
    Transform::from_xyz(0.0, 0.0, PIXEL / 10.0)
}

fn upright(x: f32) -> Path {
    vec![vec2(x, 1.0), vec2(x, 119.0)]
}

#[test]
fn a_door_flush_in_a_wall_gets_its_line_whichever_is_drawn_first() {
    for (msaa, is_door_first) in [(Msaa::Sample4, true), (Msaa::Off, false)] {
        let mut studio = blank();
        studio.style(msaa);
        let mut parts = [
            (Rectangle::new(9.0, 9.0), default()),
            (Rectangle::new(0.8, 1.6), flush()),
        ];
        parts.rotate_left(is_door_first.into());
        let root = studio.spawn((Transform::default(), Visibility::default()));
        for (shape, place) in parts {
            let part = place_white(&mut studio, shape, place);
            studio.set(part, ChildOf(root));
        }
        assert_eq!(total_ink(&only("", &mut studio)), 0.0);
        assert_lines(
            "door",
            &only("objects", &mut studio),
            &[rectangle(CENTER, vec2(20.0, 40.0))],
        );

        // Turned, in perspective, and far from the origin.
        let away = vec3(300.0, 0.0, -200.0);
        let place = Transform::from_translation(away).with_rotation(Quat::from_rotation_y(0.6));
        studio.set(root, place);
        studio.style((
            Projection::default(),
            Transform::from_translation(away + Vec3::Z * 4.0),
        ));
        let picture = only("objects", &mut studio);
        let corners = rectangle(Vec2::ZERO, vec2(0.4, 0.8)).into_iter();
        let door = corners.map(|it| {
            let seen = place.rotation * it.extend(0.0);
            CENTER + seen.xy() * vec2(60.0, -60.0) / ((4.0 - seen.z) * 22.5_f32.to_radians().tan())
        });
        assert_lines("turned door", &picture, &[door.collect()]);
    }
}

#[test]
fn tiles_of_one_material_have_no_seams_and_a_group_is_one_object() {
    let mut studio = blank();
    let tile = Mesh3d(studio.asset(Rectangle::new(0.6, 3.0).into()));
    let white = || StandardMaterial {
        unlit: true,
        ..default()
    };
    let (one, other) = (studio.asset(white()), studio.asset(white()));
    let tiles = [(-0.9, &one), (-0.3, &one), (0.3, &one), (0.9, &other)].map(|(x, material)| {
        studio.spawn((
            tile.clone(),
            MeshMaterial3d(material.clone()),
            Transform::from_xyz(x, 0.0, 0.0),
        ))
    });
    assert_lines("tiles", &only("objects", &mut studio), &[upright(90.0)]);
    assert_lines(
        "materials",
        &only("materials", &mut studio),
        &[upright(90.0)],
    );

    let floor = studio.spawn((EdgeGroup(7), Transform::default(), Visibility::default()));
    studio.set(tiles[1], ChildOf(floor));
    studio.set(tiles[2], EdgeGroup(7));
    assert_lines(
        "grouped",
        &only("objects", &mut studio),
        &[30.0, 90.0].map(upright),
    );
    studio.set(tiles[3], NoEdges);
    assert_lines("left out", &only("objects", &mut studio), &[upright(30.0)]);
}

#[test]
fn a_step_in_vertex_colours_is_a_straight_line_and_a_gradient_is_none() {
    let mut studio = blank();
    // Vertices are 12 pixels apart. Ink is measured in green, which is left white.
    let mut wall = Plane3d::new(Vec3::Z, Vec2::splat(1.2))
        .mesh()
        .subdivisions(9)
        .build();
    let paint = |it: Vec3| {
        LinearRgba::from(Srgba::new(
            if it.x > 0.3 { 0.5 } else { 1.0 },
            1.0,
            0.5 + 0.4 * it.y,
            1.0,
        ))
    };
    let colors = meshes::positions(&wall)
        .into_iter()
        .map(|it| paint(it).to_f32_array());
    wall.insert_attribute(
        Mesh::ATTRIBUTE_COLOR,
        VertexAttributeValues::Float32x4(colors.collect()),
    );
    add_white(&mut studio, wall);
    assert_eq!(total_ink(&only("objects", &mut studio)), 0.0);
    assert_lines(
        "painted",
        &only("vertex_colors", &mut studio),
        &[upright(78.0)],
    );
}

#[test]
fn a_flush_cut_out_and_a_mesh_that_a_shader_moves_are_objects_too() {
    for msaa in [Msaa::Sample4, Msaa::Off] {
        let (mut studio, sheared) = sheared_ball::<true>();
        studio.style(msaa);
        add_white(&mut studio, meshes::square(4.0));
        let flat = Mesh3d(studio.asset(Rectangle::new(0.8, 1.6).into()));
        studio.set(sheared, (flat, flush()));
        let leaning = rectangle(Vec2::ZERO, vec2(20.0, 40.0)).into_iter();
        let leaning = leaning.map(|it| CENTER + vec2(it.x - 0.6 * it.y, it.y));
        assert_lines(
            "sheared door",
            &only("objects", &mut studio),
            &[leaning.collect()],
        );

        studio.despawn(sheared);
        let poster = add_cut_out(&mut studio, AlphaMode::Mask(0.5));
        studio.set(poster, flush());
        assert_lines(
            "poster",
            &only("objects", &mut studio),
            &[circle(CENTER, 30.0)],
        );
    }
}

#[test]
fn a_tweak_gives_one_object_its_own_width_and_colour() {
    let mut studio = blank();
    let [_, broad, blue] = [-0.8, 0.0, 0.8].map(|x| {
        place_white(
            &mut studio,
            Rectangle::new(0.5, 1.6),
            Transform::from_xyz(x, 0.0, 0.0),
        )
    });
    studio.set(broad, StyleTweak::new().line_width(7.0));
    studio.set(
        blue,
        StyleTweak::new().line_color(Color::srgb(0.0, 0.0, 1.0)),
    );
    for (msaa, width) in [(Msaa::Sample4, 2.0), (Msaa::Off, 4.0), (Msaa::Sample4, 0.0)] {
        studio.style((
            msaa,
            Edges {
                style: wide(width),
                ..default()
            },
        ));
        let picture = studio.shoot();
        for (x, expected) in [(20, width), (60, 7.0), (100, width)] {
            assert_near(
                "own width",
                ink_down(&picture, x, 10..30),
                expected,
                0.3,
                &picture,
            );
        }
        picture.assert_at("broad", ivec2(60, 20), Vec3::ZERO);
        if width > 0.0 {
            for (x, color) in [(20, Vec3::ZERO), (100, Vec3::Z)] {
                let miss = decode(picture.at(ivec2(x, 20))).distance(color);
                assert_near("own colour", miss, 0.0, 0.01, &picture);
            }
        }
    }
    assert_eq!(studio.warnings(), [""; 0]);
}

#[test]
fn a_door_owns_all_of_its_line_and_so_does_a_cut_out() {
    let mut studio = blank();
    let wall = place_white(
        &mut studio,
        meshes::square(6.0),
        Transform::from_rotation(Quat::from_rotation_y(0.5)),
    );
    let door = place_white(
        &mut studio,
        Rectangle::new(0.8 / 0.5_f32.cos(), 1.6),
        flush(),
    );
    let blue = StyleTweak::new()
        .line_color(Color::srgb(0.0, 0.0, 1.0))
        .line_width(4.0);
    studio.set(door, (ChildOf(wall), blue.clone()));
    let picture = only("objects", &mut studio);
    for p in [ivec2(40, 60), ivec2(80, 60), ivec2(60, 20), ivec2(60, 100)] {
        picture.assert_at("blue door", p, Vec3::Z);
    }

    studio.despawn(wall);
    let leaf = add_cut_out(&mut studio, AlphaMode::Mask(0.5));
    studio.set(leaf, blue);
    let picture = only("", &mut studio);
    picture.assert_at("blue leaf", ivec2(60, 30), Vec3::Z);
    assert_near("leaf", ink_down(&picture, 60, 20..40), 4.0, 0.4, &picture);
}

#[test]
fn a_wall_seen_from_behind_and_a_mesh_with_no_material_claim_nothing() {
    let mut studio = blank();
    add_white(&mut studio, meshes::square(4.0));
    place_white(&mut studio, Rectangle::new(0.8, 1.6), flush());
    let away = Transform::from_xyz(-0.4, 0.0, 1.0).looking_to(Vec3::Z, Vec3::Y);
    place_white(&mut studio, meshes::square(0.6), away);
    let collider = Mesh3d(studio.asset(ball(0.3)));
    studio.spawn((collider, Transform::from_xyz(0.4, 0.0, 1.0)));
    assert_lines(
        "unseen",
        &only("objects", &mut studio),
        &[rectangle(CENTER, vec2(20.0, 40.0))],
    );
}

#[test]
fn the_primitives_of_a_gltf_mesh_are_one_object() {
    let folder = tempfile::tempdir().unwrap();
    // Three upright strips, each 40 pixels wide. The first two are one mesh.
    let strip = |left: f32| {
        [
            (0.0, -2.0),
            (0.8, -2.0),
            (0.8, 2.0),
            (0.0, -2.0),
            (0.8, 2.0),
            (0.0, 2.0),
        ]
        .map(|(x, y)| [left + x, y, 0.0_f32])
    };
    let strips = [-1.2, -0.4, 0.4].map(strip);
    let bytes = strips
        .as_flattened()
        .as_flattened()
        .iter()
        .flat_map(|it| it.to_le_bytes());
    std::fs::write(folder.path().join("strips.bin"), Vec::from_iter(bytes)).unwrap();
    let primitive = |index: usize| json!({"attributes": {"POSITION": index}, "material": index});
    let file = json!({
        "asset": {"version": "2.0"},
        "extensionsUsed": ["KHR_materials_unlit"],
        "scenes": [{"nodes": [0, 1]}],
        "nodes": [{"mesh": 0}, {"mesh": 1}],
        "meshes": [{"primitives": [primitive(0), primitive(1)]}, {"primitives": [primitive(2)]}],
        "materials": (vec![json!({"extensions": {"KHR_materials_unlit": {}}}); 3]),
        "accessors": ([0, 1, 2].map(|index| json!({
            "bufferView": 0, "byteOffset": 72 * index, "componentType": 5126, "count": 6, "type": "VEC3",
            "min": strips[index][0], "max": strips[index][2],
        }))),
        "bufferViews": [{"buffer": 0, "byteLength": 216}],
        "buffers": [{"uri": "strips.bin", "byteLength": 216}],
    });
    std::fs::write(folder.path().join("strips.gltf"), file.to_string()).unwrap();

    let mut studio = whiten(Studio::with_assets(folder.path(), false, |_| ()));
    studio.resize(UVec2::splat(SIDE));
    let scene = studio.world().load_asset("strips.gltf#Scene0");
    studio.spawn(WorldAssetRoot(scene));
    let has_loaded = |world: &mut World| world.query::<&Mesh3d>().iter(world).count() == 3;
    (studio
        .app
        .wait_for("the strips", |app| Ok(has_loaded(app.world_mut()))))
    .unwrap();
    assert_lines(
        "primitives",
        &only("objects", &mut studio),
        &[upright(80.0)],
    );
}
