//! Fills any polygon row by row, with an edge table and an active edge table.
//!
//! A pixel is inside if an odd number of edges lies to the left of its centre. A centre exactly
//! on a top or left edge counts, and one on a bottom or right edge does not, so neighbouring
//! polygons neither overlap nor leave a gap.

use core::{cmp::Reverse, ops::Range};

use bevy::prelude::*;

struct Edge {
    top: Vec2,
    /// The change in x for each row.
    slope: f32,
    rows: Range<u32>,
    /// Where it crosses the current row.
    x: f32,
}

/// The edge tables are reused to save allocations. Each fill leaves them empty.
#[derive(Default)]
pub(super) struct Filler {
    /// The edges that have yet to begin; the next is last.
    waiting: Vec<Edge>,
    active: Vec<Edge>,
}

/// The first pixel whose centre is not before `coordinate`.
pub(super) fn first_pixel(coordinate: f32) -> u32 {
    (coordinate - 0.5).ceil() as u32
}

impl Filler {
    /// Calls `span` with each row within `rows`, and the run of pixels in it, that the polygon covers.
    pub fn fill(
        &mut self,
        polygon: &[Vec2],
        width: u32,
        rows: Range<u32>,
        mut span: impl FnMut(u32, Range<u32>),
    ) {
        let Self { waiting, active } = self;
        for (at, &from) in polygon.iter().enumerate() {
            let to = polygon[(at + 1) % polygon.len()];
            // Always step from the top, so that two polygons round their shared edge identically.
            let (top, bottom) = if from.y < to.y {
                (from, to)
            } else {
                (to, from)
            };
            let rows = first_pixel(top.y).max(rows.start)..first_pixel(bottom.y).min(rows.end);
            if !rows.is_empty() {
                waiting.push(Edge {
                    top,
                    slope: (bottom.x - top.x) / (bottom.y - top.y),
                    rows,
                    x: 0.0,
                });
            }
        }
        waiting.sort_unstable_by_key(|edge| Reverse(edge.rows.start));

        let mut row = waiting.last().map_or(0, |edge| edge.rows.start);
        while !waiting.is_empty() || !active.is_empty() {
            while let Some(edge) = waiting.pop_if(|edge| edge.rows.start == row) {
                active.push(edge);
            }
            for edge in active.iter_mut() {
                edge.x = edge.top.x + (row as f32 + 0.5 - edge.top.y) * edge.slope;
            }
            active.sort_unstable_by(|a, b| a.x.total_cmp(&b.x));
            for [enters, leaves] in active.as_chunks().0 {
                let pixel = |edge: &Edge| first_pixel(edge.x).min(width);
                span(row, pixel(enters)..pixel(leaves));
            }
            row += 1;
            active.retain(|edge| edge.rows.end > row);
        }
    }
}
