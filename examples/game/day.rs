//! The sun goes round, and the keeper's lantern shows at night. The looks and the sky follow by themselves.

use std::f32::consts::TAU;

use bevy::prelude::*;

use crate::{common::diorama, player::Player};

/// The length of a day, in seconds.
const DAY: f32 = 180.0;
const SUNSET: Color = Color::srgb(1.0, 0.5, 0.25);
const MOONLIGHT: Color = Color::srgb(0.5, 0.6, 1.0);

pub fn plugin(app: &mut App) {
    app.add_systems(Update, (pass_time, hand_out_lantern));
}

/// N skips half a day.
fn pass_time(
    time: Res<Time>,
    keys: Res<ButtonInput<KeyCode>>,
    sun: Single<(&mut DirectionalLight, &mut Transform)>,
    mut lantern: Single<&mut PointLight, With<Lantern>>,
    mut ambient: ResMut<GlobalAmbientLight>,
    mut days: Local<f32>,
) {
    *days += time.delta_secs() / DAY + 0.5 * f32::from(keys.just_pressed(KeyCode::KeyN));
    let towards = Quat::from_rotation_z(-*days * TAU) * diorama::TOWARDS_SUN.normalize();
    let day = (towards.y / 0.3).clamp(0.0, 1.0);
    let (noon, daylight) = diorama::daylight();

    let (mut light, mut place) = sun.into_inner();
    place.look_to(-towards, Vec3::Y);
    light.color = SUNSET.mix(&noon.color, day);
    light.illuminance = noon.illuminance * day;
    ambient.color = MOONLIGHT.mix(&daylight.color, day);
    ambient.brightness = 60.0.lerp(daylight.brightness, day);
    lantern.intensity = 90_000.0 * (1.0 - day);
}

#[derive(Component)]
struct Lantern;

fn hand_out_lantern(player: Single<Entity, Added<Player>>, mut commands: Commands) {
    let light = PointLight {
        color: Color::srgb(1.0, 0.78, 0.45),
        intensity: 0.0,
        ..default()
    };
    let place = Transform::from_xyz(0.0, 1.9, 0.9);
    commands.spawn((Lantern, light, place, ChildOf(*player)));
}
