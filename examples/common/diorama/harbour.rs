//! The quay, its crane, and the boats.

use std::f32::consts::{FRAC_PI_2, PI, TAU};

use bevy::{light::NotShadowCaster, prelude::*};

use super::{buildings::glass, parts::*};

const STEEL: Color = Color::srgb(0.66, 0.7, 0.75);
const YELLOW: Color = Color::srgb(0.98, 0.76, 0.2);

/// Courses of stone under a paved top.
pub fn quay(size: Vec3) -> Parts {
    const STONES: u32 = 9;
    let (stone, course) = (size.x / STONES as f32, (size.y - 0.14) / 2.0);
    let mut quay = Parts::default();
    quay.block(
        size.with_y(0.14) + vec3(0.2, 0.0, 0.2),
        STONE,
        Vec3::Y * (size.y - 0.14),
    );
    for row in 0..2 {
        for index in 0..STONES - row {
            let x = (index as f32 + 0.5 + 0.5 * row as f32) * stone - size.x / 2.0;
            let color = STONE.darker(0.16 + 0.07 * dice(index, row));
            quay.block(
                vec3(stone - 0.06, course - 0.04, size.z),
                color,
                vec3(x, (1 - row) as f32 * course + 0.04, 0.0),
            );
        }
    }
    quay.block(size - vec3(0.3, 0.1, 0.2), STONE.darker(0.35), Vec3::ZERO);
    quay
}

/// It runs along +Z.
pub fn pier(length: f32, height: f32) -> Parts {
    const PLANK: f32 = 0.3;
    let mut pier = Parts::default();
    for index in 0..(length / PLANK) as u32 {
        let foot = vec3(
            0.05 * dice(index, 1),
            height - 0.08,
            (index as f32 + 0.5) * PLANK,
        );
        pier.block(
            vec3(1.5, 0.08, PLANK - 0.04),
            WOOD.lighter(0.04 * dice(index, 2)),
            foot,
        );
    }
    for x in [-0.72, 0.72] {
        pier.beam(
            0.12,
            DARK_WOOD,
            vec3(x * 0.8, height - 0.14, 0.0),
            vec3(x * 0.8, height - 0.14, length),
        );
        for z in [0.5, length / 2.0 + 0.15, length - 0.2] {
            pier.rod(0.1, DARK_WOOD, vec3(x, -0.1, z), vec3(x, height + 0.3, z));
        }
    }
    pier
}

/// A spoked wheel that faces +Z.
pub fn gear(radius: f32, teeth: u32, color: Color) -> Parts {
    let mut gear = Parts::default();
    gear.add(
        Extrusion::new(Annulus::new(radius * 0.68, radius), 0.14),
        color,
        at(0.0, 0.0, 0.0),
    )
    .rod(radius * 0.22, NAVY, Vec3::Z * -0.5, Vec3::Z * 0.12);
    let spin = |turns: f32| Transform::from_rotation(Quat::from_rotation_z(turns * TAU));
    for tooth in 0..teeth {
        gear.add(
            Cuboid::new(0.11, 0.16, 0.13),
            color,
            spin(tooth as f32 / teeth as f32) * at(0.0, radius + 0.03, 0.0),
        );
    }
    for spoke in 0..3 {
        gear.add(
            Cuboid::new(radius * 0.14, radius * 1.5, 0.08),
            color,
            spin(spoke as f32 / 6.0),
        );
    }
    gear
}

/// The jib points along -X.
pub fn crane() -> Parts {
    let (tip, mast) = (vec3(-2.3, 2.0, 0.0), vec3(0.3, 1.55, 0.0));
    let mut crane = Parts::default();
    crane
        .rod(0.6, NAVY, Vec3::ZERO, Vec3::Y * 0.14)
        .block(vec3(0.8, 0.7, 0.55), RED, Vec3::Y * 0.14)
        .beam(0.14, RED, mast.with_y(0.5), mast)
        .beam(0.17, RED, vec3(-0.2, 0.45, 0.0), tip)
        .rod(0.02, NAVY, mast, tip)
        .rod(0.02, NAVY, tip, tip.with_y(0.8))
        .rod(0.16, STEEL, tip - Vec3::Z * 0.12, tip + Vec3::Z * 0.12)
        .join(gear(0.48, 14, YELLOW), at(0.12, 0.78, 0.42))
        .join(gear(0.22, 7, STEEL), at(-0.58, 0.48, 0.42))
        .join(wooden_crate(), turned(tip.x, 0.25, 0.0, 0.5));
    crane
}

pub fn wooden_crate() -> Parts {
    let mut wooden = Parts::default();
    wooden.block(Vec3::splat(0.5), WOOD, Vec3::Y * 0.02);
    for y in [0.0, 0.46] {
        wooden.block(vec3(0.57, 0.09, 0.57), WOOD.darker(0.1), Vec3::Y * y);
    }
    wooden.beam(
        0.07,
        WOOD.darker(0.1),
        vec3(-0.22, 0.06, 0.25),
        vec3(0.22, 0.5, 0.25),
    );
    wooden
}

