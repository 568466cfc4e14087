//! Palms with cut-out fronds, and clipped greenery.

use std::f32::consts::PI;

use bevy::prelude::*;
use bevy_stylize::Foliage;

use super::parts::*;

const LEAF: Color = Color::srgb(0.33, 0.62, 0.32);

/// It leans towards +X.
pub fn palm(site: &mut Site, height: f32, place: Transform) {
    let spine = |v: f32| vec2(0.3 * v * v, v) * height;
    let crown = spine(1.0).extend(0.0);
    let mut trunk = Parts::default();
    let rings = |v: f32| Vec2::splat(0.15 - 0.06 * v + 0.018 * (v * 9.0 * PI).sin().abs());
    trunk.add(tube(36, spine, rings), WOOD, at(0.0, 0.0, 0.0));
    for nut in 0..3 {
        trunk.ball(
            Vec3::splat(0.12),
            DARK_WOOD,
            crown + round(nut as f32 / 3.0) * 0.14 - Vec3::Y * 0.1,
        );
    }
    site.place("Palm", trunk, place);

    let frond = |index: u32| {
        let (way, lift) = (round(index as f32 * 0.382), 1.5 - index as f32 * 0.13);
        sheet(2, 10, |u, v| {
            let side = (u * 2.0 - 1.0) * 0.36;
            crown
                + way * 1.45 * v
                + way.cross(Vec3::Y) * side
                + Vec3::Y * (lift * v - 1.05 * v * v - 0.5 * side.abs())
        })
    };
    let mut fronds = frond(0);
    (1..9).for_each(|index| fronds.merge(&frond(index)).expect("fronds are alike"));
    let leaflets = site.world.add_asset(texture(256, leaflets));
    let material = StandardMaterial {
        base_color_texture: Some(leaflets),
        alpha_mode: AlphaMode::Mask(0.5),
        ..matte(Color::WHITE)
    };
    let fronds = site.place_with("Fronds", fronds, two_sided(material), place);
    site.world.entity_mut(fronds).insert(Foliage::Crown);
}

/// A rib along v, with pointed leaflets that sweep towards its tip.
fn leaflets(uv: Vec2) -> Srgba {
    let out = (uv.x * 2.0 - 1.0).abs() / (uv.y.powf(0.8) * PI).sin().max(0.01).powf(0.6);
    let across = ((uv.y - 0.13 * out) * 7.0).rem_euclid(1.0) * 2.0 - 1.0;
    let is_leaf = out < 1.0 && across.abs() < 1.5 * (1.0 - out);
    LEAF.to_srgba()
        .mix(&Srgba::rgb(0.56, 0.78, 0.34), uv.y)
        .with_alpha(is_leaf.into())
}

pub fn cypress(height: f32) -> Parts {
    let outline = |u: f32, v: f32| {
        let lumps = 1.0 + 0.07 * (v * 23.0 + (u.fract() * 6.0 * PI).sin() * 2.0).sin();
        round(u) * 0.44 * (v.powf(0.55) * PI).sin().max(0.0).powf(0.8) * lumps
            + Vec3::Y * (0.25 + v * height)
    };
    let mut tree = Parts::default();
    tree.add(sheet(24, 36, outline), LEAF.darker(0.05), at(0.0, 0.0, 0.0))
        .rod(0.08, DARK_WOOD, Vec3::ZERO, Vec3::Y * 0.4);
    tree
}

pub fn bush() -> Parts {
    let mut bush = Parts::default();
    for (x, z, radius) in [(0.0, 0.0, 0.36), (0.34, 0.1, 0.26), (-0.28, 0.16, 0.23)] {
        bush.ball(Vec3::splat(radius), LEAF, vec3(x, radius * 0.7, z));
    }
    bush
}
