//! Writes down how each instance of a mesh is placed, skinned and morphed.

use core::any::TypeId;

use bevy::{
    ecs::{entity::EntityHashMap, system::SystemParam},
    math::Affine3A,
    mesh::{
        morph::MeshMorphWeights,
        skinning::{SkinnedMesh, SkinnedMeshInverseBindposes},
    },
    prelude::*,
};

use super::packed::Geometry;
use crate::render::{
    camera_needs::{CameraNeeds, Layer},
    sets::NprSystems,
};

/// A prime, and a few less than fit in 16 bits.
const SEEDS: u32 = 65_521;

/// What gives each mesh marks of its own. It comes from where the mesh first was, and not from its
/// entity, so that a scene is painted alike in every run.
#[derive(Resource, Default)]
pub(super) struct Seeds(EntityHashMap<u32>);

impl Seeds {
    pub fn of(&self, mesh: Entity) -> u32 {
        self.0.get(&mesh).copied().unwrap_or(0)
    }
}

/// What the GPU needs to know of every instance. An edit gives it a new address.
#[derive(Clone, Default)]
pub(super) struct Instances {
    /// The technique's type, whose buffers each edit goes into.
    pub owner: Option<TypeId>,
    /// Where each one's pose begins.
    pub starts: Vec<u32>,
    /// For each mesh: its seed, its morph weights, one to a texel, and then the three rows of its
    /// transform, or of each of its joints'.
    pub poses: Vec<Vec4>,
}

pub(super) fn plugin(app: &mut App) {
    let is_used = |needs: Res<CameraNeeds>| needs.layers.iter().any(|it| it.1 == Layer::Anchors);
    app.init_resource::<Seeds>()
        .add_observer(drop_seed)
        .add_systems(
            Last,
            add_seeds.run_if(is_used).in_set(NprSystems::ReadTransforms),
        );
}

pub(super) fn add_seeds(
    meshes: Query<(Entity, &GlobalTransform), Added<Mesh3d>>,
    mut seeds: ResMut<Seeds>,
) {
    for (mesh, place) in &meshes {
        // The offset keeps round numbers, which are common, from the border of a cell.
        let cell = (place.translation() * 16.0 + 0.37)
            .floor()
            .as_ivec3()
            .as_uvec3();
        let mixed = cell.wrapping_mul(uvec3(0x9e37_79b1, 0x85eb_ca77, 0xc2b2_ae3d));
        seeds.0.insert(mesh, mixed.x ^ mixed.y ^ mixed.z);
    }
}

fn drop_seed(removed: On<Remove, Mesh3d>, mut seeds: ResMut<Seeds>) {
    seeds.0.remove(&removed.entity);
}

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
    seeds: Res<'w, Seeds>,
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
        let seed = (self.seeds.0.get(&mesh)).map_or(0, |it| it ^ geometry.triangles.len() as u32);
        poses.push(Vec4::splat((seed % SEEDS) as f32));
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
