//! Changes to meshes that work under any lighting model, such as fog or water.
//!
//! A modifier adds parameters to its mesh's model, and the shared shaders call its functions.
//! [`registry`] writes the module that does the calling, and [`applied`] finds each mesh's modifiers.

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

/// For a model with no vertex stage of its own.
pub(super) const VERTEX_SHADER: &str = "embedded://bevy_stylize/shading/modifier/vertex.wgsl";

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "modifier.wgsl");
    load_shader_library!(app, "vertex.wgsl");
    app.add_plugins((applied::plugin, physical::plugin, registry::plugin));
}
