//! What every settings struct gets from reflection: range checks, comparison by value
//! and editing by name.
//!
//! A parameter states its range once, as `#[reflect(@0.0..=1.0_f32)]` on the field.

mod clamp;
pub(crate) mod color_text;
mod fingerprint;
mod set;
mod variants;

use bevy::{
    prelude::*,
    reflect::{NamedField, ReflectMut, TypeInfo},
};

pub(crate) use clamp::{Clamp, clamp_components};
pub(crate) use fingerprint::fingerprint;
pub use set::SetError;
pub(crate) use set::{list, set};
pub(crate) use variants::{is_option, switch_variant, variant_names};

/// The last field of every settings struct. It is hidden and no part of the API, so a game writes
/// `..default()`, and a new field breaks nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct NonExhaustive(());

/// A struct's field, with the declaration that holds its range and documentation.
pub(crate) struct Field<'a> {
    pub owner: &'static TypeInfo,
    pub info: &'static NamedField,
    pub value: &'a mut dyn PartialReflect,
}

/// Calls `visit` on each field of `value`, if it is a struct.
pub(crate) fn for_each_field(value: &mut dyn PartialReflect, mut visit: impl FnMut(Field)) {
    let Some(owner @ TypeInfo::Struct(declaration)) = value.get_represented_type_info() else {
        return;
    };
    let ReflectMut::Struct(fields) = value.reflect_mut() else {
        return;
    };
    for info in declaration.iter() {
        if let Some(value) = fields.field_mut(info.name()) {
            visit(Field { owner, info, value });
        }
    }
}

/// What a wrapper or an enum's current variant holds, such as the `Toon` in `Shading::Toon`.
pub(crate) fn payload(value: &mut dyn PartialReflect) -> Option<&mut dyn PartialReflect> {
    if is_leaf(value) {
        return None;
    }
    match value.reflect_mut() {
        ReflectMut::Enum(choice) => choice.field_at_mut(0),
        ReflectMut::TupleStruct(wrapper) => wrapper.field_mut(0),
        _ => None,
    }
}

/// Colours and handles are enums to reflection, but single values to a user.
fn is_leaf(value: &dyn PartialReflect) -> bool {
    value.represents::<Color>() || value.represents::<Handle<Image>>()
}

/// Calls `visit` on every field of `value` at any depth, outermost first.
pub(crate) fn walk(value: &mut dyn PartialReflect, visit: &mut dyn FnMut(&mut Field)) {
    if let Some(inner) = payload(value) {
        return walk(inner, visit);
    }
    for_each_field(value, |mut field| {
        visit(&mut field);
        walk(field.value, visit);
    });
}
