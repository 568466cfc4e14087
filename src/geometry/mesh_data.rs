//! A copy of the parts of a mesh that lines need, which another thread can own.

use bevy::{
    mesh::{Indices, MeshAccessError, PrimitiveTopology, VertexAttributeValues},
    prelude::*,
};

pub struct MeshData {
    pub positions: Vec<Vec3>,
    /// For each vertex, four joints and then four weights, in 16 bits each. Empty if unskinned.
    pub skins: Vec<UVec4>,
    /// Each morph target's offsets for all vertices, target after target.
    pub morphs: Vec<Vec3>,
    /// Empty if it has none, or they were not asked for.
    pub colors: Vec<LinearRgba>,
    indices: Indices,
    is_strip: bool,
}

/// The mesh is kept only in the render world, or has no positions as three floats.
#[derive(Debug)]
pub struct Unreadable;

impl From<MeshAccessError> for Unreadable {
    fn from(_: MeshAccessError) -> Self {
        Self
    }
}

impl MeshData {
    pub fn read(mesh: &Mesh, with_colors: bool) -> Result<Self, Unreadable> {
        let positions = mesh.try_attribute_option(Mesh::ATTRIBUTE_POSITION)?;
        let positions = positions
            .and_then(VertexAttributeValues::as_float3)
            .ok_or(Unreadable)?;
        let joints = mesh.try_attribute_option(Mesh::ATTRIBUTE_JOINT_INDEX)?;
        let skins = match (
            joints,
            mesh.try_attribute_option(Mesh::ATTRIBUTE_JOINT_WEIGHT)?,
        ) {
            (
                Some(VertexAttributeValues::Uint16x4(joints)),
                Some(VertexAttributeValues::Float32x4(weights)),
            ) if joints.len().min(weights.len()) >= positions.len() => joints
                .iter()
                .zip(weights)
                .map(|(&joints, &weights)| pack_skin(joints, weights))
                .collect(),
            _ => Vec::new(),
        };
        let morphs = mesh
            .try_has_morph_targets()?
            .then(|| mesh.get_morph_targets())
            .flatten();
        let colors = match mesh.try_attribute_option(Mesh::ATTRIBUTE_COLOR)? {
            Some(VertexAttributeValues::Float32x4(colors)) if with_colors => &colors[..],
            _ => &[],
        };
        let topology = mesh.primitive_topology();
        let is_strip = topology == PrimitiveTopology::TriangleStrip;
        Ok(Self {
            positions: positions.iter().copied().map(Vec3::from).collect(),
            skins,
            colors: Vec::from_iter(colors.iter().copied().map(LinearRgba::from_f32_array)),
            morphs: morphs
                .unwrap_or_default()
                .iter()
                .map(|morph| morph.position)
                .collect(),
            indices: match mesh.try_indices_option()? {
                // Points and lines have no surface to outline.
                _ if !is_strip && topology != PrimitiveTopology::TriangleList => {
                    Indices::U32(Vec::new())
                }
                Some(indices) => indices.clone(),
                None => Indices::U32((0..positions.len() as u32).collect()),
            },
            is_strip,
        })
    }

    pub fn triangle_count(&self) -> usize {
        self.indices.len() / if self.is_strip { 1 } else { 3 }
    }

    pub fn morph_count(&self) -> usize {
        self.morphs
            .len()
            .checked_div(self.positions.len())
            .unwrap_or(0)
    }

    /// Each morph target's offset for one vertex.
    pub fn morphs_of(&self, vertex: usize) -> impl Iterator<Item = Vec3> {
        let count = self.positions.len();
        (0..self.morph_count()).map(move |target| self.morphs[target * count + vertex])
    }

    /// Calls `visit` with each triangle whose vertices exist, wound counter-clockwise.
    pub fn for_each_triangle(&self, mut visit: impl FnMut([usize; 3])) {
        let (mut last, mut run) = ([0; 2], 0);
        for index in self.indices.iter() {
            run += 1;
            let triangle = if self.is_strip && run % 2 == 0 {
                [last[1], last[0], index]
            } else {
                [last[0], last[1], index]
            };
            let is_complete = if self.is_strip {
                run >= 3
            } else {
                run % 3 == 0
            };
            if is_complete && triangle.iter().all(|&vertex| vertex < self.positions.len()) {
                visit(triangle);
            }
            // An index past the end restarts a strip.
            if self.is_strip && index >= self.positions.len() {
                run = 0;
            }
            last = [last[1], index];
        }
    }
}

fn pack_skin(joints: [u16; 4], weights: [f32; 4]) -> UVec4 {
    let weights = weights.map(|weight| (weight * 65535.0).round() as u16);
    let pair = |low: u16, high: u16| u32::from(low) | u32::from(high) << 16;
    uvec4(
        pair(joints[0], joints[1]),
        pair(joints[2], joints[3]),
        pair(weights[0], weights[1]),
        pair(weights[2], weights[3]),
    )
}
