//! Wobble that is anchored to surfaces, so that it moves with the object whose edge it displaces.

use bevy::{prelude::*, render::render_resource::TextureFormat};

use super::settings::Edges;
use crate::render::{
    anchor::{MarkAnchor, rest_step},
    graph::{Graph, Texture, fullscreen},
};

const SHADER: &str = "embedded://bevy_stylize/lines/edges/wobble.wgsl";

impl Edges {
    pub(super) fn wobbles_on_surfaces(&self) -> bool {
        self.anchor == MarkAnchor::Surface && self.style.wobble.is_some()
    }
}

/// Returns the texture of wobble offsets, and the width of its texels in main-pass pixels.
pub(super) fn plan(graph: &mut Graph, edges: &Edges) -> Option<(Texture, f32)> {
    let anchors = (graph.layers.anchors).filter(|_| edges.wobbles_on_surfaces())?;
    let view = graph.view;
    let step = 2 * rest_step(view.scale_factor);
    let draw = (edges
        .style
        .draw(&view, fullscreen(SHADER, "fragment", None)))
    .uniform(
        2,
        &view
            .shown
            .zzw()
            .with_x(step)
            .as_vec3()
            .extend(view.resolution()),
    )
    .read(0, anchors)
    .read(1, Texture::DEPTH);
    let wobble = graph.reduced(step, TextureFormat::Rg8Unorm);
    graph.pass("edges_wobble", wobble, [draw]);
    Some((wobble, step as f32 * view.resolution()))
}
