//! Reads single values, with messages that say what was expected.

use core::fmt;

use bevy::prelude::*;
use serde::de::{Deserialize, DeserializeSeed, Deserializer, Error, Visitor};
use smart_default::SmartDefault;

use super::format::VERSION;
use crate::settings::color_text;

/// A version that this release can read. A file that gives none is of the first.
#[derive(SmartDefault)]
pub(super) struct Version(#[default(1)] pub u32);

impl<'de> Deserialize<'de> for Version {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        match whole_number(input)? {
            0 => Err(Error::custom("format versions begin at 1")),
            known @ 1..=VERSION => Ok(Self(known)),
            newer => Err(Error::custom(format!(
                "format version {newer} is newer than this release of bevy_stylize, which reads up to version {VERSION}"
            ))),
        }
    }
}

/// Read as an integer, `2.5` would be reported as a missing comma.
pub(super) fn whole_number<'de, D: Deserializer<'de>>(input: D) -> Result<u32, D::Error> {
    let number = f64::deserialize(input)
        .ok()
        .filter(|number| *number >= 0.0 && number.fract() == 0.0);
    number
        .map(|number| number as u32)
        .ok_or_else(|| Error::custom("expected a whole number, 0 or more"))
}

pub(super) struct ColorText(pub Color);

impl<'de> Deserialize<'de> for ColorText {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let color = String::deserialize(input)
            .ok()
            .and_then(|text| color_text::parse(&text));
        color
            .map(Self)
            .ok_or_else(|| Error::custom(format!("expected, in quotes, {}", color_text::FORMS)))
    }
}

/// The name of a field or a variant.
pub(super) struct OneOf {
    pub names: &'static [&'static str],
    pub are_variants: bool,
    /// One that only an old file may have.
    pub former: Option<&'static str>,
}

impl<'de> DeserializeSeed<'de> for OneOf {
    type Value = &'static str;

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<Self::Value, D::Error> {
        input.deserialize_identifier(self)
    }
}

impl Visitor<'_> for OneOf {
    type Value = &'static str;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a name")
    }

    fn visit_str<E: Error>(self, found: &str) -> Result<Self::Value, E> {
        match (self.names.iter().chain(&self.former)).find(|name| **name == found) {
            Some(name) => Ok(name),
            None if self.are_variants => Err(E::unknown_variant(found, self.names)),
            None => Err(E::unknown_field(found, self.names)),
        }
    }
}
