//! The two ways to draw a mesh again. Neither adds an entity to the game's world.
//!
//! The render [`phase`] draws a mesh as its material does, to give lines and effects per-pixel data such as ids.
//!
//! The other modules serve techniques that need a mesh's edges. Bevy's vertex stage sees one vertex with its authored
//! normal, but an inverted hull needs normals welded across hard edges, and an edge needs four vertices. A technique
//! implements [`Redraw`] to select its meshes. In the main world, [`cache`] welds each mesh once and [`batches`] poses
//! and groups the visible ones. In the render world, [`redraws`] hands the phase those meshes whose shape depends on
//! their material's shaders.

mod adjacency;
mod batches;
mod cache;
mod chained;
mod chains;
mod depth_copy;
mod mesh_data;
mod meshes;
mod opacity;
mod packed;
mod phase;
mod phase_2d;
#[cfg(feature = "inspector")]
pub(crate) mod pick;
mod pose;
mod redraws;
mod unfiltered;
mod upload;
mod visible;
mod weld;

use bevy::{prelude::*, shader::load_shader_library};

pub use self::phase::EffectTags;
#[cfg(feature = "software")]
pub(crate) use self::{
    adjacency::{Fold, for_each_edge},
    chains::{Step, for_each_chain},
    mesh_data::MeshData,
    pose::joints_of,
    weld::weld,
};
pub(crate) use self::{
    batches::{Item, Redraw, Seen},
    depth_copy::DepthCopy,
    meshes::{Cover, Meshes, Primitives},
    opacity::{Opacities, Opacity, follow_opacity},
    packed::{Details, pack_color},
    phase::{Output, Redrawer, Roles, Trace},
    phase_2d::HighlightRanks2d,
    redraws::{Redraws, plugin as redraw},
    unfiltered::UnfilteredEntities,
    visible::Visible,
};

pub(crate) fn plugin(app: &mut App) {
    load_shader_library!(app, "posed.wgsl");
    load_shader_library!(app, "reduced.wgsl");
    load_shader_library!(app, "scene_depth.wgsl");
    load_shader_library!(app, "screen.wgsl");
    app.add_plugins((
        cache::plugin,
        depth_copy::plugin,
        phase_2d::plugin,
        pose::plugin,
        upload::plugin,
        unfiltered::plugin,
        phase::plugin,
    ));
}
