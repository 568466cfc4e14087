//! The one way to draw a mesh again, for lines, masks and marks. It needs no material, and adds no
//! entity to the game's world.
//!
//! A technique implements [`Redraw`] to say which meshes it draws, and adds passes with a
//! [`Planner`]. In the main world, [`cache`] welds each mesh once and [`batches`] keeps those in
//! view posed and grouped. In the render world, [`upload`] hands them to the GPU, and [`node`] draws
//! the passes between Bevy's opaque and transparent ones.
//!
//! Bevy's own mesh pipeline cannot serve: its vertex stage sees one vertex, with the normal that
//! the artist gave it. A hull needs normals welded across hard edges, and an edge four vertices.
//! Where only a mesh's material knows its shape, that pipeline draws its depth: see [`trace`].

mod adjacency;
mod batches;
mod cache;
mod chained;
mod chains;
mod draw;
mod mesh_data;
mod meshes;
mod node;
mod opacity;
mod packed;
#[cfg(feature = "inspector")]
pub(crate) mod pick;
mod pipelines;
mod planner;
mod pose;
mod redraws;
mod rest_positions;
mod trace;
mod upload;
mod weld;

use bevy::{prelude::*, shader::load_shader_library};

#[cfg(feature = "software")]
pub(crate) use self::{
    adjacency::{Fold, for_each_edge},
    chains::{Step, for_each_chain},
    mesh_data::MeshData,
    weld::weld,
};
pub(crate) use self::{
    batches::{BatchMeshes, Redraw, Seen, Tracing},
    draw::{BODY, DepthTest, Draw, Primitives, Program, Stage, View, ViewTexture, fill},
    meshes::Meshes,
    opacity::{Faces, Opacities, Opacity, follow_opacity},
    packed::Details,
    planner::{PlanPasses, Planner},
    redraws::{Redraws, plugin as redraw},
    rest_positions::PlanRestPositions,
    trace::Trace,
};

use crate::render::{camera_needs::has_passes, sets::NprSystems};

pub(crate) fn plugin(app: &mut App) {
    load_shader_library!(app, "body.wgsl");
    load_shader_library!(app, "posed.wgsl");
    load_shader_library!(app, "reduced.wgsl");
    load_shader_library!(app, "scene_depth.wgsl");
    load_shader_library!(app, "screen.wgsl");
    app.add_plugins((
        cache::plugin,
        planner::plugin,
        trace::plugin,
        node::NodePlugin,
        rest_positions::plugin,
    ))
    .configure_sets(
        Last,
        BatchMeshes
            .in_set(NprSystems::ReadTransforms)
            .run_if(has_passes),
    );
}
