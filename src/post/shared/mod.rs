//! Passes that several effects use.

pub(crate) mod flow;
pub(crate) mod marks;
pub(crate) mod surfaces;
pub(crate) mod tiles;

use bevy::{prelude::*, shader::load_shader_library};

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "find_marks.wgsl");
    load_shader_library!(app, "flow.wgsl");
    load_shader_library!(app, "marks.wgsl");
    load_shader_library!(app, "surfaces.wgsl");
    load_shader_library!(app, "tensor.wgsl");
    load_shader_library!(app, "tiles.wgsl");
}
