//! Reads and writes parameters by paths such as `shading.rim.color`.

use bevy::{
    asset::AssetPath,
    prelude::*,
    reflect::{ReflectKind, ReflectRef, TypeRegistry},
};
use serde::de::Error;

use super::{
    color_text::{self, color_of, set_color},
    fields::{field_mut, for_each_field, payload},
    registry::{Context, type_of},
    value::TweakValue,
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
    /// The text is not a valid value of the parameter's type.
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
    new: &TweakValue,
    context: Context,
) -> Result<(), SetError> {
    let mut value = settings;
    for name in path.split('.').filter(|_| !path.is_empty()) {
        value = field_named(value, name, context.types).map_err(|known| {
            SetError::UnknownParameter {
                path: path.into(),
                name: name.into(),
                known,
            }
        })?;
    }
    assign(value, new, context).map_err(|expected| SetError::WrongValue {
        path: path.into(),
        value: new.to_string(),
        expected,
    })
}

/// Finds a field, looking through options and enums, or returns the valid field names.
fn field_named<'a>(
    value: &'a mut dyn PartialReflect,
    name: &str,
    types: &TypeRegistry,
) -> Result<&'a mut dyn PartialReflect, Vec<String>> {
    if is_option(value) {
        variants::switch(value, "Some", types);
    }
    if !variants::declared(value).is_empty() {
        return field_named(payload(value).ok_or_else(Vec::new)?, name, types);
    }
    field_mut(value, |field| same_name(field.name, name))
}

/// Writes `new` into `value`, or returns what was expected.
fn assign(
    value: &mut dyn PartialReflect,
    new: &TweakValue,
    context: Context,
) -> Result<(), String> {
    if let Some(number) = value.try_downcast_mut::<f32>() {
        *number = new.number().ok_or("a number")? as f32;
    } else if let Some(number) = value.try_downcast_mut::<u32>() {
        *number = whole(new).ok_or("a whole number, 0 or more")?;
    } else if let Some(number) = value.try_downcast_mut::<i32>() {
        *number = whole(new).ok_or("a whole number")?;
    } else if let Some(flag) = value.try_downcast_mut::<bool>() {
        *flag = new.switch().ok_or("on or off")?;
    } else if color_of(value).is_some() {
        set_color(value, new.color().ok_or(color_text::FORMS)?);
    } else if let Some(colors) = value.try_downcast_mut::<Vec<Color>>() {
        *colors = color_text::parse_list(&new.to_string())
            .ok_or_else(|| format!("a list with commas, each {}", color_text::FORMS))?;
    } else if let Some(image) = value.try_downcast_mut::<Option<Handle<Image>>>() {
        *image = match new {
            TweakValue::Image(handle) => Some(handle.clone()),
            _ if new.switch() == Some(false) => None,
            _ => {
                let path = AssetPath::try_parse(new.text().ok_or("an asset path")?);
                let path = path.map_err(|error| format!("an asset path ({error})"))?;
                Some(context.assets.load(path.into_owned()))
            }
        };
    } else if is_option(value) {
        let is_on = new.switch().unwrap_or(true);
        variants::switch(value, if is_on { "Some" } else { "None" }, context.types);
        if let (None, Some(inner)) = (new.switch(), payload(value)) {
            return assign(inner, new, context);
        }
    } else if value.reflect_kind() == ReflectKind::Opaque {
        assign_ron(value, &new.to_string(), context.types)
            .map_err(|cause| format!("a value as a look file holds it ({cause})"))?;
    } else {
        let (names, text) = (variants::names(value, context.types), new.to_string());
        let name = names.iter().find(|name| same_name(name, text.trim()));
        let name = name.ok_or_else(|| match &names[..] {
            [] => "a path to one of its parameters, or on or off if it is optional".into(),
            names => format!("one of {}", names.join(", ")),
        })?;
        variants::switch(value, name, context.types);
    }
    Ok(())
}

fn whole<T: TryFrom<i64>>(value: &TweakValue) -> Option<T> {
    let number = value.number().filter(|it| it.fract() == 0.0)?;
    T::try_from(number as i64).ok()
}

fn assign_ron(value: &mut dyn PartialReflect, text: &str, types: &TypeRegistry) -> ron::Result<()> {
    let mut input = ron::Deserializer::from_str(text)?;
    let reader = type_of(value).and_then(|id| types.get_type_data::<ReflectDeserialize>(id));
    let reader = reader.ok_or_else(|| ron::Error::custom("none can be read of this type"))?;
    (value.try_apply(&*reader.deserialize(&mut input)?)).map_err(Error::custom)
}

/// Compares names loosely, so that `blinn-phong`, `blinn_phong` and `BlinnPhong` all match.
pub(crate) fn same_name(a: &str, b: &str) -> bool {
    fn letters(name: &str) -> impl Iterator<Item = u8> {
        let kept = name.bytes().filter(|it| !b"-_".contains(it));
        kept.map(|it| it.to_ascii_lowercase())
    }
    letters(a).eq(letters(b))
}

/// Lists the active parameters of `value`, which is at `path`, as paths and values that [`set`] accepts.
pub(crate) fn list(value: &mut dyn PartialReflect, path: &str) -> Vec<(String, String)> {
    let mut rows = Vec::from_iter(value_text(value).map(|text| (path.into(), text)));
    if let Some(inner) = payload(value) {
        rows.extend(list(inner, path));
    }
    let dot = if path.is_empty() { "" } else { "." };
    for_each_field(value, |field| {
        rows.extend(list(field.value, &format!("{path}{dot}{}", field.name)));
    });
    rows
}

fn value_text(value: &dyn PartialReflect) -> Option<String> {
    if let Some(color) = color_of(value) {
        return Some(color_text::format(color));
    } else if let Some(colors) = value.try_downcast_ref::<Vec<Color>>() {
        let list = Vec::from_iter(colors.iter().copied().map(color_text::format)).join(",");
        return Some(if list.is_empty() { "off".into() } else { list });
    } else if let Some(image) = value.try_downcast_ref::<Handle<Image>>() {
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
