use bevy::{
    prelude::*,
    render::render_resource::{ShaderType, TextureFormat},
};

use super::{
    PostEffect,
    plan::{PICTURE_FORMAT, Plan, Texture},
};
use crate::params::NonExhaustive;

/// Turns the picture into square blocks, counted from the viewport's top left. Put it on a
/// camera.
#[derive(Component, Reflect, Clone, Debug, PartialEq)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
pub struct Pixelate {
    /// The side of a block, in logical pixels. 1 to 64, default 9.
    #[reflect(@1..=64_u32)]
    pub size: u32,
    /// Where a block gets its colour. Default `Mean`.
    pub color: BlockColor,
    #[doc(hidden)]
    #[reflect(ignore, clone)]
    pub _non_exhaustive: NonExhaustive,
}

/// Where a block of [`Pixelate`] gets its colour.
#[derive(Reflect, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum BlockColor {
    /// The mean of its pixels: soft, and steady in motion.
    #[default]
    Mean,
    /// The pixel at its centre: crisp, with no colours in between.
    Center,
}

impl Default for Pixelate {
    fn default() -> Self {
        Self {
            size: 9,
            color: default(),
            _non_exhaustive: default(),
        }
    }
}

/// Beyond this, the sum of a block's row would not fit in 16 bits.
const MAX_PHYSICAL_SIZE: u32 = 257;

#[derive(ShaderType)]
struct PixelateUniform {
    size: u32,
}

impl PostEffect for Pixelate {
    fn plan(&self, plan: &mut Plan, picture: Texture) -> Texture {
        let size = plan.whole_pixels(self.size, MAX_PHYSICAL_SIZE);
        let uniform = PixelateUniform { size };
        let count = plan.size().map(|pixels| pixels.div_ceil(size));
        let shrink = match self.color {
            BlockColor::Mean => {
                let row_count = count.with_y(plan.size().y);
                let rows = (plan.pass("pixelate", "sum_rows", &uniform).read(picture))
                    .write(row_count, TextureFormat::Rgba16Uint);
                plan.pass("pixelate", "mean", &uniform)
                    .read(picture)
                    .read(rows)
            }
            BlockColor::Center => plan.pass("pixelate", "center", &uniform).read(picture),
        };
        let blocks = shrink.write(count, PICTURE_FORMAT);
        plan.pass("pixelate", "enlarge", &uniform)
            .read(blocks)
            .write_picture()
    }
}
