//! The fields of a [`Look`] that are components, found by reflection.

use std::sync::LazyLock;

use bevy::{prelude::*, reflect::Typed};

use super::{Look, TYPES};
use crate::params::{payload, switch_variant};

/// A field of [`Look`] of the type `Option<C>`, where `C` is a component.
pub(super) struct Piece {
    pub name: &'static str,
    component: &'static ReflectComponent,
}

pub(super) static PIECES: LazyLock<Vec<Piece>> = LazyLock::new(|| {
    let fields = Look::type_info()
        .as_struct()
        .into_iter()
        .flat_map(|look| look.iter());
    fields
        .filter_map(|field| {
            let content = field.type_info()?.generics().first()?.type_id();
            Some(Piece {
                name: field.name(),
                component: TYPES.get_type_data(content)?,
            })
        })
        .collect()
});

impl Piece {
    pub fn is_in(&self, look: &Look) -> bool {
        self.value_in(look).is_some()
    }

    /// Copies the entity's component, or its absence, into `look`.
    pub fn read(&self, entity: EntityRef, look: &mut Look) {
        let Some(field) = look.field_mut(self.name) else {
            return;
        };
        let component = self.component.reflect(entity);
        switch_variant(
            field,
            if component.is_some() { "Some" } else { "None" },
            &TYPES,
        );
        if let Some((value, component)) = payload(field).zip(component)
            && let Some(value) = value.try_as_reflect_mut()
            && let Ok(copy) = component.reflect_clone()
        {
            // Both have the component's type.
            let _ = value.set(copy);
        }
    }

    /// Makes the entity's component, or its absence, what `look` has.
    pub fn write(&self, look: &Look, entity: &mut EntityWorldMut) {
        let current = self.component.reflect(entity.as_readonly());
        match self.value_in(look) {
            Some(value) if current.and_then(|now| now.reflect_partial_eq(value)) == Some(true) => {}
            Some(value) => self.component.insert(entity, value, &TYPES),
            None => self.component.remove(entity),
        }
    }

    fn value_in<'a>(&self, look: &'a Look) -> Option<&'a dyn PartialReflect> {
        look.field(self.name)?
            .reflect_ref()
            .as_enum()
            .ok()?
            .field_at(0)
    }
}

#[cfg(feature = "inspector")]
pub(crate) fn has_pieces(entity: EntityRef) -> bool {
    PIECES.iter().any(|piece| piece.component.contains(entity))
}

/// The look that an entity's separate components add up to.
#[cfg(feature = "inspector")]
pub(crate) fn read_pieces(entity: EntityRef) -> Look {
    let mut look = Look::default();
    PIECES
        .iter()
        .for_each(|piece| piece.read(entity, &mut look));
    look
}

#[cfg(feature = "inspector")]
pub(crate) fn write_pieces(look: &Look, entity: &mut EntityWorldMut) {
    PIECES.iter().for_each(|piece| piece.write(look, entity));
}
