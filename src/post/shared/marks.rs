//! Layers of small marks: on jittered grids on the screen, or on the surfaces in view.

use bevy::{
    prelude::*,
    render::render_resource::{ShaderType, TextureFormat},
};

use super::surfaces::Surfaces;
use crate::{post::stack::api::*, render::graph::Texture};

const SHADER: &str = "embedded://bevy_stylize/post/shared/find_marks.wgsl";

/// These must match `marks.wgsl`.
const LAYERS: u32 = 4;
const LIST_WIDTH: u32 = 1024;

/// The side of a tile, in mark spacings. Larger tiles waste fewer slots, but take longer to search.
const TILE: f32 = 4.0;

/// An even distribution of marks over the picture. The layout matches `Scatter` in `marks.wgsl`.
#[derive(ShaderType, Clone, Copy)]
pub struct Scatter {
    picture_size: Vec2,
    cells: UVec2,
    #[shader(size(16))]
    spacing: f32,
}

/// The layout matches `Search` in `find_marks.wgsl`.
#[derive(ShaderType)]
struct Search {
    picture_size: Vec2,
    tiles: UVec2,
    spacing: f32,
    texel: f32,
    cell_texels: i32,
    tile_cells: i32,
    margin_cells: i32,
    slots: u32,
}

impl Scatter {
    /// `spacing` is in physical pixels.
    pub fn new(plan: &Plan, spacing: f32) -> Self {
        let (picture_size, spacing) = (plan.size().as_vec2(), spacing.max(2.0));
        // A ring of cells outside the picture covers its border.
        let cells = (picture_size / spacing).ceil().as_uvec2() + 2;
        Self {
            picture_size,
            cells,
            spacing,
        }
    }

    /// Returns marks that are fixed in screen space, each with `vertices` vertices.
    pub fn on_screen(&self, vertices: u32) -> Marks {
        Marks {
            vertices,
            count: self.cells.element_product() * LAYERS,
            is_anchored: false,
        }
    }

    /// Plans the search for marks that are fixed to surfaces. Also returns the list that `anchored_mark` reads.
    pub fn on_surfaces(
        &self,
        plan: &mut Plan,
        surfaces: Surfaces,
        vertices: u32,
    ) -> (Marks, Texture) {
        let (spacing, texel) = (self.spacing, surfaces.step as f32);
        let cell_texels = (spacing / texel / 5.0)
            .round()
            .max(1.0 + f32::from(spacing > 3.0 * texel));
        let cell = cell_texels * texel;
        let tile_cells = (TILE * spacing / cell).round();
        let margin_cells = (1.5 * spacing / cell).ceil();
        let cells = (self.picture_size / cell).ceil() + 2.0 * margin_cells;
        let expected = (tile_cells * cell / spacing).powi(2);
        let search = Search {
            picture_size: self.picture_size,
            tiles: (cells / tile_cells).ceil().as_uvec2(),
            spacing,
            texel,
            cell_texels: cell_texels as i32,
            tile_cells: tile_cells as i32,
            margin_cells: margin_cells as i32,
            slots: (expected + 1.6 * expected.sqrt()).ceil() as u32,
        };
        let count = search.tiles.element_product() * search.slots * LAYERS;
        let format = TextureFormat::Rgba32Uint;
        let found = plan
            .pass_of(SHADER, "find", &search)
            .read(surfaces.positions)
            .write(search.tiles * tile_cells as u32, format);
        let list = plan
            .pass_of(SHADER, "list", &search)
            .read_all([surfaces.positions, found])
            .write(uvec2(LIST_WIDTH, count.div_ceil(LIST_WIDTH)), format);
        let marks = Marks {
            vertices,
            count,
            is_anchored: true,
        };
        (marks, list)
    }
}
