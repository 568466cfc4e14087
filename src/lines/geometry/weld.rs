//! Joins the vertices that a mesh splits at its hard edges and UV seams.

use bevy::{platform::collections::HashMap, prelude::*};

use super::source::Source;

/// Vertices closer than this share of the mesh's size are one. Seams are rarely exact.
const TOLERANCE: f32 = 1e-6;
/// The side of a cell of the search grid, in tolerances.
const CELL: f32 = 32.0;
const NONE: u32 = u32::MAX;

pub struct Welded {
    /// For each welded vertex, one of the source's that it stands for.
    pub vertices: Vec<u32>,
    /// The triangles that still have an area.
    pub triangles: Vec<[u32; 3]>,
}

pub fn weld(source: &Source) -> Welded {
    let finite = source
        .positions
        .iter()
        .filter(|position| position.is_finite());
    let size = finite.fold(f32::MIN_POSITIVE, |size, position| {
        size.max(position.abs().max_element())
    });
    let mut grid = Grid {
        source,
        tolerance: size * TOLERANCE,
        cells: HashMap::with_capacity(source.positions.len().min(source.triangle_count())),
        vertices: Vec::new(),
        next_in_cell: Vec::new(),
    };
    let welded: Vec<u32> = (0..source.positions.len())
        .map(|vertex| grid.find_or_add(vertex))
        .collect();

    let mut triangles = Vec::with_capacity(source.triangle_count());
    source.for_each_triangle(|corners| {
        let [a, b, c] = corners.map(|vertex| welded[vertex]);
        if a != b
            && b != c
            && c != a
            && a.max(b).max(c) != NONE
            && !is_sliver(corners.map(|vertex| source.positions[vertex] / size))
        {
            triangles.push([a, b, c]);
        }
    });
    Welded {
        vertices: grid.vertices,
        triangles,
    }
}

/// Such a triangle has no direction to face in.
fn is_sliver([a, b, c]: [Vec3; 3]) -> bool {
    let (u, v) = (b - a, c - a);
    u.cross(v).length_squared() <= 1e-12 * u.length_squared() * v.length_squared()
}

struct Grid<'a> {
    source: &'a Source,
    tolerance: f32,
    /// The latest welded vertex in each cell, by the cell's hash.
    cells: HashMap<u32, u32>,
    vertices: Vec<u32>,
    next_in_cell: Vec<u32>,
}

impl Grid<'_> {
    fn find_or_add(&mut self, vertex: usize) -> u32 {
        let position = self.source.positions[vertex];
        if !position.is_finite() {
            return NONE;
        }
        // The half puts round numbers, which are common, in the middle of a cell.
        let cell_of = |point: Vec3| (point / (self.tolerance * CELL) + 0.5).floor().as_ivec3();
        let (low, high) = (
            cell_of(position - self.tolerance),
            cell_of(position + self.tolerance),
        );
        for z in low.z..=high.z {
            for y in low.y..=high.y {
                for x in low.x..=high.x {
                    let mut known = self
                        .cells
                        .get(&hash(ivec3(x, y, z)))
                        .copied()
                        .unwrap_or(NONE);
                    while known != NONE {
                        if self.are_one(self.vertices[known as usize] as usize, vertex) {
                            return known;
                        }
                        known = self.next_in_cell[known as usize];
                    }
                }
            }
        }
        let (cell, new) = (hash(cell_of(position)), self.vertices.len() as u32);
        self.vertices.push(vertex as u32);
        self.next_in_cell
            .push(self.cells.insert(cell, new).unwrap_or(NONE));
        new
    }

    /// Two lips that only touch at rest must stay two.
    fn are_one(&self, a: usize, b: usize) -> bool {
        let is_close = |a: Vec3, b: Vec3| a.abs_diff_eq(b, self.tolerance);
        let source = self.source;
        is_close(source.positions[a], source.positions[b])
            && source.skins.get(a) == source.skins.get(b)
            && source
                .morphs_of(a)
                .zip(source.morphs_of(b))
                .all(|(a, b)| is_close(a, b))
    }
}

fn hash(cell: IVec3) -> u32 {
    let mixed = cell
        .as_uvec3()
        .wrapping_mul(uvec3(0x9e37_79b1, 0x85eb_ca77, 0xc2b2_ae3d));
    mixed
        .x
        .wrapping_add(mixed.y.rotate_left(11))
        .wrapping_add(mixed.z.rotate_left(22))
}
