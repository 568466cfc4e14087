//! Reads and writes parameters as text, by paths such as `shading.rim.color`.

use bevy::{
    asset::AssetPath,
    prelude::*,
    reflect::{ReflectKind, ReflectRef},
};

use super::{
    color_text::{self, color_of, set_color},
    fields::{field_mut, for_each_field, payload},
    registry::with_types,
    variants::{self, is_option},
};

/// Why [`Look::set`](crate::Look::set) refused a change.
#[derive(thiserror::Error, Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum SetError {
    /// The path leads to no parameter.
    #[error("`{path}`: there is no parameter `{name}`; {}", alternatives(.known))]
    UnknownParameter {
        /// The whole path.
        path: String,
        /// The part of it that is wrong.
        name: String,
        /// The names that are possible in its place.
        known: Vec<String>,
    },
    /// The text is no value of the parameter's type.
    #[error("`{path}` cannot be `{value}`; expected {expected}")]
    WrongValue {
        /// The parameter's path.
        path: String,
        /// The text that was given.
        value: String,
        /// What the parameter takes.
        expected: String,
    },
}

fn alternatives(known: &[String]) -> String {
    match known {
        [] => "what comes before it has no parameters".into(),
        names => format!("expected one of {}", names.join(", ")),
    }
}

/// Sets the parameter at `path`, switching on any optional section on the way to it.
pub(crate) fn set(
    settings: &mut dyn PartialReflect,
    path: &str,
    text: &str,
    load_image: &mut dyn FnMut(AssetPath<'static>) -> Handle<Image>,
) -> Result<(), SetError> {
    let mut value = settings;
    for name in path.split('.').filter(|_| !path.is_empty()) {
        value = field_named(value, name).map_err(|known| SetError::UnknownParameter {
            path: path.into(),
            name: name.into(),
            known,
        })?;
    }
    assign(value, text.trim(), load_image).map_err(|expected| SetError::WrongValue {
        path: path.into(),
        value: text.into(),
        expected,
    })
}

/// Finds a field, looking through options and enums, or returns the names that there are.
fn field_named<'a>(
    value: &'a mut dyn PartialReflect,
    name: &str,
) -> Result<&'a mut dyn PartialReflect, Vec<String>> {
    if is_option(value) {
        variants::switch(value, "Some");
    }
    if !variants::declared(value).is_empty() {
        return field_named(payload(value).ok_or_else(Vec::new)?, name);
    }
    field_mut(value, |field| same_name(field.name(), name))
}

/// Writes `text` into `value`, or returns what was expected.
fn assign(
    value: &mut dyn PartialReflect,
    text: &str,
    load_image: &mut dyn FnMut(AssetPath<'static>) -> Handle<Image>,
) -> Result<(), String> {
    if let Some(number) = value.try_downcast_mut::<f32>() {
        *number = text.parse().map_err(|_| "a number")?;
    } else if let Some(number) = value.try_downcast_mut::<u32>() {
        *number = text.parse().map_err(|_| "a whole number, 0 or more")?;
    } else if let Some(number) = value.try_downcast_mut::<i32>() {
        *number = text.parse().map_err(|_| "a whole number")?;
    } else if let Some(flag) = value.try_downcast_mut::<bool>() {
        *flag = parse_switch(text).ok_or("on or off")?;
    } else if color_of(value).is_some() {
        set_color(value, color_text::parse(text).ok_or(color_text::FORMS)?);
    } else if let Some(colors) = value.try_downcast_mut::<Vec<Color>>() {
        *colors = color_text::parse_list(text)
            .ok_or_else(|| format!("a list with commas, each {}", color_text::FORMS))?;
    } else if let Some(image) = value.try_downcast_mut::<Option<Handle<Image>>>() {
        let path =
            AssetPath::try_parse(text).map_err(|error| format!("an asset path ({error})"))?;
        *image = (parse_switch(text) != Some(false)).then(|| load_image(path.into_owned()));
    } else if is_option(value) {
        let switch = parse_switch(text);
        variants::switch(
            value,
            if switch == Some(false) {
                "None"
            } else {
                "Some"
            },
        );
        if let (None, Some(inner)) = (switch, payload(value)) {
            return assign(inner, text, load_image);
        }
    } else if value.reflect_kind() == ReflectKind::Opaque {
        let parsed = parse_ron(value, text)
            .map_err(|cause| format!("a value as a look file holds it ({cause})"))?;
        value
            .try_apply(&*parsed)
            .map_err(|error| error.to_string())?;
    } else {
        let names = variants::names(value);
        let name = names.iter().find(|name| same_name(name, text));
        let name = name.ok_or_else(|| match &names[..] {
            [] => "a path to one of its parameters, or on or off if it is optional".into(),
            names => format!("one of {}", names.join(", ")),
        })?;
        variants::switch(value, name);
    }
    Ok(())
}

fn parse_ron(like: &dyn PartialReflect, text: &str) -> Result<Box<dyn Reflect>, String> {
    let id = like.get_represented_type_info().map(|info| info.type_id());
    let reader = with_types(|types| types.get_type_data::<ReflectDeserialize>(id?).cloned());
    let mut input = ron::Deserializer::from_str(text).map_err(|error| error.to_string())?;
    let reader = reader.ok_or("none can be read of this type")?;
    (reader.deserialize(&mut input)).map_err(|error| error.to_string())
}

fn parse_switch(text: &str) -> Option<bool> {
    match text {
        "on" | "true" => Some(true),
        "off" | "false" => Some(false),
        _ => None,
    }
}

/// `blinn-phong`, `blinn_phong` and `BlinnPhong` are one name.
pub(crate) fn same_name(a: &str, b: &str) -> bool {
    let letters = |name: &str| name.replace(['-', '_'], "").to_lowercase();
    letters(a) == letters(b)
}

/// Every parameter that is in use as a path and a value, in forms that [`set`] reads.
pub(crate) fn list(settings: &mut dyn PartialReflect) -> Vec<(String, String)> {
    let mut rows = Vec::new();
    list_into(settings, "", &mut rows);
    rows
}

fn list_into(value: &mut dyn PartialReflect, path: &str, rows: &mut Vec<(String, String)>) {
    if let Some(text) = value_text(value) {
        rows.push((path.into(), text));
    }
    if let Some(inner) = payload(value) {
        return list_into(inner, path, rows);
    }
    let dot = if path.is_empty() { "" } else { "." };
    for_each_field(value, |field| {
        let path = format!("{path}{dot}{}", field.name());
        list_into(field.value, &path, rows);
    });
}

fn value_text(value: &dyn PartialReflect) -> Option<String> {
    if let Some(color) = color_of(value) {
        return Some(color_text::format(color));
    }
    if let Some(colors) = value.try_downcast_ref::<Vec<Color>>() {
        return Some(color_text::format_list(colors));
    }
    if let Some(image) = value.try_downcast_ref::<Handle<Image>>() {
        return image.path().map(ToString::to_string);
    }
    match value.reflect_ref() {
        ReflectRef::Struct(_) => None,
        ReflectRef::Enum(choice) if is_option(value) => {
            (choice.field_len() == 0).then(|| "off".into())
        }
        ReflectRef::Enum(_) => variants::current(value).map(Into::into),
        _ => Some(format!("{value:?}")),
    }
}
