//! A look on a 2D game. Walk with A and D, and press Space for the next look.

use bevy::prelude::*;
use bevy_stylize::prelude::*;

const LOOKS: [&str; 5] = ["oil", "watercolor", "newsprint", "ink", "pixel-art"];

#[derive(Component)]
struct Hero;

fn main() -> AppExit {
    App::new()
        .add_plugins((DefaultPlugins, NprPlugin))
        .add_systems(Startup, (spawn_camera, spawn_level))
        .add_systems(Update, (walk, next_look))
        .run()
}

fn spawn_camera(mut commands: Commands) {
    commands.spawn((Camera2d, Stylize(Look::oil())));
}

/// Hills, trees and a hero.
pub fn spawn_level(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<ColorMaterial>>,
) {
    let at = Transform::from_xyz;
    let block = |color, width, height| Sprite::from_color(color, vec2(width, height));
    let mut disc = |color: Color, radius| {
        (
            Mesh2d(meshes.add(Circle::new(radius).mesh().resolution(96))),
            MeshMaterial2d(materials.add(color)),
        )
    };
    commands.insert_resource(ClearColor(Color::hsl(205.0, 0.65, 0.75)));
    commands.spawn((
        disc(Color::hsl(45.0, 1.0, 0.65), 70.0),
        at(380.0, 220.0, -9.0),
    ));
    commands.spawn((
        block(Color::hsl(35.0, 0.5, 0.55), 9000.0, 300.0),
        at(0.0, -330.0, 0.0),
    ));
    for step in -12..12 {
        let (x, dice) = (step as f32 * 330.0, (step as f32 * 2.4).sin());
        let hill = disc(Color::hsl(150.0 + 30.0 * dice, 0.3, 0.5), 330.0);
        commands.spawn((hill, at(x, -270.0 + 70.0 * dice, -6.0 + dice)));
        commands.spawn((
            block(Color::hsl(20.0, 0.45, 0.25), 24.0, 130.0),
            at(x + 110.0, -120.0, 1.0),
        ));
        let crown = disc(Color::hsl(55.0 - 45.0 * dice, 0.7, 0.45), 80.0);
        commands.spawn((crown, at(x + 110.0, 10.0 * dice, 2.0)));
    }
    // It stays crisp, with its children.
    commands.spawn((
        Hero,
        Unfiltered,
        block(Color::hsl(225.0, 0.7, 0.45), 44.0, 70.0),
        at(0.0, -150.0, 0.5),
        children![
            (
                block(Color::hsl(25.0, 0.8, 0.8), 36.0, 34.0),
                at(0.0, 52.0, 0.0)
            ),
            (
                block(Color::hsl(0.0, 0.8, 0.5), 54.0, 12.0),
                at(4.0, 73.0, 0.1)
            ),
        ],
    ));
}

fn walk(
    keys: Res<ButtonInput<KeyCode>>,
    time: Res<Time>,
    mut walkers: Query<&mut Transform, Or<(With<Hero>, With<Camera>)>>,
) {
    let way = f32::from(keys.pressed(KeyCode::KeyD)) - f32::from(keys.pressed(KeyCode::KeyA));
    for mut place in &mut walkers {
        place.translation.x += way * 240.0 * time.delta_secs();
    }
}

fn next_look(
    keys: Res<ButtonInput<KeyCode>>,
    mut look: Single<&mut Stylize>,
    mut index: Local<usize>,
) {
    if keys.just_pressed(KeyCode::Space) {
        *index = (*index + 1) % LOOKS.len();
        look.0 = Look::named(LOOKS[*index]).unwrap_or_default();
    }
}
