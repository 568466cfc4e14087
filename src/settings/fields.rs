//! Visits the fields of settings. A game's own effects count as fields of the look that holds them.

use core::ops::RangeInclusive;

use bevy::{
    prelude::*,
    reflect::{NamedField, ReflectMut, TypeInfo},
};

use super::{
    color_text::color_of,
    custom::{CustomEffects, CustomModel},
    registry::{Technique, custom_components},
};

pub(crate) struct Field<'a> {
    pub owner: &'static TypeInfo,
    pub declaration: Declaration,
    pub value: &'a mut dyn PartialReflect,
}

/// What holds a field's name, range and documentation.
#[derive(Clone, Copy)]
pub(crate) enum Declaration {
    Field(&'static NamedField),
    Custom(Technique),
}

impl Field<'_> {
    pub fn name(&self) -> &'static str {
        self.declaration.name()
    }

    pub fn range<T>(&self) -> Option<&'static RangeInclusive<T>>
    where
        RangeInclusive<T>: Reflect,
    {
        match self.declaration {
            Declaration::Field(field) => field.get_attribute(),
            Declaration::Custom(_) => None,
        }
    }

    #[cfg(feature = "inspector")]
    pub fn docs(&self) -> Option<&'static str> {
        match self.declaration {
            Declaration::Field(field) => field.docs(),
            Declaration::Custom(technique) => technique.info.docs(),
        }
    }
}

impl Declaration {
    fn name(self) -> &'static str {
        match self {
            Self::Field(field) => field.name(),
            Self::Custom(technique) => technique.name,
        }
    }

    fn value_in(self, owner: &mut dyn PartialReflect) -> Option<&mut dyn PartialReflect> {
        let fields = owner.reflect_mut().as_struct().ok()?;
        let Self::Custom(technique) = self else {
            return fields.field_mut(self.name());
        };
        let index = (fields.iter_fields()).position(|(_, it)| it.represents::<CustomEffects>())?;
        let custom: &mut CustomEffects = fields.field_at_mut(index)?.try_downcast_mut()?;
        custom.slot(technique.name, (technique.new)()).known_mut()
    }
}

fn declarations(value: &dyn PartialReflect) -> Vec<Declaration> {
    let info = value.get_represented_type_info();
    let Some(owner @ TypeInfo::Struct(fields)) = info.filter(|_| !is_leaf(value)) else {
        return Vec::new();
    };
    let mut all = Vec::new();
    for field in fields.iter() {
        if field.is::<CustomEffects>() {
            all.extend(
                custom_components(owner)
                    .into_iter()
                    .map(Declaration::Custom),
            );
        } else {
            all.push(Declaration::Field(field));
        }
    }
    all
}

/// Calls `visit` on each field of `value`, if it is a struct.
pub(crate) fn for_each_field(value: &mut dyn PartialReflect, mut visit: impl FnMut(Field)) {
    for declaration in declarations(value) {
        if let Some(owner) = value.get_represented_type_info()
            && let Some(value) = declaration.value_in(value)
        {
            visit(Field {
                owner,
                declaration,
                value,
            });
        }
    }
}

/// The first field that `is_wanted`, or else the names that there are.
pub(crate) fn field_mut(
    value: &mut dyn PartialReflect,
    is_wanted: impl Fn(&Field) -> bool,
) -> Result<&mut dyn PartialReflect, Vec<String>> {
    let (mut found, mut names) = (None, Vec::new());
    for_each_field(value, |field| {
        found = found.or(is_wanted(&field).then_some(field.declaration));
        names.push(field.name().into());
    });
    found.and_then(|found| found.value_in(value)).ok_or(names)
}

/// Whether it is a struct, or holds one.
#[cfg(feature = "inspector")]
pub(crate) fn has_fields(value: &mut dyn PartialReflect) -> bool {
    !declarations(value).is_empty() || payload(value).is_some_and(has_fields)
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
        return inner
            .try_downcast_mut::<CustomModel>()?
            .settings
            .known_mut();
    }
    Some(inner)
}

/// Colours and handles have parts to reflection, but are single values to a user.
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
