//! Intermediate render targets for lines. Drawing into a layer first lets crowded lines be thinned out, and lets tinted
//! lines read the scene's colour.

use bevy::prelude::*;

use super::{style::LineStyle, view::OVER};
use crate::render::graph::{Draw, Graph, Texture, View, fullscreen};

pub(super) const CROWDING: &str = "embedded://bevy_stylize/lines/shared/crowding.wgsl";

/// Lines with equal keys can share a layer. `None` if the style neither thins out nor tints.
pub fn layer_key(style: &LineStyle) -> Option<(f32, f32)> {
    let thinned = (style.clearance > 0.0).then_some((style.clearance, style.width));
    thinned.or(style.tint.is_some().then_some((0.0, 0.0)))
}

pub struct Layer<T> {
    /// The style of the most opaque member, against which crowding is measured.
    pub style: LineStyle,
    pub members: Vec<T>,
}

pub fn layers<'a, T>(lines: impl Iterator<Item = (&'a LineStyle, T)>) -> Vec<Layer<T>> {
    let mut layers: Vec<Layer<T>> = Vec::new();
    for (style, member) in lines {
        match (layers.iter_mut()).find(|it| layer_key(&it.style) == layer_key(style)) {
            Some(layer) => {
                layer.members.push(member);
                if layer.style.color.alpha() < style.color.alpha() {
                    layer.style = style.clone();
                }
            }
            None => layers.push(Layer {
                style: style.clone(),
                members: vec![member],
            }),
        }
    }
    layers
}

/// Draws `draws[chosen]` into the ink layer if there is one, and otherwise onto the scene. The other combinations of
/// draw and target are precompiled.
pub fn draw_ink(graph: &mut Graph, name: &'static str, draws: &[Draw; 2], chosen: bool) {
    let layer = graph.layer(graph.view.format, 1);
    for draw in draws {
        graph.precompile(Texture::COLOR, draw);
        graph.precompile(layer, draw);
    }
    let target = graph.layers.ink.unwrap_or(Texture::COLOR);
    graph.pass(name, target, [draws[usize::from(chosen)].clone()]);
}

/// The two draws that composite a layer onto the scene: unchanged, and with crowded lines thinned out.
pub fn composite(view: &View, style: &LineStyle, layer: Texture) -> [Draw; 2] {
    [false, true].map(|thins_out| {
        let draw = style.draw(view, fullscreen(CROWDING, "composite", OVER));
        draw.define("THINS_OUT", thins_out).read(0, layer)
    })
}
