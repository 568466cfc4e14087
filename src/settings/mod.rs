//! Reflection-based tools for every settings struct: range checks, comparison by value and editing by
//! name. This module also has the registry of the techniques that a look can hold.
//!
//! A parameter states its range once, as `#[reflect(@0.0..=1.0_f32)]` on the field.

mod clamp;
pub(crate) mod color_text;
pub(crate) mod custom;
mod fields;
mod fingerprint;
pub(crate) mod migrate;
pub(crate) mod registry;
mod set;
mod value;
pub(crate) mod variants;

pub(crate) use clamp::{Clamp, clamp_components};
#[cfg(feature = "inspector")]
pub(crate) use fields::{Field, for_each_field, has_fields};
pub(crate) use fields::{Identifier, field_mut, payload, walk};
pub use fields::{KeySetting, NoFade};
pub(crate) use fingerprint::fingerprint;
pub use set::SetError;
pub(crate) use set::{list, same_name, set};
pub use value::TweakValue;
