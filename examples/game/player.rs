//! The keeper, the camera that follows, and the flash when a crab pinches.

use bevy::prelude::*;

use crate::{
    common::diorama::{
        keeper::{self, Gait},
        parts::{Site, at},
    },
    island::{GROUND, Obstacle, walkable},
};

const SPEED: f32 = 3.5;
const FLASH_SECONDS: f32 = 0.8;

pub fn plugin(app: &mut App) {
    app.add_systems(Startup, spawn)
        .add_systems(Update, ((walk, follow).chain(), flash));
}

#[derive(Component, Default)]
pub struct Player {
    pub stars: u32,
    /// Falls from 1 to 0 after a pinch.
    pub hurt: f32,
}

fn spawn(world: &mut World) {
    let keeper = keeper::spawn(
        &mut Site::new(world, "Player"),
        default(),
        at(0.0, GROUND, 1.0),
    );
    world.entity_mut(keeper).insert(Player::default());
}

fn walk(
    keys: Res<ButtonInput<KeyCode>>,
    player: Single<(&mut Transform, &mut Gait), With<Player>>,
    obstacles: Query<&Obstacle>,
    time: Res<Time>,
) {
    use KeyCode::*;
    let held = |either: [KeyCode; 2]| f32::from(keys.any_pressed(either));
    let way = vec2(
        held([KeyD, ArrowRight]) - held([KeyA, ArrowLeft]),
        held([KeyS, ArrowDown]) - held([KeyW, ArrowUp]),
    );
    let (way, seconds) = (way.normalize_or_zero(), time.delta_secs());
    let (mut place, mut gait) = player.into_inner();
    place.translation = walkable(place.translation.xz() + way * SPEED * seconds, &obstacles);
    gait.walking.smooth_nudge(&way.length(), 12.0, seconds);
    if way != Vec2::ZERO {
        place
            .rotation
            .smooth_nudge(&Quat::from_rotation_y(way.x.atan2(way.y)), 14.0, seconds);
    }
}

fn follow(
    player: Single<&Transform, With<Player>>,
    mut camera: Single<&mut Transform, (With<Camera3d>, Without<Player>)>,
) {
    let focus = player.translation * vec3(0.7, 1.0, 0.7) + vec3(0.0, 0.9, -1.0);
    **camera = Transform::from_translation(focus + vec3(0.0, 5.0, 9.5)).looking_at(focus, Vec3::Y);
}

/// The game edits its own `StandardMaterial`, and whichever look is on follows.
fn flash(
    player: Single<(&mut Player, &MeshMaterial3d<StandardMaterial>)>,
    mut materials: ResMut<Assets<StandardMaterial>>,
    time: Res<Time>,
) {
    let (mut player, material) = player.into_inner();
    if player.hurt > 0.0
        && let Some(mut material) = materials.get_mut(material)
    {
        player.hurt = (player.hurt - time.delta_secs() / FLASH_SECONDS).max(0.0);
        material.base_color = Color::WHITE.mix(&Color::linear_rgb(1.0, 0.05, 0.05), player.hurt);
        material.emissive = LinearRgba::rgb(0.7 * player.hurt, 0.0, 0.0);
    }
}
