//! Puts a look's components on an entity, and takes them off again.

use bevy::prelude::*;

use super::{Look, file::follow_files, pieces::PIECES};
use crate::{inherit::StyleSystems, params::clamp_components};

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

pub(crate) fn plugin(app: &mut App) {
    app.add_systems(
        PostUpdate,
        (follow_files, clamp_components::<Stylize>, apply_looks)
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
    look: Look,
    /// For each piece of `look`, what the entity had in its place.
    replaced: Look,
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

    for piece in PIECES.iter() {
        let was_applied = piece.is_in(&applied.look);
        if piece.is_in(&look) {
            if !was_applied {
                piece.read(entity.as_readonly(), &mut applied.replaced);
            }
            piece.write(&look, &mut entity);
        } else if was_applied {
            piece.write(&applied.replaced, &mut entity);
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
        entity.insert(Applied { look, ..applied });
    }
}
