//! What every kind of line shares.

pub mod style;
pub(super) mod view;

use bevy::{prelude::*, shader::load_shader_library};

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "line.wgsl");
    app.add_plugins(view::plugin);
}
