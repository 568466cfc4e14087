//! Serialises every field of a look to canonical RON, so that equal looks give equal text.

use bevy::{
    platform::collections::HashMap,
    prelude::*,
    reflect::{ReflectRef, TypeInfo, TypeRegistry, serde::TypedReflectSerializer},
};
use ron::{ser::PrettyConfig, value::RawValue};
use serde::ser::{Error, Serialize, SerializeStruct, SerializeTupleVariant, Serializer};

use super::{
    error::LookFileError,
    format::{VERSION, is_plain, options},
};
use crate::{
    look::definition::Look,
    settings::{
        color_text::{self, color_of},
        custom::{CustomEffects, Stored, content},
        variants::{CUSTOM, current, custom_model, is_option},
    },
};

#[derive(Clone, Copy)]
pub(super) struct LookSerializer<'a> {
    pub types: &'a TypeRegistry,
    /// For handles that have no path of their own.
    pub paths: &'a HashMap<AssetId<Image>, String>,
}

impl LookSerializer<'_> {
    pub fn serialize(self, look: &Look) -> Result<String, LookFileError> {
        let config = PrettyConfig::new().new_line("\n");
        let text = options().to_string_pretty(&Parameter("", look, self), config);
        text.map_err(|error| LookFileError::Unsavable {
            cause: error.to_string(),
        })
    }
}

/// A value, and the name of the field that it is in.
struct Parameter<'a>(&'a str, &'a dyn PartialReflect, LookSerializer<'a>);

/// A game's technique, and its name.
struct Custom<'a>(&'a str, &'a Stored, LookSerializer<'a>);

impl Serialize for Custom<'_> {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self(_, Stored::Unknown(text), _) => text.serialize(output),
            Self(name, Stored::Known(it), speller) => {
                Parameter(name, &**it, speller).serialize(output)
            }
        }
    }
}

impl Serialize for Parameter<'_> {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        let Self(name, value, speller) = *self;
        if let Some(color) = color_of(value) {
            return color_text::format(color).serialize(output);
        } else if let Some(colors) = value.try_downcast_ref::<Vec<Color>>() {
            return output.collect_seq(colors.iter().copied().map(color_text::format));
        } else if let Some(custom) = value.try_downcast_ref::<CustomEffects>() {
            let entries = (custom.in_use()).map(|(name, it)| (name, Custom(name, it, speller)));
            return output.collect_map(entries);
        } else if let Some(model) = custom_model(value) {
            let mut output = output.serialize_tuple_variant("Choice", 0, CUSTOM, 2)?;
            output.serialize_field(&model.name)?;
            output.serialize_field(&Custom(&model.name, &model.settings, speller))?;
            return output.end();
        } else if let Some(image) = value.try_downcast_ref::<Handle<Image>>() {
            let problem = format!("the image in `{name}` was made in code, and has no asset path");
            let path = image.path().map(ToString::to_string);
            let path = path.or_else(|| speller.paths.get(&image.id()).cloned());
            return path
                .ok_or_else(|| Error::custom(problem))?
                .serialize(output);
        } else if is_option(value) && content(value).and_then(current) == Some("None") {
            // RON would write `r#None`.
            return (RawValue::from_ron("Some(None)").map_err(Error::custom)?).serialize(output);
        }

        let part = |value| Parameter(name, value, speller);
        let info = value.get_represented_type_info();
        match (value.reflect_ref(), info.filter(|_| is_plain(value))) {
            (ReflectRef::Enum(choice), _) if is_option(value) => {
                choice.field_at(0).map(part).serialize(output)
            }
            (ReflectRef::Enum(choice), Some(TypeInfo::Enum(info))) => {
                let variant = info.variant_names()[choice.variant_index()];
                match choice.field_at(0).map(part) {
                    Some(inner) => output.serialize_newtype_variant("Choice", 0, variant, &inner),
                    None => output.serialize_unit_variant("Choice", 0, variant),
                }
            }
            (ReflectRef::Struct(fields), Some(TypeInfo::Struct(info))) => {
                let mut output = output.serialize_struct("Settings", fields.field_len())?;
                if value.represents::<Look>() {
                    output.serialize_field("version", &VERSION)?;
                }
                for (&name, (_, value)) in info.field_names().iter().zip(fields.iter_fields()) {
                    if value.try_downcast_ref() == Some(&Handle::<Image>::default()) {
                        output.serialize_field(name, "")?;
                    } else if value.try_downcast_ref() != Some(&CustomEffects::default()) {
                        output.serialize_field(name, &Parameter(name, value, speller))?;
                    }
                }
                output.end()
            }
            _ => TypedReflectSerializer::new(value, speller.types)
                .serialize(output)
                .map_err(|error| Error::custom(format!("in `{name}`: {error}"))),
        }
    }
}
