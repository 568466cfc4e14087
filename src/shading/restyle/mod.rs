//! Swaps each mesh's material for one with its lighting model and texture filter.
//!
//! In the main world, [`assign`] decides which styled [`materials`] a mesh needs, and [`build`] makes
//! them in the [`stores`]. In the render world, [`substitute`] swaps them in, and [`per_camera`] does
//! so again where cameras differ. A game's own material is an [`extension`]: [`fit`] works out how a
//! model goes with it, and [`rebind`] joins the two. That also gives a built-in model its
//! [`additions`]: optional [`maps`], a second pass for its outline, and its [`character`]'s pose.

mod additions;
mod assign;
mod build;
mod character;
mod extension;
mod fit;
mod maps;
mod materials;
mod per_camera;
mod plugin;
mod rebind;
mod stores;
mod substitute;
mod variant;

use bevy::{ecs::component::Mutable, prelude::*, shader::load_shader_library};

pub(super) use self::{
    additions::{Additions, add_additions},
    assign::Models,
    build::{BuildMaterials, EditedMaterials},
    character::CharacterPose,
    extension::Source,
    materials::Restyled,
    variant::{ShaderVariant, material_extension},
};
pub use self::{
    character::{ToonCharacter, ToonHead},
    plugin::ShadingPlugin,
};
use super::textures::filters::TextureFilter;
use crate::{
    render::dormant::{dormant, wake_on},
    style::{MaterialTweaks, StyleTweak, inherited, tweakable},
};

/// The systems that swap materials, which sleep until something has a style.
pub(super) struct Restyling;

pub(super) fn plugin<S: Models + Component<Mutability = Mutable>>(app: &mut App) {
    load_shader_library!(app, "character.wgsl");
    load_shader_library!(app, "maps.wgsl");
    wake_on::<Restyling, (S, TextureFilter, StyleTweak, MaterialTweaks)>(app);
    app.add_plugins((
        inherited::<S>,
        inherited::<TextureFilter>,
        tweakable::<S>("shading"),
        tweakable::<TextureFilter>("texture_filter"),
        character::plugin,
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
pub(super) fn add_source<S: Models, M: Source>(app: &mut App) {
    dormant::<Restyling>(app, |app| {
        app.add_plugins((
            assign::add_source::<S, M>,
            build::add_source::<M>,
            substitute::add_source::<M>,
        ));
    });
}
