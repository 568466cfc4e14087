//! Code that depends on Bevy's internals, where no public API does what the plugin needs. Each file names what it
//! relies on, so check these first against a new release of Bevy.

pub(crate) mod canvas;
pub(crate) mod draw;
pub(crate) mod order;
pub(crate) mod slabs;
pub(crate) mod sync_pipelines;
pub(crate) mod texture_slots;

use bevy::prelude::*;

pub(super) fn plugin(app: &mut App) {
    app.add_plugins((
        canvas::plugin,
        draw::DrawPlugin,
        order::plugin,
        slabs::plugin,
        sync_pipelines::plugin,
    ));
}
