//! The showcase's own scene: a harbour island, built from code.

pub mod buildings;
pub mod flag;
pub mod harbour;
pub mod keeper;
pub mod land;
pub mod parts;
pub mod plants;
pub mod statue;

use bevy::{math::bounding::Aabb3d, prelude::*};
use bevy_stylize::Water;

use self::parts::{Site, at, turned};

pub const EYE: Vec3 = Vec3::new(3.7, 5.6, 15.2);
pub const TARGET: Vec3 = Vec3::new(0.0, 2.35, 0.0);
pub const TOWARDS_SUN: Vec3 = Vec3::new(-0.5, 0.8, 0.6);
pub const SKY: Color = Color::srgb(0.66, 0.83, 0.95);

/// The heights of the town, the hill behind it and the lighthouse's crag.
const TOWN: f32 = 0.9;
const HILL: f32 = 2.0;
const CRAG: f32 = 2.2;

/// What casts shadows. The sea reaches further.
pub fn bounds() -> Aabb3d {
    Aabb3d::new(Vec3::new(0.0, 3.0, 0.5), Vec3::new(9.0, 4.0, 7.0))
}

/// Moves the keeper, the flag, the boats and the beacon.
pub fn plugin(app: &mut App) {
    app.add_systems(
        Update,
        (
            keeper::pose,
            flag::flutter,
            harbour::rock_boats,
            buildings::sweep_beacon,
        ),
    );
}

/// Spawns everything but the sun and the camera, and returns its root.
pub fn spawn(world: &mut World) -> Entity {
    let mut site = Site::new(world, "Harbour");
    sea(&mut site, 42.0);
    site.place("Isles", land::far_isles(), at(0.0, 0.0, 0.0));
    site.place("Shore", land::shore(vec2(8.3, 4.6)), at(0.0, 0.0, -1.0));
    site.place(
        "Town",
        land::terrace(vec2(7.2, 3.7), TOWN, 1),
        at(-0.2, 0.0, -1.3),
    );
    site.place(
        "Hill",
        land::terrace(vec2(3.6, 1.7), HILL, 2),
        at(-2.7, 0.0, -3.9),
    );
    site.place(
        "Crag",
        land::terrace(vec2(2.5, 2.2), CRAG, 3),
        at(4.7, 0.0, -2.1),
    );
    for (seed, (x, z, size)) in (0..).zip([
        (7.8, 0.6, 0.9),
        (8.8, -0.6, 0.55),
        (3.6, 3.5, 0.4),
        (-7.8, 1.6, 0.7),
        (-6.9, 2.7, 0.4),
    ]) {
        site.place("Rock", land::rock(size, seed), at(x, 0.15, z));
    }
    build_town(&mut site);
    build_harbour(&mut site);
    site.root
}

pub fn sea(site: &mut Site, radius: f32) {
    let sea = site.place("Sea", land::sea(radius), at(0.0, 0.0, 0.0));
    site.world.entity_mut(sea).insert(Water);
}

fn build_town(site: &mut Site) {
    use buildings::{BLUE, CREAM, OCHRE, ROSE, house};
    house(
        site,
        ROSE,
        vec3(2.0, 1.5, 1.8),
        turned(-4.9, TOWN, -0.6, 0.3),
        true,
    );
    house(
        site,
        CREAM,
        vec3(1.8, 2.5, 1.8),
        turned(-2.5, TOWN, -0.9, 0.0),
        true,
    );
    house(
        site,
        OCHRE,
        vec3(2.2, 1.7, 1.8),
        turned(0.0, TOWN, -1.2, -0.25),
        true,
    );
    house(
        site,
        BLUE,
        vec3(1.7, 1.9, 1.6),
        turned(-4.5, HILL, -3.8, 0.2),
        false,
    );
    buildings::lighthouse(site, turned(4.9, CRAG, -2.2, -0.2));
    site.place(
        "Steps",
        buildings::steps(CRAG - TOWN),
        turned(2.8, TOWN, -0.75, -0.75),
    );
    flag::spawn(site, at(2.95, CRAG, -2.9));
    statue::spawn(site, turned(3.6, TOWN, 1.0, 0.3));
    plants::palm(site, 2.9, turned(-6.4, TOWN, 0.1, 3.0));
    plants::palm(site, 2.2, turned(6.2, TOWN, 0.1, -0.2));
    for (x, z, height) in [(-1.9, -4.0, 3.0), (-0.9, -3.7, 2.3), (-0.1, -4.1, 2.7)] {
        site.place("Cypress", plants::cypress(height), at(x, HILL, z));
    }
    for (x, y, z) in [
        (1.6, TOWN, -0.2),
        (-3.7, TOWN, 0.3),
        (6.2, CRAG, -1.3),
        (5.4, TOWN, 0.7),
    ] {
        site.place("Bush", plants::bush(), turned(x, y, z, x));
    }
}

fn build_harbour(site: &mut Site) {
    const QUAY: f32 = TOWN + 0.06;
    site.place(
        "Quay",
        harbour::quay(vec3(7.6, QUAY, 2.6)),
        at(-1.3, 0.0, 2.0),
    );
    site.place("Pier", harbour::pier(3.0, 0.7), at(0.4, 0.0, 3.3));
    site.place("Crane", harbour::crane(), turned(-3.9, QUAY, 2.5, 0.25));
    site.place("Cargo", harbour::cargo(), at(-2.4, QUAY, 2.4));
    harbour::glass_screen(site, turned(1.6, QUAY, 2.5, 0.0));
    harbour::launch(
        site,
        true,
        turned(6.2, 0.0, 4.3, 0.1).with_scale(Vec3::splat(0.9)),
    );
    harbour::launch(
        site,
        false,
        turned(-2.3, 0.0, 5.4, -0.4).with_scale(Vec3::splat(0.7)),
    );
    keeper::spawn(
        site,
        keeper::Gait {
            waving: 1.0,
            ..default()
        },
        turned(0.45, 0.7, 5.5, 0.25),
    );
}

/// A sun whose E is 1, and ambient light of 0.2.
pub fn daylight() -> (DirectionalLight, GlobalAmbientLight) {
    let exposure = bevy::camera::Exposure::default().exposure();
    (
        DirectionalLight {
            illuminance: std::f32::consts::PI / exposure,
            shadow_maps_enabled: true,
            ..default()
        },
        GlobalAmbientLight {
            brightness: 0.2 / exposure,
            ..default()
        },
    )
}
