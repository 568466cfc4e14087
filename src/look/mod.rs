//! `Look`, which holds a whole style as one value: applying it, fading it, and reading and writing its files.

mod apply;
mod blend;
mod built_in;
mod camera_2d;
mod components;
mod definition;
mod fade;
pub(crate) mod file;
mod parameters;
mod region;
mod rust;
#[cfg(all(test, feature = "inspector"))]
mod tests;
mod tweaks;
mod warm_up;

use bevy::{core_pipeline::tonemapping::Tonemapping, prelude::*};

use crate::{
    render::has_renderer,
    settings::registry::{Scope, register_component},
    style::{MaterialTweaks, StyleTweak},
};

#[cfg(feature = "inspector")]
pub(crate) use self::apply::{Regional, StandIn, apply};
pub use file::LookFileError;

pub(crate) mod api {
    pub use super::{
        apply::Stylize, definition::Look, fade::LookFade, file::LookFile, region::LookRegion,
        warm_up::WarmLooks,
    };
}

pub(crate) fn plugin(app: &mut App) {
    app.register_type::<api::Look>()
        .register_type::<api::LookRegion>()
        .register_type::<StyleTweak>();
    register_component::<MaterialTweaks>(app, Scope::Meshes);
    register_component::<Tonemapping>(app, Scope::Camera);
    // Code shared between a game and its server may still load looks.
    if app.world().contains_resource::<AssetServer>() {
        app.add_plugins(file::add_asset);
    }
    if has_renderer(app) {
        app.add_plugins((
            apply::plugin,
            file::follow_assets,
            region::plugin,
            warm_up::plugin,
            camera_2d::plugin,
            tweaks::plugin,
        ));
    }
}
