use super::*;

#[test]
fn a_hull_works_on_a_games_own_material() {
    #[derive(Asset, TypePath, bevy::render::render_resource::AsBindGroup, Clone)]
    struct Own {}
    // Bevy's fallback shader draws magenta.
    impl Material for Own {}

    let mut studio = whiten(Studio::with(UVec2::splat(SIDE), |app| {
        _ = app.add_plugins(MaterialPlugin::<Own>::default())
    }));
    let (mesh, material) = (studio.asset(ball(0.8)), studio.asset(Own {}));
    studio.spawn((
        Mesh3d(mesh),
        MeshMaterial3d(material),
        MeshOutline {
            style: wide(6.0),
            ..default()
        },
    ));
    studio.shoot().assert_is("own material", |p| {
        match studio.on_wall(p).length() / PIXEL {
            ..39.0 => Some(vec3(1.0, 0.0, 1.0)),
            41.0..45.0 => Some(Vec3::ZERO),
            47.0.. => Some(Vec3::ONE),
            _ => None,
        }
    });
}

#[test]
fn a_box_seen_squarely_has_the_full_width() {
    let mut studio = blank();
    add_white(&mut studio, Cuboid::from_length(1.0));
    Method::Hull.apply(&mut studio, wide(6.0));
    studio.shoot().assert_is("box", |p| {
        let inked = (25.0..31.0).contains(&(studio.on_wall(p).abs().max_element() / PIXEL));
        Some(Vec3::splat(f32::from(!inked)))
    });
}

#[test]
fn see_through_shows_the_line_behind_a_wall_but_not_the_mesh() {
    let mut studio = blank();
    let ball = studio.add_unlit(ball(0.8), Vec3::ZERO);
    let wall = add_white(&mut studio, meshes::square(4.0));
    studio.set(wall, Transform::from_xyz(0.0, 0.0, 2.0));
    studio.set(ball, MeshOutline::default());
    assert_eq!(total_ink(&studio.shoot()), 0.0);
    studio.set(
        ball,
        MeshOutline {
            see_through: true,
            ..default()
        },
    );
    assert_lines("see-through", &studio.shoot(), &[circle(CENTER, 41.0)]);
}

#[test]
fn the_nearest_outline_wins_and_a_width_of_zero_is_none() {
    let mut studio = blank();
    let ball = add_white(&mut studio, ball(0.8));
    Method::Hull.apply(&mut studio, wide(12.0));
    studio.set(ball, MeshOutline::default());
    assert_lines("its own", &studio.shoot(), &[circle(CENTER, 41.0)]);
    studio.set(
        ball,
        MeshOutline {
            style: wide(0.0),
            ..default()
        },
    );
    assert_eq!(total_ink(&studio.next_frame()), 0.0);
}
