//! Deserialises RON over a default look by reflection, so that fields that a file omits keep their defaults.

use core::fmt;
use std::{path::Path, sync::LazyLock};

use bevy::{
    asset::AssetPath,
    prelude::*,
    reflect::{
        ReflectFromReflect, ReflectMut, TypeInfo, TypeRegistry, Typed,
        serde::TypedReflectDeserializer,
    },
};
use ron::value::RawValue;
use serde::de::{
    Deserialize, DeserializeSeed, Deserializer, EnumAccess, Error, MapAccess, SeqAccess,
    VariantAccess, Visitor,
};

use super::{
    error::LookFileError,
    format::{MAX_BYTES, is_plain, options},
    scalars::{ColorText, Version, whole_number},
};
use crate::{
    look::definition::Look,
    settings::{
        Identifier,
        color_text::{color_of, set_color},
        custom::{CustomEffects, Stored},
        migrate, payload,
        registry::techniques,
        variants::{self, CUSTOM, is_option},
    },
    text,
};

static TOP_FIELDS: LazyLock<Vec<&str>> =
    LazyLock::new(|| [&["version"], field_names(Look::type_info())].concat());

type LoadImage<'a> = dyn FnMut(AssetPath<'static>) -> Handle<Image> + 'a;

pub(crate) fn read(
    bytes: &[u8],
    path: &Path,
    types: &TypeRegistry,
    load_image: &mut LoadImage,
) -> Result<Look, LookFileError> {
    if bytes.len() as u64 > MAX_BYTES {
        return Err(LookFileError::TooLarge { path: path.into() });
    }
    let look = parse(&text::decode(bytes), path, types, load_image)?;
    for (name, _) in look.own_techniques().filter(|it| it.1.known().is_none()) {
        let plugin = match look.custom.0.contains_key(name) {
            true => "PostEffectPlugin",
            false => "ShadingPlugin",
        };
        warn!(
            "{}: `{name}` is not drawn, since it has no {plugin}, or was read with Look::load and not load_with. Saving the look keeps it",
            path.display()
        );
    }
    Ok(look)
}

pub(super) fn parse(
    text: &str,
    path: &Path,
    types: &TypeRegistry,
    load_image: &mut LoadImage,
) -> Result<Look, LookFileError> {
    let ron = options();
    let invalid = |line, cause| LookFileError::Invalid {
        path: path.into(),
        line,
        cause,
    };

    let header = ron.from_str::<Header>(text);
    let mut look = Look::default();
    let mut reader = Reader {
        version: header.as_ref().map_or(1, |it| it.version.0),
        types,
        load_image,
        trail: Vec::new(),
    };
    let Err(error) = ron.from_str_seed(text, reader.place(&mut look)) else {
        return Ok(look);
    };
    // If the file's version is too new, report that instead of the unknown field that it causes.
    if let Err(header) = header
        && let ron::Error::Message(cause) = header.code
    {
        return Err(invalid(header.span.end.line, cause));
    }
    let mut cause = match error.code {
        ron::Error::ExceededRecursionLimit => "it is nested too deeply".into(),
        ron::Error::ExpectedNamedStructLike(name) => {
            format!("expected the fields of {name}, in brackets of their own")
        }
        // RON takes what follows a decimal comma for a field's name.
        _ if has_decimal_comma(text, error.span.end.line, error.span.start.col) => {
            "a number has a decimal comma: write a point, as in 2.5".into()
        }
        other => other.to_string(),
    };
    if !reader.trail.is_empty() {
        cause = format!("in `{}`: {cause}", reader.trail.join("."));
    }
    Err(invalid(error.span.end.line, cause))
}

/// Whether a comma between digits comes just before this position. `line` and `column` count from 1.
fn has_decimal_comma(text: &str, line: usize, column: usize) -> bool {
    let line = Vec::from_iter(text.lines().nth(line - 1).unwrap_or_default().chars());
    let mut near = line.windows(3).take(column).skip(column.saturating_sub(4));
    near.any(|it| matches!(it, ['0'..='9', ',', '0'..='9']))
}

