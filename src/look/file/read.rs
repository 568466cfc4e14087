//! Reads a look into its default by reflection, so whatever a file omits stays as it is.

use core::fmt;
use std::{path::Path, sync::LazyLock};

use bevy::{
    asset::AssetPath,
    prelude::*,
    reflect::{ReflectMut, TypeInfo, Typed},
};
use ron::{Options, extensions::Extensions};
use serde::de::{
    Deserialize, DeserializeSeed, Deserializer, EnumAccess, Error, MapAccess, VariantAccess,
    Visitor,
};

use super::{LookFileError, MAX_BYTES, VERSION};
use crate::{
    look::{Look, TYPES},
    params::{color_text, is_option, payload, switch_variant, variant_names},
    text,
};

/// A look is about twelve levels deep.
const MAX_DEPTH: usize = 48;

static TOP_FIELDS: LazyLock<Vec<&str>> =
    LazyLock::new(|| [&["version"], field_names(Look::type_info())].concat());

type LoadImage<'a> = dyn FnMut(AssetPath<'static>) -> Handle<Image> + 'a;

pub(crate) fn read(
    bytes: &[u8],
    path: &Path,
    load_image: &mut LoadImage,
) -> Result<Look, LookFileError> {
    if bytes.len() as u64 > MAX_BYTES {
        return Err(LookFileError::TooLarge { path: path.into() });
    }
    let text = text::decode(bytes);
    let ron = Options::default()
        .with_default_extension(Extensions::IMPLICIT_SOME)
        .with_recursion_limit(MAX_DEPTH);
    let invalid = |line, cause| LookFileError::Invalid {
        path: path.into(),
        line,
        cause,
    };

    let mut look = Look::default();
    let mut reader = Reader {
        load_image,
        trail: Vec::new(),
    };
    let Err(error) = ron.from_str_seed(
        &text,
        Place {
            value: &mut look,
            reader: &mut reader,
        },
    ) else {
        return Ok(look);
    };
    // In a newer file, an unknown field is only a symptom.
    if let Err(header) = ron.from_str::<Header>(&text)
        && let ron::Error::Message(cause) = header.code
    {
        return Err(invalid(header.span.end.line, cause));
    }
    let cause = match error.code {
        ron::Error::ExceededRecursionLimit => "it is nested too deeply".into(),
        ron::Error::ExpectedNamedStructLike(name) => {
            format!("expected the fields of {name}, in brackets of their own")
        }
        other => other.to_string(),
    };
    let place = if reader.trail.is_empty() {
        String::new()
    } else {
        format!("in `{}`: ", reader.trail.join("."))
    };
    Err(invalid(error.span.end.line, place + &cause))
}

#[derive(serde::Deserialize)]
#[serde(rename = "Look")]
struct Header {
    #[serde(rename = "version", default)]
    _version: Version,
}

/// A version that this release can read.
#[derive(Default)]
struct Version;

impl<'de> Deserialize<'de> for Version {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        match whole_number(input)? {
            0 => Err(Error::custom("format versions begin at 1")),
            1..=VERSION => Ok(Self),
            newer => Err(Error::custom(format!(
                "format version {newer} is newer than this release of bevy_stylize, which reads up to version {VERSION}"
            ))),
        }
    }
}

/// Read as an integer, `2.5` would be reported as a missing comma.
fn whole_number<'de, D: Deserializer<'de>>(input: D) -> Result<u32, D::Error> {
    let number = f64::deserialize(input)
        .ok()
        .filter(|number| *number >= 0.0 && number.fract() == 0.0);
    number
        .map(|number| number as u32)
        .ok_or_else(|| Error::custom("expected a whole number, 0 or more"))
}

struct ColorText(Color);

impl<'de> Deserialize<'de> for ColorText {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let color = String::deserialize(input)
            .ok()
            .and_then(|text| color_text::parse(&text));
        color
            .map(Self)
            .ok_or_else(|| Error::custom(format!("expected, in quotes, {}", color_text::FORMS)))
    }
}

struct Reader<'a, 'load> {
    load_image: &'a mut LoadImage<'load>,
    /// The fields that are being read, outermost first.
    trail: Vec<&'static str>,
}

/// A value for the text to overwrite.
struct Place<'p, 'a, 'load> {
    value: &'p mut dyn PartialReflect,
    reader: &'p mut Reader<'a, 'load>,
}

