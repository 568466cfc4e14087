//! Switches an enum to another variant, by name. A game's own lighting models count as variants
//! of the enum that can hold them.

use bevy::{
    prelude::*,
    reflect::{
        TypeInfo, TypeRegistry,
        enums::{DynamicEnum, DynamicVariant, VariantInfo},
        tuple::DynamicTuple,
    },
};

use super::{
    custom::{CustomModel, Stored, content},
    registry::{Technique, default_of, techniques},
};

/// The variant that holds a [`CustomModel`].
pub(crate) const CUSTOM: &str = "Custom";

/// The variants that an enum declares; none for any other type.
pub(crate) fn declared(value: &dyn PartialReflect) -> &'static [&'static str] {
    match value.get_represented_type_info() {
        Some(TypeInfo::Enum(declaration)) => declaration.variant_names(),
        _ => &[],
    }
}

pub(crate) fn is_option(value: &dyn PartialReflect) -> bool {
    declared(value) == ["None", "Some"]
}

/// The game's own models, if `value` can hold one.
pub(crate) fn models_for<'a>(
    value: &dyn PartialReflect,
    types: &'a TypeRegistry,
) -> Option<Vec<&'a Technique>> {
    let variants = value.get_represented_type_info()?.as_enum().ok()?;
    let held = variants
        .variant(CUSTOM)?
        .as_tuple_variant()
        .ok()?
        .field_at(0)?;
    held.is::<CustomModel>().then(|| {
        let models = techniques(types).filter(|it| it.component.is_none());
        let mut own = Vec::from_iter(models.filter(|it| !variants.contains_variant(&it.name)));
        own.sort_by_key(|it| &it.name);
        own
    })
}

/// What [`switch`] takes.
pub(crate) fn names<'a>(value: &dyn PartialReflect, types: &'a TypeRegistry) -> Vec<&'a str> {
    let mut names = declared(value).to_vec();
    if let Some(models) = models_for(value, types) {
        names.retain(|&name| name != CUSTOM);
        names.extend(models.iter().map(|model| model.name.as_str()));
    }
    names
}

pub(crate) fn custom_model(value: &dyn PartialReflect) -> Option<&CustomModel> {
    content(value)?.try_downcast_ref()
}

/// Which of its [`names`] an enum has.
pub(crate) fn current(value: &dyn PartialReflect) -> Option<&str> {
    let declared = value.reflect_ref().as_enum().ok()?.variant_name();
    Some(custom_model(value).map_or(declared, |model| &model.name))
}

/// Makes `value` the variant `name`, holding its default settings. A value that is that
/// variant already keeps its settings.
pub(crate) fn switch(value: &mut dyn PartialReflect, name: &str, types: &TypeRegistry) {
    if current(value) == Some(name) {
        return;
    }
    if let Some(variant) = default_variant(value, name, types) {
        return apply(value, name, variant);
    }
    match (models_for(value, types).into_iter().flatten()).find(|model| model.name == name) {
        Some(model) => switch_to_custom(value, name, Stored::Known((model.new)())),
        None => error!(
            "cannot switch {} to {name}: what it holds needs #[reflect(Default)]",
            value.reflect_short_type_path()
        ),
    }
}

pub(crate) fn switch_to_custom(value: &mut dyn PartialReflect, name: &str, settings: Stored) {
    let (name, mut fields) = (name.into(), DynamicTuple::default());
    fields.insert(CustomModel { name, settings });
    apply(value, CUSTOM, DynamicVariant::Tuple(fields));
}

fn apply(value: &mut dyn PartialReflect, name: &str, variant: DynamicVariant) {
    if let Err(error) = value.try_apply(&DynamicEnum::new(name, variant)) {
        let owner = value.reflect_short_type_path();
        error!("cannot switch {owner} to {name}: {error}");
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
        fields.insert_boxed(default_of(field.type_id(), types)?.into_partial_reflect());
    }
    Some(DynamicVariant::Tuple(fields))
}
