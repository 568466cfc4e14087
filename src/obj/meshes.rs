//! Turns faces into one indexed mesh for each part.

use bevy::{
    mesh::{Indices, PrimitiveTopology},
    prelude::*,
};

use super::{
    by_position::ByPosition,
    geometry::{Corner, Geometry},
    triangulate::Triangulator,
};

#[derive(Clone, Default)]
struct PartMesh {
    vertices: Vec<Corner>,
    indices: Vec<u32>,
}

pub(super) fn build(geometry: &Geometry) -> Vec<Mesh> {
    let mut parts = vec![PartMesh::default(); geometry.parts.len()];
    let mut stored = ByPosition::new(geometry.positions.len());
    let (mut triangulator, mut points) = (Triangulator::default(), Vec::new());
    for face in &geometry.faces {
        let mesh = &mut parts[face.part as usize];
        geometry.trace(face, &mut points);
        for &at in triangulator.cut(&points) {
            let corner = geometry.corners[face.corners()][at as usize];
            let next = mesh.vertices.len();
            let fits = |(part, index)| part == face.part && mesh.vertices[index as usize] == corner;
            let (_, index) = stored.find_or_add(corner.position, (face.part, next as u32), fits);
            if index as usize == next {
                mesh.vertices.push(corner);
            }
            mesh.indices.push(index);
        }
    }
    // Scanners write colours from 0 to 255.
    let mut colors = geometry.colors.iter().flatten();
    let are_bytes = colors.any(|color| color.max_element() >= 2.0);
    let white = if are_bytes { 255.0 } else { 1.0 };
    let mesh = |part: PartMesh| part.into_mesh(geometry, white);
    parts.into_iter().map(mesh).collect()
}

impl PartMesh {
    fn each<T>(&self, value: impl Fn(&Corner) -> T) -> Vec<T> {
        self.vertices.iter().map(value).collect()
    }

    fn into_mesh(self, geometry: &Geometry, white: f32) -> Mesh {
        let position = |it: &Corner| geometry.positions[it.position as usize];
        let normal = |it: &Corner| {
            it.normal
                .map_or(Vec3::Y, |at| geometry.normals[at as usize])
        };
        let mut mesh = Mesh::new(PrimitiveTopology::TriangleList, default())
            .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, self.each(position))
            .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, self.each(normal));
        if self.vertices.iter().any(|it| it.uv.is_some()) {
            let uvs = self.each(|it| {
                let uv = it.uv.map_or(Vec2::ZERO, |at| geometry.uvs[at as usize]);
                // In OBJ, v runs upwards.
                vec2(uv.x, 1.0 - uv.y)
            });
            mesh.insert_attribute(Mesh::ATTRIBUTE_UV_0, uvs);
        }
        let color = |it: &Corner| *geometry.colors.get(it.position as usize)?;
        if self.vertices.iter().any(|it| color(it).is_some()) {
            let colors = self.each(|it| {
                let encoded = color(it).map_or(Vec3::ONE, |color| color / white);
                let encoded = Srgba::from_vec3(encoded.clamp(Vec3::ZERO, Vec3::ONE));
                LinearRgba::from(encoded).to_f32_array()
            });
            mesh.insert_attribute(Mesh::ATTRIBUTE_COLOR, colors);
        }
        mesh.with_inserted_indices(Indices::U32(self.indices))
    }
}
