//! An owned copy of the mesh attributes that lines need, which can be sent to a background task.

use bevy::{
    mesh::{Indices, MeshVertexAttribute, PrimitiveTopology, VertexAttributeValues},
    prelude::*,
};

pub struct MeshData {
    pub positions: Vec<Vec3>,
    /// For each vertex, four joints and then four weights, in 16 bits each. Empty if unskinned.
    pub skins: Vec<UVec4>,
    /// Each morph target's offsets for all vertices, target after target.
    pub morphs: Vec<Vec3>,
    /// Empty if the mesh has no vertex colours, or they were not requested.
    pub colors: Vec<LinearRgba>,
    indices: Indices,
    is_strip: bool,
}

impl MeshData {
    /// `None` if the mesh is kept only in the render world, or has no positions as three floats.
    pub fn read(mesh: &Mesh, with_colors: bool) -> Option<Self> {
        use VertexAttributeValues::*;
        let attribute = |name: MeshVertexAttribute| mesh.try_attribute_option(name).ok();
        let Some(Float32x3(positions)) = attribute(Mesh::ATTRIBUTE_POSITION)? else {
            return None;
        };
        let mut skins = Vec::new();
        if let Some(Uint16x4(joints)) = attribute(Mesh::ATTRIBUTE_JOINT_INDEX)?
            && let Some(Float32x4(weights)) = attribute(Mesh::ATTRIBUTE_JOINT_WEIGHT)?
            && joints.len().min(weights.len()) >= positions.len()
        {
            skins.extend(joints.iter().zip(weights).map(pack_skin));
        }
        let morphs = (mesh.try_has_morph_targets().ok()?).then(|| mesh.get_morph_targets());
        let morphs = morphs.flatten().unwrap_or_default();
        let colors = match attribute(Mesh::ATTRIBUTE_COLOR)? {
            Some(Float32x4(colors)) if with_colors => &colors[..],
            _ => &[],
        };
        let topology = mesh.primitive_topology();
        let is_strip = topology == PrimitiveTopology::TriangleStrip;
        Some(Self {
            positions: positions.iter().copied().map(Vec3::from).collect(),
            skins,
            colors: Vec::from_iter(colors.iter().copied().map(LinearRgba::from_f32_array)),
            morphs: morphs.iter().map(|morph| morph.position).collect(),
            indices: match mesh.try_indices_option().ok()? {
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
        self.morphs.len() / self.positions.len().max(1)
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
            let triangle = match self.is_strip && run % 2 == 0 {
                true => [last[1], last[0], index],
                false => [last[0], last[1], index],
            };
            let is_complete = run >= 3 && (self.is_strip || run % 3 == 0);
            if is_complete && triangle.iter().all(|&vertex| vertex < self.positions.len()) {
                visit(triangle);
            }
            // An out-of-range index is a primitive restart.
            if self.is_strip && index >= self.positions.len() {
                run = 0;
            }
            last = [last[1], index];
        }
    }
}

fn pack_skin((&joints, weights): (&[u16; 4], &[f32; 4])) -> UVec4 {
    let weights = weights.map(|weight| (weight * 65535.0).round() as u16);
    UVec4::from_array(bytemuck::cast([joints, weights]))
}
