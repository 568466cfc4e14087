//! Makes a Bevy game look drawn, painted or printed.
//!
//! Add [`NprPlugin`], then put a whole [`Look`] on a camera, or single components on
//! cameras and meshes:
//!
//! ```no_run
//! use bevy::prelude::*;
//! use bevy_stylize::prelude::*;
//!
//! App::new()
//!     .add_plugins((DefaultPlugins, NprPlugin))
//!     .add_systems(Startup, |mut commands: Commands| {
//!         commands.spawn((Camera3d::default(), Stylize(Look::comic())));
//!     })
//!     .run();
//! ```
//!
//! - [`Shading`] gives the meshes below an entity another lighting model.
//! - [`MeshOutline`], [`FeatureLines`] and [`Edges`] draw lines.
//! - Post effects such as [`Kuwahara`] are components on a camera.
//! - A [`Look`] holds all of these as one value, and [`Stylize`] applies it. [`LookFile`] loads one.

mod background;
mod camera_needs;
mod gpu;
mod inherit;
#[cfg(feature = "inspector")]
mod inspector;
mod lines;
mod look;
#[cfg(feature = "obj")]
mod obj;
mod params;
mod post;
mod shading;
#[cfg(feature = "software")]
mod software;
mod text;

use bevy::{prelude::*, render::RenderApp, shader::load_shader_library};

pub use look::LookFileError;
pub use params::SetError;
pub use prelude::*;
#[cfg(feature = "software")]
pub use software::SoftwareError;

/// Everything that a game needs: `use bevy_stylize::prelude::*;`.
pub mod prelude {
    #[cfg(feature = "inspector")]
    pub use crate::inspector::{NprInspector, NprInspectorPlugin};
    #[cfg(feature = "software")]
    pub use crate::software::{SoftwareMode, SoftwareScene};
    pub use crate::{
        NprPlugin, background::NprProgress, camera_needs::Unfiltered, inherit::Unstyled,
        lines::api::*, look::api::*, post::api::*, shading::api::*,
    };
}

/// Adds the lighting models, lines, post effects, looks and the OBJ loader. Add it after `DefaultPlugins`.
///
/// In an app with no renderer, such as a server, the components exist and do nothing.
#[derive(Default)]
pub struct NprPlugin;

impl Plugin for NprPlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<params::Clamp>()
            .init_resource::<NprProgress>();
        #[cfg(feature = "obj")]
        app.add_plugins(obj::plugin);
        if has_renderer(app) {
            load_shader_library!(app, "color.wgsl");
            load_shader_library!(app, "depth.wgsl");
            load_shader_library!(app, "noise.wgsl");
            app.add_plugins((
                camera_needs::plugin,
                inherit::plugin,
                look::plugin,
                shading::plugin,
                lines::plugin,
                post::plugin,
            ));
            #[cfg(feature = "inspector")]
            app.add_plugins(inspector::draw_egui_after_effects);
        } else if app.world().contains_resource::<AssetServer>() {
            // Code shared between a game and its server may still create materials and looks.
            app.add_plugins((shading::init_material_assets, look::add_asset));
        }
    }

    fn finish(&self, app: &mut App) {
        if has_renderer(app) && !app.world().contains_resource::<inherit::Moved>() {
            error!(
                "NprPlugin was added before the renderer and does nothing: add it after DefaultPlugins"
            );
        }
    }
}

fn has_renderer(app: &App) -> bool {
    app.get_sub_app(RenderApp).is_some()
}
