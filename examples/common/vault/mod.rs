//! The second stage: a torchlit treasure vault, built from code.

mod fire;
mod loot;
mod masonry;

use bevy::{camera::Exposure, math::bounding::Aabb3d, prelude::*};

use super::diorama::{
    harbour, keeper,
    parts::{Parts, Site, at, turned},
    plants,
};

pub use self::fire::flicker;

pub const EYE: Vec3 = Vec3::new(0.9, 2.9, 6.2);
pub const TARGET: Vec3 = Vec3::new(0.0, 1.15, -1.0);
/// It shines in through the door.
pub const TOWARDS_SUN: Vec3 = Vec3::new(0.3, 0.5, -0.8);

pub fn bounds() -> Aabb3d {
    Aabb3d::new(Vec3::new(0.0, 2.3, 0.0), Vec3::new(5.5, 2.3, 5.0))
}

/// The little light that is left indoors.
pub fn ambient() -> GlobalAmbientLight {
    GlobalAmbientLight {
        color: Color::srgb(0.7, 0.8, 1.0),
        brightness: 0.025 / Exposure::default().exposure(),
        ..default()
    }
}

/// Spawns everything but the sun and the camera, and returns its root.
pub fn spawn(world: &mut World) -> Entity {
    let mut site = Site::new(world, "Vault");
    masonry::spawn(&mut site);
    build_outside(&mut site);

    fire::torch(&mut site, turned(-1.9, 1.9, -3.2, 0.0));
    fire::torch(&mut site, turned(4.55, 1.9, -0.9, -1.57));
    fire::brazier(&mut site, at(-2.1, 0.0, 1.5));
    loot::crystal(&mut site, at(-3.5, 0.0, -2.3));
    loot::hoard(&mut site, turned(-1.0, 0.0, -1.7, 0.2));
    loot::table(&mut site, turned(3.0, 0.0, 2.0, -0.4));
    loot::arms(&mut site, turned(3.7, 0.0, -2.6, -0.4));
    loot::banner(&mut site, at(-0.45, 2.25, -3.78));
    site.place("Cargo", harbour::cargo(), turned(-4.2, 0.0, 0.6, 0.9));

    let waving = keeper::Gait {
        waving: 1.0,
        ..default()
    };
    let hero = turned(0.35, 0.0, 0.9, -0.15);
    keeper::spawn(&mut site, waving, hero);
    fire::blob_shadow(&mut site, hero);
    // A lantern that the viewer holds.
    let aim = Transform::from_xyz(-1.2, 2.8, 4.6).looking_at(hero.translation + Vec3::Y, Vec3::Y);
    site.spawn((fire::lantern(), aim));
    site.root
}

fn build_outside(site: &mut Site) {
    let mut hills = Parts::default();
    hills
        .block(
            vec3(30.0, 0.2, 9.0),
            Color::srgb(0.55, 0.76, 0.36),
            vec3(0.0, -0.21, -8.9),
        )
        .ball(
            vec3(7.0, 1.0, 2.5),
            Color::srgb(0.42, 0.66, 0.42),
            vec3(0.0, -0.3, -13.0),
        );
    site.place("Hills", hills, at(0.0, 0.0, 0.0));
    site.place("Cypress", plants::cypress(2.2), at(1.3, 0.1, -10.0));
    site.place("Bush", plants::bush(), at(3.0, 0.1, -7.5));
}
