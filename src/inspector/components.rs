//! An entity's separate components as one look, for an entity that has no `Stylize`.

use bevy::prelude::*;

use crate::{
    look::api::Look,
    settings::{custom::content, field_mut, registry::components},
};

pub(super) fn has_any(entity: EntityRef) -> bool {
    components().any(|(_, access)| content((access.read)(entity).as_partial_reflect()).is_some())
}

pub(super) fn read(entity: EntityRef) -> Look {
    let mut look = Look::default();
    for (id, access) in components() {
        let slot = field_mut(&mut look, |field| {
            (field.value.get_represented_type_info()).is_some_and(|info| info.type_id() == id)
        });
        if let Some(slot) = slot.ok().and_then(PartialReflect::try_as_reflect_mut) {
            // Both have the type `id`.
            let _ = slot.set((access.read)(entity).into_reflect());
        }
    }
    look
}

pub(super) fn write(look: &Look, entity: &mut EntityWorldMut) {
    for (id, access) in components() {
        if let Some(slot) = look.slot(id) {
            (access.write)(slot, entity);
        }
    }
}
