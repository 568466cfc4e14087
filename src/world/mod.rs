//! Skies, fog, water and other styling beyond lighting and lines. Each is a `Backdrop`, a `SurfaceModifier` or both,
//! and uses the same API as a game's own.

mod cloud_shadows;
mod fog;
mod foliage;
mod retro_geometry;
mod sky;
mod water;

use bevy::{asset::embedded_asset, prelude::*};

use self::api::*;
use crate::{BackdropPlugin, SurfaceModifierPlugin, render::has_renderer};

pub(crate) mod api {
    pub use super::{
        cloud_shadows::CloudShadows,
        fog::{Fog, FogLayer},
        foliage::{Foliage, FoliageStyle},
        retro_geometry::RetroGeometry,
        sky::{Sky, SkyColors},
        water::{Water, WaterStyle},
    };
}

pub(crate) fn plugin(app: &mut App) {
    app.register_type::<Foliage>()
        .register_type::<Water>()
        .add_plugins((
            BackdropPlugin::<Sky>::default(),
            BackdropPlugin::<Fog>::default(),
            SurfaceModifierPlugin::<RetroGeometry>::default(),
            SurfaceModifierPlugin::<FoliageStyle>::default(),
            SurfaceModifierPlugin::<WaterStyle>::default(),
            SurfaceModifierPlugin::<CloudShadows>::default(),
            SurfaceModifierPlugin::<Fog>::default(),
        ));
    if has_renderer(app) {
        embedded_asset!(app, "cloud_shadows/cloud_shadows.wgsl");
        embedded_asset!(app, "foliage/foliage.wgsl");
        embedded_asset!(app, "retro_geometry/retro_geometry.wgsl");
        embedded_asset!(app, "sky/sky.wgsl");
        embedded_asset!(app, "water/water.wgsl");
        app.add_plugins((fog::plugin, foliage::plugin));
    }
}
