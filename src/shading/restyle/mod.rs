//! Draws each mesh with a *styled material*: its own (*source*) material plus a lighting model and a texture filter.
//!
//! In the main world, [`assign`] finds each mesh's [`recipe`], and [`build`] makes one of the [`materials`] for
//! each pair of a recipe and a [`source`]. In the render world, [`prepare`] gives those their [`bindings`] and
//! their [`pipeline`], and [`substitute`] swaps them in for the materials that Bevy extracted.
//!
//! They are built by hand, as in Bevy's `manual_material` example. An `ExtendedMaterial` would not work: it has one
//! bind group layout per type, with no room for a model's maps on WebGL2, and it cannot differ between cameras.

mod assign;
mod bindings;
mod build;
mod materials;
mod pipeline;
mod prepare;
mod recipe;
mod source;
mod substitute;

use bevy::{pbr::decal::ForwardDecalMaterial, prelude::*};

use self::materials::Restyled;
pub(super) use self::source::Source;
use super::{models::Shading, textures::filters::TextureFilter};
use crate::{
    geometry::follow_opacity,
    style::{inherited, tweakable},
};

pub(super) fn plugin(app: &mut App) {
    app.add_plugins((
        inherited::<Shading>,
        inherited::<TextureFilter>,
        tweakable::<Shading>("shading"),
        tweakable::<TextureFilter>("texture_filter"),
    ));
    add_source::<StandardMaterial>(app);
    add_source::<ForwardDecalMaterial<StandardMaterial>>(app);
}

/// Restyles the meshes whose material is an `M`. A second call does nothing.
pub(super) fn add_source<M: Source>(app: &mut App) {
    if !app.world().contains_resource::<Restyled<M>>() {
        follow_opacity::<M>(app, M::base);
        app.init_resource::<Restyled<M>>().add_plugins((
            assign::plugin::<M>,
            build::plugin::<M>,
            prepare::plugin::<M>,
            substitute::plugin::<M>,
        ));
    }
}
