//! Draws solid triangles. The picture is cut into bands of rows, which share nothing that is
//! written, so each can be a job of its own.

use core::ops::Range;

use bevy::prelude::*;

use super::{
    barycentric::interpolate,
    depth::DepthBuffer,
    lighting::Lighting,
    object::Object,
    parallel::in_parallel,
    scanline::Filler,
    setup::{BAND_HEIGHT, Batch, Triangle, normals},
    texture::encode,
    vertices::{Posed, Vertex},
};

const TRIANGLES_PER_JOB: usize = 4096;

pub(super) struct Raster<'a> {
    /// The opaque ones first, and then the blended ones from back to front.
    pub objects: &'a [(&'a Object<'a>, Posed)],
    pub lighting: Option<&'a Lighting<'a>>,
    /// Linear, and multiplied by alpha, as every colour here is.
    pub background: Vec4,
    pub size: UVec2,
    /// Each pixel is the mean of this many samples across and down.
    pub samples: u32,
}

impl Raster<'_> {
    pub fn draw(&self) -> Vec<[u8; 4]> {
        self.in_bands(|batches, rows| self.resolve(&self.draw_band(batches, rows)))
    }

    /// The depth of the opaque objects at each sample: 1 at the near plane, 0 where there is none.
    pub fn depths(&self) -> Vec<f32> {
        self.in_bands(|batches, rows| self.find_nearest(batches, rows).into_depths())
    }

    fn in_bands<T: Clone + Send + 'static>(
        &self,
        draw: impl Fn(&[Batch], Range<u32>) -> Vec<T> + Sync,
    ) -> Vec<T> {
        let size = self.size * self.samples;
        let jobs = (self.objects.iter().enumerate()).flat_map(|(index, (_, posed))| {
            posed
                .triangles
                .chunks(TRIANGLES_PER_JOB)
                .map(move |triangles| (index, triangles))
        });
        let batches = in_parallel(jobs, |(index, triangles)| {
            let (object, posed) = &self.objects[index];
            Batch {
                object: index,
                ..Batch::new(object, posed, triangles, self.lighting, size)
            }
        });
        let bands = (0..size.y)
            .step_by(BAND_HEIGHT as usize)
            .map(|top| top..size.y.min(top + BAND_HEIGHT));
        in_parallel(bands, |rows| draw(&batches, rows)).concat()
    }

    fn triangles<'b>(
        &self,
        batches: &'b [Batch],
        top: u32,
        are_blended: bool,
    ) -> impl Iterator<Item = (&'b Batch, &'b Triangle)> {
        let batches = batches
            .iter()
            .filter(move |batch| self.objects[batch.object].0.is_blended() == are_blended);
        batches.flat_map(move |batch| {
            let band = &batch.bands[(top / BAND_HEIGHT) as usize];
            band.iter()
                .map(move |&index| (batch, &batch.triangles[index]))
        })
    }

    fn find_nearest<'b>(
        &self,
        batches: &'b [Batch],
        rows: Range<u32>,
    ) -> DepthBuffer<(&'b Batch, &'b Triangle)> {
        let width = self.size.x * self.samples;
        let index_of = |x: u32, y: u32| ((y - rows.start) * width + x) as usize;
        let (mut filler, mut depths) = (Filler::default(), DepthBuffer::new(index_of(0, rows.end)));
        for (batch, triangle) in self.triangles(batches, rows.start, false) {
            let cutoff = self.objects[batch.object].0.alpha_cutoff();
            filler.fill(
                &batch.outlines[triangle.outline.clone()],
                width,
                rows.clone(),
                |y, span| {
                    for x in span {
                        let depth = triangle.barycentric.depth(x, y);
                        let is_kept = |cutoff| {
                            self.base_color(batch, triangle, triangle.barycentric.weights(x, y))
                                .w
                                >= cutoff
                        };
                        if depths.is_in_front(index_of(x, y), depth) && cutoff.is_none_or(is_kept) {
                            depths.set(index_of(x, y), depth, (batch, triangle));
                        }
                    }
                },
            );
        }
        depths
    }

    fn draw_band(&self, batches: &[Batch], rows: Range<u32>) -> Vec<Vec4> {
        let width = self.size.x * self.samples;
        let index_of = |x: u32, y: u32| ((y - rows.start) * width + x) as usize;
        let (mut filler, depths) = (Filler::default(), self.find_nearest(batches, rows.clone()));
        let mut colors = vec![self.background; index_of(0, rows.end)];
        for y in rows.clone() {
            for x in 0..width {
                if let Some((batch, triangle)) = depths.nearest(index_of(x, y)) {
                    colors[index_of(x, y)] = self.shade(batch, triangle, x, y).with_w(1.0);
                }
            }
        }

        for (batch, triangle) in self.triangles(batches, rows.start, true) {
            filler.fill(
                &batch.outlines[triangle.outline.clone()],
                width,
                rows.clone(),
                |y, span| {
                    for x in span.filter(|&x| {
                        depths.is_in_front(index_of(x, y), triangle.barycentric.depth(x, y))
                    }) {
                        let (color, behind) = (
                            self.shade(batch, triangle, x, y),
                            &mut colors[index_of(x, y)],
                        );
                        *behind = behind.lerp(color.with_w(1.0), color.w);
                    }
                },
            );
        }
        colors
    }

    fn corners(&self, batch: &Batch, triangle: &Triangle) -> [&Vertex; 3] {
        let ([a, b, c], vertices) = (triangle.corners, &self.objects[batch.object].1.vertices);
        [
            &vertices[a as usize],
            &vertices[b as usize],
            &vertices[c as usize],
        ]
    }

    fn base_color(&self, batch: &Batch, triangle: &Triangle, weights: Vec3A) -> Vec4 {
        let [a, b, c] = self.corners(batch, triangle);
        let color = interpolate([a.color, b.color, c.color], weights);
        match &self.objects[batch.object].0.texture {
            Some(texture) => color * texture.sample(interpolate([a.uv, b.uv, c.uv], weights)),
            None => color,
        }
    }

    /// The colour that a triangle has at a pixel, not yet multiplied by alpha.
    fn shade(&self, batch: &Batch, triangle: &Triangle, x: u32, y: u32) -> Vec4 {
        let (object, weights) = (
            self.objects[batch.object].0,
            triangle.barycentric.weights(x, y),
        );
        let base = self.base_color(batch, triangle, weights);
        let Some(lighting) = self.lighting.filter(|_| !object.material.unlit) else {
            return base.min(Vec4::ONE);
        };
        let light = match batch.corner_lights.get(triangle.index) {
            Some(&corners) => interpolate(corners, weights),
            None => {
                let [a, b, c] = self.corners(batch, triangle);
                let normal = interpolate(normals([a, b, c], object), weights) * triangle.side;
                lighting.at(
                    interpolate([a.position, b.position, c.position], weights),
                    normal,
                )
            }
        };
        (light.on(Vec3A::from_vec4(base)) + object.glow)
            .extend(base.w)
            .min(Vec4::ONE)
    }

    /// Turns a band's samples into pixels.
    fn resolve(&self, colors: &[Vec4]) -> Vec<[u8; 4]> {
        if self.samples == 1 {
            return colors.iter().copied().map(encode).collect();
        }
        let (side, width) = (self.samples as usize, (self.size.x * self.samples) as usize);
        let pixels = colors.chunks(width * side).flat_map(|rows| {
            (0..width).step_by(side).map(move |x| {
                rows.chunks(width)
                    .flat_map(|row| &row[x..x + side])
                    .sum::<Vec4>()
            })
        });
        pixels
            .map(|sum| encode(sum / (side * side) as f32))
            .collect()
    }
}
