//! Lines that are drawn into a layer first, where they can be thinned out, and from where they
//! can read the picture.

use bevy::prelude::*;

use super::{
    search::CROWDING,
    style::LineStyle,
    view::{LineViews, OVER},
};
use crate::geometry::{Planner, Program, View, ViewTexture, fill};

const COMPOSITE: Program = fill(CROWDING, "composite", OVER);

/// Lines can share a layer if these are equal.
pub fn layer_key(style: &LineStyle) -> Option<(f32, f32)> {
    let thinned = (style.clearance > 0.0).then_some((style.clearance, style.width));
    thinned.or(style.tint.is_some().then_some((0.0, 0.0)))
}

/// The most opaque of `styles` for each layer that they need. Crowding is measured by that.
pub fn layers<'a>(styles: impl Iterator<Item = &'a LineStyle>) -> Vec<&'a LineStyle> {
    let mut layers: Vec<&LineStyle> = Vec::new();
    for style in styles {
        match layers
            .iter_mut()
            .find(|it| layer_key(it) == layer_key(style))
        {
            Some(known) if known.color.alpha() < style.color.alpha() => *known = style,
            Some(_) => {}
            None => layers.push(style),
        }
    }
    layers
}

/// With no layer, it only makes ready for a slider that would bring one.
pub fn composite(
    planner: &mut Planner,
    view: &View,
    lines: &LineViews,
    style: &LineStyle,
    layer: Option<ViewTexture>,
) {
    let draw = |thins_out| {
        (lines.draw(view, &COMPOSITE, style))
            .define("THINS_OUT", thins_out)
            .read(layer.clone().unwrap_or(ViewTexture::Color))
    };
    for thins_out in [false, true] {
        planner.precompile(view, (&ViewTexture::Color, None), &draw(thins_out));
    }
    if let Some(layer) = &layer {
        planner.pass(
            view,
            "line_layer",
            (Some(ViewTexture::Color), None),
            [draw(style.clearance > 0.0)],
        );
        planner.release(view, layer);
    }
}
