//! Reads single values, with messages that say what was expected.

use bevy::prelude::*;
use serde::de::{Deserialize, Deserializer, Error};
use smart_default::SmartDefault;

use super::format::VERSION;
use crate::settings::color_text;

/// A format version that this release can read. A file without one is version 1.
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

/// Reads through `f64`, since RON's integer parser would report `2.5` as a missing comma.
pub(super) fn whole_number<'de, D: Deserializer<'de>>(input: D) -> Result<u32, D::Error> {
    match f64::deserialize(input) {
        Ok(number) if number >= 0.0 && number.fract() == 0.0 => Ok(number as u32),
        _ => Err(Error::custom("expected a whole number, 0 or more")),
    }
}

pub(super) struct ColorText(pub Color);

impl<'de> Deserialize<'de> for ColorText {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let text = String::deserialize(input).unwrap_or_default();
        let expected = || Error::custom(format!("expected, in quotes, {}", color_text::FORMS));
        color_text::parse(&text).map(Self).ok_or_else(expected)
    }
}
