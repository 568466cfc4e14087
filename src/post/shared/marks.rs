//! Layers of small marks, each on a jittered grid, as `marks.wgsl` places them.

use bevy::{prelude::*, render::render_resource::ShaderType};

use crate::post::stack::{Marks, Plan};

#[derive(ShaderType, Clone, Copy)]
pub struct Scatter {
    picture_size: Vec2,
    cells: UVec2,
    #[shader(size(16))]
    spacing: f32,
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

    pub fn marks(&self, layers: u32, vertices: u32) -> Marks {
        Marks {
            vertices,
            count: self.cells.element_product() * layers,
        }
    }
}
