//! Meshes that are too small on screen to show their edges. They get a fine hull in the place of
//! those, which takes a small share of the vertices.

use bevy::prelude::*;

use super::settings::FeatureLines;
use crate::{
    geometry::{Meshes, Redraw},
    lines::{
        outline::Shape,
        shared::style::{LineStyle, WidthUnit},
    },
    render::graph::{DepthTest, Draw, View},
};

/// In logical pixels: the largest diameter of a speck, and the width of its line.
const LARGEST: f32 = 24.0;
const WIDTH: f32 = 1.0;

/// With fewer edges, a mesh is not worth a draw call of its own.
const FEWEST_EDGES: u32 = 300;

pub(super) fn may_be_speck(own: &FeatureLines, meshes: Meshes) -> bool {
    own.silhouettes && !own.shows_hidden() && meshes.geometry.edge_count >= FEWEST_EDGES
}

/// Its parts, each with whether it is of specks.
pub(super) fn split<'a>(
    own: &FeatureLines,
    meshes: Meshes<'a>,
    view: &View,
) -> Vec<(bool, Meshes<'a>)> {
    if !may_be_speck(own, meshes) {
        return vec![(false, meshes)];
    }
    let runs = meshes.runs(|(center, scales)| {
        let radius = meshes.geometry.radius * scales.max_element();
        2.0 * radius < LARGEST * view.main_pass_scale() * view.pixel_size(center, -radius)
    });
    let has_hull = |run| matches!(Shape::of(run, view), Shape::Hull);
    Vec::from_iter((runs.into_iter()).map(|(is_small, run)| (is_small && has_hull(run), run)))
}

pub(super) fn draw(own: &FeatureLines, meshes: Meshes, view: &View) -> Option<Draw> {
    // A hull lies outside its shape, as half of a line does.
    let half = own.style.width / 2.0;
    let style = LineStyle {
        width: match own.style.unit {
            WidthUnit::Pixels => half.min(WIDTH),
            WidthUnit::World => half,
        },
        wobble: None,
        weight: None,
        tint: None,
        ..own.style.clone()
    };
    Shape::Hull.draw(view, &style, meshes, DepthTest::AndWrite)
}