#[derive(serde::Deserialize)]
#[serde(rename = "Look")]
struct Header {
    #[serde(default)]
    version: Version,
}

struct Reader<'a> {
    version: u32,
    types: &'a TypeRegistry,
    load_image: &'a mut LoadImage<'a>,
    /// The fields that are being read, outermost first.
    trail: Vec<&'a str>,
}

impl<'a> Reader<'a> {
    fn place<'p>(&'p mut self, value: &'p mut dyn PartialReflect) -> Place<'p, 'a> {
        let reader = self;
        Place { value, reader }
    }

    fn image<E: Error>(&mut self, path: &str) -> Result<Handle<Image>, E> {
        let path = AssetPath::try_parse(path).map_err(Error::custom)?;
        Ok((self.load_image)(path.into_owned()))
    }
}

fn unknown(text: Box<RawValue>) -> Stored {
    Stored::Unknown(text.trim_boxed())
}

/// A `DeserializeSeed` that overwrites a reflected value in place.
struct Place<'p, 'a> {
    value: &'p mut dyn PartialReflect,
    reader: &'p mut Reader<'a>,
}

fn field_names(info: &'static TypeInfo) -> &'static [&'static str] {
    info.as_struct().map_or(&[], |info| info.field_names())
}

impl Place<'_, '_> {
    fn fields(&self) -> &'static [&'static str] {
        if self.value.represents::<Look>() {
            return &TOP_FIELDS;
        }
        (self.value.get_represented_type_info()).map_or(&[], field_names)
    }

    /// Switches the enum to a variant, and returns a seed for the variant's payload.
    fn choose(self, variant: &str) -> Option<Self> {
        variants::switch(self.value, variant, self.reader.types);
        Some(self.reader.place(payload(self.value)?))
    }

    fn read_as_bevy_does<'de, D: Deserializer<'de>>(self, input: D) -> Result<(), D::Error> {
        let unknown = || Error::custom("look files cannot hold a value of this type");
        let value = self.value.try_as_reflect_mut().ok_or_else(unknown)?;
        let types = self.reader.types;
        let kind = types.get(value.as_any().type_id()).ok_or_else(unknown)?;
        let parts = TypedReflectDeserializer::new(kind, types).deserialize(input)?;
        let whole = (kind.data::<ReflectFromReflect>()).and_then(|it| it.from_reflect(&*parts));
        (value.set(whole.ok_or_else(unknown)?)).map_err(|_| unknown())
    }

    /// Reads the map of a game's own effects, keyed by name.
    fn read_custom<'de, A: MapAccess<'de>>(self, mut input: A) -> Result<(), A::Error> {
        let mut custom = CustomEffects::default();
        while let Some(name) = input.next_key::<String>()? {
            if custom.0.contains_key(&name) {
                return Err(Error::custom(format!("`{name}` is there twice")));
            }
            let mut known = techniques(self.reader.types).filter(|it| it.component.is_some());
            let stored = match known.find(|it| it.name == name && !TOP_FIELDS.contains(&&*name)) {
                Some(technique) => {
                    let mut slot = (technique.new)();
                    self.reader.trail.push(&technique.name);
                    input.next_value_seed(self.reader.place(&mut *slot))?;
                    self.reader.trail.pop();
                    Stored::Known(slot)
                }
                None => unknown(input.next_value()?),
            };
            custom.0.insert(name, stored);
        }
        self.value.try_apply(&custom).map_err(Error::custom)
    }
}

