//! Lines on meshes that are awkward, posed or changed.

use bevy::{
    asset::RenderAssetUsages,
    camera::visibility::NoCpuCulling,
    mesh::{Indices, PrimitiveTopology},
};

use super::*;

fn from_positions(topology: PrimitiveTopology, positions: Vec<Vec3>) -> Mesh {
    Mesh::new(topology, default()).with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, positions)
}

#[track_caller]
fn assert_box(what: &str, method: Method, picture: &Picture, center: Vec2, half_size: Vec2) {
    assert_lines(
        &format!("{method:?} {what}"),
        picture,
        &[rectangle(center, half_size + method.offset())],
    );
}

#[test]
fn a_cube_has_no_gaps_at_its_corners_even_mirrored_and_stretched() {
    let mut studio = blank();
    let cube = studio.add(
        Cuboid::from_length(1.0),
        StandardMaterial {
            unlit: true,
            cull_mode: None,
            ..default()
        },
    );
    for scale in [Vec3::ONE, vec3(-1.8, 0.6, 3.0)] {
        studio.set(cube, Transform::from_scale(scale));
        for method in METHODS {
            assert_box(
                "cube",
                method,
                &method.shoot(&mut studio),
                CENTER,
                scale.xy().abs() * 25.0,
            );
        }
    }
}

#[test]
fn degenerate_unindexed_and_bare_meshes_are_outlined() {
    let mut studio = blank();
    let sphere = ball(0.8);
    let positions = meshes::positions(&sphere);
    let strip = (0..32).flat_map(|row| {
        (0..=64).flat_map(move |column| [row * 65 + column, (row + 1) * 65 + column])
    });
    let strip = from_positions(PrimitiveTopology::TriangleStrip, positions.clone())
        .with_inserted_indices(Indices::U32(strip.collect()));
    let poles = (0..32 * 65)
        .filter(|i| i % 65 < 64)
        .flat_map(|i| [i, i + 65, i + 1, i + 1, i + 65, i + 66]);
    let poles = sphere
        .clone()
        .with_inserted_indices(Indices::U32(poles.collect()));
    let mut spoilt = meshes::positions(&sphere.clone().with_duplicated_vertices());
    spoilt.extend([
        Vec3::NAN,
        Vec3::X,
        Vec3::Y,
        Vec3::ZERO,
        Vec3::X * 0.1,
        Vec3::X * 0.2,
    ]);

    for (what, mesh) in [
        ("degenerate poles", poles),
        ("no indices", sphere.clone().with_duplicated_vertices()),
        (
            "no normals",
            sphere.with_removed_attribute(Mesh::ATTRIBUTE_NORMAL),
        ),
        ("strip", strip),
        (
            "NaN and a sliver",
            from_positions(PrimitiveTopology::TriangleList, spoilt),
        ),
    ] {
        let ball = add_white(&mut studio, mesh);
        studio.set(ball, bevy::camera::visibility::NoFrustumCulling);
        for method in METHODS {
            assert_lines(
                &format!("{method:?} {what}"),
                &method.shoot(&mut studio),
                &[circle(CENTER, 40.0 + method.offset())],
            );
        }
        studio.despawn(ball);
    }
    assert_eq!(studio.warnings(), [""; 0]);
}

#[test]
fn each_instance_of_a_skinned_or_morphed_mesh_has_its_own_lines() {
    let mut studio = blank();
    let white = studio.asset(StandardMaterial {
        unlit: true,
        ..default()
    });
    let brick = Mesh::from(Cuboid::new(0.6, 0.2, 0.4));
    let limb = studio.asset(meshes::skinned(brick.clone(), |_| 1.0));
    let face = studio.asset(meshes::morphable(brick, Transform::from_xyz(0.8, 0.0, 0.0)));
    let upright = Transform::from_xyz(0.6, 0.6, 0.0)
        .with_rotation(Quat::from_rotation_z(std::f32::consts::FRAC_PI_2));
    for pose in [Transform::from_xyz(-0.6, 0.6, 0.0), upright] {
        let instance = studio.spawn((Mesh3d(limb.clone()), MeshMaterial3d(white.clone())));
        meshes::add_joints(&mut studio, instance, pose);
    }
    for weight in [-0.75, 0.75] {
        studio.spawn((
            Mesh3d(face.clone()),
            MeshMaterial3d(white.clone()),
            Transform::from_xyz(0.0, -0.6, 0.0),
            meshes::morph_weight(weight),
        ));
    }
    for method in METHODS {
        let lying = vec2(15.0, 5.0) + method.offset();
        let boxes = [
            (vec2(30.0, 30.0), lying),
            (vec2(90.0, 30.0), lying.yx()),
            (vec2(30.0, 90.0), lying),
            (vec2(90.0, 90.0), lying),
        ];
        assert_lines(
            &format!("{method:?} posed"),
            &method.shoot(&mut studio),
            &boxes.map(|(center, half)| rectangle(center, half)),
        );
    }
}

#[test]
fn a_mesh_kept_only_in_the_render_world_or_culled_only_on_the_gpu_is_outlined() {
    let mut studio = blank();
    let mut uploaded = ball(0.4);
    uploaded.asset_usage = RenderAssetUsages::RENDER_WORLD;
    let [left, right] = [uploaded, ball(0.4)].map(|mesh| add_white(&mut studio, mesh));
    studio.set(left, Transform::from_xyz(-0.6, 0.0, 0.0));
    studio.set(right, (Transform::from_xyz(0.6, 0.0, 0.0), NoCpuCulling));
    studio.shoot();
    for method in METHODS {
        let rings = [30.0, 90.0].map(|x| circle(vec2(x, 60.0), 20.0 + method.offset()));
        assert_lines(
            &format!("{method:?} out of reach"),
            &method.shoot(&mut studio),
            &rings,
        );
    }
    assert_eq!(studio.warnings(), [""; 0]);
}

#[test]
fn lines_follow_a_flat_quad_and_an_open_tube() {
    let mut studio = blank();
    let tube = Cylinder::new(0.5, 1.0)
        .mesh()
        .resolution(64)
        .without_caps()
        .build();
    for (what, mesh) in [("quad", meshes::square(1.0)), ("tube", tube)] {
        let open = add_white(&mut studio, mesh);
        for method in [Method::Features, Method::Edges] {
            assert_box(
                what,
                method,
                &method.shoot(&mut studio),
                CENTER,
                Vec2::splat(25.0),
            );
        }
        studio.despawn(open);
    }
}

#[test]
fn a_large_mesh_is_prepared_once_in_the_background_and_again_when_edited() {
    let mut studio = blank();
    let sphere = add_white(&mut studio, meshes::sphere());
    studio.shoot();
    let is_busy = |studio: &mut Studio| studio.world().resource::<NprProgress>().is_busy();
    Method::Hull.apply(&mut studio, default());
    assert_lines("meanwhile", &studio.next_frame(), &[circle(CENTER, 51.0)]);
    assert!(is_busy(&mut studio));
    assert_lines("when ready", &studio.shoot(), &[circle(CENTER, 51.0)]);

    studio.unstyle::<Stylize>();
    studio.shoot();
    Method::Features.apply(&mut studio, default());
    assert_lines(
        "from the same work",
        &studio.next_frame(),
        &[circle(CENTER, 50.0)],
    );

    let mesh = studio.get_mut::<Mesh3d>(sphere).0.clone();
    studio
        .world()
        .resource_mut::<Assets<Mesh>>()
        .get_mut(&mesh)
        .unwrap()
        .scale_by(Vec3::splat(0.5));
    assert_lines("edited", &studio.shoot(), &[circle(CENTER, 25.0)]);
}
