//! The built-in lighting models. Each has a folder and a line in `lighting_models!`, and is registered
//! with the same plugin as a custom model.

use core::any::Any;

use bevy::{asset::embedded_asset, prelude::*};

use super::model::{LightingModel, ShadingPlugin};
use crate::{
    render::has_renderer,
    settings::custom::{CustomModel, Stored},
};

macro_rules! lighting_models {
    ($($folder:ident: $Model:ident, $summary:literal;)*) => {
        $(mod $folder;)*

        pub(crate) mod api {
            pub use super::Shading;
            $(pub use super::$folder::*;)*
        }

        pub(super) fn plugin(app: &mut App) {
            $(app.add_plugins(ShadingPlugin::<$folder::$Model>::default());)*
            if has_renderer(app) {
                $(embedded_asset!(app, concat!(stringify!($folder), "/", stringify!($folder), ".wgsl"));)*
                app.add_plugins((gouraud::plugin, toon::plugin));
            }
        }

        /// The lighting model of a mesh and of every mesh below this entity, scenes that load
        /// later included. On a camera, it applies to all that the camera sees.
        ///
        /// The nearest ancestor wins, then the camera. The meshes keep their
        /// `MeshMaterial3d<StandardMaterial>`, which supplies colour, textures and alpha and can
        /// be edited or swapped as usual. Removing `Shading` brings back the standard look.
        /// Another type of material is left alone, unless it has a
        /// [`StylizeMaterialPlugin`](crate::StylizeMaterialPlugin).
        ///
        /// ```
        /// # use bevy::prelude::*;
        /// # use bevy_stylize::prelude::*;
        /// fn spawn_hero(mut commands: Commands, assets: Res<AssetServer>) {
        ///     commands.spawn((
        ///         WorldAssetRoot(assets.load("hero.glb#Scene0")),
        ///         Shading::from(Toon { bands: 2, ..default() }),
        ///     ));
        /// }
        /// ```
        #[derive(Component, Reflect, Clone, Debug, PartialEq)]
        #[reflect(Component, Default, Clone, Debug, PartialEq)]
        #[allow(clippy::large_enum_variant, reason = "games match on the variants, so none can be boxed")]
        pub enum Shading {
            /// Bevy's own physically based shading, for an exception within a styled scene.
            Standard,
            $(#[doc = $summary] $Model($folder::$Model),)*
            /// A game's own model, from [`Shading::new`].
            Custom(CustomModel),
        }

        $(impl From<$folder::$Model> for Shading {
            fn from(model: $folder::$Model) -> Self {
                Self::$Model(model)
            }
        })*

        impl Shading {
            /// Wraps any lighting model: a built-in one, or a custom one registered with a [`ShadingPlugin`].
            pub fn new<M: LightingModel>(model: M) -> Self {
                $(if let Some(own) = (&model as &dyn Any).downcast_ref::<$folder::$Model>() {
                    return own.clone().into();
                })*
                let name = M::short_type_path().into();
                Self::Custom(CustomModel { name, settings: Stored::Known(Box::new(model)) })
            }

            /// The model's settings, if it is an `M`.
            pub fn get<M: Reflect>(&self) -> Option<&M> {
                self.model()?.try_downcast_ref()
            }

            pub(crate) fn model(&self) -> Option<&dyn PartialReflect> {
                match self {
                    Self::Standard => None,
                    $(Self::$Model(model) => Some(model),)*
                    Self::Custom(model) => model.settings.known(),
                }
            }

            /// Mutable access to the model's settings, if it is an `M`.
            pub fn get_mut<M: Reflect>(&mut self) -> Option<&mut M> {
                crate::settings::payload(self)?.try_downcast_mut()
            }
        }
    };
}

lighting_models! {
    gouraud: Gouraud, "Phong lighting, computed per vertex.";
    phong: Phong, "Ambient, diffuse and a mirror highlight.";
    blinn_phong: BlinnPhong, "Phong with a broader highlight.";
    silhouette: Silhouette, "Flat colour, inked where the surface turns away.";
    toon: Toon, "Flat bands of light and shade.";
    gooch: Gooch, "Cool-to-warm technical illustration.";
    hatching: Hatching, "Pen or pencil strokes.";
    stippling: Stippling, "Ink dots.";
    mtoon: MToon, "The material of VRM avatars.";
}

impl Default for Shading {
    fn default() -> Self {
        Self::Toon(default())
    }
}

impl Shading {
    pub(crate) fn is_toon(&self) -> bool {
        matches!(self, Self::Toon(_) | Self::MToon(_))
    }
}
