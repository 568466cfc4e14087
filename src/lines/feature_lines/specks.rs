//! A level of detail for specks: meshes too small on screen to show their feature edges. They get a thin inverted hull
//! instead, which takes far fewer vertices.

use bevy::prelude::*;

use super::settings::FeatureLines;
use crate::{
    geometry::{Meshes, Redraw},
    lines::{
        outline::HullMode,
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

/// Splits a batch into runs of instances, each with whether they are specks.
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
    let has_hull = |run| matches!(HullMode::of(run, view), HullMode::Hull);
    Vec::from_iter((runs.into_iter()).map(|(is_small, run)| (is_small && has_hull(run), run)))
}

pub(super) fn draw(own: &FeatureLines, meshes: Meshes, view: &View) -> Option<Draw> {
    // A hull lies wholly outside the mesh, so it replaces only the outer half of the line.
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
    HullMode::Hull.draw(view, &style, meshes, DepthTest::AndWrite)
}
