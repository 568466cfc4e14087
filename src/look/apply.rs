//! Puts a look's components on an entity, and takes them off again.

use core::any::TypeId;

use bevy::{platform::collections::HashMap, prelude::*};

use super::definition::Look;
use crate::{
    settings::{
        clamp_components,
        custom::content,
        registry::{Settings, components, techniques},
    },
    style::StyleSystems,
};

/// Applies a [`Look`] to a camera: its shading and lines to the meshes that the camera sees, and its
/// effects to the picture. On any other entity, it styles the meshes below.
///
/// The look's components take the place of the entity's own of the same types. Edit this
/// component to change them; remove it, and the entity has again what it had before.
///
/// A mesh has one material, whichever camera sees it. Of the active cameras that have shading
/// and share a render layer with the mesh, one that draws to a window wins over one that
/// draws to an image, and then the lowest `order`. Effects are always each camera's own.
#[derive(Component, Reflect, Clone, Debug, Default, PartialEq, Deref, DerefMut)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
pub struct Stylize(pub Look);

pub(super) fn plugin(app: &mut App) {
    app.add_systems(
        PostUpdate,
        (clamp_components::<Stylize>, apply_looks)
            .chain()
            .in_set(StyleSystems::ApplyLooks),
    )
    // At once, or it would undo what the game puts in the look's place later in the frame.
    .add_observer(|removed: On<Remove, Stylize>, mut commands: Commands| {
        commands.entity(removed.entity).queue_silenced(apply);
    });
}

#[derive(Component, Default)]
struct Applied {
    /// For each component of the look, the `Option` that the entity had in its place.
    replaced: HashMap<TypeId, Box<dyn Settings>>,
    clear_color: Option<ClearColorConfig>,
}

fn apply_looks(edited: Query<Entity, Changed<Stylize>>, mut commands: Commands) {
    for entity in &edited {
        commands.entity(entity).queue_silenced(apply);
    }
}

fn apply(mut entity: EntityWorldMut) {
    let look = entity.get::<Stylize>().map(|stylize| stylize.0.clone());
    let look = look.unwrap_or_default();
    let mut applied = entity.take::<Applied>().unwrap_or_default();

    for (id, access) in components() {
        if let Some(new) = look.slot(id).filter(|slot| content(*slot).is_some()) {
            let own = applied.replaced.entry(id);
            own.or_insert_with(|| (access.read)(entity.as_readonly()));
            (access.write)(new, &mut entity);
        } else if let Some(own) = applied.replaced.remove(&id) {
            (access.write)(own.as_partial_reflect(), &mut entity);
        }
    }
    // Reading a file has warned of those that came from one.
    for (name, stored) in look.custom.in_use() {
        if stored.known().is_some() && techniques().all(|known| known.name != name) {
            warn_once!("the look's `{name}` is not drawn: add its PostEffectPlugin");
        }
    }

    if let Some(mut camera) = entity.get_mut::<Camera>() {
        if let Some(color) = look.background {
            applied.clear_color.get_or_insert(camera.clear_color);
            camera.clear_color = color.into();
        } else if let Some(own) = applied.clear_color.take() {
            camera.clear_color = own;
        }
    }

    if entity.contains::<Stylize>() {
        entity.insert(applied);
    }
}
