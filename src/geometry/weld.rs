//! Joins the vertices that a mesh splits at its hard edges and UV seams.

use bevy::prelude::*;

use super::mesh_data::MeshData;

/// Vertices closer than this share of the mesh's size are one. Seams are rarely exact.
const TOLERANCE: f32 = 1e-6;
/// The side of a cell of the search grid, in tolerances.
const CELL: f32 = 32.0;
const BATCH: usize = 64;
const NONE: u32 = u32::MAX;

pub struct Welded {
    /// For each welded vertex, one of the source's that it stands for.
    pub vertices: Vec<u32>,
    /// The triangles that still have an area.
    pub triangles: Vec<[u32; 3]>,
    /// If the source has colours, its own vertices of each of those.
    pub corners: Vec<[usize; 3]>,
}

pub fn weld(source: &MeshData) -> Welded {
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
        cells: vec![NONE; source.positions.len()],
        occupied: vec![0; source.positions.len()],
        vertices: Vec::with_capacity(source.positions.len()),
        next_in_cell: Vec::with_capacity(source.positions.len()),
    };
    let mut welded = Vec::with_capacity(source.positions.len());
    for batch in source.positions.chunks(BATCH) {
        grid.fetch(batch);
        for _ in batch {
            welded.push(grid.find_or_add(welded.len()));
        }
    }

    let mut triangles = Vec::with_capacity(source.triangle_count());
    let mut unwelded = Vec::new();
    source.for_each_triangle(|corners| {
        let [a, b, c] = corners.map(|vertex| welded[vertex]);
        if a != b
            && b != c
            && c != a
            && a.max(b).max(c) != NONE
            && !is_sliver(corners.map(|vertex| source.positions[vertex] / size))
        {
            triangles.push([a, b, c]);
            unwelded.extend((!source.colors.is_empty()).then_some(corners));
        }
    });
    Welded {
        vertices: grid.vertices,
        triangles,
        corners: unwelded,
    }
}

/// Such a triangle has no direction to face in.
fn is_sliver([a, b, c]: [Vec3; 3]) -> bool {
    let (u, v) = (b - a, c - a);
    u.cross(v).length_squared() <= 1e-12 * u.length_squared() * v.length_squared()
}

struct Grid<'a> {
    source: &'a MeshData,
    tolerance: f32,
    /// The latest welded vertex in each slot. Cells share slots, by their hashes.
    cells: Vec<u32>,
    /// Eight bits for each slot, by more of the hash. On a large mesh these still fit in the
    /// processor's cache, and they answer most searches.
    occupied: Vec<u8>,
    vertices: Vec<u32>,
    next_in_cell: Vec<u32>,
}

impl Grid<'_> {
    /// Reads these points' slots all at once, so that memory's delays overlap instead of adding up.
    fn fetch(&self, points: &[Vec3]) {
        let mut slots = [0; BATCH];
        for (slot, &point) in slots.iter_mut().zip(points) {
            *slot = self.slot(self.cell_of(point)).0;
        }
        core::hint::black_box(slots.iter().fold(0, |all, &slot| {
            all | self.cells[slot] | u32::from(self.occupied[slot])
        }));
    }

    /// The half puts round numbers, which are common, in the middle of a cell.
    fn cell_of(&self, point: Vec3) -> IVec3 {
        (point / (self.tolerance * CELL) + 0.5).floor().as_ivec3()
    }

    fn find_or_add(&mut self, vertex: usize) -> u32 {
        let position = self.source.positions[vertex];
        if !position.is_finite() {
            return NONE;
        }
        let (low, high) = (
            self.cell_of(position - self.tolerance),
            self.cell_of(position + self.tolerance),
        );
        for z in low.z..=high.z {
            for y in low.y..=high.y {
                for x in low.x..=high.x {
                    let (slot, bit) = self.slot(ivec3(x, y, z));
                    if self.occupied[slot] & bit == 0 {
                        continue;
                    }
                    let mut known = self.cells[slot];
                    while known != NONE {
                        if self.are_one(self.vertices[known as usize] as usize, vertex) {
                            return known;
                        }
                        known = self.next_in_cell[known as usize];
                    }
                }
            }
        }
        let ((slot, bit), new) = (
            self.slot(self.cell_of(position)),
            self.vertices.len() as u32,
        );
        self.occupied[slot] |= bit;
        self.vertices.push(vertex as u32);
        self.next_in_cell
            .push(core::mem::replace(&mut self.cells[slot], new));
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

    fn slot(&self, cell: IVec3) -> (usize, u8) {
        let mixed = cell
            .as_uvec3()
            .wrapping_mul(uvec3(0x9e37_79b1, 0x85eb_ca77, 0xc2b2_ae3d));
        let hash =
            (mixed.x ^ mixed.y.rotate_left(11) ^ mixed.z.rotate_left(22)).wrapping_mul(0x9e37_79b1);
        let place = u64::from(hash) * self.cells.len() as u64;
        ((place >> 32) as usize, 1 << (place >> 29 & 7))
    }
}
