//! Colours as text.

use bevy::prelude::*;

pub(super) const FORMS: &str = "a colour: RRGGBB, RRGGBBAA, srgb(r, g, b) or linear(r, g, b)";

/// Reads one of [`FORMS`]. In brackets, one number is a grey and a fourth is alpha.
pub(super) fn parse(text: &str) -> Option<Color> {
    let Some((space, numbers)) = text.strip_suffix(')').and_then(|text| text.split_once('('))
    else {
        return Srgba::hex(text).ok().map(Color::from);
    };
    let numbers: Option<Vec<f32>> = numbers.split(',').map(|n| n.trim().parse().ok()).collect();
    let channels = match numbers?[..] {
        [grey] => [grey, grey, grey, 1.0],
        [red, green, blue] => [red, green, blue, 1.0],
        [red, green, blue, alpha] => [red, green, blue, alpha],
        _ => return None,
    };
    match space.trim() {
        "srgb" => Some(Srgba::from_f32_array(channels).into()),
        "linear" => Some(LinearRgba::from_f32_array(channels).into()),
        _ => None,
    }
}

pub(super) fn format(color: Color) -> String {
    let (space, channels) = match color {
        Color::LinearRgba(linear) => ("linear", linear.to_f32_array()),
        other => ("srgb", other.to_srgba().to_f32_array()),
    };
    let shown = if color.is_fully_opaque() { 3 } else { 4 };
    let numbers: Vec<_> = channels[..shown].iter().map(f32::to_string).collect();
    format!("{space}({})", numbers.join(","))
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
