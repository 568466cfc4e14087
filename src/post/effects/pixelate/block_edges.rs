use bevy::prelude::*;
use smart_default::SmartDefault;

use super::grid::Grid;
use crate::effect::*;

/// The lines of [`Pixelate`](crate::Pixelate), each exactly one block wide.
#[derive(Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub struct BlockEdges {
    /// The last block of a shape that is in front of another; alpha is how much it covers. Default
    /// black, at 0.6.
    #[default(Color::BLACK.with_alpha(0.6))]
    pub outline: Color,
    /// The upper block along a sharp outward fold; alpha is how much it covers. Default white, at
    /// 0.25.
    #[default(Color::WHITE.with_alpha(0.25))]
    pub highlight: Color,
    /// How far in front a shape must be, in the size that a block has there. 0.5 to 50, default
    /// 1.5.
    #[reflect(@0.5..=50.0_f32)]
    #[default(1.5)]
    pub depth_threshold: f32,
    /// The clear space that an outline needs on one side, in blocks. Where there is less, as in a
    /// fence, things keep their colours. 0 to 8, default 0.
    #[reflect(@0..=8_u32)]
    pub clearance: u32,
    /// Draws what is thinner than a block, such as a rope, as one faint line and not as dashes.
    /// Default false.
    pub wires: bool,
    /// Draws every sharp fold as an outline, in the place of `highlight`. Default false.
    pub creases: bool,
    /// The outline's colour where both of its sides are dark. Default none.
    pub on_dark: Option<Color>,
}

#[derive(ShaderType)]
struct EdgesUniform {
    view: CameraUniform,
    layout_of_blocks: Grid,
    outline: Vec4,
    highlight: Vec4,
    on_dark: Vec4,
    /// Multiplied by a point's clip-space w, this gives the threshold in world units.
    threshold: f32,
    clearance: u32,
    has_mask: u32,
    has_wires: u32,
    /// x is whether there is a `Layer::Veil`, and y whether creases are outlined.
    flags: UVec4,
}

impl BlockEdges {
    pub(super) fn plan(&self, plan: &mut Plan, blocks: Texture, grid: Grid) -> Texture {
        const SHADER: &str = "embedded://bevy_stylize/post/effects/pixelate/block_edges.wgsl";
        let (Some(depth), (view, origins)) = (plan.camera_depth(), plan.camera()) else {
            return blocks;
        };
        let projection = plan.view.clip_from_view;
        let block_size = 2.0 * grid.size / (projection.y_axis.y * plan.size().y as f32);
        let wires = plan
            .layer(Layer::Wires(grid.size.round() as u32))
            .filter(|_| self.wires);
        let veil = plan.layer(Layer::Veil);
        let uniform = EdgesUniform {
            view,
            layout_of_blocks: grid,
            outline: self.outline.to_srgba().to_vec4(),
            highlight: self.highlight.to_srgba().to_vec4(),
            threshold: self.depth_threshold * block_size,
            clearance: self.clearance,
            has_mask: plan.unfiltered.is_some().into(),
            has_wires: wires.is_some().into(),
            flags: uvec4(veil.is_some().into(), self.creases.into(), 0, 0),
            on_dark: self.on_dark.unwrap_or(self.outline).to_srgba().to_vec4(),
        };
        let mask = plan.unfiltered.unwrap_or(blocks);
        let surfaces = plan
            .pass_of(SHADER, "find_surfaces", &uniform)
            .read_all([mask, depth, origins])
            .write(grid.count, TextureFormat::Rgba32Uint);
        let pass = plan.pass_of(SHADER, "draw", &uniform);
        pass.read_all([
            blocks,
            depth,
            origins,
            surfaces,
            wires.unwrap_or(blocks),
            veil.unwrap_or(blocks),
        ])
        .write(grid.count, PICTURE_FORMAT)
    }
}
