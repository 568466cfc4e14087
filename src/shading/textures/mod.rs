//! Filtered textures, the patterns of hatching and stippling, and the cache of both.

pub(super) mod art_map;
pub(super) mod cache;
mod dot_map;
pub mod filters;
mod nested;
pub(super) mod patterns;
pub(super) mod texels;

use bevy::prelude::*;

pub(super) fn plugin(app: &mut App) {
    app.add_plugins((cache::plugin, patterns::plugin));
}
