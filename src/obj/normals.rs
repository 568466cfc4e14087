//! Works out the normals that a file leaves out.

use bevy::prelude::*;

use super::{geometry::Geometry, triangulate::area_normal};

/// In a file with no smoothing groups, faces that meet at more than 50° form a crease.
const COS_CREASE: f32 = 0.643;

/// Keeps a vertex with thousands of sharp faces from taking quadratic time.
const MAX_SEARCH: usize = 32;

/// The faces that share one normal at one position.
struct Cluster {
    sum: Vec3,
    smoothing_group: u32,
    /// The one before it at the same position.
    previous: Option<u32>,
}

pub(super) fn fill_in(geometry: &mut Geometry) {
    let Geometry {
        positions,
        normals,
        corners,
        faces,
        has_smoothing_groups,
        ..
    } = geometry;
    let mut clusters: Vec<Cluster> = Vec::new();
    let mut latest: Vec<Option<u32>> = vec![None; positions.len()];
    let mut points = Vec::new();
    for face in faces {
        let corners = &mut corners[face.corners()];
        if corners.iter().all(|corner| corner.normal.is_some()) {
            continue;
        }
        points.clear();
        points.extend(
            corners
                .iter()
                .map(|corner| positions[corner.position as usize]),
        );
        let facing = area_normal(&points).normalize_or_zero();
        let belongs = |cluster: &Cluster| match has_smoothing_groups {
            true => face.smoothing_group != 0 && cluster.smoothing_group == face.smoothing_group,
            false => cluster.sum.dot(facing) >= COS_CREASE * cluster.sum.length(),
        };

        for (at, corner) in corners
            .iter_mut()
            .enumerate()
            .filter(|(_, corner)| corner.normal.is_none())
        {
            let latest = &mut latest[corner.position as usize];
            let known = core::iter::successors(*latest, |&index| clusters[index as usize].previous);
            let found = known
                .take(MAX_SEARCH)
                .find(|&index| belongs(&clusters[index as usize]));
            let index = found.unwrap_or_else(|| {
                let index = clusters.len() as u32;
                clusters.push(Cluster {
                    sum: Vec3::ZERO,
                    smoothing_group: face.smoothing_group,
                    previous: latest.replace(index),
                });
                index
            });
            // Weighted by angle, a normal does not depend on how a face was cut into triangles.
            let side =
                |step: usize| (points[(at + step) % points.len()] - points[at]).normalize_or_zero();
            clusters[index as usize].sum +=
                facing * side(1).dot(side(points.len() - 1)).clamp(-1.0, 1.0).acos();
            corner.normal = Some(normals.len() as u32 + index);
        }
    }
    normals.extend(
        clusters
            .iter()
            .map(|cluster| cluster.sum.normalize_or(Vec3::Y)),
    );
}
