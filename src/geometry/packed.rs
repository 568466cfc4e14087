//! Packs a mesh into the data texture that `posed.wgsl` reads.
//!
//! Classifying an edge needs four posed vertices, more than vertex attributes could hold, so the vertex stage fetches
//! them from a texture (vertex pulling).

use core::f32::consts::PI;

use bevy::{camera::primitives::Aabb, prelude::*};

use super::{
    adjacency::{Fold, for_each_edge},
    chained::chain,
    mesh_data::MeshData,
    weld::{Welded, weld},
};

/// The texture's width, which every device allows.
const ROW: usize = 2048;
/// The miter limit: the furthest that a corner is extruded, in line widths. A cube's corner needs √3.
const LONGEST_MITER: f32 = 1.75;

/// Optional data, computed only for the meshes whose lines need it.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Details {
    /// The edges in a [`chain`].
    pub chains: bool,
    /// Each face's vertex colours.
    pub paint: bool,
}

impl Details {
    pub fn union(self, other: Self) -> Self {
        Self {
            chains: self.chains || other.chains,
            paint: self.paint || other.paint,
        }
    }
}

pub struct Geometry {
    /// Whole rows, of these in turn:
    /// - each vertex: its position and normal; its joints and weights, if it is skinned; and each
    ///   morph target's change to the first;
    /// - if it is painted, each face from the last to the first: its vertices, and their colours;
    /// - each edge, as four vertices;
    /// - with chains, each edge's link.
    pub(super) texels: Vec<[u32; 4]>,
    pub(super) size: UVec2,
    pub(super) triangles: Vec<[u32; 3]>,
    pub(super) details: Details,
    pub(super) is_skinned: bool,
    pub(super) morph_count: u32,
    pub is_painted: bool,
    first_edge: u32,
    pub edge_count: u32,
    /// Whether the mesh is watertight and faces outwards, so that no back face is visible from outside.
    pub is_closed: bool,
    /// The centre of the bounding sphere in the rest pose.
    pub(super) center: Vec3,
    pub radius: f32,
    /// With chains, the tube radii of the edges that can belong to a wire. These edges come first, thinnest first.
    pub wires: Vec<f32>,
}

impl Geometry {
    /// Returns `[is skinned, is morphed]`.
    pub fn deformations(&self) -> [bool; 2] {
        [self.is_skinned, self.morph_count > 0]
    }

    pub fn is_rigid(&self) -> bool {
        self.deformations() == [false; 2]
    }

    /// The `Layout` uniform of `posed.wgsl`.
    pub(super) fn layout(&self) -> UVec4 {
        let stride = 1 + u32::from(self.is_skinned) + self.morph_count;
        uvec4(stride, self.morph_count, self.first_edge, self.edge_count)
    }

