//! Passes that several effects use.

mod flow;
mod marks;
mod surfaces;
mod tiles;

use bevy::{prelude::*, shader::load_shader_library};

pub(crate) mod api {
    pub use super::{flow::*, marks::Scatter, surfaces::Surfaces, tiles::tile};
}

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "find_marks.wgsl");
    load_shader_library!(app, "flow.wgsl");
    load_shader_library!(app, "marks.wgsl");
    load_shader_library!(app, "surfaces.wgsl");
    load_shader_library!(app, "tensor.wgsl");
    load_shader_library!(app, "tiles.wgsl");
}
