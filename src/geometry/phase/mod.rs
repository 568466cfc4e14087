//! A custom render phase that draws meshes again, with the batching, skinning and morphs of Bevy's mesh pipeline.
//!
//! Techniques give meshes a [`role`], and [`queue`] bins those meshes in one phase per view. A [`Redrawer`] draws a
//! selection of the phase into a pass, with pipelines that [`variants`] derives from the main pass's. So a material's
//! vertex displacement, face culling and alpha mask apply here too. [`layers`] is the pass that writes ids, normals and
//! masks for lines and effects.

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
        BinnedRenderPhasePlugin::<item::RedrawPhaseItem, MeshPipeline>::new(default()),
        role::plugin,
        draw::plugin,
        queue::plugin,
        layers::plugin,
    ));
}
