//! Sea, sand and rock.

use std::f32::consts::{PI, TAU};

use bevy::prelude::*;

use super::parts::*;

const DEEP: Color = Color::srgb(0.22, 0.58, 0.8);
const SAND: Color = Color::srgb(0.96, 0.87, 0.66);
const ROCK: Color = Color::srgb(0.76, 0.66, 0.58);
const GRASS: Color = Color::srgb(0.6, 0.77, 0.36);

pub fn sea(radius: f32) -> Parts {
    let mut sea = Parts::default();
    let disc = sheet(96, 4, |u, v| round(u) * radius * (1.0 - v));
    sea.add(disc, DEEP, at(0.0, 0.0, 0.0));
    sea
}

pub fn far_isles() -> Parts {
    let mut isles = Parts::default();
    for (seed, (x, z, size)) in
        (7..).zip([(-21.0, -17.0, 3.4), (-17.0, -20.0, 2.0), (13.5, -25.0, 2.6)])
    {
        isles.add(
            boulder(seed),
            Color::srgb(0.56, 0.7, 0.72),
            at(x, 0.0, z).with_scale(vec3(1.7, 0.8, 1.0) * size),
        );
    }
    isles
}

/// An uneven closed curve of about these radii.
fn coast(radii: Vec2, u: f32, seed: u32) -> Vec3 {
    let wave = |count: f32| (u.fract() * TAU * count + 3.0 * dice(seed, count as u32)).sin();
    round(u)
        * vec3(radii.x, 0.0, radii.y)
        * (1.0 + 0.04 * wave(3.0) + 0.035 * wave(5.0) + 0.015 * wave(11.0))
}

/// A beach, which runs on under the water.
pub fn shore(radii: Vec2) -> Parts {
    let mut shore = Parts::default();
    let seabed = sheet(96, 1, |u, v| {
        coast(radii + 3.4 * (1.0 - v), u, 4) - Vec3::Y * 1.3 * (1.0 - v)
    });
    shore.add(seabed, SAND, at(0.0, 0.0, 0.0));
    let beach = sheet(96, 8, |u, v| {
        coast(radii, u, 4) * (1.0 - v * v) + Vec3::Y * 0.4 * (1.0 - (1.0 - v).powi(2))
    });
    shore.add(beach, SAND, at(0.0, 0.0, 0.0));
    shore
}

/// A cliff with grass on top.
pub fn terrace(radii: Vec2, height: f32, seed: u32) -> Parts {
    let (sides, rows) = ((radii.element_sum() * 3.4) as u32, height.ceil() as u32 + 1);
    let cliff = sheet(sides, rows, |u, v| {
        let corner =
            (u * sides as f32).round() as u32 % sides + sides * (v * rows as f32).round() as u32;
        let rough = dice(corner, seed) * f32::from(v < 0.99);
        coast(radii + 0.4 * (1.0 - v) + 0.22 * rough - 0.08, u, seed)
            + Vec3::Y * (v * (height - 0.12) + 0.15 * rough * v)
    });
    let mut terrace = Parts::default();
    terrace
        .add(faceted(cliff), ROCK, at(0.0, 0.0, 0.0))
        .add(
            sheet(sides, 1, |u, v| coast(radii, u, seed) + Vec3::Y * 0.16 * v),
            GRASS.darker(0.06),
            at(0.0, height - 0.16, 0.0),
        )
        .add(
            sheet(sides, 1, |u, v| coast(radii, u, seed) * (1.0 - v)),
            GRASS,
            at(0.0, height, 0.0),
        );
    terrace
}

fn boulder(seed: u32) -> Mesh {
    faceted(sheet(7, 4, |u, v| {
        let corner = (u * 7.0).round() as u32 % 7 + 7 * (v * 4.0).round() as u32;
        let (out, down) = (v * PI).sin_cos();
        let rough = dice(corner, seed) * out;
        round(u.fract() + v * 0.3) * out.max(0.0) * (1.0 + 0.2 * rough)
            + Vec3::Y * (0.15 * rough - 0.9 * down)
    }))
}

pub fn rock(size: f32, seed: u32) -> Parts {
    let mut rock = Parts::default();
    rock.add(
        boulder(seed),
        ROCK,
        Transform::from_scale(Vec3::splat(size)),
    );
    rock
}
