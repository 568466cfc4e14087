//! Switches an enum to another variant, by name.

use bevy::{
    prelude::*,
    reflect::{
        TypeInfo, TypeRegistry,
        enums::{DynamicEnum, DynamicVariant, VariantInfo},
        tuple::DynamicTuple,
    },
};

/// The names of an enum's variants; none for any other type.
pub(crate) fn variant_names(value: &dyn PartialReflect) -> &'static [&'static str] {
    match value.get_represented_type_info() {
        Some(TypeInfo::Enum(declaration)) => declaration.variant_names(),
        _ => &[],
    }
}

pub(crate) fn is_option(value: &dyn PartialReflect) -> bool {
    variant_names(value) == ["None", "Some"]
}

/// Makes `value` the variant `name`, holding its default settings. A value that is that
/// variant already keeps its settings.
pub(crate) fn switch_variant(value: &mut dyn PartialReflect, name: &str, types: &TypeRegistry) {
    let is_current = |value: &dyn PartialReflect| {
        let choice = value.reflect_ref().as_enum();
        choice.is_ok_and(|choice| choice.variant_name() == name)
    };
    if !is_current(value)
        && let Some(variant) = default_variant(value, name, types)
        && let Err(error) = value.try_apply(&DynamicEnum::new(name, variant))
    {
        error!(
            "cannot switch {} to {name}: {error}",
            value.reflect_short_type_path()
        );
    }
}

fn default_variant(
    value: &dyn PartialReflect,
    name: &str,
    types: &TypeRegistry,
) -> Option<DynamicVariant> {
    let declaration = value.get_represented_type_info()?.as_enum().ok()?;
    let VariantInfo::Tuple(variant) = declaration.variant(name)? else {
        return Some(DynamicVariant::Unit);
    };
    let mut fields = DynamicTuple::default();
    for field in variant.iter() {
        let default = types.get_type_data::<ReflectDefault>(field.type_id())?;
        fields.insert_boxed(default.default().into_partial_reflect());
    }
    Some(DynamicVariant::Tuple(fields))
}
