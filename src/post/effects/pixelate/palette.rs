//! Quantises the blocks' colours to a palette or to a number of levels, with dither.

use bevy::prelude::*;

use super::{
    blue_noise,
    grid::Grid,
    settings::{DitherPattern, Pixelate},
};
use crate::effect::*;

const SHADER: &str = "embedded://bevy_stylize/post/effects/pixelate/palette.wgsl";
const FIRST_BINDING: u32 = 96;
const MAX_COLORS: u32 = 256;

#[derive(ShaderType)]
struct PaletteUniform {
    /// sRGB-encoded, with one byte per channel.
    colors: [UVec4; MAX_COLORS as usize / 4],
    layout_of_blocks: Grid,
    /// The number of palette colours, or of levels.
    count: u32,
    dither: f32,
    has_moved: u32,
    has_lines: u32,
    /// Maps a block's position, with a z of 1, to its view ray in world space.
    rays: Mat4,
    /// x is 1 for blue noise. y is the noise's texels per radian, or 0 if the noise is in screen space.
    noise: Vec4,
}

impl PaletteUniform {
    fn pass<'p, 'a>(&self, plan: &'p mut Plan<'a>, name: &'static str) -> PassBuilder<'p, 'a> {
        (plan.pass_of(SHADER, name, self)).bindings_from(FIRST_BINDING)
    }
}

impl Pixelate {
    /// `unlined` are the blocks without their edges, if they have any.
    pub(super) fn plan_palette(
        &self,
        plan: &mut Plan,
        blocks: Texture,
        unlined: Option<Texture>,
        grid: Grid,
    ) -> Texture {
        // The dither offsets of moving objects, from `moving.rs`.
        let moved = plan.layer(Layer::Tags).filter(|_| self.carries_dither());
        let is_noisy = self.pattern == DitherPattern::BlueNoise;
        let noise = is_noisy.then(|| plan.image(&blue_noise::IMAGE, "blue noise"));
        let noise = noise.flatten().map(|it| it.0);
        let (rays, per_radian) = rays(plan, grid);
        let mut uniform = PaletteUniform {
            rays,
            noise: vec4(noise.is_some().into(), per_radian, 0.0, 0.0),
            colors: [UVec4::ZERO; _],
            layout_of_blocks: grid,
            count: self.levels,
            dither: self.dither,
            has_moved: moved.is_some().into(),
            has_lines: unlined.is_some().into(),
        };
        match self.swatches(plan, &mut uniform) {
            Some(swatches) => (uniform.pass(plan, "nearest"))
                .read_all([
                    moved.unwrap_or(swatches),
                    unlined.unwrap_or(swatches),
                    noise.unwrap_or(swatches),
                    swatches,
                ])
                .recolor(blocks),
            None => plan.only_if(self.levels < 256, blocks, |plan| {
                let inputs = [moved, unlined, noise].map(|it| it.unwrap_or(blocks));
                (uniform.pass(plan, "levels").read_all(inputs)).recolor(blocks)
            }),
        }
    }

    /// The palette as a row of texels, if there is one.
    fn swatches(&self, plan: &mut Plan, uniform: &mut PaletteUniform) -> Option<Texture> {
        let (image, count) = (self.palette_image.as_ref(), self.palette.len());
        let pass = match image.and_then(|it| plan.image(it, "Pixelate::palette_image")) {
            Some((strip, size)) => {
                uniform.count = size.max_element().min(MAX_COLORS);
                uniform.pass(plan, "from_strip").read(strip)
            }
            None if count == 0 => return None,
            None => {
                if count > MAX_COLORS as usize {
                    warn_once!(
                        "Pixelate::palette has {count} colours; using the first {MAX_COLORS}"
                    );
                }
                uniform.count = count.min(MAX_COLORS as usize) as u32;
                let slots = bytemuck::cast_slice_mut(&mut uniform.colors).iter_mut();
                (slots.zip(&self.palette))
                    .for_each(|(slot, it)| *slot = it.to_srgba().to_u8_array());
                uniform.pass(plan, "from_list")
            }
        };
        Some(pass.write(uvec2(uniform.count, 1), PICTURE_FORMAT))
    }
}

/// Returns the matrix from blocks to view rays, and the blocks per radian in the middle of the view.
fn rays(plan: &Plan, grid: Grid) -> (Mat4, f32) {
    let (lens, size) = (plan.view.clip_from_view, plan.size().as_vec2());
    let focal = vec2(lens.x_axis.x, -lens.y_axis.y) * size / 2.0;
    let (step, corner) = (grid.size / focal, (grid.origin - size / 2.0) / focal);
    let in_view = Mat3::from_cols(Vec3::X * step.x, Vec3::Y * step.y, corner.extend(-1.0));
    let rays = Mat3::from(plan.view.world_from_view.affine().matrix3) * in_view;
    (
        Mat4::from_mat3(rays),
        f32::from(lens.w_axis.w != 1.0) / step.y.abs(),
    )
}
