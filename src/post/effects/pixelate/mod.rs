//! Pixel art: blocks, their edges, and their colours.

mod block_edges;
mod dither_phase;
mod grid;
mod moving;
mod palette;
mod settings;

use bevy::{
    prelude::*,
    render::render_resource::TextureFormat,
    shader::{ShaderRef, load_shader_library},
};

pub use self::{
    block_edges::BlockEdges,
    grid::CameraSnap,
    moving::SnapRoot,
    settings::{BlockColor, Pixelate},
};
use self::{dither_phase::DITHER_PHASE, grid::Grid, palette::Palette};
use crate::{effect::*, render::camera_needs::CameraNeeds, style::StyleSystems};

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "block_edges.wgsl");
    load_shader_library!(app, "palette.wgsl");
    load_shader_library!(app, "pixelate.wgsl");
    app.add_plugins((moving::plugin, dither_phase::plugin))
        .add_systems(PostUpdate, note_wires.after(StyleSystems::Inherit));
}

fn note_wires(cameras: Query<(Entity, &Camera, &Pixelate)>, mut needs: ResMut<CameraNeeds>) {
    for (id, camera, blocks) in &cameras {
        if blocks.edges.as_ref().is_some_and(|edges| edges.wires) {
            let size = blocks.physical_size(camera.target_scaling_factor().unwrap_or(1.0));
            needs.block_wires.insert(id, size);
        }
    }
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
            is_linear: uncopied.is_some().into(),
            ..Grid::new(plan, size, self.snap)
        };
        let picture = uncopied.unwrap_or(picture);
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
            moved: plan.layer(DITHER_PHASE).filter(|_| !plan.is_bent()),
        };
        let blocks = palette.plan(plan, blocks, grid);
        (plan.pass("enlarge", &grid).read(blocks)).write_picture()
    }

    fn reads(&self) -> Reads {
        match self.edges.is_some() || self.carries_dither() {
            true => Reads::Depth,
            false => Reads::Picture,
        }
    }
}
