//! Tiling point sets that nest across zoom levels, so that marks stay in place as the camera moves closer.
//!
//! A pattern's scale halves as the camera comes closer. A point `p` survives that if `2p`, wrapped into
//! the tile, is also in the set. So a set starts from cycles under that doubling, and grows by adding
//! points whose doubles it already contains.

use bevy::prelude::*;

/// Repeatable random numbers (Marsaglia's xorshift).
pub struct Rng(pub u32);

impl Rng {
    /// 0 to 1.
    pub fn unit(&mut self) -> f32 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 17;
        self.0 ^= self.0 << 5;
        (self.0 >> 8) as f32 / (1 << 24) as f32
    }

    /// -1 to 1.
    pub fn signed(&mut self) -> f32 {
        2.0 * self.unit() - 1.0
    }
}

/// `length` random points, each of which doubles to the next, and the last to the first.
pub fn cycle(length: u32, rng: &mut Rng) -> Vec<Vec2> {
    let modulus = (1 << length) - 1;
    let start = (vec2(rng.unit(), rng.unit()) * modulus as f32).as_uvec2();
    let points = (0..length).map(|step| (start << step) % modulus);
    points
        .map(|point| point.as_vec2() / modulus as f32)
        .collect()
}

/// The four points that double to `point`.
pub fn halves(point: Vec2) -> [Vec2; 4] {
    [Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::ONE].map(|tile| (point + tile) / 2.0)
}

/// The squared distance between two points of a tile that repeats.
pub fn gap_squared(a: Vec2, b: Vec2) -> f32 {
    let (x, y) = ((a.x - b.x).abs(), (a.y - b.y).abs());
    let (x, y) = (x.min(1.0 - x), y.min(1.0 - y));
    x * x + y * y
}
