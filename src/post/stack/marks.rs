//! Instanced drawing of *marks*: small shapes, such as brush strokes, that a vertex shader places.
//!
//! Instances of a few vertices leave most of a GPU idle, so each instance is a bundle of many marks.

use bevy::{
    platform::collections::HashMap,
    prelude::*,
    render::{render_resource::*, renderer::RenderDevice},
};

use crate::render::graph::Vertices;

/// Marks per instance. Must match `marks.wgsl`.
const BUNDLE: u32 = 256;

/// Overlapping triangle strips, which the vertex entry point `place` positions.
#[derive(Clone, Copy)]
pub struct Marks {
    /// The number of vertices in each mark.
    pub vertices: u32,
    /// The number of marks. The last bundle is padded with extra marks, to which the shader must give zero size.
    pub count: u32,
    /// If true, the entry point is `place_anchored` instead of `place`. The draw order of anchored marks changes
    /// between frames, so a depth test decides which is on top.
    pub is_anchored: bool,
}

/// The index buffer of one bundle, keyed by the number of vertices per mark.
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
