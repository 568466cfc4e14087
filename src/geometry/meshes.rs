//! What one instanced call draws.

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

/// Where `posed.wgsl` expects the poses, in group 1.
const POSES_BINDING: u32 = 15;

/// Instances of one mesh.
#[derive(Clone)]
pub(crate) struct PosedBatch {
    pub geometry: Arc<Geometry>,
    pub cover: Cover,
    pub(super) is_mirrored: bool,
    pub(super) sides: Sides,
    /// In [`Instances::starts`].
    pub(super) range: Range<u32>,
}

/// The poses of all that one technique draws.
pub(super) struct GpuPoses {
    pub instances: Arc<Instances>,
    pub uploaded: Uploaded,
    pub uploads: Uploads,
}

/// How a mesh covers what is behind it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Cover {
    Solid,
    /// It is blended or dithered, and the same all over.
    Even,
    /// The same, but its rim may be clear, as that of smoke is.
    Uneven,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Primitives {
    Faces,
    BackFaces,
    /// This many vertices for each edge.
    Edges(u32),
    /// Three vertices of its own for each face that its material shows.
    Corners,
}

/// A batch that is ready to draw.
#[derive(Clone, Copy, Deref)]
pub(crate) struct Meshes<'a> {
    #[deref]
    batch: &'a PosedBatch,
    poses: &'a GpuPoses,
    /// Those of its instances that are drawn, as in [`PosedBatch::range`].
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

    /// Splits it where the answer changes, from one of its [`Self::places`] to the next.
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

    /// The centre of each one's bounds, and the scale of its axes. Its first joint stands for a skinned one.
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

    /// Makes `draw` one of these, whose shaders can use `posed.wgsl`. `None` if the device has no room for them.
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
