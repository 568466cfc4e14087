//! Turns faces into one indexed mesh for each part.

use bevy::{
    mesh::{Indices, PrimitiveTopology},
    prelude::*,
};

use super::{
    geometry::{Corner, Geometry},
    triangulate::Triangulator,
};

/// A vertex that is missed by a search this long is only stored twice.
const MAX_SEARCH: usize = 16;

#[derive(Clone, Default)]
struct PartMesh {
    vertices: Vec<Corner>,
    indices: Vec<u32>,
}

/// A vertex that has been stored. Those at one position form a list, which unlike a hash map
/// stays in the processor's cache.
struct Stored {
    part: u32,
    index: u32,
    previous: Option<u32>,
}

pub(super) fn build(geometry: &Geometry) -> Vec<Mesh> {
    let mut parts = vec![PartMesh::default(); geometry.parts.len()];
    let mut stored: Vec<Stored> = Vec::new();
    let mut latest: Vec<Option<u32>> = vec![None; geometry.positions.len()];
    let (mut triangulator, mut points) = (Triangulator::default(), Vec::new());
    for face in &geometry.faces {
        let (corners, part) = (
            &geometry.corners[face.corners()],
            &mut parts[face.part as usize],
        );
        points.clear();
        points.extend(
            corners
                .iter()
                .map(|corner| geometry.positions[corner.position as usize]),
        );
        for corner in triangulator
            .cut(&points)
            .iter()
            .map(|&at| corners[at as usize])
        {
            let latest = &mut latest[corner.position as usize];
            let entry = |index: Option<u32>| index.map(|index| &stored[index as usize]);
            let mut known = core::iter::successors(entry(*latest), |known| entry(known.previous))
                .take(MAX_SEARCH);
            let found = known.find(|known| {
                known.part == face.part && part.vertices[known.index as usize] == corner
            });
            let index = found.map(|known| known.index).unwrap_or_else(|| {
                let index = part.vertices.len() as u32;
                part.vertices.push(corner);
                stored.push(Stored {
                    part: face.part,
                    index,
                    previous: latest.replace(stored.len() as u32),
                });
                index
            });
            part.indices.push(index);
        }
    }
    // Scanners write colours from 0 to 255.
    let white = if geometry
        .colors
        .iter()
        .flatten()
        .any(|color| color.max_element() >= 2.0)
    {
        255.0
    } else {
        1.0
    };
    parts
        .into_iter()
        .map(|part| part.into_mesh(geometry, white))
        .collect()
}

impl PartMesh {
    fn into_mesh(self, geometry: &Geometry, white: f32) -> Mesh {
        let vertices = || self.vertices.iter();
        let positions: Vec<_> = vertices()
            .map(|vertex| geometry.positions[vertex.position as usize])
            .collect();
        let normals: Vec<_> = vertices()
            .map(|vertex| {
                vertex
                    .normal
                    .map_or(Vec3::Y, |index| geometry.normals[index as usize])
            })
            .collect();
        let mut mesh = Mesh::new(PrimitiveTopology::TriangleList, default())
            .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, positions)
            .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, normals);
        if vertices().any(|vertex| vertex.uv.is_some()) {
            // In OBJ, v runs upwards.
            let uvs = vertices().map(|vertex| {
                vertex
                    .uv
                    .map_or(Vec2::ZERO, |index| geometry.uvs[index as usize])
            });
            mesh.insert_attribute(
                Mesh::ATTRIBUTE_UV_0,
                uvs.map(|uv| vec2(uv.x, 1.0 - uv.y)).collect::<Vec<_>>(),
            );
        }
        let colors = || {
            vertices().map(|vertex| {
                geometry
                    .colors
                    .get(vertex.position as usize)
                    .copied()
                    .flatten()
            })
        };
        if colors().any(|color| color.is_some()) {
            let encoded = colors().map(|color| {
                color.map_or(Vec3::ONE, |color| {
                    (color / white).clamp(Vec3::ZERO, Vec3::ONE)
                })
            });
            let linear: Vec<_> = encoded
                .map(|color| LinearRgba::from(Srgba::from_vec3(color)).to_f32_array())
                .collect();
            mesh.insert_attribute(Mesh::ATTRIBUTE_COLOR, linear);
        }
        mesh.with_inserted_indices(Indices::U32(self.indices))
    }
}
