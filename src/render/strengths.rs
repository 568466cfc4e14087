//! The strength of each effect during a fade between looks.

use core::any::TypeId;

use bevy::prelude::*;

/// The strengths of a camera's fading effects, keyed by the `TypeId` of `Option<Effect>`. Any other effect has 1.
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
