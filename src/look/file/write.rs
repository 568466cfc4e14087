//! Writes every field of a look, so that the file keeps its meaning whatever the defaults become.

use bevy::{
    prelude::*,
    reflect::{ReflectRef, TypeInfo, TypeRegistry, serde::TypedReflectSerializer},
};
use ron::ser::PrettyConfig;
use serde::ser::{Error, Serialize, SerializeStruct, SerializeTupleVariant, Serializer};

use super::{
    error::LookFileError,
    format::{VERSION, is_plain},
};
use crate::{
    look::definition::Look,
    settings::{
        color_text::{self, color_of},
        custom::{CustomEffects, Stored},
        variants::{CUSTOM, custom_model, is_option},
    },
};

pub(crate) fn write(look: &Look) -> Result<String, LookFileError> {
    let (types, config) = (look.types(), PrettyConfig::new().new_line("\n"));
    let unsavable = |cause| LookFileError::Unsavable { cause };
    ron::ser::to_string_pretty(&Parameter("", look, &types), config)
        .map(|text| text + "\n")
        .map_err(|error| unsavable(error.to_string()))
}

/// A value, and the name of the field that it is in.
struct Parameter<'a>(&'a str, &'a dyn PartialReflect, &'a TypeRegistry);

/// A game's technique, and its name.
struct Custom<'a>(&'a str, &'a Stored, &'a TypeRegistry);

impl Serialize for Custom<'_> {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self(_, Stored::Unknown(text), _) => text.serialize(output),
            Self(name, Stored::Known(it), types) => Parameter(name, &**it, types).serialize(output),
        }
    }
}

impl Serialize for Parameter<'_> {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        let Self(name, value, types) = *self;
        if let Some(color) = color_of(value) {
            return color_text::format(color).serialize(output);
        } else if let Some(colors) = value.try_downcast_ref::<Vec<Color>>() {
            return output.collect_seq(colors.iter().copied().map(color_text::format));
        } else if let Some(custom) = value.try_downcast_ref::<CustomEffects>() {
            let entries = (custom.in_use()).map(|(name, it)| (name, Custom(name, it, types)));
            return output.collect_map(entries);
        } else if let Some(model) = custom_model(value) {
            let mut output = output.serialize_tuple_variant("Choice", 0, CUSTOM, 2)?;
            output.serialize_field(&model.name)?;
            output.serialize_field(&Custom(&model.name, &model.settings, types))?;
            return output.end();
        } else if let Some(image) = value.try_downcast_ref::<Handle<Image>>() {
            let problem = format!("the image in `{name}` was made in code, and has no asset path");
            return output.collect_str(image.path().ok_or_else(|| Error::custom(problem))?);
        }

        let part = |value| Parameter(name, value, types);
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
                        output.serialize_field(name, &Parameter(name, value, types))?;
                    }
                }
                output.end()
            }
            _ => TypedReflectSerializer::new(value, types)
                .serialize(output)
                .map_err(|error| Error::custom(format!("in `{name}`: {error}"))),
        }
    }
}
