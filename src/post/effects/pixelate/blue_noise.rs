//! A tile of blue noise, by the last two phases of Robert Ulichney's void-and-cluster method (1993).

use std::sync::LazyLock;

use bevy::{
    asset::{RenderAssetUsages, uuid_handle},
    image::ToExtents,
    math::FloatOrd,
    prelude::*,
    render::render_resource::{TextureDimension, TextureFormat},
};

use super::settings::{DitherPattern, Pixelate};

pub(super) const IMAGE: Handle<Image> = uuid_handle!("5e1b9d70-c4a8-4f26-93e7-08d6a2c5b14f");
const SIDE: i32 = 64;

/// The radius and σ, in texels, of the Gaussian with which a dot repels others.
const REACH: i32 = 6;
const SPREAD: f32 = 1.6;

static RANKS: LazyLock<Vec<u8>> = LazyLock::new(ranks);

pub(super) fn make_when_wanted(users: Query<&Pixelate>, mut images: ResMut<Assets<Image>>) {
    let is_wanted = users
        .iter()
        .any(|it| it.pattern == DitherPattern::BlueNoise);
    if !is_wanted && images.contains(&IMAGE) {
        images.remove(&IMAGE);
    } else if is_wanted && !images.contains(&IMAGE) {
        let (size, format) = (
            UVec2::splat(SIDE as u32).to_extents(),
            TextureFormat::R8Unorm,
        );
        let new = Image::new(
            size,
            TextureDimension::D2,
            RANKS.clone(),
            format,
            RenderAssetUsages::all(),
        );
        // Inserting fails only for an id that has been dropped.
        _ = images.insert(&IMAGE, new);
    }
}

/// Places each dot in the largest remaining void. A texel's value is the order in which it was filled.
fn ranks() -> Vec<u8> {
    let count = (SIDE * SIDE) as usize;
    // Break ties at random, or the dots would form a lattice.
    let jitter = |it: usize| {
        ((it * it) as u32)
            .wrapping_mul(0x9e37_79b9)
            .rotate_left(11)
            .wrapping_mul(0x85eb_ca6b)
    };
    let mut crowding = Vec::from_iter((0..count).map(|it| jitter(it) as f32 * 1e-12));
    let mut ranks = vec![0; count];
    for turn in 0..count {
        let void = (0..count)
            .min_by_key(|&it| FloatOrd(crowding[it]))
            .unwrap_or(0);
        (ranks[void], crowding[void]) = ((turn * 256 / count) as u8, f32::INFINITY);
        let dot = ivec2(void as i32 % SIDE, void as i32 / SIDE);
        for offset in (-REACH..=REACH).flat_map(|y| (-REACH..=REACH).map(move |x| ivec2(x, y))) {
            let near = (dot + offset).rem_euclid(IVec2::splat(SIDE));
            let weight = (-offset.length_squared() as f32 / (2.0 * SPREAD * SPREAD)).exp();
            crowding[(near.y * SIDE + near.x) as usize] += weight;
        }
    }
    ranks
}
