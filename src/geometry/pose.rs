//! Writes down how each instance of a mesh is placed, skinned and morphed.

use bevy::{
    ecs::system::SystemParam,
    math::Affine3A,
    mesh::{
        morph::MeshMorphWeights,
        skinning::{SkinnedMesh, SkinnedMeshInverseBindposes},
    },
    prelude::*,
};

use super::packed::Geometry;

#[derive(SystemParam)]
pub(super) struct Poses<'w, 's> {
    meshes: Query<
        'w,
        's,
        (
            &'static GlobalTransform,
            Option<&'static SkinnedMesh>,
            Option<&'static MeshMorphWeights>,
        ),
    >,
    joints: Query<'w, 's, &'static GlobalTransform>,
    shared_weights: Query<'w, 's, &'static MorphWeights>,
    bindposes: Res<'w, Assets<SkinnedMeshInverseBindposes>>,
}

impl Poses<'_, '_> {
    /// Appends the mesh's pose, and returns whether it is mirrored.
    pub fn append(&self, mesh: Entity, geometry: &Geometry, poses: &mut Vec<Vec4>) -> Option<bool> {
        let (place, skin, weights) = self.meshes.get(mesh).ok()?;
        let weights = match weights {
            Some(MeshMorphWeights::Value { weights }) => weights,
            Some(MeshMorphWeights::Reference(owner)) => self
                .shared_weights
                .get(*owner)
                .map_or(&[][..], MorphWeights::weights),
            None => &[],
        };
        poses.extend(
            (0..geometry.morph_count as usize)
                .map(|target| Vec4::splat(weights.get(target).copied().unwrap_or(0.0))),
        );

        let mut push = |transform: Affine3A| {
            let matrix = Mat4::from(transform);
            poses.extend([matrix.row(0), matrix.row(1), matrix.row(2)]);
        };
        if geometry.is_skinned {
            let skin = skin?;
            for (&joint, bindpose) in skin
                .joints
                .iter()
                .zip(self.bindposes.get(&skin.inverse_bindposes)?.iter())
            {
                push(self.joints.get(joint).ok()?.affine() * Affine3A::from_mat4(*bindpose));
            }
        } else {
            push(place.affine());
        }
        Some(place.affine().matrix3.determinant() < 0.0)
    }
}
