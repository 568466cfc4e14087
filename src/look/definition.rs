//! The `Look` struct.

use bevy::{core_pipeline::tonemapping::Tonemapping, prelude::*};

use crate::{
    lines::api::*,
    post::effects::{api::*, with_effects},
    settings::custom::CustomEffects,
    shading::api::*,
    style::MaterialTweaks,
    world::api::*,
};

macro_rules! look {
    ($($effect:ident: $Effect:ident, $summary:literal;)*) => {
        /// Shading, lines and post effects as one value. [`Stylize`](crate::Stylize) applies it to a camera.
        ///
        /// What is `None` stays as the camera has it, so the default look changes nothing. A look
        /// is an asset too: see [`LookFile`](crate::LookFile).
        ///
        /// ```
        /// # use bevy::prelude::*;
        /// # use bevy_stylize::prelude::*;
        /// let painted_cartoon = Look { kuwahara: Some(Kuwahara::default()), ..Look::toon() };
        /// ```
        #[derive(Asset, Reflect, Clone, Debug, Default, PartialEq)]
        #[reflect(Default, Clone, Debug, PartialEq)]
        pub struct Look {
            /// The lighting model of the meshes that have none of their own.
            pub shading: Option<Shading>,
            /// The filter on the textures of the meshes that have none of their own.
            pub texture_filter: Option<TextureFilter>,
            /// A line round the outside of each mesh.
            pub outline: Option<MeshOutline>,
            /// Lines along each mesh's silhouettes, creases and borders.
            pub feature_lines: Option<FeatureLines>,
            /// Lines where depth, normals or colour jump on screen.
            pub edges: Option<Edges>,
            /// How some materials differ from the rest, by their names.
            pub material_tweaks: Option<MaterialTweaks>,
            $(#[doc = $summary] pub $effect: Option<$Effect>,)*
            /// A game's own effects, which [`Look::with`] adds.
            #[doc(hidden)]
            pub custom: CustomEffects,
            /// The camera's tonemapping, which acts on all but the colours of lighting models and lines.
            pub tonemapping: Option<Tonemapping>,
            /// The camera's clear colour. It hides a `Sky` that is not the look's.
            pub background: Option<Color>,
            /// A painted sky in the place of that colour.
            pub sky: Option<Sky>,
            /// Painted fog, by distance and height.
            pub fog: Option<Fog>,
            /// The shadows of clouds, which drift over the ground.
            pub cloud_shadows: Option<CloudShadows>,
            /// How the meshes that are marked as `Water` are drawn.
            pub water: Option<WaterStyle>,
            /// How those that are marked as `Foliage` are drawn.
            pub foliage: Option<FoliageStyle>,
            /// Vertices that snap to pixels, and textures that warp.
            pub retro_geometry: Option<RetroGeometry>,
        }
    };
}
with_effects!(look);
