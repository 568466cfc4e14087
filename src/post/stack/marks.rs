//! Shapes that a vertex shader lays over each other.
//!
//! An instance of a few vertices leaves most of a GPU idle, so each is a bundle of many marks.

use bevy::{
    platform::collections::HashMap,
    prelude::*,
    render::{render_resource::*, renderer::RenderDevice},
};

use crate::render::graph::Vertices;

/// As `marks.wgsl` has it.
const BUNDLE: u32 = 256;

/// Triangle strips that the vertex entry point `place` lays over each other.
#[derive(Clone, Copy)]
pub struct Marks {
    /// Of each one.
    pub vertices: u32,
    /// The last bundle is filled up with marks that the shader must give no size.
    pub count: u32,
    /// If so, the entry point is `place_anchored` and not `place`. Such marks come in no steady
    /// order, so their depths decide which is on top.
    pub is_anchored: bool,
}

/// The triangles of a bundle, by the number of a mark's vertices.
#[derive(Resource, Default)]
pub(super) struct MarkIndices(HashMap<u32, Buffer>);

impl MarkIndices {
    pub fn bundles(&mut self, marks: Marks, device: &RenderDevice) -> Vertices {
        let vertices = marks.vertices;
        let indices = self.0.entry(vertices).or_insert_with(|| {
            let firsts = (0..BUNDLE * vertices).filter(|index| index % vertices + 2 < vertices);
            let indices = Vec::from_iter(firsts.flat_map(|first| first..first + 3));
            device.create_buffer_with_data(&BufferInitDescriptor {
                label: Some("marks"),
                contents: bytemuck::cast_slice(&indices),
                usage: BufferUsages::INDEX,
            })
        });
        Vertices {
            indices: Some(indices.clone()),
            count: BUNDLE * 3 * (vertices - 2),
            instances: marks.count.div_ceil(BUNDLE),
            ..default()
        }
    }
}
