//! Three ways to draw lines, in one style.
//!
//! They are drawn between the opaque and the transparent pass by a small renderer of their own,
//! so they work on any material and add no entities to the game's world. [`listing`] keeps what
//! each camera sees, [`gather`] adds this frame's pens, [`gpu`] uploads it, and [`node`] draws it.
//! The same renderer marks the pixels of `Unfiltered` meshes.

mod cameras;
mod edges;
mod feature_lines;
mod gather;
mod geometry;
mod gpu;
mod listing;
mod mesh_lines;
mod node;
mod outline;
mod passes;
mod pipelines;
mod pose;
mod style;
mod uniform;

use bevy::{prelude::*, shader::load_shader_library};

use self::api::*;
use crate::{
    camera_needs::Unfiltered,
    inherit::{StyleSystems, Unstyled, inherited},
    params::clamp_components,
};

pub(crate) mod api {
    pub use super::{
        edges::{Edges, NoEdges},
        feature_lines::{FeatureLines, HiddenLines},
        outline::MeshOutline,
        style::{LineFade, LineStyle, WidthUnit, Wobble},
    };
}

pub(crate) fn plugin(app: &mut App) {
    load_shader_library!(app, "pen.wgsl");
    load_shader_library!(app, "posed.wgsl");
    load_shader_library!(app, "scene_depth.wgsl");
    load_shader_library!(app, "outline.wgsl");
    load_shader_library!(app, "feature_lines.wgsl");
    load_shader_library!(app, "edges_find.wgsl");
    load_shader_library!(app, "ink.wgsl");
    load_shader_library!(app, "mask.wgsl");
    app.add_plugins((
        inherited::<MeshOutline>,
        inherited::<FeatureLines>,
        inherited::<NoEdges>,
        inherited::<Unstyled>,
        inherited::<Unfiltered>,
    ))
    .add_plugins((
        cameras::plugin,
        geometry::plugin,
        gather::plugin,
        pipelines::plugin,
        gpu::plugin,
        node::plugin,
    ))
    .add_systems(
        PostUpdate,
        clamp_components::<Edges>.in_set(StyleSystems::Inherit),
    );
}
