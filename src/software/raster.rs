//! Rasterises filled triangles. The image is split into bands of rows that share no mutable state,
//! so each band is a parallel job.

use core::ops::Range;

use bevy::prelude::*;

use super::{
    depth::DepthBuffer,
    lighting::Lighting,
    parallel::{in_parallel, in_ranges},
    scanline::Filler,
    setup::{BAND_HEIGHT, Batch},
    texture::encode,
    vertices::Posed,
    view::View,
};

const TRIANGLES_PER_JOB: usize = 4096;

/// A triangle's batch, and its index in that batch.
type Found<'a> = (&'a Batch<'a>, usize);

pub(super) struct Raster<'a> {
    opaque: Vec<Batch<'a>>,
    /// From back to front.
    blended: Vec<Batch<'a>>,
    /// In samples.
    size: UVec2,
    /// Each pixel is the mean of this many samples across and down.
    samples: u32,
}

impl<'a> Raster<'a> {
    pub fn new(
        all: &'a [Posed],
        lighting: Option<&'a Lighting>,
        view: &View,
        samples: u32,
    ) -> Self {
        let size = view.size * samples;
        let jobs = all.iter().flat_map(|posed| {
            let chunks = posed.triangles.chunks(TRIANGLES_PER_JOB);
            chunks.map(move |chunk| (posed, chunk))
        });
        let batches = in_parallel(jobs, |(posed, it)| Batch::new(posed, it, lighting, size));
        let (mut blended, opaque): (Vec<_>, _) =
            batches.into_iter().partition(|it| it.object.is_blended());
        let nearness = |batch: &Batch| (view.view_from_world * batch.object.place.w_axis).z;
        blended.sort_by(|a, b| nearness(a).total_cmp(&nearness(b)));
        Self {
            opaque,
            blended,
            size,
            samples,
        }
    }

    /// Draws the image. `background` is linear with premultiplied alpha, like the sample buffer.
    pub fn draw(&self, background: Vec4) -> Vec<[u8; 4]> {
        let band = |rows| self.resolve(&self.draw_band(rows, background));
        in_ranges(self.size.y, BAND_HEIGHT, band)
    }

    /// The depth of the opaque objects at each sample: 1 at the near plane, 0 where there is none.
    pub fn depths(&self) -> Vec<f32> {
        let band = |rows| self.find_nearest(&rows).into_depths();
        in_ranges(self.size.y, BAND_HEIGHT, band)
    }

    /// Calls `visit` for each sample of a band that each triangle covers, with the sample's column
    /// and row, its place in the band, and the triangle's depth there.
    fn scan<'b>(
        &self,
        batches: &'b [Batch],
        rows: &Range<u32>,
        mut visit: impl FnMut(Found<'b>, [u32; 2], usize, f32),
    ) {
        let (width, mut filler) = (self.size.x, Filler::default());
        for batch in batches {
            for &index in &batch.bands[(rows.start / BAND_HEIGHT) as usize] {
                let (triangle, outline) = &batch.triangles[index];
                let outline = &batch.outlines[outline.clone()];
                filler.fill(outline, width, rows.clone(), |y, span| {
                    for x in span {
                        let at = ((y - rows.start) * width + x) as usize;
                        visit((batch, index), [x, y], at, triangle.barycentric.depth(x, y));
                    }
                });
            }
        }
    }

    fn find_nearest(&self, rows: &Range<u32>) -> DepthBuffer<Found<'_>> {
        let mut depths = DepthBuffer::new(rows.len() * self.size.x as usize);
        self.scan(&self.opaque, rows, |(batch, index), [x, y], at, depth| {
            if depths.is_in_front(at, depth) && batch.triangles[index].0.is_kept(x, y) {
                depths.set(at, depth, (batch, index));
            }
        });
        depths
    }

    fn draw_band(&self, rows: Range<u32>, background: Vec4) -> Vec<Vec4> {
        let depths = self.find_nearest(&rows);
        let mut colors = Vec::with_capacity(rows.len() * self.size.x as usize);
        for y in rows.clone() {
            for x in 0..self.size.x {
                colors.push(match depths.nearest(colors.len()) {
                    Some((batch, index)) => batch.shade(index, x, y).with_w(1.0),
                    None => background,
                });
            }
        }
        self.scan(&self.blended, &rows, |(batch, index), [x, y], at, depth| {
            if depths.is_in_front(at, depth) {
                let color = batch.shade(index, x, y);
                colors[at] = colors[at].lerp(color.with_w(1.0), color.w);
            }
        });
        colors
    }

    /// Turns a band's samples into pixels.
    fn resolve(&self, colors: &[Vec4]) -> Vec<[u8; 4]> {
        if self.samples == 1 {
            return colors.iter().copied().map(encode).collect();
        }
        let (side, width) = (self.samples as usize, self.size.x as usize);
        let pixels = colors.chunks(width * side).flat_map(|rows| {
            (0..width).step_by(side).map(move |x| {
                let samples = rows.chunks(width).flat_map(|row| &row[x..x + side]);
                encode(samples.sum::<Vec4>() / (side * side) as f32)
            })
        });
        pixels.collect()
    }
}
