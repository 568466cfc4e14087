//! Works out the normals that a file leaves out.

use bevy::prelude::*;

use super::{by_position::ByPosition, geometry::Geometry, triangulate::area_normal};

/// In a file with no smoothing groups, faces that meet at more than 50° form a crease.
const COS_CREASE: f32 = 0.643;

pub(super) fn fill_in(geometry: &mut Geometry) {
    // The faces of one smoothing group that share a normal at a position add to one sum.
    let mut sums: Vec<Vec3> = Vec::new();
    let mut shared = ByPosition::new(geometry.positions.len());
    let mut points = Vec::new();
    for face in &geometry.faces {
        let corners = &geometry.corners[face.corners()];
        if corners.iter().all(|corner| corner.normal.is_some()) {
            continue;
        }
        geometry.trace(face, &mut points);
        let facing = area_normal(&points).normalize_or_zero();
        let belongs = |group: u32, sum: Vec3| match geometry.has_smoothing_groups {
            true => group != 0 && group == face.smoothing_group,
            false => sum.dot(facing) >= COS_CREASE * sum.length(),
        };

        let corners = geometry.corners[face.corners()].iter_mut().enumerate();
        for (at, corner) in corners.filter(|(_, corner)| corner.normal.is_none()) {
            let new = (face.smoothing_group, sums.len() as u32);
            let fits = |(group, index)| belongs(group, sums[index as usize]);
            let (_, index) = shared.find_or_add(corner.position, new, fits);
            if index as usize == sums.len() {
                sums.push(Vec3::ZERO);
            }
            // Weighted by angle, a normal does not depend on how a face was cut into triangles.
            let side =
                |step: usize| (points[(at + step) % points.len()] - points[at]).normalize_or_zero();
            let angle = side(1).dot(side(points.len() - 1)).clamp(-1.0, 1.0).acos();
            sums[index as usize] += facing * angle;
            corner.normal = Some(geometry.normals.len() as u32 + index);
        }
    }
    let normals = sums.iter().map(|sum| sum.normalize_or(Vec3::Y));
    geometry.normals.extend(normals);
}
