//! The level, and where one can walk in it.

use bevy::{light::CascadeShadowConfigBuilder, prelude::*};

use crate::common::diorama::{
    self,
    buildings::{self, house},
    harbour, land,
    parts::{Site, at, turned},
    plants, statue,
};
use crate::nature;

/// The height of the grass.
pub const GROUND: f32 = 0.9;
pub const LAWN: Vec2 = vec2(8.0, 5.2);

pub fn plugin(app: &mut App) {
    app.add_systems(Startup, build);
}

/// A circle that cannot be entered.
#[derive(Component)]
pub struct Obstacle(Vec2, f32);

fn build(world: &mut World) {
    let (sun, ambient) = diorama::daylight();
    world.insert_resource(ambient);
    let shadows = CascadeShadowConfigBuilder {
        num_cascades: 1,
        maximum_distance: 24.0,
        ..default()
    }
    .build();
    world.spawn((
        sun,
        shadows,
        Transform::IDENTITY.looking_to(-diorama::TOWARDS_SUN, Vec3::Y),
    ));

    let mut site = Site::new(world, "Island");
    diorama::sea(&mut site, 200.0);
    site.place("Shore", land::shore(LAWN + 2.4), at(0.0, 0.0, 0.0));
    site.place(
        "Lawn",
        land::terrace(LAWN + 1.0, GROUND, 1),
        at(0.0, 0.0, 0.0),
    );
    // Each thing stands on the grass, and blocks a circle of it.
    let plot = |site: &mut Site, x: f32, z: f32, radius: f32| {
        site.spawn(Obstacle(vec2(x, z), radius));
        turned(x, GROUND, z, -0.08 * x)
    };
    for (x, z, walls) in [
        (-4.2, -2.9, buildings::ROSE),
        (-1.0, -3.8, buildings::CREAM),
    ] {
        let place = plot(&mut site, x, z, 1.55);
        house(&mut site, walls, vec3(2.1, 1.7, 1.8), place, true);
    }
    let place = plot(&mut site, 4.0, -3.2, 1.4);
    buildings::lighthouse(&mut site, place);
    let place = plot(&mut site, 2.6, 0.4, 0.85);
    statue::spawn(&mut site, place);
    for (x, z) in [(-6.6, 0.4), (6.6, -0.4)] {
        let place = plot(&mut site, x, z, 0.4);
        plants::palm(&mut site, 2.6, place);
    }
    let place = plot(&mut site, -3.4, 1.6, 1.0);
    site.place("Cargo", harbour::cargo(), place * at(-0.4, 0.0, 0.0));
    for (x, z) in [(1.4, -3.6), (5.2, 2.8), (-5.4, 3.2)] {
        let place = plot(&mut site, x, z, 0.7);
        site.place("Bush", plants::bush(), place);
    }
    for (x, z) in [(-6.4, -2.0), (1.5, -4.7), (6.4, -2.2)] {
        let place = plot(&mut site, x, z, 0.3);
        nature::tree(&mut site, place);
    }
    let patches = [
        (-1.6, 3.9),
        (-2.7, 3.6),
        (3.0, 3.7),
        (4.6, 1.2),
        (-5.0, -0.2),
    ];
    nature::grass(&mut site, patches.map(|(x, z)| vec3(x, GROUND, z)));
}

/// The nearest place to `wanted` that is on the lawn and clear of things.
pub fn walkable(wanted: Vec2, obstacles: &Query<&Obstacle>) -> Vec3 {
    let on_lawn = (wanted / LAWN).clamp_length_max(1.0) * LAWN;
    let clear = obstacles
        .iter()
        .fold(on_lawn, |place, &Obstacle(centre, radius)| {
            centre + (place - centre).normalize_or(Vec2::Y) * place.distance(centre).max(radius)
        });
    vec3(clear.x, GROUND, clear.y)
}
