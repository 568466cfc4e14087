//! Switches an enum to another variant, by name. A game's own lighting models count as variants
//! of the enum that can hold them.

use bevy::{
    prelude::*,
    reflect::{
        TypeRegistry, UnnamedField,
        enums::{DynamicEnum, DynamicVariant, EnumInfo, VariantInfo},
        tuple::DynamicTuple,
    },
};

use super::{
    custom::{CustomModel, Stored, content},
    registry::{Technique, default_of, techniques},
};

/// The variant that holds a [`CustomModel`].
pub(crate) const CUSTOM: &str = "Custom";

fn declaration(value: &dyn PartialReflect) -> Option<&'static EnumInfo> {
    value.get_represented_type_info()?.as_enum().ok()
}

/// The variants that an enum declares; none for any other type.
pub(crate) fn declared(value: &dyn PartialReflect) -> &'static [&'static str] {
    declaration(value).map_or(&[], EnumInfo::variant_names)
}

/// The declaration of the first field of the tuple variant `name`.
pub(super) fn held_by(value: &dyn PartialReflect, name: &str) -> Option<&'static UnnamedField> {
    let variant = declaration(value)?.variant(name)?;
    variant.as_tuple_variant().ok()?.field_at(0)
}

pub(crate) fn is_option(value: &dyn PartialReflect) -> bool {
    declared(value) == ["None", "Some"]
}

/// The registered custom lighting models, if `value` is an enum that can hold one.
pub(crate) fn models_for<'a>(
    value: &dyn PartialReflect,
    types: &'a TypeRegistry,
) -> Option<Vec<&'a Technique>> {
    held_by(value, CUSTOM)?.is::<CustomModel>().then(|| {
        let models = techniques(types).filter(|it| it.component.is_none());
        let mut own = Vec::from_iter(models.filter(|it| !declared(value).contains(&&*it.name)));
        own.sort_by_key(|it| &it.name);
        own
    })
}

/// The variant names that [`switch`] accepts for `value`.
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

/// The name of the enum's current variant, as [`names`] lists it.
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
    let mut models = models_for(value, types).into_iter().flatten();
    if let Some(model) = models.find(|model| model.name == name) {
        return switch_to_custom(value, name, Stored::Known((model.new)()));
    }
    let content = match declaration(value).and_then(|it| it.variant(name)) {
        Some(VariantInfo::Tuple(fields)) => (fields.iter())
            .map(|field| Some(default_of(field.type_id(), types)?.into_partial_reflect()))
            .collect::<Option<_>>()
            .map(DynamicVariant::Tuple),
        other => other.map(|_| DynamicVariant::Unit),
    };
    apply(value, name, content);
}

pub(crate) fn switch_to_custom(value: &mut dyn PartialReflect, name: &str, settings: Stored) {
    let (name, mut fields) = (name.into(), DynamicTuple::default());
    fields.insert(CustomModel { name, settings });
    apply(value, CUSTOM, Some(DynamicVariant::Tuple(fields)));
}

fn apply(value: &mut dyn PartialReflect, name: &str, content: Option<DynamicVariant>) {
    let problem = match content.map(|it| value.try_apply(&DynamicEnum::new(name, it))) {
        Some(Ok(())) => return,
        Some(Err(error)) => error.to_string(),
        None => "what it holds needs #[reflect(Default)]".into(),
    };
    let owner = value.reflect_short_type_path();
    error!("cannot switch {owner} to {name}: {problem}");
}
