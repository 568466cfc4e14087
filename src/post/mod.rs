//! Post-processing effects. Each effect is a component on a camera.

pub(crate) mod effects;
pub(crate) mod shared;
pub(crate) mod stack;

use bevy::prelude::*;

use crate::render::{has_renderer, resolution::FullResolution};

pub(crate) fn plugin(app: &mut App) {
    if has_renderer(app) {
        app.add_plugins((stack::plugin, shared::plugin));
    }
    (app.register_type::<FullResolution>()).add_plugins(effects::plugin);
}
