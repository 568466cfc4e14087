//! Finds the mesh that a ray meets first, as it is skinned now. Bevy's picking sees the rest pose.

use bevy::{
    camera::visibility::VisibleEntities,
    mesh::skinning::{SkinnedMesh, SkinnedMeshInverseBindposes},
    prelude::*,
};

use super::mesh_data::MeshData;

/// Of the meshes that `camera` sees, the one at a logical pixel of its target.
pub(crate) fn mesh_at(world: &World, camera: Entity, pixel: Vec2) -> Option<Entity> {
    let camera = world.get_entity(camera).ok()?;
    let ray = (camera
        .get::<Camera>()?
        .viewport_to_world(camera.get()?, pixel))
    .ok()?;
    let seen = camera
        .get::<VisibleEntities>()?
        .iter(core::any::TypeId::of::<Mesh3d>());
    let hits = seen.filter_map(|&mesh| Some((mesh, distance_to(world, mesh, ray)?)));
    hits.min_by(|a, b| a.1.total_cmp(&b.1))
        .map(|(mesh, _)| mesh)
}

fn distance_to(world: &World, mesh: Entity, ray: Ray3d) -> Option<f32> {
    let asset = world
        .get_resource::<Assets<Mesh>>()?
        .get(world.get::<Mesh3d>(mesh)?)?;
    let data = MeshData::read(asset, false).ok()?;
    let place = world.get::<GlobalTransform>(mesh)?;
    let joints = joints_of(world, mesh).unwrap_or_default();
    let posed = |(index, &rest): (usize, &Vec3)| match data.skins.get(index) {
        Some(skin) if !joints.is_empty() => {
            let halves =
                |pair: UVec2| [pair.x & 0xffff, pair.x >> 16, pair.y & 0xffff, pair.y >> 16];
            let shares = halves(skin.xy()).into_iter().zip(halves(skin.zw()));
            let parts = shares.filter_map(|(joint, weight)| {
                Some(joints.get(joint as usize)?.transform_point3(rest) * weight as f32 / 65535.0)
            });
            parts.sum()
        }
        _ => place.transform_point(rest),
    };
    let positions: Vec<Vec3> = data.positions.iter().enumerate().map(posed).collect();
    let mut nearest = f32::INFINITY;
    data.for_each_triangle(|corners| {
        // Möller and Trumbore (1997): the two edges' shares, and the distance, as one system.
        let [a, b, c] = corners.map(|vertex| positions[vertex]);
        let system = Mat3::from_cols(b - a, c - a, -*ray.direction);
        if system.determinant() != 0.0 {
            let hit = system.inverse() * (ray.origin - a);
            if hit.min_element() >= 0.0 && hit.x + hit.y <= 1.0 {
                nearest = nearest.min(hit.z);
            }
        }
    });
    nearest.is_finite().then_some(nearest)
}

fn joints_of(world: &World, mesh: Entity) -> Option<Vec<Mat4>> {
    let skin = world.get::<SkinnedMesh>(mesh)?;
    let bindposes = world.get_resource::<Assets<SkinnedMeshInverseBindposes>>()?;
    let pairs = skin
        .joints
        .iter()
        .zip(bindposes.get(&skin.inverse_bindposes)?.iter());
    (pairs.map(|(&joint, bindpose)| {
        Some(world.get::<GlobalTransform>(joint)?.to_matrix() * *bindpose)
    }))
    .collect()
}