fn field_names(info: &'static TypeInfo) -> &'static [&'static str] {
    info.as_struct().map_or(&[], |info| info.field_names())
}

impl Place<'_, '_, '_> {
    fn fields(&self) -> &'static [&'static str] {
        if self.value.represents::<Look>() {
            return &TOP_FIELDS;
        }
        self.value
            .get_represented_type_info()
            .map_or(&[], field_names)
    }

    /// Switches to a variant, and returns the place of what it holds.
    fn choose(self, variant: &str) -> Option<Self> {
        switch_variant(self.value, variant, &TYPES);
        Some(Self {
            value: payload(self.value)?,
            reader: self.reader,
        })
    }
}

impl<'de> DeserializeSeed<'de> for Place<'_, '_, '_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<(), D::Error> {
        let info = self.value.get_represented_type_info();
        let name = info
            .and_then(|info| info.type_path_table().ident())
            .unwrap_or_default();
        if let Some(number) = self.value.try_downcast_mut::<f32>() {
            *number = f32::deserialize(input).map_err(|_| Error::custom("expected a number"))?;
        } else if let Some(number) = self.value.try_downcast_mut::<u32>() {
            *number = whole_number(input)?;
        } else if let Some(flag) = self.value.try_downcast_mut::<bool>() {
            *flag =
                bool::deserialize(input).map_err(|_| Error::custom("expected true or false"))?;
        } else if let Some(color) = self.value.try_downcast_mut::<Color>() {
            *color = ColorText::deserialize(input)?.0;
        } else if let Some(colors) = self.value.try_downcast_mut::<Vec<Color>>() {
            *colors = Vec::deserialize(input)?
                .into_iter()
                .map(|ColorText(color)| color)
                .collect();
        } else if let Some(image) = self.value.try_downcast_mut::<Option<Handle<Image>>>() {
            let text = Option::<String>::deserialize(input)?;
            let path = text
                .as_deref()
                .map(AssetPath::try_parse)
                .transpose()
                .map_err(Error::custom)?;
            *image = path.map(|path| (self.reader.load_image)(path.into_owned()));
        } else if is_option(self.value) {
            input.deserialize_option(self)?;
        } else if let variants @ [_, ..] = variant_names(self.value) {
            input.deserialize_enum(name, variants, self)?;
        } else {
            input.deserialize_struct(name, self.fields(), self)?;
        }
        Ok(())
    }
}

impl<'de> Visitor<'de> for Place<'_, '_, '_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.value.reflect_short_type_path())
    }

    fn visit_none<E: Error>(self) -> Result<(), E> {
        self.choose("None");
        Ok(())
    }

    fn visit_some<D: Deserializer<'de>>(self, input: D) -> Result<(), D::Error> {
        self.choose("Some")
            .ok_or_else(|| Error::custom("expected None"))?
            .deserialize(input)
    }

    fn visit_enum<A: EnumAccess<'de>>(self, input: A) -> Result<(), A::Error> {
        let (variant, content) = input.variant_seed(OneOf {
            names: variant_names(self.value),
            are_variants: true,
        })?;
        match self.choose(variant) {
            Some(inner) => content.newtype_variant_seed(inner),
            None => content.unit_variant(),
        }
    }

    fn visit_map<A: MapAccess<'de>>(self, mut input: A) -> Result<(), A::Error> {
        let (names, mut seen) = (self.fields(), Vec::new());
        while let Some(name) = input.next_key_seed(OneOf {
            names,
            are_variants: false,
        })? {
            if seen.contains(&name) {
                return Err(Error::duplicate_field(name));
            }
            seen.push(name);
            self.reader.trail.push(name);
            if let ReflectMut::Struct(fields) = self.value.reflect_mut()
                && let Some(value) = fields.field_mut(name)
            {
                input.next_value_seed(Place {
                    value,
                    reader: self.reader,
                })?;
            } else {
                input.next_value::<Version>()?;
            }
            self.reader.trail.pop();
        }
        Ok(())
    }
}

/// The name of a field or a variant.
struct OneOf {
    names: &'static [&'static str],
    are_variants: bool,
}

impl<'de> DeserializeSeed<'de> for OneOf {
    type Value = &'static str;

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<Self::Value, D::Error> {
        input.deserialize_identifier(self)
    }
}

impl Visitor<'_> for OneOf {
    type Value = &'static str;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a name")
    }

    fn visit_str<E: Error>(self, found: &str) -> Result<Self::Value, E> {
        match self.names.iter().find(|name| **name == found) {
            Some(name) => Ok(name),
            None if self.are_variants => Err(E::unknown_variant(found, self.names)),
            None => Err(E::unknown_field(found, self.names)),
        }
    }
}
