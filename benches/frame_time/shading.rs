//! Each lighting model against `StandardMaterial`.

use std::f32::consts::TAU;

use bevy::prelude::*;
use bevy_stylize::prelude::*;

use crate::{common::Fallible, race::Track};

const LOOKS: &[&str] = &[
    "standard",
    "gouraud",
    "phong",
    "blinn-phong",
    "silhouette",
    "toon",
    "mtoon",
    "gooch",
    "hatching",
    "cross-hatching",
    "stippling",
    "comic",
];

pub fn run() -> Fallible {
    let mut track = Track::new(|_| ())?;
    spawn_spheres(&mut track);
    compare(
        &mut track,
        "Twenty spheres on a floor, one sun with shadows",
    )?;
    for index in 0..8 {
        let place = Vec2::from_angle(index as f32 / 8.0 * TAU) * 4.0;
        track.app.world_mut().spawn((
            PointLight {
                color: Color::hsl(index as f32 * 45.0, 0.8, 0.6),
                intensity: 100_000.0,
                ..default()
            },
            Transform::from_xyz(place.x, 2.5, place.y),
        ));
    }
    compare(
        &mut track,
        "The same, and eight point lights that reach every pixel",
    )
}

fn compare(track: &mut Track, title: &str) -> Fallible {
    let times = track.race(title, LOOKS, |track, name| {
        // An avatar brings its own MToon, so no look has it.
        let mtoon = || Look::toon().with(Shading::from(MToon::default()));
        track
            .camera()
            .insert(Stylize(Look::named(name).unwrap_or_else(mtoon)));
    })?;
    for (name, time) in LOOKS.iter().zip(&times) {
        println!(
            "  {name:<20}{time:>7.0} ms{:>7.2} of standard",
            time / times[0]
        );
    }
    Ok(())
}

/// The floor fills the frame. Returns the spheres.
pub fn spawn_spheres(track: &mut Track) -> Vec<Entity> {
    track
        .camera()
        .insert(Transform::from_xyz(0.0, 6.0, 8.0).looking_at(Vec3::ZERO, Vec3::Y));
    let world = track.app.world_mut();
    world.spawn((
        DirectionalLight {
            shadow_maps_enabled: true,
            ..default()
        },
        Transform::from_xyz(-4.0, 8.0, 5.0).looking_at(Vec3::ZERO, Vec3::Y),
    ));
    let mut add = |mesh: Mesh, color: Color, place: Vec3| {
        let material: Handle<StandardMaterial> = world.add_asset(color);
        let mesh = world.add_asset(mesh);
        world
            .spawn((
                Mesh3d(mesh),
                MeshMaterial3d(material),
                Transform::from_translation(place),
            ))
            .id()
    };
    add(
        Plane3d::new(Vec3::Y, Vec2::splat(30.0)).into(),
        Color::srgb(0.7, 0.7, 0.65),
        Vec3::ZERO,
    );
    let spheres = (0..20).map(|index| {
        let place = vec3(
            (index % 5) as f32 * 2.0 - 4.0,
            0.7,
            (index / 5) as f32 * 2.0 - 3.0,
        );
        add(
            Sphere::new(0.7).mesh().uv(32, 18),
            Color::hsl(index as f32 * 18.0, 0.6, 0.55),
            place,
        )
    });
    spheres.collect()
}
