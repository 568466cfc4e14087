//! Pixel art: blocks, their edges, and their colours.

mod block_edges;
mod grid;
mod moving;
mod palette;
mod settings;

use bevy::{prelude::*, shader::load_shader_library};

use self::grid::{ENCODED, Grid};
pub use self::{
    block_edges::BlockEdges,
    grid::CameraSnap,
    moving::SnapRoot,
    settings::{BlockColor, Pixelate},
};
use crate::effect::*;

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "block_edges.wgsl");
    load_shader_library!(app, "palette.wgsl");
    app.add_plugins(moving::plugin);
}

impl PostEffect for Pixelate {
    const ORDER: i32 = 1100;
    const TAKES_POSITION_ONLY: bool = true;

    fn shader() -> ShaderRef {
        "embedded://bevy_stylize/post/effects/pixelate/pixelate.wgsl".into()
    }

    fn plan(&self, plan: &mut Plan, picture: Texture) -> Texture {
        let size = self.physical_size(plan.pixels(1.0));
        let uncopied = plan.uncopied(picture);
        let grid = Grid {
            least_alpha: uncopied.map_or(ENCODED, |_| plan.is_opaque().into()),
            ..Grid::new(plan, size, self.snap)
        };
        let picture = uncopied.unwrap_or(picture);
        let shrink = match self.color {
            BlockColor::Mean => {
                let row_count = grid.count.with_y(plan.size().y);
                let rows = plan
                    .pass("sum_rows", &grid)
                    .read(picture)
                    .write(row_count, TextureFormat::Rgba16Uint);
                plan.pass("mean", &grid).read_all([picture, rows])
            }
            BlockColor::Center => plan.pass("center", &grid).read(picture),
        };
        let mut blocks = shrink.write(grid.count, PICTURE_FORMAT);
        if let Some(edges) = &self.edges {
            blocks = edges.plan(plan, blocks, grid);
        }
        let blocks = self.plan_palette(plan, blocks, grid);
        plan.pass("enlarge", &grid).read(blocks).write_picture()
    }

    fn reads(&self) -> Reads {
        match self.edges.is_some() {
            true => Reads::Depth,
            false => Reads::Picture,
        }
    }

    fn layers(&self, scale_factor: f32) -> Vec<Layer> {
        let wires = Layer::Wires(self.physical_size(scale_factor));
        let all = [
            self.carries_dither().then_some(Layer::Tags),
            self.edges.as_ref().map(|_| Layer::Veil),
            self.edges.as_ref().and_then(|it| it.wires.then_some(wires)),
        ];
        all.into_iter().flatten().collect()
    }
}
