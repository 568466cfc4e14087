use bevy::{image::ImageFilterMode, prelude::*};
use smart_default::SmartDefault;

use crate::shading::textures::texels::Texels;

/// Shows a texture as square blocks, each in the colour at its centre.
#[derive(Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub struct PixelatedTexture {
    /// Blocks per texel: 0.2 makes blocks of 5 by 5 texels. 0.005 to 1, default 0.2.
    #[reflect(@0.005..=1.0_f32)]
    #[default(0.2)]
    pub resolution: f32,
}

/// The blocks are drawn into a texture of the full size. Its UVs then need no rounding in the
/// shader, which would upset the choice of mip level at each block's border.
pub(super) fn enlarge(mut sources: Vec<Texels>, resolution: u32) -> Image {
    let mut texture = sources.swap_remove(0);
    let resolution = f32::from_bits(resolution);
    let centers = |length: u32| -> Vec<u32> {
        let blocks = (0..length).map(|texel| ((texel as f32 + 0.5) * resolution).floor());
        blocks
            .map(|block| (((block + 0.5) / resolution) as u32).min(length - 1))
            .collect()
    };
    let (xs, ys) = (centers(texture.size.x), centers(texture.size.y));
    let places = ys
        .iter()
        .flat_map(|&y| xs.iter().map(move |&x| uvec2(x, y)));
    texture.rows = places.map(|place| texture.at(place)).collect();

    let sampler = texture.sampler.get_or_init_descriptor();
    sampler.mag_filter = ImageFilterMode::Nearest;
    sampler.min_filter = ImageFilterMode::Linear;
    sampler.mipmap_filter = ImageFilterMode::Linear;
    // Anisotropic filtering cannot magnify sharply.
    sampler.anisotropy_clamp = 1;
    texture.into_image()
}
