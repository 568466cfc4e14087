//! Ray casts against meshes in their current skinned pose. Bevy's picking sees only the rest pose.

use core::any::TypeId;

use bevy::{camera::visibility::VisibleEntities, prelude::*};

use super::{mesh_data::MeshData, pose::joints_of};

/// The nearest mesh that `camera` sees at a logical pixel of its render target.
pub(crate) fn mesh_at(world: &World, camera: Entity, pixel: Vec2) -> Option<Entity> {
    let (lens, eye) = (world.get::<Camera>(camera)?, world.get(camera)?);
    let ray = lens.viewport_to_world(eye, pixel).ok()?;
    let seen = (world.get::<VisibleEntities>(camera)?).iter(TypeId::of::<Mesh3d>());
    let hits = seen.filter_map(|&mesh| Some((mesh, distance_to(world, mesh, ray)?)));
    hits.min_by(|a, b| a.1.total_cmp(&b.1)).map(|it| it.0)
}

fn distance_to(world: &World, mesh: Entity, ray: Ray3d) -> Option<f32> {
    let asset = (world.get_resource::<Assets<Mesh>>()?).get(world.get::<Mesh3d>(mesh)?)?;
    let data = MeshData::read(asset, false)?;
    let place = world.get::<GlobalTransform>(mesh)?;
    let joints = joints_of(world, mesh).unwrap_or_default();
    let posed = |(index, &rest): (usize, &Vec3)| match data.skins.get(index) {
        Some(skin) if !joints.is_empty() => {
            let [indices, weights]: [[u16; 4]; 2] = bytemuck::cast(skin.to_array());
            let part = |(joint, weight): (u16, u16)| {
                let moved = joints.get(usize::from(joint))?.transform_point3(rest);
                Some(moved * f32::from(weight) / 65535.0)
            };
            indices.into_iter().zip(weights).filter_map(part).sum()
        }
        _ => place.transform_point(rest),
    };
    let positions: Vec<Vec3> = data.positions.iter().enumerate().map(posed).collect();
    let mut nearest = f32::INFINITY;
    data.for_each_triangle(|corners| {
        // Möller and Trumbore (1997): solve one linear system for two barycentric coordinates and the distance.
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
