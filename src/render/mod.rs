//! What shading, lines and effects share: camera needs, pipelines, background work, WGSL helpers.

pub(crate) mod anchor;
pub(crate) mod background;
pub(crate) mod bind_groups;
pub(crate) mod camera_needs;
pub(crate) mod compiling;
pub(crate) mod display;
pub(crate) mod engine;
pub(crate) mod overlays;
pub(crate) mod pipelines;
pub(crate) mod prepass;
pub(crate) mod resources;
pub(crate) mod samplers;
pub(crate) mod scratch;
pub(crate) mod sets;
pub(crate) mod tonemapping;

use bevy::{prelude::*, render::RenderApp, shader::load_shader_library};

pub(crate) fn plugin(app: &mut App) {
    load_shader_library!(app, "color.wgsl");
    load_shader_library!(app, "depth.wgsl");
    load_shader_library!(app, "display.wgsl");
    load_shader_library!(app, "light.wgsl");
    load_shader_library!(app, "noise.wgsl");
    load_shader_library!(app, "picture.wgsl");
    load_shader_library!(app, "rest.wgsl");
    load_shader_library!(app, "rounding.wgsl");
    app.add_plugins((
        camera_needs::plugin,
        compiling::plugin,
        engine::plugin,
        prepass::plugin,
        samplers::plugin,
        bind_groups::plugin,
        overlays::plugin,
        scratch::plugin,
        tonemapping::plugin,
    ));
}

/// A server has none.
pub(crate) fn has_renderer(app: &App) -> bool {
    app.get_sub_app(RenderApp).is_some()
}
