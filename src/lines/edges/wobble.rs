//! A wobble that stays on the shape whose edge it bends.

use bevy::{prelude::*, render::render_resource::TextureFormat};

use super::settings::Edges;
use crate::{
    geometry::{Planner, Program, View, ViewTexture, fill},
    lines::shared::view::LineViews,
    render::{
        anchor::{MarkAnchor, rest_step},
        camera_needs::REST_POSITIONS,
    },
};

const WOBBLE: Program = fill(
    "embedded://bevy_stylize/lines/edges/wobble.wgsl",
    "fragment",
    None,
);

impl Edges {
    pub(super) fn wobbles_on_surfaces(&self) -> bool {
        self.anchor == MarkAnchor::Surface && self.style.wobble.is_some()
    }
}

/// Returns the wobble's texture, and how many pixels of the main pass a texel is.
pub(super) fn plan(
    planner: &mut Planner,
    view: &View,
    lines: &LineViews,
    edges: &Edges,
) -> Option<(ViewTexture, f32)> {
    let positions = planner.published(view, REST_POSITIONS);
    let positions = positions.filter(|_| edges.wobbles_on_surfaces())?;
    let step = 2 * rest_step(view.scale_factor);
    let draw = (lines.draw(view, &WOBBLE, &edges.style))
        .uniform(2, &vec4(step as f32, view.resolution, 0.0, 0.0))
        .read(positions)
        .read(ViewTexture::Depth);
    let wobble = planner.reduced_pass(view, "edges_wobble", step, TextureFormat::Rg8Unorm, [draw]);
    Some((wobble, step as f32 * view.resolution))
}