pub fn cargo() -> Parts {
    let mut cargo = Parts::default();
    cargo.join(wooden_crate(), turned(0.0, 0.0, 0.0, -0.2));
    for foot in [vec3(0.65, 0.0, 0.25), vec3(0.85, 0.0, -0.25)] {
        let staves = sheet(20, 6, |u, v| {
            round(u) * (0.19 + 0.05 * (v * PI).sin()) + Vec3::Y * 0.56 * v
        });
        cargo
            .add(staves, WOOD.darker(0.08), Transform::from_translation(foot))
            .rod(0.19, WOOD, foot, foot + Vec3::Y * 0.55);
        for y in [0.12, 0.4] {
            cargo.rod(0.238, NAVY, foot + Vec3::Y * y, foot + Vec3::Y * (y + 0.04));
        }
    }
    cargo
}

/// A pane that keeps the wind off a bench.
pub fn glass_screen(site: &mut Site, place: Transform) {
    let mut frame = Parts::default();
    frame
        .block(vec3(1.1, 0.07, 0.36), RED, vec3(0.0, 0.3, -0.6))
        .block(vec3(1.1, 0.22, 0.06), RED, vec3(0.0, 0.48, -0.8));
    for side in [-1.0, 1.0] {
        frame
            .block(vec3(0.07, 1.05, 0.07), NAVY, Vec3::X * side * 0.66)
            .block(vec3(0.07, 0.3, 0.3), NAVY, vec3(side * 0.45, 0.0, -0.6));
    }
    site.place("Bench", frame, place);
    let pane = site.place_with(
        "Glass",
        Cuboid::new(1.25, 0.85, 0.02).into(),
        glass(),
        place * at(0.0, 0.55, 0.0),
    );
    site.world.entity_mut(pane).insert(NotShadowCaster);
}

/// Where a boat lies in still water.
#[derive(Component)]
pub struct Afloat(Transform);

/// The bow points along +X.
pub fn launch(site: &mut Site, has_sail: bool, place: Transform) {
    // u runs from stern to bow, and v from one side under the keel to the other.
    let hull = |u: f32, v: f32| {
        let (down, across) = (v * PI).sin_cos();
        let full = (1.0 - (2.0 * u - 1.0).powi(2)).max(0.0);
        vec3(
            u * 3.0 - 1.5,
            0.62 - 0.22 * full - 0.62 * down * full.powf(0.3),
            -0.6 * across * full.powf(0.7),
        )
    };
    let mut boat = Parts::default();
    boat.add(
        sheet(24, 12, hull),
        if has_sail { RED } else { WHITE },
        at(0.0, 0.0, 0.0),
    )
    .add(
        sheet(24, 2, |u, v| hull(u, 1.0).lerp(hull(u, 0.0), v)),
        WOOD,
        at(0.0, -0.03, 0.0),
    );
    for side in [0.0, 1.0] {
        let rail =
            |u: f32, v: f32| hull(v, side) + Quat::from_rotation_z(-FRAC_PI_2) * round(u) * 0.05;
        boat.add(
            sheet(8, 24, rail),
            if has_sail { WHITE } else { NAVY },
            at(0.0, 0.0, 0.0),
        );
    }
    if has_sail {
        let (foot, top) = (vec3(0.25, 0.75, 0.0), vec3(0.25, 3.0, 0.0));
        let clew = vec3(-1.35, 0.8, 0.25);
        boat.rod(0.04, DARK_WOOD, foot.with_y(0.3), top + Vec3::Y * 0.2)
            .rod(0.03, DARK_WOOD, foot, clew);
        for (corner, color) in [(clew, WHITE), (vec3(1.45, 0.7, 0.0), YELLOW)] {
            let foot = foot.lerp(corner, 0.06);
            let sail = |u: f32, v: f32| {
                foot.lerp(corner, u).lerp(top, v) + Vec3::Z * 0.28 * (u * PI).sin() * (1.0 - v)
            };
            boat.add(sheet(10, 8, sail), color, at(0.0, 0.0, 0.0)).add(
                sheet(10, 8, |u, v| sail(1.0 - u, v)),
                color,
                at(0.0, 0.0, -0.01 * (corner.x - foot.x).signum()),
            );
        }
    } else {
        for x in [-0.5, 0.4] {
            boat.block(vec3(0.25, 0.07, 1.0), DARK_WOOD, vec3(x, 0.42, 0.0));
        }
        boat.rod(0.035, WOOD, vec3(-0.3, 0.62, -0.1), vec3(0.7, 0.0, 1.5));
    }
    let boat = site.place("Boat", boat, place);
    site.world.entity_mut(boat).insert(Afloat(place));
}

pub fn rock_boats(mut boats: Query<(&mut Transform, &Afloat)>, time: Res<Time>) {
    for (mut place, Afloat(still)) in &mut boats {
        let swell = time.elapsed_secs() * 1.3 + still.translation.x;
        *place = *still
            * at(0.0, 0.03 * swell.cos(), 0.0)
                .with_rotation(Quat::from_rotation_x(0.06 * swell.sin()));
    }
}
