//! Pixel art: blocks, their edges, and their colours.

mod block_edges;
mod blue_noise;
mod grid;
mod moving;
mod palette;
mod settings;

use bevy::{asset::AssetEventSystems, prelude::*, shader::load_shader_library};

use self::grid::Grid;
pub use self::{
    block_edges::BlockEdges,
    grid::CameraSnap,
    moving::SnapRoot,
    settings::{BlockColor, DitherPattern, Pixelate},
};
use crate::{NprSystems, effect::*};

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "block_edges.wgsl");
    load_shader_library!(app, "palette.wgsl");
    let noise =
        (blue_noise::make_when_wanted.after(NprSystems::ApplyStyles)).before(AssetEventSystems);
    app.add_plugins(moving::plugin)
        .add_systems(PostUpdate, noise);
}

#[derive(ShaderType)]
struct ShrinkUniform {
    view: CameraUniform,
    grid: Grid,
    is_uncopied: UVec4,
}

impl PostEffect for Pixelate {
    const ORDER: i32 = 1100;
    const TAKES_POSITION_ONLY: bool = true;

    fn shader() -> ShaderRef {
        "embedded://bevy_stylize/post/effects/pixelate/pixelate.wgsl".into()
    }

    fn plan(&self, plan: &mut Plan, picture: Texture) -> Texture {
        let size = self.physical_size(plan.size(), plan.pixels(1.0));
        let view = (
            plan.size(),
            plan.view.clip_from_view,
            &plan.view.world_from_view,
        );
        let grid;
        (grid, plan.camera_shift) = Grid::new(view, size, self.snap);
        let uncopied = plan.uncopied(picture);
        let uniform = ShrinkUniform {
            view: plan.camera().0,
            grid,
            is_uncopied: UVec4::splat(uncopied.is_some().into()),
        };
        let picture = uncopied.unwrap_or(picture);
        let shrink = match self.color {
            BlockColor::Mean => {
                let row_count = grid.count.with_y(plan.size().y);
                let rows = plan
                    .pass("sum_rows", &uniform)
                    .read(picture)
                    .write(row_count, TextureFormat::Rgba16Uint);
                plan.pass("mean", &uniform).read_all([picture, rows])
            }
            BlockColor::Center => plan.pass("center", &uniform).read(picture),
        };
        let unlined = shrink.write(grid.count, PICTURE_FORMAT);
        let lined = self.edges.as_ref().map(|it| it.plan(plan, unlined, grid));
        let blocks = self.plan_palette(
            plan,
            lined.unwrap_or(unlined),
            lined.and(Some(unlined)),
            grid,
        );
        plan.pass("enlarge", &uniform).read(blocks).write_picture()
    }

    fn resolution(&self, camera: &Camera, place: &GlobalTransform) -> Resolution {
        let sizes = camera.physical_viewport_size().zip(self.size_under(camera));
        let Some((pixels, size)) = sizes.filter(|_| self.color == BlockColor::Center) else {
            return Resolution::Full;
        };
        let view = (pixels, camera.clip_from_view(), place);
        let origin = Grid::new(view, size, self.snap).0.origin;
        Resolution::Blocks(Blocks { origin, size })
    }

    fn reads(&self) -> Reads {
        match self.edges.is_some() {
            true => Reads::Depth,
            false => Reads::Picture,
        }
    }

    fn layers(&self, camera: &Camera) -> Vec<Layer> {
        let wires = Layer::Wires(self.size_under(camera).map_or(1, |it| it.round() as u32));
        let all = [
            self.carries_dither().then_some(Layer::Tags),
            self.edges.as_ref().map(|_| Layer::Veil),
            self.edges.as_ref().and_then(|it| it.wires.then_some(wires)),
        ];
        all.into_iter().flatten().collect()
    }
}
