//! Joins the vertices that a mesh splits at its hard edges and UV seams.

use core::iter::successors;

use bevy::{platform::collections::HashMap, prelude::*};

use super::mesh_data::MeshData;

/// Vertices closer than this fraction of the mesh's size are merged, since seams are rarely exact.
const TOLERANCE: f32 = 1e-6;
/// The side of a cell of the search grid, in tolerances.
const CELL: f32 = 32.0;

pub struct Welded {
    /// For each welded vertex, the index of one source vertex that was merged into it.
    pub vertices: Vec<u32>,
    /// The triangles that are not degenerate after welding.
    pub triangles: Vec<[u32; 3]>,
    /// Each triangle's source vertex indices, if the source has vertex colours.
    pub corners: Vec<[usize; 3]>,
}

pub fn weld(source: &MeshData) -> Welded {
    let finite = source.positions.iter().filter(|it| it.is_finite());
    let size = (finite.map(|it| it.abs().max_element())).fold(f32::MIN_POSITIVE, f32::max);
    let (vertices, welded) = join(source, size * TOLERANCE);

    let (mut triangles, mut corners) = (Vec::with_capacity(source.triangle_count()), Vec::new());
    source.for_each_triangle(|own| {
        if let [Some(a), Some(b), Some(c)] = own.map(|vertex| welded[vertex])
            && (a != b && b != c && c != a)
            && !is_sliver(own.map(|vertex| source.positions[vertex] / size))
        {
            triangles.push([a, b, c]);
            corners.extend((!source.colors.is_empty()).then_some(own));
        }
    });
    Welded {
        vertices,
        triangles,
        corners,
    }
}

/// A sliver is too thin to have a reliable normal.
fn is_sliver([a, b, c]: [Vec3; 3]) -> bool {
    let (u, v) = (b - a, c - a);
    u.cross(v).length_squared() <= 1e-12 * u.length_squared() * v.length_squared()
}

/// Returns [`Welded::vertices`], and each source vertex's welded index (`None` if its position is not finite).
fn join(source: &MeshData, tolerance: f32) -> (Vec<u32>, Vec<Option<u32>>) {
    let is_close = |(a, b): (Vec3, Vec3)| a.abs_diff_eq(b, tolerance);
    // Vertices that touch only in the rest pose, such as closed lips, must stay separate.
    let are_one = |a: usize, b: usize| {
        is_close((source.positions[a], source.positions[b]))
            && source.skins.get(a) == source.skins.get(b)
            && source.morphs_of(a).zip(source.morphs_of(b)).all(is_close)
    };
    let mut latest_in_cell = HashMap::with_capacity(source.positions.len());
    let (mut vertices, mut next_in_cell) = (Vec::<u32>::new(), Vec::new());
    let find_or_add = |vertex: usize| {
        let position = Some(source.positions[vertex]).filter(|it| it.is_finite())?;
        // The half puts round numbers, which are common, in the middle of a cell.
        let cell = |by: f32| ((position / tolerance + by) / CELL + 0.5).floor();
        let [low, own, high] = [-1.0, 0.0, 1.0].map(|by| cell(by).as_ivec3());
        for z in low.z..=high.z {
            for y in low.y..=high.y {
                for x in low.x..=high.x {
                    let latest = latest_in_cell.get(&ivec3(x, y, z)).copied();
                    let known = successors(latest, |&it: &u32| next_in_cell[it as usize])
                        .find(|&it| are_one(vertices[it as usize] as usize, vertex));
                    if known.is_some() {
                        return known;
                    }
                }
            }
        }
        let new = vertices.len() as u32;
        vertices.push(vertex as u32);
        next_in_cell.push(latest_in_cell.insert(own, new));
        Some(new)
    };
    let welded = (0..source.positions.len()).map(find_or_add).collect();
    (vertices, welded)
}
