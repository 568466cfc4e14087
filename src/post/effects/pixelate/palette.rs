//! Limits the colours of the blocks.

use bevy::{prelude::*, render::render_resource::ShaderType};

use super::grid::Grid;
use crate::effect::*;

const SHADER: &str = "embedded://bevy_stylize/post/effects/pixelate/palette.wgsl";
const FIRST_BINDING: u32 = 96;
const MAX_COLORS: u32 = 256;

#[derive(ShaderType)]
struct PaletteUniform {
    /// Encoded, a byte to a channel.
    colors: [UVec4; MAX_COLORS as usize / 4],
    layout_of_blocks: Grid,
    /// Of colours, or of levels.
    count: u32,
    dither: f32,
    has_moved: u32,
}

pub(super) struct Palette<'a> {
    pub levels: u32,
    pub colors: &'a [Color],
    pub image: Option<&'a Handle<Image>>,
    pub dither: f32,
    /// The tags of `moving.rs`.
    pub moved: Option<Texture>,
}

impl Palette<'_> {
    pub fn plan(&self, plan: &mut Plan, blocks: Texture, grid: Grid) -> Texture {
        let mut uniform = PaletteUniform {
            colors: [UVec4::ZERO; _],
            layout_of_blocks: grid,
            count: self.levels,
            dither: self.dither,
            has_moved: self.moved.is_some().into(),
        };
        match self.swatches(plan, &mut uniform) {
            Some(swatches) => {
                let pass = plan
                    .pass_of(SHADER, "nearest", &uniform)
                    .bindings_from(FIRST_BINDING);
                (pass.read(self.moved.unwrap_or(swatches)).read(swatches)).recolor(blocks)
            }
            None => plan.only_if(self.levels < 256, blocks, |plan| {
                let pass = plan
                    .pass_of(SHADER, "levels", &uniform)
                    .bindings_from(FIRST_BINDING);
                pass.read(self.moved.unwrap_or(blocks)).recolor(blocks)
            }),
        }
    }

    /// The palette as a row of texels, if there is one.
    fn swatches(&self, plan: &mut Plan, uniform: &mut PaletteUniform) -> Option<Texture> {
        let strip = self
            .image
            .and_then(|image| plan.image(image, "Pixelate::palette_image"));
        let pass = if let Some((strip, size)) = strip {
            uniform.count = size.max_element().min(MAX_COLORS);
            plan.pass_of(SHADER, "from_strip", uniform)
                .bindings_from(FIRST_BINDING)
                .read(strip)
        } else if self.colors.is_empty() {
            return None;
        } else {
            if self.colors.len() > MAX_COLORS as usize {
                warn_once!(
                    "Pixelate::palette has {} colours; using the first {MAX_COLORS}",
                    self.colors.len()
                );
            }
            uniform.count = self.colors.len().min(MAX_COLORS as usize) as u32;
            let slots = uniform
                .colors
                .iter_mut()
                .flat_map(AsMut::<[u32; 4]>::as_mut);
            for (slot, color) in slots.zip(self.colors) {
                *slot = u32::from_le_bytes(color.to_srgba().to_u8_array());
            }
            plan.pass_of(SHADER, "from_list", uniform)
                .bindings_from(FIRST_BINDING)
        };
        Some(pass.write(uvec2(uniform.count, 1), PICTURE_FORMAT))
    }
}
