//! Packs each mesh instance's pose for the GPU: its transform or joint matrices, and its morph weights.

use bevy::{
    ecs::{
        entity::EntityHashMap,
        system::{SystemParam, lifetimeless::Read},
    },
    mesh::{
        morph::MeshMorphWeights,
        skinning::{SkinnedMesh, SkinnedMeshInverseBindposes},
    },
    prelude::*,
};

use super::packed::Geometry;
use crate::render::{camera_needs::CameraNeeds, sets::NprSystems};

/// The largest prime that fits in 16 bits.
const SEEDS: u32 = 65_521;

/// A random seed per mesh, so that each gets different strokes and marks. It is hashed from the mesh's first position
/// rather than its entity, so that a scene looks the same in every run.
#[derive(Resource, Default)]
pub(super) struct Seeds(EntityHashMap<u32>);

impl Seeds {
    pub fn of(&self, mesh: Entity) -> u32 {
        self.0.get(&mesh).copied().unwrap_or(0)
    }
}

/// The GPU's per-instance data. An edit gives the enclosing `Arc` a new address, which triggers an upload.
#[derive(Clone, Default)]
pub(super) struct Instances {
    /// The index in `poses` at which each instance's pose begins.
    pub starts: Vec<u32>,
    /// For each mesh: its seed, its morph weights (one per texel), and then three rows for its transform, or for each
    /// of its joint matrices.
    pub poses: Vec<Vec4>,
}

pub(super) fn plugin(app: &mut App) {
    let is_used = |needs: Res<CameraNeeds>| needs.cameras.values().any(|it| it.meshes.anchors);
    let drop = |on: On<Remove, Mesh3d>, mut seeds: ResMut<Seeds>| _ = seeds.0.remove(&on.entity);
    let add = add_seeds.run_if(is_used).in_set(NprSystems::ReadTransforms);
    (app.init_resource::<Seeds>().add_observer(drop)).add_systems(Last, add);
}

pub(super) fn add_seeds(
    meshes: Query<(Entity, &GlobalTransform), Added<Mesh3d>>,
    mut seeds: ResMut<Seeds>,
) {
    for (mesh, place) in &meshes {
        // The offset keeps round numbers, which are common, from the border of a cell.
        let cell = (place.translation() * 16.0 + 0.37).floor().as_ivec3();
        let mixed = (cell.as_uvec3()).wrapping_mul(uvec3(0x9e37_79b1, 0x85eb_ca77, 0xc2b2_ae3d));
        seeds.0.insert(mesh, mixed.x ^ mixed.y ^ mixed.z);
    }
}

type Deformations = (Option<Read<SkinnedMesh>>, Option<Read<MeshMorphWeights>>);

#[derive(SystemParam)]
pub(super) struct Poses<'w, 's> {
    meshes: Query<'w, 's, (Read<GlobalTransform>, Deformations)>,
    joints: Query<'w, 's, &'static GlobalTransform>,
    shared_weights: Query<'w, 's, &'static MorphWeights>,
    seeds: Res<'w, Seeds>,
    bindposes: Res<'w, Assets<SkinnedMeshInverseBindposes>>,
}

impl Poses<'_, '_> {
    /// The squared distance from a camera to a mesh, in the mesh's local units.
    pub fn remoteness(&self, mesh: Entity, camera: Entity) -> f32 {
        self.joints
            .get_many([mesh, camera])
            .map_or(0.0, |[mesh, camera]| {
                mesh.translation().distance_squared(camera.translation())
                    / mesh.affine().x_axis.length_squared()
            })
    }

    /// Appends the mesh's pose, and returns whether it is mirrored.
    pub fn append(&self, mesh: Entity, geometry: &Geometry, poses: &mut Vec<Vec4>) -> Option<bool> {
        let (place, (skin, weights)) = self.meshes.get(mesh).ok()?;
        let shared = |owner| self.shared_weights.get(owner).map(MorphWeights::weights);
        let weights = match weights {
            Some(MeshMorphWeights::Value { weights }) => weights,
            Some(MeshMorphWeights::Reference(owner)) => shared(*owner).unwrap_or_default(),
            None => &[],
        };
        let seed = (self.seeds.0.get(&mesh)).map_or(0, |it| it ^ geometry.triangles.len() as u32);
        poses.push(Vec4::splat((seed % SEEDS) as f32));
        let weight = |target| Vec4::splat(weights.get(target).copied().unwrap_or(0.0));
        poses.extend((0..geometry.morph_count as usize).map(weight));

        let rows = |matrix: Mat4| [matrix.row(0), matrix.row(1), matrix.row(2)];
        if geometry.is_skinned {
            for joint in joint_transforms(skin?, &self.bindposes, |it| self.joints.get(it).ok())? {
                poses.extend(rows(joint?));
            }
        } else {
            poses.extend(rows(place.to_matrix()));
        }
        Some(place.affine().matrix3.determinant() < 0.0)
    }
}

/// Each joint's skinning matrix, from the bind pose to world space. A joint that does not exist yet gives `None`.
fn joint_transforms<'a>(
    skin: &SkinnedMesh,
    bindposes: &Assets<SkinnedMeshInverseBindposes>,
    place: impl Fn(Entity) -> Option<&'a GlobalTransform>,
) -> Option<impl Iterator<Item = Option<Mat4>>> {
    let rests = bindposes.get(&skin.inverse_bindposes)?;
    let pairs = skin.joints.iter().zip(rests.iter());
    Some(pairs.map(move |(&joint, &rest)| Some(place(joint)?.to_matrix() * rest)))
}

/// The skinning matrices of a mesh in `world`, if it is skinned and all its joints exist.
#[cfg(any(feature = "inspector", feature = "software"))]
pub(crate) fn joints_of(world: &World, mesh: Entity) -> Option<Vec<Mat4>> {
    joint_transforms(world.get(mesh)?, world.get_resource()?, |it| world.get(it))?.collect()
}
