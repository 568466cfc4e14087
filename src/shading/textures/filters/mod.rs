//! Filters applied to a mesh's base colour texture. Unlike a post effect, the result moves with the mesh.

mod low_res;
mod painted;
mod pixelated;

use bevy::prelude::*;
use smart_default::SmartDefault;

pub use self::{low_res::LowResTexture, painted::PaintedTexture, pixelated::PixelatedTexture};
use super::cache::ImageRecipe;

/// Filters the base colour texture of a mesh and of every mesh below this entity, or of all that
/// a camera sees. It combines with any [`Shading`](crate::Shading), or none, and is inherited in
/// the same way.
///
/// Each texture is filtered once, in the background, and the original is not changed. One that
/// cannot be read, such as a render target, is left as it is, with a warning.
#[derive(Component, Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_stylize::shading::texture_filter"]
pub enum TextureFilter {
    /// No filter, for an exception within a filtered scene.
    Original,
    /// Flat dabs of paint.
    #[default]
    Painted(PaintedTexture),
    /// Square blocks.
    Pixelated(PixelatedTexture),
    /// Small, and not filtered.
    LowRes(LowResTexture),
}

impl From<PaintedTexture> for TextureFilter {
    fn from(settings: PaintedTexture) -> Self {
        Self::Painted(settings)
    }
}

impl From<PixelatedTexture> for TextureFilter {
    fn from(settings: PixelatedTexture) -> Self {
        Self::Pixelated(settings)
    }
}

impl From<LowResTexture> for TextureFilter {
    fn from(settings: LowResTexture) -> Self {
        Self::LowRes(settings)
    }
}

impl TextureFilter {
    pub(crate) fn recipe(&self, texture: AssetId<Image>) -> Option<ImageRecipe> {
        match self {
            Self::Original => None,
            Self::Painted(it) => Some(ImageRecipe {
                name: "a painted texture",
                sources: vec![texture],
                setting: it.brush_size,
                make: painted::paint,
            }),
            Self::Pixelated(it) => Some(ImageRecipe {
                name: "a pixelated texture",
                sources: vec![texture],
                setting: it.resolution.to_bits(),
                make: pixelated::enlarge,
            }),
            Self::LowRes(it) => Some(ImageRecipe {
                name: "a small texture",
                sources: vec![texture],
                setting: it.size,
                make: low_res::shrink,
            }),
        }
    }
}
