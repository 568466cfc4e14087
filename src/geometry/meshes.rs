//! What one instanced call draws.

use core::{any::TypeId, ops::Range};
use std::sync::Arc;

use bevy::prelude::*;

use super::packed::Geometry;

pub(super) struct PosedBatch {
    pub geometry: Arc<Geometry>,
    pub is_mirrored: bool,
    /// In [`Instances::starts`].
    pub range: Range<u32>,
}

/// What the GPU needs to know of every instance. An edit gives it a new address.
#[derive(Clone, Default)]
pub(super) struct Instances {
    /// The technique's type, whose buffers each edit goes into.
    pub owner: Option<TypeId>,
    /// Where each one's pose begins.
    pub starts: Vec<u32>,
    /// For each mesh: its seed and its tags, its morph weights, one to a texel, and then the three
    /// rows of its transform, or of each of its joints'.
    pub poses: Vec<Vec4>,
}

/// Instances of one mesh.
#[derive(Clone, Copy)]
pub(crate) struct Meshes<'a> {
    pub(super) batch: &'a PosedBatch,
    pub(super) instances: &'a Arc<Instances>,
}

impl<'a> Meshes<'a> {
    pub fn geometry(self) -> &'a Geometry {
        &self.batch.geometry
    }

    /// Each one's origin and the scale of its axes. Its first joint stands for a skinned one.
    pub fn places(self) -> impl Iterator<Item = (Vec3, Vec3)> + 'a {
        let Range { start, end } = self.batch.range;
        let starts = &self.instances.starts[start as usize..end as usize];
        starts.iter().filter_map(move |&start| {
            let first = (start + 1 + self.geometry().morph_count) as usize;
            let &[x, y, z] = self.instances.poses.get(first..)?.first_chunk()?;
            let squares = (x * x + y * y + z * z).xyz();
            Some((vec3(x.w, y.w, z.w), squares.map(f32::sqrt)))
        })
    }
}
