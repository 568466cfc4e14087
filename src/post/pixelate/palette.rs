//! Limits the colours of the blocks.

use bevy::{prelude::*, render::render_resource::ShaderType};

use super::{Pixelate, grid::Grid};
use crate::post::plan::{PICTURE_FORMAT, Plan, Texture};

const SHADER: &str = "pixelate/palette";
const MAX_COLORS: u32 = 256;

#[derive(ShaderType)]
struct PaletteUniform {
    /// Encoded, a byte to a channel.
    colors: [UVec4; MAX_COLORS as usize / 4],
    phase: UVec2,
    /// Of colours, or of levels.
    count: u32,
    dither: f32,
}

impl Pixelate {
    pub(super) fn limit_colors(&self, plan: &mut Plan, blocks: Texture, grid: Grid) -> Texture {
        let mut uniform = PaletteUniform {
            colors: [UVec4::ZERO; _],
            phase: grid.phase,
            count: self.levels,
            dither: self.dither,
        };
        match self.swatches(plan, &mut uniform) {
            Some(swatches) => (plan
                .pass(SHADER, "nearest", &uniform)
                .read(blocks)
                .read(swatches))
            .write(grid.count, PICTURE_FORMAT),
            None => plan.only_if(self.levels < 256, blocks, |plan| {
                (plan.pass(SHADER, "levels", &uniform).read(blocks))
                    .write(grid.count, PICTURE_FORMAT)
            }),
        }
    }

    /// The palette as a row of texels, if there is one.
    fn swatches(&self, plan: &mut Plan, uniform: &mut PaletteUniform) -> Option<Texture> {
        let strip = (self.palette_image.as_ref())
            .and_then(|image| plan.image(image, "Pixelate::palette_image"));
        let pass = if let Some((strip, size)) = strip {
            uniform.count = size.max_element().min(MAX_COLORS);
            plan.pass(SHADER, "from_strip", uniform).read(strip)
        } else if self.palette.is_empty() {
            return None;
        } else {
            if self.palette.len() > MAX_COLORS as usize {
                warn_once!(
                    "Pixelate::palette has {} colours; using the first {MAX_COLORS}",
                    self.palette.len()
                );
            }
            uniform.count = self.palette.len().min(MAX_COLORS as usize) as u32;
            let slots = uniform
                .colors
                .iter_mut()
                .flat_map(AsMut::<[u32; 4]>::as_mut);
            for (slot, color) in slots.zip(&self.palette) {
                *slot = u32::from_le_bytes(color.to_srgba().to_u8_array());
            }
            plan.pass(SHADER, "from_list", uniform)
        };
        Some(pass.write(uvec2(uniform.count, 1), PICTURE_FORMAT))
    }
}
