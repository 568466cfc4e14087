//! Swaps each mesh's material for one with its lighting model and texture filter.
//!
//! In the main world, [`assign`] decides which styled [`materials`] a mesh needs, and [`build`] makes
//! them in the [`stores`]. In the render world, [`substitute`] swaps them in, and [`per_camera`] does
//! so again where cameras differ. A game's own material is an [`extension`]: [`fit`] works out how a
//! model goes with it, and [`rebind`] joins the two.

mod assign;
mod build;
mod extension;
mod fit;
mod materials;
mod per_camera;
mod plugin;
mod rebind;
mod stores;
mod substitute;
mod variant;

use bevy::{ecs::component::Mutable, prelude::*};

pub use self::plugin::ShadingPlugin;
pub(super) use self::{
    build::{BuildMaterials, EditedMaterials},
    extension::Source,
    materials::Restyled,
    variant::{ShaderVariant, material_extension},
};
use super::textures::filters::TextureFilter;
use crate::style::inherited;

/// `S` is the component that holds a mesh's model, as an enum's variant.
pub(super) fn plugin<S: Component<Mutability = Mutable> + Reflect + Clone>(app: &mut App) {
    app.add_plugins((
        inherited::<S>,
        inherited::<TextureFilter>,
        build::plugin,
        fit::plugin,
        rebind::plugin,
        stores::plugin,
        substitute::plugin,
        per_camera::plugin,
        add_source::<S, StandardMaterial>,
    ));
}

/// Restyles the meshes whose material is an `M`.
pub(super) fn add_source<S: Component + Reflect + Clone, M: Source>(app: &mut App) {
    app.add_plugins((
        assign::add_source::<S, M>,
        build::add_source::<M>,
        substitute::add_source::<M>,
    ));
}
