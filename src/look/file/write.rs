//! Writes every field of a look, so that the file keeps its meaning whatever the defaults become.

use bevy::{
    prelude::*,
    reflect::{ReflectRef, TypeInfo},
};
use ron::ser::PrettyConfig;
use serde::ser::{Error, Serialize, SerializeStruct, Serializer};

use super::{LookFileError, VERSION};
use crate::{
    look::Look,
    params::{color_text, is_option},
};

pub(crate) fn write(look: &Look) -> Result<String, LookFileError> {
    let text = ron::ser::to_string_pretty(
        &Parameter {
            name: "",
            value: look,
        },
        PrettyConfig::new().new_line("\n"),
    );
    text.map(|text| text + "\n")
        .map_err(|error| LookFileError::Unsavable {
            cause: error.to_string(),
        })
}

struct Parameter<'a> {
    name: &'a str,
    value: &'a dyn PartialReflect,
}

impl Serialize for Parameter<'_> {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        let Self { name, value } = *self;
        if let Some(number) = value.try_downcast_ref::<f32>() {
            return number.serialize(output);
        } else if let Some(number) = value.try_downcast_ref::<u32>() {
            return number.serialize(output);
        } else if let Some(flag) = value.try_downcast_ref::<bool>() {
            return flag.serialize(output);
        } else if let Some(color) = value.try_downcast_ref::<Color>() {
            return color_text::format(*color).serialize(output);
        } else if let Some(image) = value.try_downcast_ref::<Handle<Image>>() {
            let no_path = || {
                Error::custom(format!(
                    "the image in `{name}` was made in code, and has no asset path"
                ))
            };
            return image
                .path()
                .ok_or_else(no_path)?
                .to_string()
                .serialize(output);
        }

        let part = |value| Parameter { name, value };
        match (value.reflect_ref(), value.get_represented_type_info()) {
            (ReflectRef::List(items), _) => output.collect_seq(items.iter().map(part)),
            (ReflectRef::Enum(choice), _) if is_option(value) => {
                choice.field_at(0).map(part).serialize(output)
            }
            (ReflectRef::Enum(choice), Some(TypeInfo::Enum(info))) => {
                let variant = info.variant_names()[choice.variant_index()];
                match choice.field_at(0) {
                    Some(inner) => {
                        output.serialize_newtype_variant("Choice", 0, variant, &part(inner))
                    }
                    None => output.serialize_unit_variant("Choice", 0, variant),
                }
            }
            (ReflectRef::Struct(fields), Some(TypeInfo::Struct(info))) => {
                let mut output = output.serialize_struct("Settings", fields.field_len())?;
                if value.represents::<Look>() {
                    output.serialize_field("version", &VERSION)?;
                }
                for (&name, (_, value)) in info.field_names().iter().zip(fields.iter_fields()) {
                    output.serialize_field(name, &Parameter { name, value })?;
                }
                output.end()
            }
            _ => Err(Error::custom(format!(
                "`{name}` has a type that look files lack"
            ))),
        }
    }
}
