//! Meshes and images for tests.

use bevy::{
    camera::visibility::NoFrustumCulling,
    image::ImageSampler,
    mesh::{
        VertexAttributeValues,
        morph::{MeshMorphWeights, MorphAttributes},
        skinning::{SkinnedMesh, SkinnedMeshInverseBindposes},
    },
    prelude::*,
};

use super::{Picture, Studio};

/// A unit sphere, fine enough to pass for a true one.
pub fn sphere() -> Mesh {
    Sphere::new(1.0).mesh().uv(192, 96)
}

/// A square that faces +Z.
pub fn square(side: f32) -> Mesh {
    Rectangle::new(side, side).into()
}

/// A square that faces +Z, fine enough for lighting at its vertices to pass for per pixel.
pub fn fine_square(side: f32) -> Mesh {
    Plane3d::new(Vec3::Z, Vec2::splat(side / 2.0))
        .mesh()
        .subdivisions(160)
        .build()
}

pub fn positions(mesh: &Mesh) -> Vec<Vec3> {
    let positions = mesh
        .attribute(Mesh::ATTRIBUTE_POSITION)
        .unwrap()
        .as_float3()
        .unwrap();
    positions.iter().copied().map(Vec3::from).collect()
}

/// An sRGB texture with sharp texels.
pub fn texture(picture: &Picture) -> Image {
    Image {
        sampler: ImageSampler::nearest(),
        ..Image::from_dynamic(picture.0.clone().into(), true, default())
    }
}

/// Binds each vertex to two joints; `second_weight` gives the second one's share.
pub fn skinned(mesh: Mesh, second_weight: impl Fn(Vec3) -> f32) -> Mesh {
    let weights = positions(&mesh).into_iter().map(second_weight);
    let weights: Vec<_> = weights
        .map(|weight| [1.0 - weight, weight, 0.0, 0.0])
        .collect();
    let joints = VertexAttributeValues::Uint16x4(vec![[0, 1, 0, 0]; weights.len()]);
    mesh.with_inserted_attribute(Mesh::ATTRIBUTE_JOINT_INDEX, joints)
        .with_inserted_attribute(Mesh::ATTRIBUTE_JOINT_WEIGHT, weights)
}

/// Gives a [`skinned`] mesh its joints. The first stays at the origin; returns the second.
pub fn add_joints(studio: &mut Studio, mesh: Entity, pose: Transform) -> Entity {
    let joints = vec![studio.spawn(Transform::IDENTITY), studio.spawn(pose)];
    let second = joints[1];
    let inverse_bindposes =
        studio.asset(SkinnedMeshInverseBindposes::from(vec![Mat4::IDENTITY; 2]));
    studio.set(
        mesh,
        (
            SkinnedMesh {
                inverse_bindposes,
                joints,
            },
            NoFrustumCulling,
        ),
    );
    second
}

/// Adds one morph target, which moves the whole mesh by `change`.
pub fn morphable(mut mesh: Mesh, change: Transform) -> Mesh {
    let normals = mesh
        .attribute(Mesh::ATTRIBUTE_NORMAL)
        .unwrap()
        .as_float3()
        .unwrap();
    let vertices = positions(&mesh)
        .into_iter()
        .zip(normals.iter().copied().map(Vec3::from));
    let target = vertices.map(|(position, normal)| {
        MorphAttributes::new(
            change * position - position,
            change.rotation * normal - normal,
            Vec3::ZERO,
        )
    });
    mesh.set_morph_targets(target.collect());
    mesh
}

pub fn morph_weight(weight: f32) -> impl Bundle {
    (
        MeshMorphWeights::Value {
            weights: vec![weight],
        },
        NoFrustumCulling,
    )
}
