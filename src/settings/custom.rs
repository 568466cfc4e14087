//! Storage for a game's own lighting models and effects, for which `Look` has no field and `Shading` no variant.

use core::fmt;
use std::collections::BTreeMap;

use bevy::prelude::*;
use ron::value::RawValue;
use serde::{Deserialize, Deserializer, Serialize, Serializer, ser::Error};

use super::registry::Settings;

#[derive(Clone, PartialEq)]
pub(crate) enum Stored {
    Known(Box<dyn Settings>),
    /// The raw RON of a technique that this game has not registered. Saving writes it back unchanged.
    Unknown(Box<RawValue>),
}

/// A lighting model of a game's own. [`Shading::new`](crate::Shading::new) makes one.
#[derive(Reflect, Clone, Debug, PartialEq)]
#[reflect(opaque, Clone, Debug, PartialEq)]
pub struct CustomModel {
    pub(crate) name: String,
    pub(crate) settings: Stored,
}

/// A look's custom effects by name. Each is stored as an `Option`, like the fields for built-in effects.
#[derive(Reflect, Clone, Debug, Default)]
#[reflect(opaque, Default, Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CustomEffects(pub(crate) BTreeMap<String, Stored>);

impl Stored {
    pub fn known(&self) -> Option<&dyn PartialReflect> {
        match self {
            Self::Known(settings) => Some(settings.as_partial_reflect()),
            Self::Unknown(_) => None,
        }
    }

    pub fn known_mut(&mut self) -> Option<&mut dyn PartialReflect> {
        match self {
            Self::Known(settings) => Some(settings.as_partial_reflect_mut()),
            Self::Unknown(_) => None,
        }
    }
}

/// The first field of an enum's current variant, such as the value in a `Some`.
pub(crate) fn content(choice: &dyn PartialReflect) -> Option<&dyn PartialReflect> {
    choice.reflect_ref().as_enum().ok()?.field_at(0)
}

impl CustomEffects {
    /// The effects that are not `None`.
    pub(crate) fn in_use(&self) -> impl Iterator<Item = (&String, &Stored)> {
        (self.0.iter()).filter(|(_, stored)| stored.known().is_none_or(|it| content(it).is_some()))
    }
}

impl PartialEq for CustomEffects {
    fn eq(&self, other: &Self) -> bool {
        self.in_use().eq(other.in_use())
    }
}

// These two impls let Bevy's scene files store a `Stylize`, provided that it has no custom effect.
impl Serialize for CustomEffects {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        match self.in_use().next() {
            Some((name, _)) => Err(Error::custom(format!(
                "only a look file can hold the effect `{name}`: use LookFile"
            ))),
            None => output.serialize_unit(),
        }
    }
}

impl<'de> Deserialize<'de> for CustomEffects {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        <()>::deserialize(input).map(|()| Self::default())
    }
}

impl fmt::Debug for Stored {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Known(settings) => settings.debug(formatter),
            Self::Unknown(text) => formatter.write_str(text.get_ron()),
        }
    }
}
