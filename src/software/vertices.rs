//! The vertex stage: morphs, skins and places a mesh, and takes it to clip space.

use bevy::{
    mesh::{MeshVertexAttribute, PrimitiveTopology, UvChannel, VertexAttributeValues},
    prelude::*,
};

use super::{object::Object, parallel::in_parallel};

const VERTICES_PER_JOB: usize = 8192;

#[derive(Clone, Copy)]
pub(super) struct Vertex {
    pub clip: Vec4,
    pub position: Vec3A,
    /// Zero if the mesh has none.
    pub normal: Vec3A,
    pub color: Vec4,
    pub uv: Vec2,
}

pub(super) struct Posed {
    pub vertices: Vec<Vertex>,
    pub triangles: Vec<[u32; 3]>,
}

/// An attribute's values, or none if it is absent or has another format.
macro_rules! attribute {
    ($mesh:expr, $attribute:expr, $Format:ident) => {
        match values($mesh, $attribute) {
            Some(VertexAttributeValues::$Format(values)) => &values[..],
            _ => &[],
        }
    };
}

fn values(mesh: &Mesh, attribute: MeshVertexAttribute) -> Option<&VertexAttributeValues> {
    mesh.try_attribute_option(attribute).ok()?
}

pub(super) fn pose(object: &Object, clip_from_world: Mat4) -> Posed {
    let Object {
        mesh,
        material,
        joints,
        morph_weights,
        ..
    } = object;
    let positions = attribute!(mesh, Mesh::ATTRIBUTE_POSITION, Float32x3);
    if positions.is_empty() {
        if mesh.try_attributes().is_err() {
            warn_once!(
                "the software renderer leaves out meshes that are kept only in the render world"
            );
        }
        return Posed {
            vertices: Vec::new(),
            triangles: Vec::new(),
        };
    }
    let normals = attribute!(mesh, Mesh::ATTRIBUTE_NORMAL, Float32x3);
    let colors = attribute!(mesh, Mesh::ATTRIBUTE_COLOR, Float32x4);
    let uvs = match material.base_color_channel {
        UvChannel::Uv0 => attribute!(mesh, Mesh::ATTRIBUTE_UV_0, Float32x2),
        UvChannel::Uv1 => attribute!(mesh, Mesh::ATTRIBUTE_UV_1, Float32x2),
    };
    let joint_indices = attribute!(mesh, Mesh::ATTRIBUTE_JOINT_INDEX, Uint16x4);
    let joint_weights = attribute!(mesh, Mesh::ATTRIBUTE_JOINT_WEIGHT, Float32x4);
    let morphs = mesh.get_morph_targets().unwrap_or_default();
    let base_color = material.base_color.to_linear().to_vec4();

    // A normal turns by the inverse transpose, which keeps it upright on a stretched surface.
    let with_normals = |place: Mat4| (place, Mat3A::from_mat4(place).inverse().transpose());
    let rigid = with_normals(object.place);
    let skinned = |index: usize| {
        let bound = joint_indices
            .get(index)?
            .iter()
            .zip(joint_weights.get(index)?);
        let places = bound.map(|(&joint, &weight)| Some(*joints.get(usize::from(joint))? * weight));
        places.sum::<Option<Mat4>>().map(with_normals)
    };
    let vertex = |index: usize| {
        let mut position = Vec3A::from(positions[index]);
        let mut normal = normals
            .get(index)
            .map_or(Vec3A::ZERO, |&normal| normal.into());
        for (target, &weight) in morphs.chunks_exact(positions.len()).zip(*morph_weights) {
            position += Vec3A::from(target[index].position) * weight;
            normal += Vec3A::from(target[index].normal) * weight;
        }
        let (place, turn) = skinned(index).unwrap_or(rigid);
        let position = (place * position.extend(1.0)).with_w(1.0);
        Vertex {
            clip: clip_from_world * position,
            position: Vec3A::from_vec4(position),
            normal: (turn * normal).normalize_or_zero(),
            color: colors
                .get(index)
                .map_or(base_color, |&color| base_color * Vec4::from(color)),
            uv: material
                .uv_transform
                .transform_point2(uvs.get(index).map_or(Vec2::ZERO, |&uv| uv.into())),
        }
    };
    let jobs = (0..positions.len()).step_by(VERTICES_PER_JOB);
    let vertices = in_parallel(jobs, |first| {
        (first..positions.len().min(first + VERTICES_PER_JOB))
            .map(vertex)
            .collect::<Vec<_>>()
    });
    Posed {
        vertices: vertices.concat(),
        triangles: triangles(mesh, positions.len() as u32),
    }
}

/// Those whose vertices exist, wound counter-clockwise.
fn triangles(mesh: &Mesh, vertex_count: u32) -> Vec<[u32; 3]> {
    let indices: Vec<u32> = match mesh.indices() {
        Some(indices) => indices.iter().map(|index| index as u32).collect(),
        None => (0..vertex_count).collect(),
    };
    let mut triangles = match mesh.primitive_topology() {
        PrimitiveTopology::TriangleList => indices.as_chunks().0.to_vec(),
        // An index past the end restarts a strip, in which every other triangle is wound backwards.
        PrimitiveTopology::TriangleStrip => (indices.split(|&index| index >= vertex_count))
            .flat_map(|strip| strip.windows(3).enumerate())
            .map(|(at, corners)| [corners[at % 2], corners[1 - at % 2], corners[2]])
            .collect(),
        _ => Vec::new(),
    };
    triangles.retain(|&[a, b, c]| a.max(b).max(c) < vertex_count);
    triangles
}
