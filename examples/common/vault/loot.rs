//! Gold, steel, glass and a magic crystal. Nothing here is set up for any look.

use std::f32::consts::{FRAC_PI_2, PI};

use bevy::{light::NotShadowCaster, prelude::*};

use super::super::diorama::parts::{
    DARK_WOOD, Parts, STONE, Site, WOOD, at, dice, faceted, matte, round, sheet, texture,
};
use super::fire::{glowing, lamp};

const GOLD: Color = Color::srgb(1.0, 0.8, 0.3);
const STEEL: Color = Color::srgb(0.8, 0.83, 0.88);

fn place_metal(site: &mut Site, name: &'static str, parts: Parts, place: Transform) {
    let metal = StandardMaterial {
        metallic: 1.0,
        perceptual_roughness: 0.32,
        ..default()
    };
    site.place_with(name, parts.into_mesh(), metal, place);
}

/// Turned on a lathe, through these radii and heights.
fn lathe(profile: &[[f32; 2]]) -> Mesh {
    let spline = CubicCardinalSpline::new_catmull_rom(profile.iter().copied().map(Vec2::from));
    let curve = spline.to_curve().expect("a profile has two points or more");
    let spans = profile.len() as u32 - 1;
    sheet(24, 4 * spans, |u, v| {
        let point = curve.position(v * spans as f32);
        round(u) * point.x.max(0.0) + Vec3::Y * point.y
    })
}

fn goblet() -> Mesh {
    lathe(&[
        [0.15, 0.0],
        [0.04, 0.06],
        [0.035, 0.2],
        [0.15, 0.3],
        [0.18, 0.48],
        [0.15, 0.47],
        [0.0, 0.3],
    ])
}

/// An open chest that spills its coins.
pub fn hoard(site: &mut Site, place: Transform) {
    let (mut chest, mut gold) = (Parts::default(), Parts::default());
    let lid = at(0.0, 0.95, -0.5).with_rotation(Quat::from_rotation_x(-0.25));
    chest
        .block(vec3(1.3, 0.62, 0.8), DARK_WOOD, Vec3::ZERO)
        .add(Cuboid::new(1.3, 0.72, 0.14), DARK_WOOD, lid);
    for x in [-0.5, 0.5] {
        gold.block(vec3(0.13, 0.64, 0.84), GOLD, Vec3::X * x).add(
            Cuboid::new(0.13, 0.76, 0.18),
            GOLD,
            lid * at(x, 0.0, 0.0),
        );
    }
    gold.ball(vec3(0.1, 0.12, 0.05), GOLD, vec3(0.0, 0.45, 0.41))
        .ball(vec3(0.58, 0.24, 0.35), GOLD, vec3(0.0, 0.6, 0.0))
        .ball(vec3(0.55, 0.2, 0.36), GOLD, vec3(-0.45, 0.0, 0.8))
        .add(goblet(), GOLD, at(0.7, 0.04, 0.8));
    let urn = [
        [0.16, 0.0],
        [0.14, 0.08],
        [0.32, 0.42],
        [0.26, 0.66],
        [0.12, 0.8],
        [0.2, 0.94],
        [0.0, 0.86],
    ];
    gold.add(lathe(&urn), GOLD, at(-1.15, 0.04, 0.1));
    for coin in 0..26 {
        let spot = vec2(dice(coin, 1), dice(coin, 2));
        let height = 1.0 - spot.length_squared().min(1.0);
        let at = match coin % 2 {
            0 => vec3(0.5 * spot.x, 0.68 + 0.18 * height, 0.28 * spot.y),
            _ => vec3(
                0.75 * spot.x - 0.4,
                0.07 + 0.15 * height * height,
                0.5 * spot.y + 0.9,
            ),
        };
        let tilt = Quat::from_scaled_axis(vec3(dice(coin, 3) + 0.4, 0.0, dice(coin, 4)) * 0.5);
        gold.add(
            Cylinder::new(0.085, 0.025).mesh().resolution(14),
            GOLD,
            Transform::from_translation(at).with_rotation(tilt),
        );
    }
    site.place("Chest", chest, place);
    place_metal(site, "Gold", gold, place);
}

