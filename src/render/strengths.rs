//! What a fade between looks leaves of each part.

use core::any::TypeId;

use bevy::prelude::*;

/// How much some of a camera's effects show, each by the type of its `Option`.
#[derive(Component, Clone, Default, PartialEq)]
pub(crate) struct Strengths(pub Vec<(TypeId, f32)>);

impl Strengths {
    pub fn get(&self, slot: TypeId) -> f32 {
        let known = self.0.iter().find(|(id, _)| *id == slot);
        known.map_or(1.0, |&(_, strength)| strength)
    }

    pub fn of<E: Component>(&self) -> f32 {
        self.get(TypeId::of::<Option<E>>())
    }
}
