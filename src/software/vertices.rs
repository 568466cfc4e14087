//! The vertex stage: morphs, skins and places a mesh, and takes it to clip space.

use bevy::{
    mesh::{UvChannel, VertexAttributeValues},
    prelude::*,
};

use super::{object::Object, parallel::in_ranges, view::View};
use crate::geometry::MeshData;

const VERTICES_PER_JOB: u32 = 8192;

#[derive(Clone, Copy)]
pub(super) struct Vertex {
    pub clip: Vec4,
    pub position: Vec3A,
    /// Zero if the mesh has none.
    pub normal: Vec3A,
    pub color: Vec4,
    pub uv: Vec2,
}

pub(super) struct Posed<'a> {
    pub object: &'a Object<'a>,
    pub at_rest: MeshData,
    pub vertices: Vec<Vertex>,
    /// The triangles whose indices are in range, wound counter-clockwise.
    pub triangles: Vec<[u32; 3]>,
}

/// An attribute's values, or none if it is absent or has another format.
macro_rules! attribute {
    ($mesh:expr, $attribute:expr, $Format:ident) => {
        match $mesh.attribute($attribute) {
            Some(VertexAttributeValues::$Format(values)) => &values[..],
            _ => &[],
        }
    };
}

/// Runs the vertex stage. Returns `None` if the mesh's positions cannot be read.
pub(super) fn pose<'a>(object: &'a Object, view: &View) -> Option<Posed<'a>> {
    let (mesh, material, joints) = (object.mesh, object.material, &object.joints);
    if mesh.try_attributes().is_err() {
        warn_once!(
            "the software renderer leaves out meshes that are kept only in the render world"
        );
    }
    let at_rest = MeshData::read(mesh, false)?;
    let count = at_rest.positions.len();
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
    let clip_from_world = view.clip_from_world();

    // Normals are transformed by the inverse transpose, which keeps them perpendicular under non-uniform scale.
    let with_normals = |place: Mat4| (place, Mat3A::from_mat4(place).inverse().transpose());
    let rigid = with_normals(object.place);
    let skinned = |index: usize| {
        let bound = core::iter::zip(joint_indices.get(index)?, joint_weights.get(index)?);
        let places = bound.map(|(&joint, &weight)| Some(*joints.get(usize::from(joint))? * weight));
        places.sum::<Option<Mat4>>().map(with_normals)
    };
    let vertex = |index: usize| {
        let mut position = Vec3A::from(at_rest.positions[index]);
        let mut normal = normals.get(index).map_or(Vec3A::ZERO, |&it| it.into());
        let color = colors.get(index).map_or(Vec4::ONE, |&it| it.into());
        let uv = uvs.get(index).map_or(Vec2::ZERO, |&it| it.into());
        for (target, &weight) in morphs.chunks_exact(count).zip(object.morph_weights) {
            // Most of a face's many morph targets have zero weight.
            if weight != 0.0 {
                position += Vec3A::from(target[index].position) * weight;
                normal += Vec3A::from(target[index].normal) * weight;
            }
        }
        let (place, turn) = skinned(index).unwrap_or(rigid);
        let position = (place * position.extend(1.0)).with_w(1.0);
        Vertex {
            clip: clip_from_world * position,
            position: Vec3A::from_vec4(position),
            normal: (turn * normal).normalize_or_zero(),
            color: base_color * color,
            uv: material.uv_transform.transform_point2(uv),
        }
    };
    let vertices = in_ranges(count as u32, VERTICES_PER_JOB, |indices| {
        indices.map(|index| vertex(index as usize)).collect()
    });
    let mut triangles = Vec::with_capacity(at_rest.triangle_count());
    at_rest.for_each_triangle(|corners| triangles.push(corners.map(|it| it as u32)));
    Some(Posed {
        object,
        at_rest,
        vertices,
        triangles,
    })
}
