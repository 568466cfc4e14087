//! A look as Rust source.

use bevy::{
    core_pipeline::tonemapping::Tonemapping,
    mesh::UvChannel,
    prelude::*,
    reflect::{ReflectRef, TypeRegistry, enums::Enum},
};

use super::definition::Look;
use crate::settings::{
    color_text::{self, color_of},
    custom::{CustomEffects, Stored, content},
    registry::{default_of, snake_case, type_of},
    variants::{custom_model, is_option},
};
use crate::style::{MaterialTweaks, StyleTweak};

impl Look {
    /// An expression that gives this look, with only the fields that differ from their defaults.
    ///
    /// It needs the preludes of Bevy and of this crate, and an `asset_server` if it has images.
    pub fn to_rust(&self) -> String {
        let types = &self.types();
        let effects = self.custom.in_use().map(|(name, stored)| {
            let effect = stored.known().and_then(content);
            let effect = effect.map(|it| format!("\n.with({})", expression(it, 0, types)));
            effect.unwrap_or_else(|| format!(" {}", unknown(name)))
        });
        expression(self, 0, types) + &String::from_iter(effects)
    }
}

impl StyleTweak {
    pub(crate) fn to_rust(&self) -> String {
        let set = |(path, value)| format!(".set({path:?}, {value:?})");
        format!(
            "StyleTweak::new(){}",
            String::from_iter(self.0.iter().map(set))
        )
    }
}

fn unknown(name: &str) -> String {
    format!("/* this game has no `{}` */", name.replace(['*', '/'], ""))
}

fn expression(value: &dyn PartialReflect, depth: usize, types: &TypeRegistry) -> String {
    if let Some(&number) = value.try_downcast_ref::<f32>() {
        return float(number);
    } else if let Some(&color) = value.try_downcast_ref::<Color>() {
        return color_expression(color);
    } else if let Some(color) = color_of(value) {
        return color_expression(color) + ".into()";
    } else if let Some(text) = value.try_downcast_ref::<String>() {
        return format!("{text:?}.into()");
    } else if let Some(tweaks) = value.try_downcast_ref::<MaterialTweaks>() {
        let materials =
            (tweaks.0.iter()).map(|(name, it)| format!(".with({name:?}, {})", it.to_rust()));
        return format!("MaterialTweaks::new(){}", indented(materials, depth));
    } else if let Some(model) = custom_model(value) {
        return match &model.settings {
            Stored::Known(it) => format!("Shading::new({})", expression(&**it, depth, types)),
            Stored::Unknown(_) => format!("Shading::Standard {}", unknown(&model.name)),
        };
    } else if let Some(image) = value.try_downcast_ref::<Handle<Image>>() {
        return match image.path() {
            Some(path) => format!("asset_server.load({:?})", path.to_string()),
            None => "Handle::default() /* your image */".into(),
        };
    }
    let name = value.reflect_short_type_path();
    let inline = |part| expression(part, depth, types);
    let on_own_line = |part| expression(part, depth + 1, types) + ",";
    match value.reflect_ref() {
        ReflectRef::List(items) => {
            format!("vec![{}]", indented(items.iter().map(on_own_line), depth))
        }
        ReflectRef::Enum(choice) => {
            let owner = match name {
                _ if is_option(value) => String::new(),
                _ if value.represents::<Tonemapping>() => {
                    format!("bevy::core_pipeline::tonemapping::{name}::")
                }
                _ if value.represents::<UvChannel>() => format!("bevy::mesh::{name}::"),
                _ => format!("{name}::"),
            };
            let content = choice.field_at(0).map(|it| format!("({})", inline(it)));
            owner + choice.variant_name() + &content.unwrap_or_default()
        }
        ReflectRef::Struct(fields) if value.reflect_crate_name() == Some("glam") => {
            let parts = fields.iter_fields().map(|(_, part)| inline(part));
            format!("{name}::new({})", Vec::from_iter(parts).join(", "))
        }
        ReflectRef::Struct(fields) => {
            let default = type_of(value).and_then(|id| default_of(id, types));
            let default = (default.as_ref()).and_then(|it| it.reflect_ref().as_struct().ok());
            let is_default = |field, value| default?.field(field)?.reflect_partial_eq(value);
            let lines: Vec<_> = (fields.iter_fields())
                .filter(|(_, value)| !value.represents::<CustomEffects>())
                .filter(|&(field, value)| is_default(field, value) != Some(true))
                .map(|(field, value)| format!("{field}: {}", on_own_line(value)))
                .collect();
            if lines.is_empty() {
                return format!("{name}::default()");
            }
            let lines = lines.into_iter().chain(["..default()".into()]);
            format!("{name} {{{}}}", indented(lines, depth))
        }
        _ => format!("{value:?}"),
    }
}

fn indented(lines: impl Iterator<Item = String>, depth: usize) -> String {
    let margin = format!("\n{}", "    ".repeat(depth));
    String::from_iter(lines.map(|line| format!("{margin}    {line}"))) + &margin
}

fn float(number: f32) -> String {
    match number {
        f32::INFINITY => "f32::INFINITY".into(),
        f32::NEG_INFINITY => "f32::NEG_INFINITY".into(),
        _ if number.is_nan() => "f32::NAN".into(),
        _ => format!("{number:?}"),
    }
}

fn color_expression(color: Color) -> String {
    let bytes = color.to_srgba().to_u8_array();
    let (function, numbers) = if color == Srgba::from_u8_array(bytes).into() {
        ("srgba_u8".into(), bytes.map(|byte| byte.to_string()))
    } else {
        let channels = color_text::channels(color);
        (snake_case(color.variant_name()), channels.map(float))
    };
    format!("Color::{function}({})", numbers.join(", "))
}