impl<'de> DeserializeSeed<'de> for Place<'_, '_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<(), D::Error> {
        let info = self.value.get_represented_type_info();
        let name = info.and_then(|it| it.ty().ident()).unwrap_or_default();
        if let Some(number) = self.value.try_downcast_mut::<f32>() {
            *number = f32::deserialize(input).map_err(|_| Error::custom("expected a number"))?;
        } else if let Some(number) = self.value.try_downcast_mut::<u32>() {
            *number = whole_number(input)?;
        } else if let Some(flag) = self.value.try_downcast_mut::<bool>() {
            *flag =
                bool::deserialize(input).map_err(|_| Error::custom("expected true or false"))?;
        } else if color_of(self.value).is_some() {
            set_color(self.value, ColorText::deserialize(input)?.0);
        } else if let Some(colors) = self.value.try_downcast_mut::<Vec<Color>>() {
            let texts = Vec::<ColorText>::deserialize(input)?;
            *colors = texts.into_iter().map(|it| it.0).collect();
        } else if let Some(image) = self.value.try_downcast_mut::<Option<Handle<Image>>>() {
            let path = Option::<String>::deserialize(input)?;
            *image = path.map(|path| self.reader.image(&path)).transpose()?;
        } else if let Some(image) = self.value.try_downcast_mut::<Handle<Image>>() {
            *image = match String::deserialize(input)?.as_str() {
                "" => default(),
                path => self.reader.image(path)?,
            };
        } else if self.value.represents::<CustomEffects>() {
            input.deserialize_map(self)?;
        } else if !is_plain(self.value) {
            self.read_as_bevy_does(input)?;
        } else if is_option(self.value) {
            input.deserialize_option(self)?;
        } else if let variants @ [_, ..] = variants::declared(self.value) {
            input.deserialize_enum(name, variants, self)?;
        } else {
            input.deserialize_struct(name, self.fields(), self)?;
        }
        Ok(())
    }
}

impl<'de> Visitor<'de> for Place<'_, '_> {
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
        let (Identifier::Any(variant), content) = input.variant()?;
        let names = variants::declared(self.value);
        if !names.contains(&&*variant) {
            return Err(Error::unknown_variant(&variant, names));
        }
        if variant == CUSTOM && variants::models_for(self.value, self.reader.types).is_some() {
            return content.tuple_variant(2, self);
        }
        match self.choose(&variant) {
            Some(inner) => content.newtype_variant_seed(inner),
            None => content.unit_variant(),
        }
    }

    /// Reads a game's own lighting model: its name, then its settings.
    fn visit_seq<A: SeqAccess<'de>>(self, mut input: A) -> Result<(), A::Error> {
        let incomplete = || Error::custom("expected Custom(\"Name\", (settings))");
        let name: String = input.next_element()?.ok_or_else(incomplete)?;
        let models = variants::models_for(self.value, self.reader.types).ok_or_else(incomplete)?;
        let stored = match models.iter().find(|model| model.name == name) {
            Some(model) => {
                let mut settings = (model.new)();
                input.next_element_seed(self.reader.place(&mut *settings))?;
                Stored::Known(settings)
            }
            None => unknown(input.next_element()?.ok_or_else(incomplete)?),
        };
        variants::switch_to_custom(self.value, &name, stored);
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut input: A) -> Result<(), A::Error> {
        if self.value.represents::<CustomEffects>() {
            return self.read_custom(input);
        }
        let (names, mut seen) = (self.fields(), Vec::new());
        if self.reader.version == 1 {
            migrate::apply_v1_defaults(self.value);
        }
        let old_floor = migrate::shade_floor(self.value).filter(|_| self.reader.version == 1);
        let former = old_floor.map(|floor| {
            *floor = migrate::floor_for(false);
            migrate::FOLLOW_DAYLIGHT
        });
        while let Some(Identifier::Any(found)) = input.next_key()? {
            let name = names.iter().chain(&former).find(|name| **name == found);
            let name = *name.ok_or_else(|| Error::unknown_field(&found, names))?;
            if seen.contains(&name) {
                return Err(Error::duplicate_field(name));
            }
            seen.push(name);
            self.reader.trail.push(name);
            if let ReflectMut::Struct(fields) = self.value.reflect_mut()
                && let Some(value) = fields.field_mut(name)
            {
                input.next_value_seed(self.reader.place(value))?;
            } else if let Some(floor) = migrate::shade_floor(self.value) {
                *floor = migrate::floor_for(input.next_value()?);
            } else {
                input.next_value::<Version>()?;
            }
            self.reader.trail.pop();
        }
        Ok(())
    }
}
