//! Visits the fields of settings. A game's own effects count as fields of the look that holds them.

use core::ops::RangeInclusive;

use bevy::{
    prelude::*,
    reflect::{NamedField, ReflectMut, TypeInfo, structs::Struct},
};

use super::{
    color_text::color_of,
    custom::{CustomEffects, CustomModel},
};

/// Marks a field as one of the few that matter most: `#[reflect(@KeySetting)]`. The panel shows those,
/// and folds the rest of their struct away under **More**.
#[derive(Reflect, Clone, Copy, Debug)]
pub struct KeySetting;

/// Marks a field that cannot be interpolated, such as a speed that is multiplied by the time:
/// `#[reflect(@NoFade)]`. If two looks differ in this field, its whole struct switches halfway through a fade.
#[derive(Reflect, Clone, Copy, Debug)]
pub struct NoFade;

pub(crate) struct Field<'a> {
    pub owner: &'static TypeInfo,
    pub name: &'a str,
    /// The reflection info with the field's range and documentation. `None` for a custom effect in a look.
    pub declaration: Option<&'static NamedField>,
    pub value: &'a mut dyn PartialReflect,
}

impl Field<'_> {
    pub fn range<T>(&self) -> Option<&'static RangeInclusive<T>>
    where
        RangeInclusive<T>: Reflect,
    {
        self.declaration?.get_attribute()
    }

    #[cfg(feature = "inspector")]
    pub fn is_key(&self) -> bool {
        (self.declaration).is_some_and(NamedField::has_attribute::<KeySetting>)
    }

    #[cfg(feature = "inspector")]
    pub fn docs(&self) -> Option<&'static str> {
        match self.declaration {
            Some(field) => field.docs(),
            None => super::variants::held_by(self.value, "Some")?
                .type_info()?
                .docs(),
        }
    }
}

/// The name of a field or a variant, as a file gives it.
#[derive(serde::Deserialize)]
#[serde(field_identifier)]
pub(crate) enum Identifier {
    Any(String),
}

fn as_struct(value: &mut dyn PartialReflect) -> Option<&mut dyn Struct> {
    (!is_leaf(value)).then(|| value.reflect_mut().as_struct().ok())?
}

/// Calls `visit` on each field of `value`, if it is a struct.
pub(crate) fn for_each_field(value: &mut dyn PartialReflect, mut visit: impl FnMut(Field)) {
    let (Some(owner @ TypeInfo::Struct(info)), Some(fields)) =
        (value.get_represented_type_info(), as_struct(value))
    else {
        return;
    };
    for (index, declared) in info.iter().enumerate() {
        let Some(value) = fields.field_at_mut(index) else {
            continue;
        };
        let mut visit = |name, declaration, value| {
            visit(Field {
                owner,
                name,
                declaration,
                value,
            })
        };
        if !declared.is::<CustomEffects>() {
            visit(declared.name(), Some(declared), value);
        } else if let Some(CustomEffects(effects)) = value.try_downcast_mut() {
            for (name, stored) in effects {
                if let Some(value) = stored.known_mut() {
                    visit(name, None, value);
                }
            }
        }
    }
}

/// Returns the first field for which `is_wanted` is true, or else the names of all the fields.
pub(crate) fn field_mut(
    value: &mut dyn PartialReflect,
    is_wanted: impl Fn(&Field) -> bool,
) -> Result<&mut dyn PartialReflect, Vec<String>> {
    let (mut found, mut names) = (None, Vec::<String>::new());
    for_each_field(value, |field| {
        found = found.or(is_wanted(&field).then_some((names.len(), field.declaration)));
        names.push(field.name.into());
    });
    let field = match (found, as_struct(value)) {
        (Some((_, Some(declared))), Some(fields)) => fields.field_mut(declared.name()),
        (Some((index, None)), Some(look)) => (look.get_field_mut::<CustomEffects>("custom"))
            .and_then(|effects| effects.0.get_mut(&names[index])?.known_mut()),
        _ => None,
    };
    field.ok_or(names)
}

/// Whether `value` is a struct with fields, or wraps one.
#[cfg(feature = "inspector")]
pub(crate) fn has_fields(value: &mut dyn PartialReflect) -> bool {
    as_struct(value).is_some_and(|it| it.field_len() > 0) || payload(value).is_some_and(has_fields)
}

/// What a wrapper or an enum's current variant holds, such as the `Toon` in `Shading::Toon`.
pub(crate) fn payload(value: &mut dyn PartialReflect) -> Option<&mut dyn PartialReflect> {
    if is_leaf(value) {
        return None;
    }
    let inner = match value.reflect_mut() {
        ReflectMut::Enum(choice) => choice.field_at_mut(0),
        ReflectMut::TupleStruct(wrapper) => wrapper.field_mut(0),
        _ => None,
    }?;
    if inner.represents::<CustomModel>() {
        let model: &mut CustomModel = inner.try_downcast_mut()?;
        return model.settings.known_mut();
    }
    Some(inner)
}

/// Reflection sees fields inside colours and image handles, but a user edits each as a single value.
fn is_leaf(value: &dyn PartialReflect) -> bool {
    color_of(value).is_some() || value.represents::<Handle<Image>>()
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
