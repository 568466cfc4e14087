//! Turns a batch of posed meshes into one instanced draw call.

use core::ops::Range;
use std::sync::Arc;

use bevy::{prelude::*, render::render_resource::Face};

use super::{
    opacity::Sides,
    packed::Geometry,
    pose::Instances,
    upload::{Uploaded, Uploads},
};
use crate::render::graph::{Call, Draw, Vertices};

/// The binding of the pose texture in bind group 1, as `posed.wgsl` declares it.
const POSES_BINDING: u32 = 15;

/// Instances of one mesh.
#[derive(Clone)]
pub(crate) struct PosedBatch {
    pub geometry: Arc<Geometry>,
    pub cover: Cover,
    pub(super) is_mirrored: bool,
    pub(super) sides: Sides,
    /// The batch's range in [`Instances::starts`].
    pub(super) range: Range<u32>,
}

/// The uploaded poses of all the meshes that one technique draws.
pub(super) struct GpuPoses {
    pub instances: Arc<Instances>,
    pub uploaded: Uploaded,
    pub uploads: Uploads,
}

/// How a mesh covers what is behind it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Cover {
    Solid,
    /// Blended or dithered, with the same opacity everywhere.
    Even,
    /// Blended with varying opacity, so the mesh's rim may be invisible, as with smoke.
    Uneven,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Primitives {
    Faces,
    BackFaces,
    /// This many vertices for each edge.
    Edges(u32),
    /// Three non-indexed vertices for each face, with back faces culled unless the material is double-sided.
    Corners,
}

/// A batch that is ready to draw.
#[derive(Clone, Copy, Deref)]
pub(crate) struct Meshes<'a> {
    #[deref]
    batch: &'a PosedBatch,
    poses: &'a GpuPoses,
    /// The first instance to draw, indexed like [`PosedBatch::range`].
    first: u32,
    count: u32,
}

impl<'a> Meshes<'a> {
    pub(super) fn new(batch: &'a PosedBatch, poses: &'a GpuPoses) -> Self {
        let (first, count) = (batch.range.start, batch.range.len() as u32);
        Self {
            batch,
            poses,
            first,
            count,
        }
    }

    /// Splits the batch into runs of consecutive instances for whose [`Self::places`] `ask` gives the same answer.
    pub fn runs(self, ask: impl Fn((Vec3, Vec3)) -> bool) -> Vec<(bool, Self)> {
        let mut runs: Vec<(bool, Self)> = Vec::new();
        for (first, answer) in (self.first..).zip(self.places().map(ask)) {
            match runs.last_mut().filter(|it| it.0 == answer) {
                Some((_, run)) => run.count += 1,
                None => runs.push((
                    answer,
                    Self {
                        first,
                        count: 1,
                        ..self
                    },
                )),
            }
        }
        runs
    }

    pub fn is_double_sided(self) -> bool {
        self.sides == Sides::Both
    }

    pub fn culls_backs(self) -> bool {
        self.sides == Sides::Front && !self.is_mirrored
    }

    /// Each instance's world-space bounds centre and scale per axis. A skinned mesh uses its first joint.
    pub fn places(self) -> impl Iterator<Item = (Vec3, Vec3)> + 'a {
        let (geometry, instances) = (&self.batch.geometry, &self.poses.instances);
        let starts = &instances.starts[self.first as usize..][..self.count as usize];
        starts.iter().filter_map(move |&start| {
            let first = (start + 1 + geometry.morph_count) as usize;
            let &[x, y, z] = instances.poses.get(first..)?.first_chunk()?;
            let center = [x, y, z].map(|row| row.dot(geometry.center.extend(1.0)));
            Some((center.into(), (x * x + y * y + z * z).xyz().map(f32::sqrt)))
        })
    }

    /// Binds this batch to `draw`, whose shaders can then use `posed.wgsl`. `None` if it exceeds the device's limits.
    pub fn draw(self, draw: Draw, primitives: Primitives) -> Option<Draw> {
        let (batch, geometry, poses) = (self.batch, &self.geometry, &self.poses.uploaded);
        let Uploaded { texture, buffer } = self.poses.uploads.geometry(geometry)?;
        let vertices = Vertices {
            count: match primitives {
                Primitives::Edges(each) => geometry.edge_count * each,
                _ => geometry.triangles.len() as u32 * 3,
            },
            instances: self.count,
            indices: matches!(primitives, Primitives::Faces | Primitives::BackFaces)
                .then_some(buffer),
            per_instance: Some((poses.buffer.clone(), u64::from(self.first) * 4)),
            cull_mode: match primitives {
                Primitives::BackFaces if batch.is_mirrored => Some(Face::Back),
                Primitives::BackFaces => Some(Face::Front),
                Primitives::Corners if !self.is_double_sided() => Some(Face::Back),
                _ => None,
            },
        };
        let draw = (draw.calling(Call::Vertices(vertices)))
            .uniform(3, &geometry.layout())
            .read_given(0, Some(&texture))
            .read_given(POSES_BINDING, Some(&poses.texture))
            .define("SKINNED", geometry.is_skinned)
            .define("MORPHED", geometry.morph_count > 0);
        Some(draw)
    }
}
