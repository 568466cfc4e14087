//! Joins the vertices that a mesh splits at its hard edges and UV seams.

use core::iter::successors;

use bevy::{platform::collections::HashMap, prelude::*};

use super::mesh_data::MeshData;

/// Vertices closer than this share of the mesh's size are one. Seams are rarely exact.
const TOLERANCE: f32 = 1e-6;
/// The side of a cell of the search grid, in tolerances.
const CELL: f32 = 32.0;

pub struct Welded {
    /// For each welded vertex, one of the source's that it stands for.
    pub vertices: Vec<u32>,
    /// The triangles that still have an area.
    pub triangles: Vec<[u32; 3]>,
    /// If the source has colours, its own vertices of each of those.
    pub corners: Vec<[usize; 3]>,
}

pub fn weld(source: &MeshData) -> Welded {
    let finite = source.positions.iter().filter(|it| it.is_finite());
    let size = (finite.map(|it| it.abs().max_element())).fold(f32::MIN_POSITIVE, f32::max);
    let mut grid = Grid {
        source,
        tolerance: size * TOLERANCE,
        cells: HashMap::with_capacity(source.positions.len()),
        vertices: Vec::new(),
        next_in_cell: Vec::new(),
    };
    let welded = Vec::from_iter((0..source.positions.len()).map(|it| grid.find_or_add(it)));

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
        vertices: grid.vertices,
        triangles,
        corners,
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
    /// The latest welded vertex in each cell.
    cells: HashMap<IVec3, u32>,
    vertices: Vec<u32>,
    next_in_cell: Vec<Option<u32>>,
}

impl Grid<'_> {
    fn find_or_add(&mut self, vertex: usize) -> Option<u32> {
        let position = Some(self.source.positions[vertex]).filter(|it| it.is_finite())?;
        // The half puts round numbers, which are common, in the middle of a cell.
        let [low, own, high] = [-1.0, 0.0, 1.0].map(|by| {
            ((position / self.tolerance + by) / CELL + 0.5)
                .floor()
                .as_ivec3()
        });
        for z in low.z..=high.z {
            for y in low.y..=high.y {
                for x in low.x..=high.x {
                    let latest = self.cells.get(&ivec3(x, y, z)).copied();
                    let mut all = successors(latest, |&it| self.next_in_cell[it as usize]);
                    let is_it = |&it: &u32| self.are_one(self.vertices[it as usize] as _, vertex);
                    if let Some(known) = all.find(is_it) {
                        return Some(known);
                    }
                }
            }
        }
        let new = self.vertices.len() as u32;
        self.vertices.push(vertex as u32);
        self.next_in_cell.push(self.cells.insert(own, new));
        Some(new)
    }

    /// Two lips that only touch at rest must stay two.
    fn are_one(&self, a: usize, b: usize) -> bool {
        let is_close = |a: Vec3, b: Vec3| a.abs_diff_eq(b, self.tolerance);
        let source = self.source;
        is_close(source.positions[a], source.positions[b])
            && source.skins.get(a) == source.skins.get(b)
            && (source.morphs_of(a).zip(source.morphs_of(b))).all(|(a, b)| is_close(a, b))
    }
}