/// A suit of armour on a stand, with its sword and shield.
pub fn arms(site: &mut Site, place: Transform) {
    let (mut stand, mut steel) = (Parts::default(), Parts::default());
    stand
        .block(vec3(0.7, 0.12, 0.6), DARK_WOOD, Vec3::ZERO)
        .rod(0.05, DARK_WOOD, Vec3::ZERO, Vec3::Y)
        .block(vec3(0.3, 0.045, 0.1), Color::BLACK, vec3(0.0, 1.8, 0.17))
        .ball(
            vec3(0.05, 0.14, 0.2),
            Color::srgb(0.85, 0.2, 0.2),
            vec3(0.0, 2.08, -0.03),
        );
    let cuirass = [
        [0.36, 0.75],
        [0.25, 1.0],
        [0.34, 1.35],
        [0.26, 1.56],
        [0.1, 1.62],
    ];
    let upright = Quat::from_rotation_x(FRAC_PI_2 - 0.25);
    let blade = faceted(Cone::new(0.11, 1.1).mesh().resolution(4).build());
    steel
        .add(lathe(&cuirass), STEEL, at(0.0, 0.0, 0.0))
        .ball(vec3(0.21, 0.24, 0.22), STEEL, Vec3::Y * 1.8)
        .ball(Vec3::splat(0.18), STEEL, vec3(-0.38, 1.46, 0.0))
        .ball(Vec3::splat(0.18), STEEL, vec3(0.38, 1.46, 0.0))
        .add(
            lathe(&[[0.42, 0.0], [0.3, 0.08], [0.0, 0.14]]),
            STEEL,
            at(0.15, 0.44, 0.5).with_rotation(upright),
        )
        .ball(Vec3::splat(0.1), GOLD, vec3(0.15, 0.47, 0.61))
        .add(
            blade,
            STEEL,
            at(-0.6, 0.55, 0.3)
                .with_rotation(Quat::from_rotation_x(PI))
                .with_scale(vec3(1.0, 1.0, 0.3)),
        )
        .rod(0.035, GOLD, vec3(-0.8, 1.1, 0.3), vec3(-0.4, 1.1, 0.3))
        .rod(0.03, GOLD, vec3(-0.6, 1.1, 0.3), vec3(-0.6, 1.36, 0.3));
    site.place("Stand", stand, place);
    place_metal(site, "Armour", steel, place);
}

/// With flasks of glass on it.
pub fn table(site: &mut Site, place: Transform) {
    const TOP: f32 = 0.8;
    let mut table = Parts::default();
    table.block(vec3(1.6, 0.1, 0.85), WOOD, Vec3::Y * (TOP - 0.1));
    for (x, z) in [(-0.68, -0.3), (-0.68, 0.3), (0.68, -0.3), (0.68, 0.3)] {
        table.block(vec3(0.12, TOP - 0.1, 0.12), DARK_WOOD, vec3(x, 0.0, z));
    }
    table.rod(
        0.045,
        STONE,
        vec3(0.58, TOP, -0.15),
        vec3(0.58, TOP + 0.25, -0.15),
    );
    site.place("Table", table, place);
    let wick = place * at(0.58, TOP + 0.32, -0.15).with_scale(vec3(1.0, 2.0, 1.0));
    site.place_with(
        "Candle",
        Sphere::new(0.03).into(),
        glowing(LinearRgba::rgb(9.0, 4.5, 0.8)),
        wick,
    );
    site.spawn((
        lamp(Color::srgb(1.0, 0.85, 0.62), 0.7),
        place * at(0.5, TOP + 0.8, 0.4),
    ));

    let flask = [
        [0.1, 0.0],
        [0.21, 0.12],
        [0.2, 0.3],
        [0.06, 0.44],
        [0.055, 0.58],
        [0.08, 0.62],
    ];
    for (x, size, potion) in [
        (-0.42, 1.0, Color::srgb(0.9, 0.15, 0.25)),
        (0.12, 0.75, Color::srgb(0.25, 0.8, 0.3)),
    ] {
        let place = place * at(x, TOP, 0.1).with_scale(Vec3::splat(size));
        let glass = StandardMaterial {
            specular_transmission: 1.0,
            perceptual_roughness: 0.08,
            thickness: 0.03,
            ..Color::srgb(0.85, 0.95, 1.0).into()
        };
        let liquid = lathe(&[
            [0.08, 0.02],
            [0.17, 0.1],
            [0.18, 0.2],
            [0.16, 0.22],
            [0.0, 0.22],
        ]);
        site.place_with("Potion", liquid, matte(potion), place);
        site.place_with("Flask", lathe(&flask), glass, place);
    }
}

