//! The API for writing a lighting model, which built-in and custom models both use.

mod character;
mod definition;
mod registry;
mod tables;

use bevy::{prelude::*, shader::load_shader_library};

pub(super) use self::{
    character::{CharacterIndex, POSES},
    registry::{ModelType, add_model},
};
pub use self::{
    character::{ToonCharacter, ToonHead},
    definition::{LightingModel, Map, ModelInputs},
    registry::{Models, ShadingPlugin},
    tables::Tables,
};

/// The fragment shader for a game's material that has only a vertex shader of its own.
pub(super) const FRAGMENT_SHADER: &str = "embedded://bevy_stylize/shading/model/fragment.wgsl";

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "character.wgsl");
    load_shader_library!(app, "fragment.wgsl");
    load_shader_library!(app, "material.wgsl");
    load_shader_library!(app, "model.wgsl");
    app.add_plugins((registry::plugin, tables::plugin, character::plugin));
}
