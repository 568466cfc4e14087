//! A look as Rust source.

use bevy::{
    core_pipeline::tonemapping::Tonemapping,
    mesh::UvChannel,
    prelude::*,
    reflect::{ReflectRef, TypeRegistry},
};

use super::definition::Look;
use crate::settings::{
    color_text::{self, color_of},
    custom::{CustomEffects, Stored, content},
    registry::default_of,
    variants::{custom_model, is_option},
};
use crate::style::MaterialTweaks;

impl Look {
    /// An expression that gives this look, with only the fields that differ from their defaults.
    ///
    /// It needs the preludes of Bevy and of this crate, and an `asset_server` if it has images.
    pub fn to_rust(&self) -> String {
        let types = &self.types();
        let effects =
            self.custom
                .in_use()
                .map(|(name, stored)| match stored.known().and_then(content) {
                    Some(effect) => format!("\n.with({})", expression(effect, 0, types)),
                    None => format!(" {}", unknown(name)),
                });
        expression(self, 0, types) + &String::from_iter(effects)
    }
}

fn unknown(name: &str) -> String {
    format!("/* this game has no `{}` */", name.replace(['*', '/'], ""))
}

fn expression(value: &dyn PartialReflect, depth: usize, types: &TypeRegistry) -> String {
    if let Some(&number) = value.try_downcast_ref::<f32>() {
        return float(number);
    } else if let Some(color) = color_of(value) {
        return color_expression(color)
            + if value.represents::<Color>() {
                ""
            } else {
                ".into()"
            };
    } else if let Some(text) = value.try_downcast_ref::<String>() {
        return format!("{text:?}.into()");
    } else if let Some(tweaks) = value.try_downcast_ref::<MaterialTweaks>() {
        let materials = tweaks.0.iter().map(|(name, tweak)| {
            let changes =
                (tweak.0.iter()).map(|(path, value)| format!(".set({path:?}, {value:?})"));
            format!(
                ".with({name:?}, StyleTweak::new(){})",
                String::from_iter(changes)
            )
        });
        return format!("MaterialTweaks::new(){}", indented(materials, depth));
    } else if let Some(model) = custom_model(value) {
        return match &model.settings {
            Stored::Known(it) => format!(
                "Shading::new({})",
                expression(it.as_partial_reflect(), depth, types)
            ),
            Stored::Unknown(_) => format!("Shading::Standard {}", unknown(&model.name)),
        };
    } else if let Some(image) = value.try_downcast_ref::<Handle<Image>>() {
        return match image.path() {
            Some(path) => format!("asset_server.load({:?})", path.to_string()),
            None => "Handle::default() /* your image */".into(),
        };
    }
    let name = value.reflect_short_type_path();
    match value.reflect_ref() {
        ReflectRef::List(items) => {
            let items = items
                .iter()
                .map(|item| expression(item, depth + 1, types) + ",");
            format!("vec![{}]", indented(items, depth))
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
            let content = choice
                .field_at(0)
                .map(|inner| format!("({})", expression(inner, depth, types)));
            owner + choice.variant_name() + &content.unwrap_or_default()
        }
        ReflectRef::Struct(fields) if value.reflect_crate_name() == Some("glam") => {
            let parts = fields
                .iter_fields()
                .map(|(_, part)| expression(part, depth, types));
            format!("{name}::new({})", Vec::from_iter(parts).join(", "))
        }
        ReflectRef::Struct(fields) => {
            let info = value.get_represented_type_info();
            let defaults = info.and_then(|info| default_of(info.type_id(), types));
            let is_default = |field: &str, value| {
                let default = defaults
                    .as_ref()?
                    .reflect_ref()
                    .as_struct()
                    .ok()?
                    .field(field)?;
                default.reflect_partial_eq(value)
            };
            let lines: Vec<_> = (fields.iter_fields())
                .filter(|(_, value)| !value.represents::<CustomEffects>())
                .filter(|&(field, value)| is_default(field, value) != Some(true))
                .map(|(field, value)| format!("{field}: {},", expression(value, depth + 1, types)))
                .collect();
            if lines.is_empty() {
                return format!("{name}::default()");
            }
            format!(
                "{name} {{{}}}",
                indented(lines.into_iter().chain(["..default()".into()]), depth)
            )
        }
        _ => format!("{value:?}"),
    }
}

fn indented(lines: impl Iterator<Item = String>, depth: usize) -> String {
    let margin = format!("\n{}", "    ".repeat(depth));
    lines
        .map(|line| format!("{margin}    {line}"))
        .collect::<String>()
        + &margin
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
        ("srgba_u8", bytes.map(|byte| byte.to_string()))
    } else {
        let (space, channels) = color_text::space_of(color);
        (space.constructor, channels.map(float))
    };
    format!("Color::{function}({})", numbers.join(", "))
}
