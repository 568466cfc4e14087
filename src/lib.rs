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
//! - [`Shading`] gives an entity's meshes, and its descendants', another lighting model.
//! - [`MeshOutline`], [`FeatureLines`] and [`Edges`] draw lines.
//! - Post effects such as [`Kuwahara`] are components on a camera, which may be 2D.
//! - [`Sky`], [`Fog`], [`CloudShadows`], [`Water`] and [`Foliage`] make the rest of a world match.
//! - A [`Look`] holds all of these as one value, and [`Stylize`] applies it. [`LookFile`] loads one.
//! - [`StyleTweak`] and [`MaterialTweaks`] let one material differ from its look.
//! - [`LookFade`] fades to another look, a [`LookRegion`] gives a place its own, and [`WarmLooks`] compiles looks ahead of time.
//! - [`NprSystems`] names the plugin's steps, to order systems against.
//! - [`ShadingPlugin`], [`SurfaceModifierPlugin`] and [`PostEffectPlugin`] add a game's own techniques to all of that.

mod geometry;
#[cfg(feature = "inspector")]
mod inspector;
mod lines;
mod look;
#[cfg(feature = "obj")]
mod obj;
mod post;
mod render;
mod settings;
mod shading;
#[cfg(feature = "software")]
mod software;
mod style;
mod text;
#[cfg(feature = "vrm")]
mod vrm;
mod world;

use bevy::prelude::*;

pub use look::LookFileError;
pub use prelude::*;
pub use settings::{SetError, TweakValue};
#[cfg(feature = "software")]
pub use software::SoftwareError;

use render::{camera_needs::CameraNeeds, has_renderer};

/// Everything that a game needs: `use bevy_stylize::prelude::*;`.
pub mod prelude {
    #[cfg(feature = "inspector")]
    pub use crate::inspector::{DebugView, NprInspector, NprInspectorPlugin};
    #[cfg(feature = "software")]
    pub use crate::software::{SoftwareMode, SoftwareScene};
    #[cfg(feature = "vrm")]
    pub use crate::vrm::VrmLoading;
    pub use crate::{
        NprPlugin,
        lines::api::*,
        look::api::*,
        post::{
            effects::api::*,
            stack::{CustomEffect, PostEffectPlugin},
        },
        render::{
            anchor::MarkAnchor, backdrop::BackdropPlugin, background::NprProgress,
            compiling::ShaderWait, resolution::FullResolution, sets::NprSystems,
        },
        settings::{KeySetting, NoFade},
        shading::api::*,
        style::{MaterialTweaks, NoEdges, NoInnerEdges, StyleTweak, Unfiltered, Unstyled},
        world::api::*,
    };
}

/// What a game needs to write a post effect or a sky. Begin at [`PostEffect`](effect::PostEffect) or
/// [`Backdrop`](effect::Backdrop).
pub mod effect {
    #[doc(no_inline)]
    pub use bevy::{
        render::render_resource::{ShaderType, TextureFormat},
        shader::ShaderRef,
    };

    pub use crate::{
        geometry::EffectTags,
        post::{shared::api::*, stack::api::*},
        render::{
            backdrop::{Backdrop, BackdropView},
            camera_needs::Layer,
            fog::FogShape,
            graph::Texture,
            resolution::{Blocks, Resolution},
        },
    };
}

/// What a game needs to write a [`LightingModel`] or a [`SurfaceModifier`](model::SurfaceModifier).
pub mod model {
    #[doc(no_inline)]
    pub use bevy::shader::ShaderRef;

    pub use crate::shading::{
        model::{LightingModel, Map, ModelInputs, Models, Tables},
        modifier::{Hook, SurfaceModifier},
        textures::{cache::ImageRecipe, texels::Texels},
    };
}

/// Adds the lighting models, lines, post effects, looks and the OBJ and VRM loaders. Add it after `DefaultPlugins`.
///
/// In an app with no renderer, such as a server, the components exist and do nothing.
#[derive(Default)]
pub struct NprPlugin;

impl Plugin for NprPlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<settings::Clamp>()
            .init_resource::<NprProgress>()
            .init_resource::<ShaderWait>()
            .add_plugins(settings::migrate::plugin);
        #[cfg(feature = "obj")]
        app.add_plugins(obj::ObjPlugin);
        #[cfg(feature = "vrm")]
        app.add_plugins(vrm::VrmPlugin);
        if has_renderer(app) {
            app.add_plugins((render::plugin, style::plugin, geometry::plugin));
            #[cfg(feature = "inspector")]
            app.add_plugins(inspector::draw_egui_after_effects);
        }
        app.add_plugins((
            look::plugin,
            shading::plugin,
            lines::plugin,
            post::plugin,
            world::plugin,
        ));
    }

    fn finish(&self, app: &mut App) {
        if has_renderer(app) && !app.world().contains_resource::<CameraNeeds>() {
            error!(
                "NprPlugin was added before the renderer and does nothing: add it after DefaultPlugins"
            );
        }
    }
}
