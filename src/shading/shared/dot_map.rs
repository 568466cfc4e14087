//! Generates the lookup texture that tells `dots.wgsl` where the nearest dots are.
//!
//! Its layers are stacked vertically, and go from a sparse set of dots to that same set tiled at half the size. Red
//! and green are the offset to the layer's nearest dot, and blue and alpha to the nearest that the next layer adds.

use std::sync::LazyLock;

use bevy::{math::FloatOrd, prelude::*};

use super::nested::{Rng, cycle, gap_squared, halves};
use crate::model::*;

const SIDE: i32 = 256;
const SPARSEST_DOTS: usize = 1024;
const LAYERS: usize = 8;
const STEPS_PER_TEXEL: f32 = 12.0;
/// The largest offset that a byte can encode, in texels.
const REACH: i32 = 10;

pub const RECIPE: ImageRecipe = ImageRecipe {
    name: "a map of dots",
    sources: Vec::new(),
    setting: 0,
    make: |_, _| IMAGE.clone(),
};

static IMAGE: LazyLock<Image> = LazyLock::new(generate);

fn generate() -> Image {
    let dots = scatter();
    let count = |layer: usize| {
        (SPARSEST_DOTS as f32 * 4_f32.powf(layer as f32 / LAYERS as f32)).round() as usize
    };
    let (mut grown, mut marked) = (Nearest::new(), 0);
    let mut bytes = Vec::new();
    for layer in 0..LAYERS {
        let (have, next) = (count(layer), count(layer + 1).min(dots.len()));
        grown.mark(&dots[marked..have]);
        marked = have;
        let mut growing = Nearest::new();
        growing.mark(&dots[have..next]);
        let texels = grown.0.iter().zip(&growing.0);
        bytes.extend(texels.map(|(a, b)| {
            [a.x, a.y, b.x, b.y].map(|offset| (offset * STEPS_PER_TEXEL + 128.5) as u8)
        }));
    }
    Texels::tile(uvec2(1, LAYERS as u32) * SIDE as u32, bytes).into_image()
}

/// For each texel, the offset to the nearest dot, in texels.
struct Nearest(Vec<Vec2>);

impl Nearest {
    fn new() -> Self {
        Self(vec![Vec2::splat(REACH as f32); (SIDE * SIDE) as usize])
    }

    fn mark(&mut self, dots: &[Vec2]) {
        for dot in dots.iter().map(|dot| *dot * SIDE as f32) {
            for y in dot.y as i32 - REACH + 1..dot.y as i32 + REACH {
                for x in dot.x as i32 - REACH + 1..dot.x as i32 + REACH {
                    let offset = dot - vec2(x as f32 + 0.5, y as f32 + 0.5);
                    let known =
                        &mut self.0[(y.rem_euclid(SIDE) * SIDE + x.rem_euclid(SIDE)) as usize];
                    if offset.length_squared() < known.length_squared() {
                        *known = offset;
                    }
                }
            }
        }
    }
}

/// The sparse set, and then the dots that make it the dense one, each in the widest gap left.
fn scatter() -> Vec<Vec2> {
    const CYCLES: usize = 24;
    const TRIES: usize = 60;
    let mut rng = Rng(0x5717_991e);
    let mut dots = Vec::new();
    for _ in 0..CYCLES {
        let tries = (0..TRIES).map(|_| cycle(10, &mut rng));
        let best = tries.max_by_key(|cycle| FloatOrd(clearance(cycle, &dots)));
        dots.extend(best.unwrap_or_default());
    }

    let halves_with_gaps = |dot, dots: &[Vec2]| halves(dot).map(|it| (it, clearance(&[it], dots)));
    let mut candidates = Vec::from_iter(dots.iter().flat_map(|&dot| halves_with_gaps(dot, &dots)));
    while dots.len() < 4 * SPARSEST_DOTS
        && let Some(widest) = (0..candidates.len()).max_by_key(|&it| FloatOrd(candidates[it].1))
    {
        let (dot, _) = candidates.swap_remove(widest);
        dots.push(dot);
        for (candidate, gap) in &mut candidates {
            *gap = gap.min(gap_squared(*candidate, dot));
        }
        if dots.len() <= SPARSEST_DOTS {
            candidates.extend(halves_with_gaps(dot, &dots));
        }
    }
    dots
}

/// The smallest squared distance from a `new` point to any other point, new or `old`.
fn clearance(new: &[Vec2], old: &[Vec2]) -> f32 {
    let gaps = new.iter().enumerate().flat_map(|(index, &point)| {
        let others = old.iter().chain(&new[..index]);
        others.map(move |&other| gap_squared(point, other))
    });
    gaps.fold(f32::MAX, f32::min)
}
