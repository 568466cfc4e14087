//! Draws each mesh with a styled material: its own, with a lighting model and a texture filter.
//!
//! In the main world, [`assign`] finds each mesh's [`recipe`], and [`build`] makes one of the
//! [`materials`] for each pair of that and a [`source`]. In the render world, [`prepare`] gives them
//! their [`bindings`] and their [`pipeline`], and [`substitute`] swaps them in.
//!
//! They are manual materials, as in Bevy's example of that name. An `ExtendedMaterial` has one layout
//! for its type, in which WebGL2 has no room for a model's maps, and one look for all cameras.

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
