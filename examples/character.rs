//! A character under a circling sun, with the shading that an artist can paint. The figure and its
//! tweaks are in `common/figure`. Drag to orbit, and tweak a material in the panel.

mod common;

use bevy::prelude::*;
use bevy_panorbit_camera::{PanOrbitCamera, PanOrbitCameraPlugin};
use bevy_stylize::prelude::*;

use common::figure;

#[derive(Component)]
struct Head;

fn main() -> AppExit {
    App::new()
        .add_plugins((
            DefaultPlugins.set(common::window("character")),
            NprPlugin,
            NprInspectorPlugin::default(),
            PanOrbitCameraPlugin,
        ))
        .add_systems(Startup, setup)
        .add_systems(Update, (circle_sun, look_around))
        .run()
}

fn setup(world: &mut World) {
    let (_, head) = figure::spawn(world);
    world.entity_mut(head).insert(Head);
    world.spawn(figure::sun());
    let focus = figure::HEAD - Vec3::Y * 0.06;
    world.spawn((
        PanOrbitCamera { focus, ..default() },
        Projection::from(PerspectiveProjection {
            fov: 0.45,
            ..default()
        }),
        Transform::from_translation(focus + vec3(0.15, 0.05, 1.1)),
        Stylize(figure::look()),
    ));
}

fn circle_sun(mut sun: Single<&mut Transform, With<DirectionalLight>>, time: Res<Time>) {
    **sun = figure::sun_at(time.elapsed_secs() * 0.5);
}

fn look_around(mut head: Single<&mut Transform, With<Head>>, time: Res<Time>) {
    head.rotation = Quat::from_rotation_y(0.35 * (time.elapsed_secs() * 0.8).sin());
}
