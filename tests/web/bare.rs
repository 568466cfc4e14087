//! `examples/minimal.rs` without the plugin, for `scripts/web --sizes` to compare with.

use bevy::prelude::*;

fn main() -> AppExit {
    App::new()
        .add_plugins(DefaultPlugins)
        .add_systems(Startup, |world: &mut World| {
            let mesh = world.add_asset::<Mesh>(Torus::default());
            let material = world.add_asset::<StandardMaterial>(Color::WHITE);
            world.spawn((Mesh3d(mesh), MeshMaterial3d(material)));
            world.spawn((Camera3d::default(), Transform::from_xyz(0.0, 0.0, 3.0)));
            world.spawn(DirectionalLight::default());
        })
        .run()
}
