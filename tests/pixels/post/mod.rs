mod cameras;
mod filters;
pub mod reference;

use crate::harness::*;

/// Patches of colour with a slanted edge and noise, the same on every run.
pub fn test_card(size: UVec2) -> Picture {
    Picture::from_fn(size, |p| {
        let patch = match (
            p.x * 3 > p.y * 2 + 20,
            p.as_vec2().distance(vec2(20.0, 30.0)) < 13.0,
        ) {
            (_, true) => vec3(0.8, 0.7, 0.15),
            (true, _) => vec3(0.15, 0.3, 0.7),
            (false, _) => vec3(0.7, 0.2, 0.3),
        };
        patch + 0.2 * (vec3(noise(p, 0), noise(p, 1), noise(p, 2)) - 0.5)
    })
}

/// 0 to 1.
pub fn noise(p: IVec2, seed: u32) -> f32 {
    use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
    (BuildHasherDefault::<DefaultHasher>::new().hash_one((p.x, p.y, seed)) % 1024) as f32 / 1023.0
}

/// Hangs `card` so that it fills the view of a camera with its size, texel for pixel.
pub fn hang(studio: &mut Studio, card: &Picture) -> Entity {
    let size = card.size().as_vec2();
    let texture = studio.asset(meshes::texture(card));
    studio.add(
        Rectangle::from_size(size * 2.4 / size.y),
        StandardMaterial {
            unlit: true,
            ..texture.into()
        },
    )
}
