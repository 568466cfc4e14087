//! Resolves each mesh's style, and defines the components that opt a mesh out of a style or override part of one.

mod inherit;
mod markers;
mod names;
mod tweak;
mod tweaking;

use bevy::prelude::*;

#[cfg(feature = "inspector")]
pub(crate) use self::names::MaterialNames;
pub(crate) use self::{
    inherit::{Inherited, Style, StyleSystems, inherited, inherited_marker},
    tweak::{EDGE_COLOR, EDGE_WIDTH},
    tweaking::{tweakable, tweakable_by},
};
pub use self::{
    markers::{NoEdges, NoInnerEdges, Unfiltered, Unstyled},
    tweak::{MaterialTweaks, StyleTweak},
};

pub(crate) fn plugin(app: &mut App) {
    app.add_plugins((inherit::plugin, tweaking::plugin));
}
