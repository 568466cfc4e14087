//! Puts a look's components on an entity, and takes them off again.

use core::any::TypeId;

use bevy::{core_pipeline::tonemapping::Tonemapping, platform::collections::HashMap, prelude::*};

use super::definition::Look;
use crate::{
    render::overlays::Overlays,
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
/// Each camera shows its own look. One that has none, and draws over another's whole viewport as for
/// a first-person weapon, takes that one's; `Stylize(Look::standard())` keeps it plain.
#[derive(Component, Reflect, Clone, Debug, Default, PartialEq, Deref, DerefMut)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
pub struct Stylize(pub Look);

pub(super) fn plugin(app: &mut App) {
    app.add_systems(
        PostUpdate,
        (clamp_components::<Stylize>, borrow_looks, apply_looks)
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

/// The look of the camera below.
#[derive(Component)]
struct Borrowed(Look);

fn borrow_looks(
    cameras: Query<(Entity, &Camera, Option<&Borrowed>, Has<Stylize>), With<Camera3d>>,
    looks: Query<&Stylize>,
    overlays: Overlays,
    mut commands: Commands,
) {
    let area = |camera: &Camera| {
        (camera.viewport.as_ref()).map(|it| (it.physical_position, it.physical_size))
    };
    for (entity, camera, borrowed, has_own) in &cameras {
        let below = if has_own {
            Vec::new()
        } else {
            overlays.below(entity)
        };
        let mut below = below
            .into_iter()
            .filter(|(_, other)| area(other) == area(camera));
        let look = below.find_map(|(other, _)| Some(&looks.get(other).ok()?.0));
        if look != borrowed.map(|it| &it.0) {
            let mut entity = commands.entity(entity);
            match look {
                Some(look) => entity.try_insert(Borrowed(look.clone())),
                None => entity.try_remove::<Borrowed>(),
            };
            entity.queue_silenced(apply);
        }
    }
}

fn apply_looks(edited: Query<Entity, Changed<Stylize>>, mut commands: Commands) {
    for entity in &edited {
        commands.entity(entity).queue_silenced(apply);
    }
}

fn apply(mut entity: EntityWorldMut) {
    let own = entity.get::<Stylize>().map(|stylize| stylize.0.clone());
    let borrowed = entity.get::<Borrowed>().map(|Borrowed(look)| Look {
        background: None,
        ..look.clone()
    });
    let (is_borrowed, has_look) = (own.is_none(), own.is_some() || borrowed.is_some());
    let look = own.or(borrowed).unwrap_or_default();
    let mut applied = entity.take::<Applied>().unwrap_or_default();

    for (id, access) in components() {
        if let Some(new) = look.slot(id).filter(|slot| content(*slot).is_some()) {
            let own = applied.replaced.entry(id);
            let own = own.or_insert_with(|| (access.read)(entity.as_readonly()));
            // A borrowed look gives way to what the game chose, and every camera has a tonemapping.
            let stays = is_borrowed
                && content(own.as_partial_reflect()).is_some()
                && id != TypeId::of::<Option<Tonemapping>>();
            match stays {
                true => _ = applied.replaced.remove(&id),
                false => (access.write)(new, &mut entity),
            }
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

    if has_look {
        entity.insert(applied);
    }
}
