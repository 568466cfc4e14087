//! Crabs that scuttle to and fro, and pinch.

use bevy::prelude::*;

use crate::{
    common::diorama::parts::{NAVY, Parts, RED, Site, WHITE, at},
    island::GROUND,
    player::Player,
};

pub fn plugin(app: &mut App) {
    app.add_systems(Startup, spawn)
        .add_systems(Update, (scuttle, pinch).chain());
}

/// How far it strays from the middle of the lawn.
#[derive(Component)]
struct Crab(f32);

fn spawn(world: &mut World) {
    let mut site = Site::new(world, "Crabs");
    for (z, reach) in [(3.0, 3.8), (-1.0, -5.0)] {
        let crab = site.place("Crab", crab(), at(0.0, GROUND, z));
        site.world.entity_mut(crab).insert(Crab(reach));
    }
}

fn crab() -> Parts {
    let mut crab = Parts::default();
    crab.ball(vec3(0.34, 0.17, 0.25), RED, Vec3::Y * 0.24);
    for side in [vec3(-1.0, 1.0, 1.0), Vec3::ONE] {
        crab.ball(Vec3::splat(0.07), WHITE, vec3(0.11, 0.45, 0.13) * side)
            .ball(Vec3::splat(0.035), NAVY, vec3(0.11, 0.46, 0.19) * side)
            .rod(
                0.04,
                RED,
                vec3(0.25, 0.25, 0.1) * side,
                vec3(0.42, 0.4, 0.24) * side,
            )
            .ball(vec3(0.11, 0.14, 0.08), RED, vec3(0.43, 0.48, 0.25) * side);
        for z in [-0.15, -0.02, 0.1] {
            crab.rod(
                0.03,
                RED,
                vec3(0.28, 0.22, z) * side,
                vec3(0.5, 0.0, 1.5 * z) * side,
            );
        }
    }
    crab
}

fn scuttle(mut crabs: Query<(&mut Transform, &Crab)>, time: Res<Time>) {
    let seconds = time.elapsed_secs();
    for (mut place, Crab(reach)) in &mut crabs {
        place.translation.x = reach * (seconds * 2.2 / reach).cos();
        place.rotation = Quat::from_rotation_z(0.08 * (seconds * 14.0).sin());
    }
}

fn pinch(crabs: Query<&Transform, With<Crab>>, player: Single<(&mut Player, &Transform)>) {
    let (mut player, keeper) = player.into_inner();
    if player.hurt == 0.0
        && crabs
            .iter()
            .any(|crab| crab.translation.distance(keeper.translation) < 0.7)
    {
        player.hurt = 1.0;
        player.stars = player.stars.saturating_sub(1);
    }
}
