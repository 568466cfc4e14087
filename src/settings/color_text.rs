//! Parses and formats colours as text.

use bevy::{prelude::*, reflect::enums::Enum};

use super::custom::content;

pub(crate) const FORMS: &str = "a colour: RRGGBB, RRGGBBAA, srgb(r, g, b) or linear(r, g, b)";

/// In the order of `Color`'s variants. The text names the colour space, so that a colour round-trips exactly.
const SPACES: [(&str, fn(f32, f32, f32, f32) -> Color); 10] = [
    ("srgb", Color::srgba),
    ("linear", Color::linear_rgba),
    ("hsl", Color::hsla),
    ("hsv", Color::hsva),
    ("hwb", Color::hwba),
    ("lab", Color::laba),
    ("lch", Color::lcha),
    ("oklab", Color::oklaba),
    ("oklch", Color::oklcha),
    ("xyz", Color::xyza),
];

/// In the colour's own space, with alpha last.
pub(crate) fn channels(color: Color) -> [f32; 4] {
    let space = content(&color).and_then(|it| it.reflect_ref().as_struct().ok());
    let channel = |index| space?.field_at(index)?.try_downcast_ref().copied();
    core::array::from_fn(|index| channel(index).unwrap_or_default())
}

/// Reads a reflected `Color`, `LinearRgba` or `Srgba` as a `Color`.
pub(crate) fn color_of(value: &dyn PartialReflect) -> Option<Color> {
    (value.try_downcast_ref().copied())
        .or_else(|| value.try_downcast_ref().copied().map(Color::LinearRgba))
        .or_else(|| value.try_downcast_ref().copied().map(Color::Srgba))
}

pub(crate) fn set_color(value: &mut dyn PartialReflect, color: Color) {
    if let Some(field) = value.try_downcast_mut::<Color>() {
        *field = color;
    } else if let Some(field) = value.try_downcast_mut::<LinearRgba>() {
        *field = color.into();
    } else if let Some(field) = value.try_downcast_mut::<Srgba>() {
        *field = color.into();
    }
}

/// Reads hex digits, or a space and its channels. One RGB number is a grey; a fourth is alpha.
pub(crate) fn parse(text: &str) -> Option<Color> {
    let Some((name, numbers)) = text.strip_suffix(')').and_then(|text| text.split_once('(')) else {
        return Srgba::hex(text).ok().map(Color::from);
    };
    let (name, build) = SPACES.into_iter().find(|&(it, _)| it == name.trim())?;
    let numbers: Option<Vec<f32>> = numbers.split(',').map(|n| n.trim().parse().ok()).collect();
    match numbers?[..] {
        [grey] if matches!(name, "srgb" | "linear") => Some(build(grey, grey, grey, 1.0)),
        [a, b, c] => Some(build(a, b, c, 1.0)),
        [a, b, c, alpha] => Some(build(a, b, c, alpha)),
        _ => None,
    }
}

pub(crate) fn format(color: Color) -> String {
    let hex = color.to_srgba().to_hex().to_lowercase();
    if parse(&hex) == Some(color) {
        return hex;
    }
    let ((space, _), channels) = (SPACES[color.variant_index()], channels(color));
    let shown = if channels[3] == 1.0 { 3 } else { 4 };
    let numbers: Vec<_> = channels[..shown].iter().map(f32::to_string).collect();
    format!("{space}({})", numbers.join(","))
}

/// Parses colours separated by commas or spaces. `off` is the empty list.
pub(crate) fn parse_list(text: &str) -> Option<Vec<Color>> {
    let mut is_in_brackets = false;
    let is_between = |letter: char| {
        is_in_brackets = letter == '(' || is_in_brackets && letter != ')';
        !is_in_brackets && (letter == ',' || letter.is_whitespace())
    };
    text.split(is_between)
        .filter(|color| !matches!(*color, "" | "off"))
        .map(parse)
        .collect()
}
