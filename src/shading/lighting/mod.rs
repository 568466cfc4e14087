//! The surface and the light loop, which every model is built on.

use bevy::{prelude::*, shader::load_shader_library};

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "balance.wgsl");
    load_shader_library!(app, "gloss.wgsl");
    load_shader_library!(app, "indirect.wgsl");
    load_shader_library!(app, "lights.wgsl");
    load_shader_library!(app, "shadow_maps.wgsl");
    load_shader_library!(app, "surface.wgsl");
}
