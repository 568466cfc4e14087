//! Links a mesh's edges into chains that end at corners, so that each chain can be drawn as one stroke.

use bevy::prelude::*;

use super::{
    adjacency::Fold,
    chains::{Step, for_each_chain},
};

/// A chain runs on through a turn of less than 40°.
const COS_TURN: f32 = 0.766;
/// A chain can belong to a wire (a thin tube) if it is this many times as long as the tube's radius.
const SLENDER: f32 = 12.0;

pub struct Chained {
    /// The edge's vertices, with its ends ordered along the chain.
    pub edge: [u32; 4],
    /// The edge's position in its chain, packed for `Link` in `posed.wgsl`.
    pub link: [u32; 4],
    /// The tube radius if the edge can belong to a wire, and otherwise infinity.
    pub radius: f32,
}

/// Returns the edges sorted by radius, the thinnest first.
///
/// The chains do not depend on a crease angle, so that changing it costs nothing. Instead each
/// link has the angles from which a shader can tell where a stroke ends.
pub fn chain(edges: &[[u32; 4]], positions: &[Vec3]) -> Vec<Chained> {
    let ends = Vec::from_iter(edges.iter().map(|&[a, b, ..]| [a, b]));
    let folds = Vec::from_iter(edges.iter().map(|&edge| Fold::new(edge, positions)));
    let angles = Vec::from_iter(folds.iter().map(|fold| fold.degrees()));
    let span = |&[a, b]: &[u32; 2]| positions[b as usize] - positions[a as usize];
    let spans = Vec::from_iter(ends.iter().map(|it| span(it).normalize_and_length()));
    let mut sharpest = vec![0.0_f32; positions.len()];
    for (ends, &angle) in ends.iter().zip(&angles) {
        for &end in ends {
            sharpest[end as usize] = angle.max(sharpest[end as usize]);
        }
    }

    let cost = |one: Step, other: Step| {
        let way = |step: Step| spans[step.segment].0 * if step.is_reversed { -1.0 } else { 1.0 };
        let straightness = -way(one).dot(way(other));
        let [a, b] = [one, other].map(|step| angles[step.segment] + 10.0);
        let likeness = a.min(b) / a.max(b);
        let is_same_kind = folds[one.segment].is_border == folds[other.segment].is_border;
        (is_same_kind && straightness > COS_TURN && likeness > 0.5)
            .then_some(-straightness - 0.2 * likeness)
    };
    let mut all = Vec::with_capacity(edges.len());
    for_each_chain(&ends, positions.len(), cost, |chain, is_loop| {
        let total: f32 = chain.iter().map(|step| spans[step.segment].1).sum();
        let last = chain.len() - 1;
        let corner = |index: usize, end: usize| {
            let vertex = chain[index].ordered(ends[chain[index].segment])[end];
            sharpest[vertex as usize] * f32::from(!is_loop)
        };
        let corners = [corner(0, 0), corner(last, 1)];
        let seed = chain[0].segment as u32 & 0x3fff;
        let mut before = 0.0_f32;
        for (index, &step) in chain.iter().enumerate() {
            let [a, b, left, right] = edges[step.segment];
            let ([a, b], angle) = (step.ordered([a, b]), angles[step.segment]);
            let neighbour = |by: usize| angles[chain[(index + by) % chain.len()].segment];
            let is_end = [index == 0, index == last].map(|it| it && !is_loop);
            let previous = if is_end[0] { angle } else { neighbour(last) };
            let next = if is_end[1] { angle } else { neighbour(1) };
            let degrees = [corners[0], corners[1], previous, next].map(|it| it.round() as u8);
            let flags = u32::from(is_end[0]) << 14 | u32::from(is_end[1]) << 15;
            let link = [
                before.to_bits(),
                total.to_bits(),
                u32::from_le_bytes(degrees),
                seed | flags | (angle.round() as u32) << 16,
            ];
            let radius = Some(folds[step.segment].radius()).filter(|it| SLENDER * it < total);
            let (edge, radius) = ([a, b, left, right], radius.unwrap_or(f32::INFINITY));
            all.push(Chained { edge, link, radius });
            before += spans[step.segment].1;
        }
    });
    all.sort_by(|a, b| a.radius.total_cmp(&b.radius));
    all
}
