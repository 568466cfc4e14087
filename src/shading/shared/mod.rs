//! Settings and shader modules that several lighting models share.

pub(super) mod dot_map;
pub mod material_outline;
pub mod medium;
pub(super) mod nested;
pub(super) mod reflectance;

use bevy::{prelude::*, shader::load_shader_library};

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "anchor.wgsl");
    load_shader_library!(app, "dots.wgsl");
    load_shader_library!(app, "material_outline.wgsl");
    load_shader_library!(app, "medium.wgsl");
    load_shader_library!(app, "maps.wgsl");
    load_shader_library!(app, "pen_strokes.wgsl");
    load_shader_library!(app, "reflectance.wgsl");
}
