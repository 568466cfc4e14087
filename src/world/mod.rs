//! What a look adds round the meshes. `backdrop` is the mechanism, and `sky` a technique.

pub(crate) mod backdrop;
mod sky;

use bevy::prelude::*;

pub(crate) mod api {
    pub use super::{
        backdrop::BackdropPlugin,
        sky::{Sky, SkyColors},
    };
}

pub(crate) fn plugin(app: &mut App) {
    app.add_plugins(sky::plugin);
}
