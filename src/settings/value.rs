//! A value for a parameter of any type.

use core::{
    fmt,
    hash::{Hash, Hasher},
};

use bevy::prelude::*;
use serde::{Deserialize, Serialize, Serializer, ser::Error};

use super::color_text;

/// A parameter value of any type, as passed to [`StyleTweak::set`](crate::StyleTweak::set).
#[derive(Clone, Deserialize)]
#[serde(untagged)]
#[serde(expecting = "expected a number, true, false, or any value in quotes")]
pub enum TweakValue {
    /// For a `bool`, or to switch an optional section on or off.
    Switch(bool),
    /// For any kind of number.
    Number(f64),
    /// For any kind of colour.
    #[serde(skip)]
    Color(Color),
    /// For an optional image.
    #[serde(skip)]
    Image(Handle<Image>),
    /// For any parameter, as [`Look::set`](crate::Look::set) reads it.
    Text(String),
}

impl TweakValue {
    pub(crate) fn switch(&self) -> Option<bool> {
        match self {
            Self::Switch(is_on) => Some(*is_on),
            Self::Text(text) if ["on", "true"].contains(&text.trim()) => Some(true),
            Self::Text(text) if ["off", "false"].contains(&text.trim()) => Some(false),
            _ => None,
        }
    }

    pub(crate) fn number(&self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(*number),
            _ => self.text()?.parse().ok(),
        }
    }

    pub(crate) fn color(&self) -> Option<Color> {
        match self {
            Self::Color(color) => Some(*color),
            _ => color_text::parse(self.text()?),
        }
    }

    pub(crate) fn text(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text.trim()),
            _ => None,
        }
    }

    /// Hashes the value. Equal values in different variants, such as `1` and `"1"`, may hash differently.
    pub(crate) fn feed(&self, hasher: &mut impl Hasher) {
        core::mem::discriminant(self).hash(hasher);
        match self {
            Self::Switch(is_on) => is_on.hash(hasher),
            Self::Number(number) => number.to_bits().hash(hasher),
            Self::Color(color) => hasher.write(bytemuck::bytes_of(&color.to_linear())),
            Self::Image(image) => image.hash(hasher),
            Self::Text(text) => text.hash(hasher),
        }
    }
}

macro_rules! from {
    ($($Variant:ident: $($Type:ty),+;)*) => {$($(
        impl From<$Type> for TweakValue {
            fn from(value: $Type) -> Self {
                Self::$Variant(value.into())
            }
        }
    )+)*};
}

from! {
    Switch: bool;
    Number: f32, f64, i32, u32;
    Color: Color;
    Image: Handle<Image>;
    Text: &str, String;
}

/// Formats the value as it is written in a look file.
impl fmt::Display for TweakValue {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Switch(is_on) => formatter.write_str(if *is_on { "on" } else { "off" }),
            Self::Number(number) if number.fract() == 0.0 => number.fmt(formatter),
            Self::Number(number) => (*number as f32).fmt(formatter),
            Self::Color(color) => color_text::format(*color).fmt(formatter),
            Self::Image(image) => match image.path() {
                Some(path) => path.fmt(formatter),
                None => image.id().fmt(formatter),
            },
            Self::Text(text) => text.fmt(formatter),
        }
    }
}

impl fmt::Debug for TweakValue {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        fmt::Debug::fmt(&self.to_string(), formatter)
    }
}

/// Compares as text, so that a value is still equal after a round trip through a file.
impl PartialEq for TweakValue {
    fn eq(&self, other: &Self) -> bool {
        self.to_string() == other.to_string()
    }
}

impl Serialize for TweakValue {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Image(image) if image.path().is_none() => Err(Error::custom(
                "an image was made in code, and has no asset path",
            )),
            _ => output.collect_str(self),
        }
    }
}
