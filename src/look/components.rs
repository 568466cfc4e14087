//! Access to a [`Look`]'s components by type.

use core::any::TypeId;

use bevy::{
    prelude::*,
    reflect::{Reflectable, TypeRegistry, structs::Struct},
};

use super::definition::Look;
use crate::settings::{
    custom::{Stored, content},
    field_mut,
    registry::{snake_case, techniques, type_of},
    variants::custom_model,
};

impl Look {
    /// This look with one more component: an effect of a game's own, or any of the built-in parts.
    ///
    /// ```
    /// # use bevy_stylize::prelude::*;
    /// let painted_cartoon = Look::toon().with(Kuwahara::default());
    /// assert_eq!(painted_cartoon.get(), Some(&Kuwahara::default()));
    /// ```
    #[must_use]
    pub fn with<C: Component + Reflectable + FromReflect + Clone>(mut self, component: C) -> Self {
        match self.option_mut() {
            Some(slot) => *slot = Some(component),
            None => {
                let (name, stored) = (snake_case(C::short_type_path()), Box::new(Some(component)));
                self.custom.0.insert(name, Stored::Known(stored));
            }
        }
        self
    }

    /// The look's component of this type.
    pub fn get<C: Component>(&self) -> Option<&C> {
        content(self.slot(TypeId::of::<Option<C>>())?)?.try_downcast_ref()
    }

    /// Returns the look's component of this type, mutably.
    pub fn get_mut<C: Component>(&mut self) -> Option<&mut C> {
        self.option_mut()?.as_mut()
    }

    /// Removes and returns the look's component of this type.
    pub fn remove<C: Component>(&mut self) -> Option<C> {
        self.option_mut()?.take()
    }

    /// Builds a registry of every type in the look, to read and write it without an app.
    pub(crate) fn types(&self) -> TypeRegistry {
        let mut types = TypeRegistry::new();
        types.register::<Self>();
        for (_, stored) in self.own_techniques() {
            if let Stored::Known(settings) = stored {
                settings.register(&mut types);
            }
        }
        types
    }

    /// A game's own lighting model and effects, by name.
    pub(crate) fn own_techniques(&self) -> impl Iterator<Item = (&String, &Stored)> {
        let model = self.shading.as_ref().and_then(|it| custom_model(it));
        let model = model.map(|it| (&it.name, &it.settings));
        model.into_iter().chain(&self.custom.0)
    }

    /// Adds a `None` slot for each of a game's registered effects, so that parameter paths can name them.
    pub(crate) fn make_room(&mut self, types: &TypeRegistry) {
        for it in techniques(types).filter(|it| it.component.is_some()) {
            if self.slot(it.held).is_none() {
                (self.custom.0.entry(it.name.clone())).or_insert_with(|| Stored::Known((it.new)()));
            }
        }
    }

    /// The `Option` with this type id.
    pub(crate) fn slot(&self, id: TypeId) -> Option<&dyn PartialReflect> {
        let built_in = self.iter_fields().map(|(_, field)| field);
        let custom = self.custom.0.values().filter_map(Stored::known);
        built_in.chain(custom).find(|it| type_of(*it) == Some(id))
    }

    pub(crate) fn slot_mut(&mut self, id: TypeId) -> Option<&mut dyn PartialReflect> {
        field_mut(self, |field| type_of(field.value) == Some(id)).ok()
    }

    fn option_mut<C: Component>(&mut self) -> Option<&mut Option<C>> {
        self.slot_mut(TypeId::of::<Option<C>>())?.try_downcast_mut()
    }
}