pub fn crystal(site: &mut Site, place: Transform) {
    let mut altar = Parts::default();
    altar
        .block(vec3(1.0, 0.2, 1.0), STONE, Vec3::ZERO)
        .rod(0.28, STONE, Vec3::ZERO, Vec3::Y * 0.8)
        .block(vec3(0.8, 0.16, 0.8), STONE, Vec3::Y * 0.8);
    site.place("Altar", altar, place);
    let gem = faceted(sheet(6, 2, |u, v| {
        round(u) * 0.26 * (1.0 - (2.0 * v - 1.0).abs()) + Vec3::Y * (v - 0.5)
    }));
    let material = StandardMaterial {
        base_color: Color::srgb(0.3, 0.7, 0.9),
        ..glowing(LinearRgba::rgb(0.1, 1.3, 2.6))
    };
    let gem = site.place_with("Crystal", gem, material, place * at(0.0, 1.62, 0.0));
    site.world.entity_mut(gem).insert(NotShadowCaster);
    site.spawn((
        lamp(Color::srgb(0.25, 0.7, 1.0), 3.4),
        place * at(0.1, 1.6, 0.45),
    ));
}

/// Its skull is only in its texture.
pub fn banner(site: &mut Site, place: Transform) {
    let emblem = texture(256, |uv| {
        let p = vec2((uv.x - 0.5).abs(), (0.58 - uv.y) * 1.5);
        let is_bone = p.length() < 0.27 || p.x < 0.15 && (0.0..0.37).contains(&p.y);
        let is_hole = p.distance(vec2(0.11, 0.02)) < 0.07
            || (0.11..0.19).contains(&p.y) && p.x < (p.y - 0.11) * 0.45
            || p.y > 0.27 && (p.x - 0.05).abs() < 0.012;
        match () {
            () if is_bone && !is_hole => Srgba::rgb(0.95, 0.92, 0.82),
            () if is_bone => Srgba::rgb(0.1, 0.08, 0.14),
            () if (0.4..0.45).contains(&p.x) => Srgba::rgb(0.9, 0.72, 0.3),
            () => Srgba::rgb(0.22, 0.28, 0.6),
        }
    });
    let cloth = sheet(16, 8, |u, v| {
        let point = 0.25 * (1.0 - v) * (2.0 * u - 1.0).abs();
        vec3(
            1.1 * (u - 0.5),
            1.7 * (v - 0.5) + point,
            0.06 + 0.025 * (u * 14.0).sin() * (1.0 - v),
        )
    });
    let material = StandardMaterial {
        base_color_texture: Some(site.world.add_asset(emblem)),
        ..matte(Color::WHITE)
    };
    site.place_with("Banner", cloth, material, place);
    let mut pole = Parts::default();
    pole.rod(
        0.035,
        DARK_WOOD,
        vec3(-0.68, 0.86, 0.07),
        vec3(0.68, 0.86, 0.07),
    );
    site.place("Pole", pole, place);
}
