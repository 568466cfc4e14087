//! Surface modifiers: shader hooks, such as fog or water, that change meshes under any lighting model.
//!
//! A modifier's parameters are appended to those of the mesh's model, and the shared shaders call its hooks.
//! [`registry`] generates the shader module with those calls, and [`applied`] finds each mesh's modifiers.

mod applied;
mod definition;
mod physical;
mod registry;

use bevy::{prelude::*, shader::load_shader_library};

pub(super) use self::{
    applied::{Modifier, ModifierType, Modifiers},
    physical::{PHYSICAL, Physical},
};
pub use self::{
    definition::{Hook, SurfaceModifier},
    registry::SurfaceModifierPlugin,
};

/// The vertex shader that calls the `modify_vertex` hooks, for a model that has no vertex shader.
pub(super) const VERTEX_SHADER: &str = "embedded://bevy_stylize/shading/modifier/vertex.wgsl";

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "modifier.wgsl");
    load_shader_library!(app, "vertex.wgsl");
    app.add_plugins((applied::plugin, physical::plugin, registry::plugin));
}
