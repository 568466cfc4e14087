//! Culls and clips triangles, and sorts them into the bands of rows that they touch.

use core::ops::Range;

use bevy::{prelude::*, render::render_resource::Face};

use super::{
    barycentric::Barycentric,
    clip_polygon::{VIEW, clip, to_screen},
    lighting::{Lighting, Per, Reflected},
    object::Object,
    scanline::first_pixel,
    vertices::{Posed, Vertex},
};

/// The rows that one job draws.
pub(super) const BAND_HEIGHT: u32 = 16;

pub(super) struct Triangle {
    pub corners: [u32; 3],
    pub barycentric: Barycentric,
    /// What clipping left of it, in [`Batch::outlines`].
    pub outline: Range<usize>,
    /// -1 where the back of a double-sided surface shows, and otherwise 1.
    pub side: f32,
    /// Its place in [`Batch::corner_lights`].
    pub index: usize,
}

/// Some triangles of one object, ready to draw.
#[derive(Default)]
pub(super) struct Batch {
    pub object: usize,
    pub triangles: Vec<Triangle>,
    pub outlines: Vec<Vec2>,
    /// For flat and Gouraud shading.
    pub corner_lights: Vec<[Reflected; 3]>,
    /// For each band, the triangles that touch it.
    pub bands: Vec<Vec<usize>>,
}

/// The normals of a triangle's corners. Where the mesh has none, the triangle's own stands in.
pub(super) fn normals([a, b, c]: [&Vertex; 3], object: &Object) -> [Vec3A; 3] {
    if a.normal == Vec3A::ZERO {
        [own_normal([a, b, c], object); 3]
    } else {
        [a.normal, b.normal, c.normal]
    }
}

fn own_normal([a, b, c]: [&Vertex; 3], object: &Object) -> Vec3A {
    (b.position - a.position).cross(c.position - a.position)
        * if object.is_mirrored() { -1.0 } else { 1.0 }
}

impl Batch {
    pub fn new(
        object: &Object,
        posed: &Posed,
        triangles: &[[u32; 3]],
        lighting: Option<&Lighting>,
        size: UVec2,
    ) -> Self {
        let mut batch = Self {
            bands: vec![Vec::new(); size.y.div_ceil(BAND_HEIGHT) as usize],
            ..default()
        };
        let (screen, mut polygon) = (size.as_vec2(), Vec::new());
        for &corners in triangles {
            let vertices = corners.map(|index| &posed.vertices[index as usize]);
            let clip_space = vertices.map(|vertex| vertex.clip);
            polygon.clear();
            polygon.extend(clip_space);
            VIEW.into_iter().for_each(|plane| clip(&mut polygon, plane));
            let Some(barycentric) = polygon
                .first()
                .and_then(|&first| Barycentric::new(clip_space, to_screen(first, screen), screen))
            else {
                continue;
            };
            let face = if barycentric.is_counter_clockwise {
                Face::Front
            } else {
                Face::Back
            };
            if object.material.cull_mode == Some(face) {
                continue;
            }

            let start = batch.outlines.len();
            batch
                .outlines
                .extend(polygon.iter().map(|&corner| to_screen(corner, screen)));
            let rows = batch.outlines[start..]
                .iter()
                .map(|corner| first_pixel(corner.y).min(size.y));
            let (top, bottom) = rows.fold((size.y, 0), |(top, bottom), row| {
                (top.min(row), bottom.max(row))
            });
            let index = batch.triangles.len();
            for band in top / BAND_HEIGHT..bottom.div_ceil(BAND_HEIGHT) {
                batch.bands[band as usize].push(index);
            }

            let side =
                if (face == Face::Back) != object.is_mirrored() && object.material.double_sided {
                    -1.0
                } else {
                    1.0
                };
            batch.corner_lights.extend(
                lighting.and_then(|lighting| corner_lights(vertices, side, object, lighting)),
            );
            batch.triangles.push(Triangle {
                corners,
                barycentric,
                outline: start..batch.outlines.len(),
                side,
                index,
            });
        }
        batch
    }
}

fn corner_lights(
    vertices: [&Vertex; 3],
    side: f32,
    object: &Object,
    lighting: &Lighting,
) -> Option<[Reflected; 3]> {
    match lighting.per {
        Per::Triangle => {
            let centre = vertices.iter().map(|vertex| vertex.position).sum::<Vec3A>() / 3.0;
            Some([lighting.at(centre, own_normal(vertices, object) * side); 3])
        }
        Per::Vertex => {
            let normals = normals(vertices, object);
            Some(
                [0, 1, 2]
                    .map(|corner| lighting.at(vertices[corner].position, normals[corner] * side)),
            )
        }
        Per::Pixel => None,
    }
}
