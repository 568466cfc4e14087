//! Colours as text.

use bevy::prelude::*;

pub(crate) const FORMS: &str = "a colour: RRGGBB, RRGGBBAA, srgb(r, g, b) or linear(r, g, b)";

/// A colour keeps its space through text, so that it comes back equal.
pub(crate) struct Space {
    name: &'static str,
    /// The function of `Color` that takes its four channels.
    pub constructor: &'static str,
    build: fn(f32, f32, f32, f32) -> Color,
}

macro_rules! spaces {
    ($($Variant:ident, $name:literal, $constructor:ident;)*) => {
        const SPACES: &[Space] = &[$(spaces!($name, $constructor)),*];

        pub(crate) fn space_of(color: Color) -> (Space, [f32; 4]) {
            match color {
                $(Color::$Variant(color) => (spaces!($name, $constructor), color.to_f32_array()),)*
            }
        }
    };
    ($name:literal, $constructor:ident) => {
        Space { name: $name, constructor: stringify!($constructor), build: Color::$constructor }
    };
}

spaces! {
    Srgba, "srgb", srgba;
    LinearRgba, "linear", linear_rgba;
    Hsla, "hsl", hsla;
    Hsva, "hsv", hsva;
    Hwba, "hwb", hwba;
    Laba, "lab", laba;
    Lcha, "lch", lcha;
    Oklaba, "oklab", oklaba;
    Oklcha, "oklch", oklcha;
    Xyza, "xyz", xyza;
}

/// The colour in a field of any of the types that settings keep one in.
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
    let build = SPACES.iter().find(|space| space.name == name.trim())?.build;
    let numbers: Option<Vec<f32>> = numbers.split(',').map(|n| n.trim().parse().ok()).collect();
    match numbers?[..] {
        [grey] if matches!(name.trim(), "srgb" | "linear") => Some(build(grey, grey, grey, 1.0)),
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
    let (space, channels) = space_of(color);
    let shown = if channels[3] == 1.0 { 3 } else { 4 };
    let numbers: Vec<_> = channels[..shown].iter().map(f32::to_string).collect();
    format!("{}({})", space.name, numbers.join(","))
}

/// Reads colours that have commas or spaces between them; `off` is none.
pub(super) fn parse_list(text: &str) -> Option<Vec<Color>> {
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

pub(super) fn format_list(colors: &[Color]) -> String {
    match colors {
        [] => "off".into(),
        colors => colors
            .iter()
            .copied()
            .map(format)
            .collect::<Vec<_>>()
            .join(","),
    }
}
