//! Shading that comes from a mesh's asset file, such as the MToon materials of a VRM.

use bevy::prelude::*;

use super::models::Shading;
use crate::{
    settings::Clamp,
    style::{Inherited, StyleSystems},
};

/// The shading that an artist gave this mesh. Each MToon mesh of a VRM or glTF file has one.
///
/// It is used under a camera whose shading is `Toon` or `MToon`, or that has none. Any other shading on
/// the camera overrides it, so an avatar in a pencil drawing is drawn in pencil. To change that, put
/// one of these on the mesh or an ancestor:
///
/// - [`Unstyled`](crate::Unstyled) keeps the authored shading under every look.
/// - [`Shading`] takes its place under every look.
#[derive(Component, Reflect, Clone, Debug, Default, PartialEq, Deref, DerefMut)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
pub struct AuthoredShading(pub Shading);

pub(super) fn plugin(app: &mut App) {
    let mut shadings = app.world_mut().resource_mut::<Inherited<Shading>>();
    shadings.keep_authored_under(Shading::is_toon);
    app.add_systems(PostUpdate, follow.in_set(StyleSystems::Author));
}

fn follow(
    mut edited: Query<(Entity, &mut AuthoredShading), Changed<AuthoredShading>>,
    mut removed: RemovedComponents<AuthoredShading>,
    mut shadings: ResMut<Inherited<Shading>>,
    clamp: Res<Clamp>,
) {
    for mesh in removed.read() {
        shadings.set_authored(mesh, None);
    }
    for (mesh, mut authored) in &mut edited {
        let AuthoredShading(shading) = authored.bypass_change_detection();
        clamp.apply(shading);
        shadings.set_authored(mesh, Some(shading));
    }
}
