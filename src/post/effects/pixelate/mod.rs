//! Pixel art: blocks, their edges, and their colours.

mod block_edges;
mod grid;
mod palette;

use bevy::{
    prelude::*,
    render::render_resource::TextureFormat,
    shader::{ShaderRef, load_shader_library},
};

pub use self::{block_edges::BlockEdges, grid::CameraSnap};
use self::{grid::Grid, palette::Palette};
use crate::{
    post::stack::{PICTURE_FORMAT, Plan, PostEffect, Reads, Texture},
    settings::NonExhaustive,
};

/// Turns the picture into square blocks, and with a palette and edges into pixel art. Put it on a
/// camera.
#[derive(Component, Reflect, Clone, Debug, PartialEq)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_stylize::post::pixelate"]
pub struct Pixelate {
    /// The side of a block, in logical pixels. 1 to 64, default 9.
    #[reflect(@1..=64_u32)]
    pub size: u32,
    /// Where a block gets its colour. Default `Mean`.
    pub color: BlockColor,
    /// The number of values that each of red, green and blue can have. 2 to 256, default 256.
    #[reflect(@2..=256_u32)]
    pub levels: u32,
    /// The only colours that a block can have, at most 256. It replaces `levels`. Default none.
    pub palette: Vec<Color>,
    /// A strip of colours, read along its longer side. It replaces `palette`. Default none.
    pub palette_image: Option<Handle<Image>>,
    /// How much of the way between two colours is an ordered pattern of both. 0 to 1, default 0.
    #[reflect(@0.0..=1.0_f32)]
    pub dither: f32,
    /// Lines one block wide, found in the depth of the scene. Default none.
    pub edges: Option<BlockEdges>,
    /// What keeps blocks from crawling as an orthographic camera pans. Default `Off`.
    pub snap: CameraSnap,
    #[doc(hidden)]
    #[reflect(ignore, clone)]
    pub _non_exhaustive: NonExhaustive,
}

impl Default for Pixelate {
    fn default() -> Self {
        Self {
            size: 9,
            color: default(),
            levels: 256,
            palette: Vec::new(),
            palette_image: None,
            dither: 0.0,
            edges: None,
            snap: default(),
            _non_exhaustive: default(),
        }
    }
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

/// Beyond this, the sum of a block's row would not fit in 16 bits.
const MAX_PHYSICAL_SIZE: u32 = 257;

pub(super) fn load_shaders(app: &mut App) {
    load_shader_library!(app, "block_edges.wgsl");
    load_shader_library!(app, "palette.wgsl");
    load_shader_library!(app, "pixelate.wgsl");
}

impl PostEffect for Pixelate {
    const ORDER: i32 = 1100;

    fn shader() -> ShaderRef {
        "embedded://bevy_stylize/post/effects/pixelate/pixelate.wgsl".into()
    }

    fn plan(&self, plan: &mut Plan, picture: Texture) -> Texture {
        let size = plan.whole_pixels(self.size, MAX_PHYSICAL_SIZE);
        let grid = Grid::new(plan, size, self.snap);
        let shrink = match self.color {
            BlockColor::Mean => {
                let row_count = grid.count.with_y(plan.size().y);
                let rows = (plan.pass("sum_rows", &grid).read(picture))
                    .write(row_count, TextureFormat::Rgba16Uint);
                plan.pass("mean", &grid).read(picture).read(rows)
            }
            BlockColor::Center => plan.pass("center", &grid).read(picture),
        };
        let mut blocks = shrink.write(grid.count, PICTURE_FORMAT);
        if let Some(edges) = &self.edges {
            blocks = edges.plan(plan, blocks, grid);
        }
        let palette = Palette {
            levels: self.levels,
            colors: &self.palette,
            image: self.palette_image.as_ref(),
            dither: self.dither,
        };
        let blocks = palette.plan(plan, blocks, grid);
        (plan.pass("enlarge", &grid).read(blocks)).write_picture()
    }

    fn reads(&self) -> Reads {
        self.edges.as_ref().map_or(Reads::Picture, |_| Reads::Depth)
    }
}
