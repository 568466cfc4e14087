//! Draws meshes again on Bevy's own mesh pipeline, with its batching, skinning and morphs.
//!
//! Techniques give each mesh a [`role`]. [`queue`] keeps one binned render phase of those that have one,
//! and a [`Redrawer`] draws some of it into a pass, with pipelines that [`variants`] makes from the main
//! pass's. So whatever a material does to its vertices, its sides or its holes is done here too.
//! [`layers`] is the pass that tells lines and effects what each pixel shows.

mod draw;
mod item;
mod layers;
mod queue;
mod role;
mod shape;
mod sorted;
mod variants;

use bevy::{
    pbr::MeshPipeline, prelude::*, render::render_phase::BinnedRenderPhasePlugin,
    shader::load_shader_library,
};

pub use self::role::EffectTags;
pub(crate) use self::{
    draw::Redrawer,
    role::{Roles, Trace},
    variants::Output,
};
pub(super) use self::{
    queue::QueueRedraws,
    shape::{Shape, Shapes},
    sorted::draw_items,
};

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "anchors.wgsl");
    load_shader_library!(app, "cover.wgsl");
    load_shader_library!(app, "ids.wgsl");
    load_shader_library!(app, "layers.wgsl");
    app.add_plugins((
        BinnedRenderPhasePlugin::<item::Redrawn, MeshPipeline>::new(default()),
        role::plugin,
        draw::plugin,
        queue::plugin,
        layers::plugin,
    ));
}