    pub fn build(source: &MeshData, details: Details) -> Self {
        let welded = weld(source);
        let (is_skinned, morph_count) = (!source.skins.is_empty(), source.morph_count());
        let stride = 1 + usize::from(is_skinned) + morph_count;
        let records = welded.vertices.len() * stride;
        let mut texels = Vec::with_capacity(records + welded.triangles.len() * 2 + ROW);
        texels.resize(records, [0; 4]);

        let of_each =
            |all: &[Vec3]| Vec::from_iter(welded.vertices.iter().map(|&it| all[it as usize]));
        let positions = of_each(&source.positions);
        let normals = mitered_normals(&welded, &positions);
        for (index, record) in texels.chunks_mut(stride).enumerate() {
            record[0] = pack(positions[index], normals[index]);
            if is_skinned {
                record[1] = source.skins[welded.vertices[index] as usize].into();
            }
        }
        for target in 0..morph_count {
            let offsets = of_each(&source.morphs[target * source.positions.len()..]);
            let morphed = Vec::from_iter(positions.iter().zip(&offsets).map(|it| it.0 + it.1));
            let turned = mitered_normals(&welded, &morphed);
            for (index, record) in texels.chunks_mut(stride).enumerate() {
                record[stride - morph_count + target] =
                    pack(offsets[index], turned[index] - normals[index]);
            }
        }

        for (&[a, b, c], corners) in welded.triangles.iter().zip(&welded.corners).rev() {
            let [x, y, z] =
                corners.map(|vertex| source.colors.get(vertex).map_or(0, |&it| pack_color(it)));
            texels.extend([[a, b, c, 0], [x, y, z, 0]]);
        }

        let first_edge = texels.len();
        let center = Aabb::enclosing(&positions).map_or(Vec3::ZERO, |it| it.center.into());
        let volumes = welded.triangles.iter().map(|corners| {
            let [a, b, c] = corners.map(|vertex| positions[vertex as usize] - center);
            a.dot(b.cross(c))
        });
        let mut is_closed = volumes.sum::<f32>() > 0.0;
        for_each_edge(&welded.triangles, positions.len(), |edge| {
            is_closed &= edge[2] != edge[3];
            if stride > 1 || !Fold::new(edge, &positions).is_flat() {
                texels.push(edge);
            }
        });
        let edge_count = texels.len() - first_edge;
        let mut wires = Vec::new();
        if details.chains {
            let chained = chain(&texels.split_off(first_edge), &positions);
            texels.extend(chained.iter().map(|it| it.edge));
            texels.extend(chained.iter().map(|it| it.link));
            let radii = chained.iter().map(|it| it.radius);
            wires.extend(radii.take_while(|it| it.is_finite()));
        }
        let width = texels.len().clamp(1, ROW);
        texels.resize(texels.len().next_multiple_of(width), [0; 4]);
        Self {
            size: uvec2(width as u32, (texels.len() / width) as u32),
            texels,
            is_painted: !welded.corners.is_empty(),
            triangles: welded.triangles,
            details,
            is_skinned,
            morph_count: morph_count as u32,
            first_edge: first_edge as u32,
            edge_count: edge_count as u32,
            is_closed,
            center,
            radius: (positions.iter().map(|it| it.distance(center))).fold(0.0, f32::max),
            wires,
        }
    }
}

/// Each vertex's normal, weighted by its faces' angles (Thürmer and Wüthrich, 1998), and
/// lengthened at a corner so that moving along it moves those faces out by 1.
fn mitered_normals(welded: &Welded, positions: &[Vec3]) -> Vec<Vec3> {
    let mut sums = vec![Vec4::ZERO; positions.len()];
    for triangle in &welded.triangles {
        let [a, b, c] = triangle.map(|vertex| positions[vertex as usize]);
        let area = (b - a).cross(c - a);
        let (normal, sine) = (area.normalize_or_zero().extend(1.0), area.length());
        let at_a = sine.atan2((b - a).dot(c - a));
        let at_b = sine.atan2((a - b).dot(c - b));
        for (&vertex, angle) in triangle.iter().zip([at_a, at_b, PI - at_a - at_b]) {
            sums[vertex as usize] += normal * angle;
        }
    }
    let miter = |sum: &Vec4| {
        sum.xyz().normalize_or_zero() * (sum.w / sum.xyz().length()).min(LONGEST_MITER)
    };
    sums.iter().map(miter).collect()
}

/// Packs a vertex into one texel. The normal takes 10 bits per axis, for a range of -4 to 4.
fn pack(position: Vec3, normal: Vec3) -> [u32; 4] {
    let steps = (normal * 128.0 + 512.5).as_uvec3().min(UVec3::splat(1023));
    let [x, y, z] = position.to_array().map(f32::to_bits);
    [x, y, z, steps.x | steps.y << 10 | steps.z << 20]
}

pub(crate) fn pack_color(color: impl Into<Srgba>) -> u32 {
    u32::from_le_bytes(color.into().to_u8_array())
}
