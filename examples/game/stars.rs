//! Stars that appear, are collected, and show which of them is nearest.

use std::f32::consts::TAU;

use bevy::prelude::*;
use bevy_stylize::prelude::*;

use crate::{
    common::diorama::parts::{dice, faceted, sheet},
    island::{LAWN, Obstacle, walkable},
    player::Player,
};

const COUNT: usize = 5;

pub fn plugin(app: &mut App) {
    app.init_resource::<StarAssets>()
        .add_systems(Update, (collect, appear, spin, highlight_nearest).chain());
}

#[derive(Component)]
struct Star;

#[derive(Resource)]
struct StarAssets(Handle<Mesh>, Handle<StandardMaterial>);

impl FromWorld for StarAssets {
    fn from_world(world: &mut World) -> Self {
        let shape = sheet(10, 2, |u, v| {
            let reach = if ((u * 10.0).round() as u32).is_multiple_of(2) {
                0.38
            } else {
                0.17
            };
            let rim = Vec2::from_angle(u.fract() * TAU).perp() * reach;
            (rim * (1.0 - (2.0 * v - 1.0).abs())).extend((2.0 * v - 1.0) * 0.12)
        });
        let gold = StandardMaterial {
            emissive: LinearRgba::rgb(0.2, 0.12, 0.0),
            ..Color::srgb(1.0, 0.82, 0.2).into()
        };
        Self(world.add_asset(faceted(shape)), world.add_asset(gold))
    }
}

fn appear(
    stars: Query<(), With<Star>>,
    assets: Res<StarAssets>,
    obstacles: Query<&Obstacle>,
    mut number: Local<u32>,
    mut commands: Commands,
) {
    for _ in stars.count()..COUNT {
        *number += 1;
        // The first is in plain sight.
        let wanted = if *number == 1 {
            vec2(-1.4, 1.0)
        } else {
            vec2(dice(*number, 0), dice(*number, 1)) * LAWN * 0.8
        };
        let place = Transform::from_translation(walkable(wanted, &obstacles) + Vec3::Y * 0.6)
            .with_scale(Vec3::splat(0.1));
        commands.spawn((
            Star,
            Mesh3d(assets.0.clone()),
            MeshMaterial3d(assets.1.clone()),
            place,
        ));
    }
}

fn spin(mut stars: Query<&mut Transform, With<Star>>, time: Res<Time>) {
    for mut place in &mut stars {
        place.rotate_y(1.5 * time.delta_secs());
        place.scale.smooth_nudge(&Vec3::ONE, 6.0, time.delta_secs());
    }
}

fn collect(
    stars: Query<(Entity, &Transform), With<Star>>,
    player: Single<(&mut Player, &Transform)>,
    mut commands: Commands,
) {
    let (mut player, keeper) = player.into_inner();
    for (star, place) in &stars {
        if place.translation.xz().distance(keeper.translation.xz()) < 0.65 {
            player.stars += 1;
            commands.entity(star).despawn();
        }
    }
}

/// It shows through houses, so the star can always be found.
fn highlight_nearest(
    stars: Query<(Entity, &Transform, Has<Highlight>), With<Star>>,
    player: Single<&Transform, With<Player>>,
    mut commands: Commands,
) {
    let distance = |place: &Transform| place.translation.distance(player.translation);
    let nearest = stars
        .iter()
        .min_by(|a, b| distance(a.1).total_cmp(&distance(b.1)));
    for (star, _, is_highlighted) in &stars {
        let is_nearest = nearest.is_some_and(|(nearest, ..)| nearest == star);
        if is_nearest && !is_highlighted {
            let pink = Highlight::new(Color::srgb(1.0, 0.2, 0.7));
            commands.entity(star).insert(pink);
        } else if is_highlighted && !is_nearest {
            commands.entity(star).remove::<Highlight>();
        }
    }
}
