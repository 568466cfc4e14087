//! An entity's separate components as one look, for an entity that has no `Stylize`.

use bevy::{prelude::*, reflect::TypeRegistry};

use crate::{
    look::api::Look,
    settings::{custom::content, registry::components},
};

/// Returns a test for whether an entity has any component that a look can hold.
pub(super) fn has_any(types: &TypeRegistry) -> impl Fn(EntityRef) -> bool + use<> {
    let all = components(types);
    move |entity| {
        all.iter()
            .any(|(_, it)| content((it.read)(entity).as_partial_reflect()).is_some())
    }
}

pub(super) fn read(entity: EntityRef, types: &TypeRegistry) -> Look {
    let mut look = Look::default();
    look.make_room(types);
    for (id, access) in components(types) {
        if let Some(slot) = look.slot_mut(id).and_then(|it| it.try_as_reflect_mut()) {
            // Both have the type `id`.
            let _ = slot.set((access.read)(entity).into_reflect());
        }
    }
    look
}

pub(super) fn write(look: &Look, entity: &mut EntityWorldMut, types: &TypeRegistry) {
    for (id, access) in components(types) {
        if let Some(slot) = look.slot(id) {
            (access.write)(slot, entity);
        }
    }
}
