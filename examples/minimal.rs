//! The least that it takes: the plugin, and a look on the camera.

use bevy::prelude::*;
use bevy_stylize::prelude::*;

fn main() -> AppExit {
    App::new()
        .add_plugins((DefaultPlugins, NprPlugin))
        .add_systems(Startup, setup)
        .run()
}

fn setup(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    commands.spawn((
        Camera3d::default(),
        Transform::from_xyz(0.0, 2.0, 3.0).looking_at(Vec3::ZERO, Vec3::Y),
        Stylize(Look::comic()),
    ));
    commands.spawn((
        DirectionalLight::default(),
        Transform::from_xyz(-2.0, 2.0, 1.0).looking_at(Vec3::ZERO, Vec3::Y),
    ));
    commands.spawn((
        Mesh3d(meshes.add(Torus::default())),
        MeshMaterial3d(materials.add(Color::srgb(0.95, 0.5, 0.2))),
    ));
}
