//! Clips triangles, and sorts them into the bands of rows that they touch.

use core::ops::Range;

use bevy::prelude::*;

use super::{
    clip_polygon::{VIEW, clip, to_screen},
    lighting::{Lighting, Reflected},
    object::Object,
    scanline::first_pixel,
    triangle::Triangle,
    vertices::Posed,
};

/// The rows that one job draws.
pub(super) const BAND_HEIGHT: u32 = 16;

/// Some triangles of one object, ready to draw.
pub(super) struct Batch<'a> {
    pub object: &'a Object<'a>,
    lighting: Option<&'a Lighting<'a>>,
    /// Each triangle, with the range of its clipped polygon in `outlines`.
    pub triangles: Vec<(Triangle<'a>, Range<usize>)>,
    pub outlines: Vec<Vec2>,
    /// The lighting at each triangle's vertices, for flat and Gouraud shading.
    corner_lights: Vec<[Reflected; 3]>,
    /// For each band, the triangles that touch it.
    pub bands: Vec<Vec<usize>>,
}

impl<'a> Batch<'a> {
    pub fn new(
        posed: &'a Posed,
        triangles: &[[u32; 3]],
        lighting: Option<&'a Lighting>,
        size: UVec2,
    ) -> Self {
        let mut batch = Self {
            object: posed.object,
            lighting: lighting.filter(|_| !posed.object.material.unlit),
            triangles: Vec::new(),
            outlines: Vec::new(),
            corner_lights: Vec::new(),
            bands: vec![Vec::new(); size.y.div_ceil(BAND_HEIGHT) as usize],
        };
        let (screen, mut polygon) = (size.as_vec2(), Vec::new());
        for triangle in triangles {
            let corners = triangle.map(|index| &posed.vertices[index as usize]);
            clip(&mut polygon, &corners.map(|it| it.clip), &VIEW);
            let outline = polygon.iter().map(|&corner| to_screen(corner, screen));
            if let Some(origin) = outline.clone().next()
                && let Some(triangle) = Triangle::new(posed.object, corners, origin, screen)
            {
                batch.add(triangle, outline, size.y);
            }
        }
        batch
    }

    fn add(&mut self, triangle: Triangle<'a>, outline: impl Iterator<Item = Vec2>, height: u32) {
        let (start, mut top, mut bottom) = (self.outlines.len(), height, 0);
        for corner in outline {
            let row = first_pixel(corner.y).min(height);
            (top, bottom) = (top.min(row), bottom.max(row));
            self.outlines.push(corner);
        }
        for band in top / BAND_HEIGHT..bottom.div_ceil(BAND_HEIGHT) {
            self.bands[band as usize].push(self.triangles.len());
        }
        let lights = self.lighting.and_then(|it| triangle.corner_lights(it));
        self.corner_lights.extend(lights);
        self.triangles.push((triangle, start..self.outlines.len()));
    }

    /// The colour that a triangle has at a pixel, not yet multiplied by alpha.
    pub fn shade(&self, index: usize, x: u32, y: u32) -> Vec4 {
        let (triangle, _) = &self.triangles[index];
        let weights = triangle.barycentric.weights(x, y);
        let base = triangle.base_color(weights);
        let light = match (self.lighting, self.corner_lights.get(index)) {
            (None, _) => return base.min(Vec4::ONE),
            (_, Some(corners)) => Reflected::between(corners, weights),
            (Some(lighting), None) => triangle.pixel_light(lighting, weights),
        };
        let lit = light.on(Vec3A::from_vec4(base)) + self.object.glow;
        lit.extend(base.w).min(Vec4::ONE)
    }
}
