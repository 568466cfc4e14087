use bevy::prelude::*;
use smart_default::SmartDefault;

use super::{block_edges::BlockEdges, grid::CameraSnap};
use crate::KeySetting;

/// Turns the picture into square blocks, and with a palette and edges into pixel art. Put it on a
/// camera.
#[derive(Component, Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_stylize::post::pixelate"]
pub struct Pixelate {
    /// The side of a block, in logical pixels. 1 to 64, default 9.
    #[reflect(@1..=64_u32, @KeySetting)]
    #[default(9)]
    pub size: u32,
    /// The picture's height in blocks, such as 240, whatever the window's. Unless it is 0, it
    /// replaces `size`. 0 to 1080, default 0.
    #[reflect(@0..=1080_u32)]
    pub height: u32,
    /// Where a block gets its colour. Default `Mean`.
    #[reflect(@KeySetting)]
    pub color: BlockColor,
    /// The number of values that each of red, green and blue can have. 2 to 256, default 256.
    #[reflect(@2..=256_u32)]
    #[default(256)]
    pub levels: u32,
    /// The only colours that a block can have, at most 256. It replaces `levels`. Default none.
    #[reflect(@KeySetting)]
    pub palette: Vec<Color>,
    /// A strip of colours, read along its longer side. It replaces `palette`. Default none.
    pub palette_image: Option<Handle<Image>>,
    /// How much of the way between two colours is an ordered pattern of both. 0 to 1, default 0.
    #[reflect(@0.0..=1.0_f32, @KeySetting)]
    pub dither: f32,
    /// Which pattern that is. Default `Bayer`.
    pub pattern: DitherPattern,
    /// Lines one block wide, found in the depth of the scene. Default none.
    pub edges: Option<BlockEdges>,
    /// What keeps blocks from crawling as an orthographic camera pans. Default `Off`.
    pub snap: CameraSnap,
    /// Draws moving objects at whole blocks, so that they keep theirs under an orthographic camera.
    /// See [`SnapRoot`](crate::SnapRoot). Default false.
    pub snap_objects: bool,
}

/// Where a block of [`Pixelate`] gets its colour.
#[derive(Reflect, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub enum BlockColor {
    /// The mean of its pixels: soft, and steady in motion.
    #[default]
    Mean,
    /// The pixel at its centre: crisp, with no colours in between. A 3D camera then draws
    /// only those pixels.
    Center,
}

/// The dither of [`Pixelate`].
#[derive(Reflect, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub enum DitherPattern {
    /// A regular pattern of 4 by 4 blocks.
    #[default]
    Bayer,
    /// Even, irregular dots. Under a perspective camera they are fixed to directions in the world, so
    /// they hold still as it turns.
    BlueNoise,
}

/// Beyond this, the sum of a block's row would not fit in 16 bits.
const MAX_PHYSICAL_SIZE: f32 = 256.0;

impl Pixelate {
    /// The side of a block in a picture of this many physical pixels.
    pub(super) fn physical_size(&self, pixels: UVec2, scale_factor: f32) -> f32 {
        let size = match self.height {
            0 => (self.size as f32 * scale_factor).round(),
            height => pixels.y as f32 / height as f32,
        };
        size.clamp(1.0, MAX_PHYSICAL_SIZE)
    }

    pub(super) fn size_under(&self, camera: &Camera) -> Option<f32> {
        Some(self.physical_size(
            camera.physical_viewport_size()?,
            camera.target_scaling_factor()?,
        ))
    }

    /// Whether moving objects take the dither pattern with them.
    pub(super) fn carries_dither(&self) -> bool {
        self.snap_objects && self.dither > 0.0 && self.pattern == DitherPattern::Bayer
    }
}
