//! What every kind of line shares.

pub mod edge_detection;
pub mod layer;
pub mod style;
pub mod table;
pub(super) mod view;

use bevy::{prelude::*, shader::load_shader_library};

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "crowding.wgsl");
    load_shader_library!(app, "draw.wgsl");
    load_shader_library!(app, "find.wgsl");
    load_shader_library!(app, "line.wgsl");
    load_shader_library!(app, "table.wgsl");
    load_shader_library!(app, "inks.wgsl");
    load_shader_library!(app, "segment.wgsl");
}
