use bevy::{image::ImageFilterMode, prelude::*};
use smart_default::SmartDefault;

use crate::shading::textures::texels::Texels;

/// Shrinks a texture, and shows its texels with no filtering, as the first 3D consoles did.
#[derive(Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub struct LowResTexture {
    /// A texture is halved until no side is longer than this. 1 to 4096, default 256.
    #[reflect(@1..=4096_u32)]
    #[default(256)]
    pub size: u32,
}

pub(super) fn shrink(mut sources: Vec<Texels>, size: u32) -> Image {
    let mut texture = sources.swap_remove(0);
    while texture.size.max_element() > size.max(1) {
        texture.halve();
    }
    let sampler = texture.sampler.get_or_init_descriptor();
    sampler.set_filter(ImageFilterMode::Nearest);
    (
        sampler.anisotropy_clamp,
        sampler.lod_min_clamp,
        sampler.lod_max_clamp,
    ) = (1, 0.0, 0.0);
    texture.into_image()
}
