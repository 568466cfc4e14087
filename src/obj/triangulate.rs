//! Cuts a face into triangles that stay inside it.

use bevy::prelude::*;
use earcut::Earcut;

/// Twice the polygon's area, along its normal. It holds for concave polygons too.
pub(super) fn area_normal(points: &[Vec3]) -> Vec3 {
    let wedge = |side: &[Vec3]| (side[0] - points[0]).cross(side[1] - points[0]);
    points.windows(2).map(wedge).sum()
}

#[derive(Default)]
pub(super) struct Triangulator {
    earcut: Earcut<f64>,
    indices: Vec<u32>,
}

impl Triangulator {
    /// Indices into `points`, three to a triangle, wound as the polygon is.
    pub fn cut(&mut self, points: &[Vec3]) -> &[u32] {
        let count = points.len();
        let normal = area_normal(points).normalize_or(Vec3::Z);
        let turn = |[a, b, c]: [Vec3; 3]| (b - a).cross(c - a).dot(normal);
        let is_convex = |at| turn([at, at + 1, at + 2].map(|it: usize| points[it % count])) > 0.0;
        if count == 3 || (0..count).all(is_convex) {
            let fan = (2..count as u32).flat_map(|last| [0, last - 1, last]);
            self.indices.clear();
            self.indices.extend(fan);
            return &self.indices;
        }

        let (x, y) = normal.as_dvec3().normalize().any_orthonormal_pair();
        let flat = |point: &Vec3| [x, y].map(|axis| point.as_dvec3().dot(axis));
        let outline = points.iter().map(flat);
        self.earcut.earcut(outline, &[], &mut self.indices);
        for triangle in self.indices.as_chunks_mut::<3>().0 {
            if turn(triangle.map(|index| points[index as usize])) < 0.0 {
                triangle.reverse();
            }
        }
        &self.indices
    }
}
