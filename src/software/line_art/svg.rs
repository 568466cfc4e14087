//! Writes paths as SVG.

use bevy::prelude::*;

use super::{paths::Path, sight::State};
use crate::lines::api::{FeatureLines, HiddenLines, WidthUnit};

pub fn document(UVec2 { x, y }: UVec2, background: Color, groups: &str) -> String {
    let mut text = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{x}\" height=\"{y}\" viewBox=\"0 0 {x} {y}\" \
         fill=\"none\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n"
    );
    if !background.is_fully_transparent() {
        let fill = paint("fill", background);
        text += &format!("<rect width=\"{x}\" height=\"{y}\" {fill}/>\n");
    }
    text + groups + "</svg>\n"
}

/// Writes an object's outlines and inner lines as a group. `pixel_size` is world units per pixel at the object.
pub fn group(
    name: Option<&str>,
    [outlines, inner]: &[Vec<Path>; 2],
    lines: &FeatureLines,
    pixel_size: f32,
) -> String {
    let style = &lines.style;
    let width = match style.unit {
        WidthUnit::Pixels => style.width,
        WidthUnit::World => (style.width / pixel_size).min(32.0),
    };
    let inner_width = width * style.weight.as_ref().map_or(1.0, |it| it.inner);

    let mut text = String::new();
    let mut draw = |state: State, class: &str, pen: String| {
        for (paths, width) in [(outlines, width), (inner, inner_width)] {
            let paths = String::from_iter(paths.iter().filter(|it| it.state == state).map(element));
            if !paths.is_empty() {
                text += &format!("<g class=\"{class}\" {pen} stroke-width=\"{width:.2}\">\n");
                text += &(paths + "</g>\n");
            }
        }
    };
    if let Some(pen) = hidden_pen(lines) {
        draw(State::Hidden, "hidden", pen);
    }
    draw(State::Visible, "visible", paint("stroke", style.color));
    if text.is_empty() {
        return text;
    }
    let title = name.map(|name| format!("<title>{}</title>", escaped(name)));
    format!("<g>{}\n{text}</g>\n", title.unwrap_or_default())
}

fn hidden_pen(lines: &FeatureLines) -> Option<String> {
    let alpha = lines.style.color.alpha() * lines.hidden_opacity;
    let faint = paint("stroke", lines.style.color.with_alpha(alpha));
    let (dash, gap) = (0.6 * lines.dash_length, 0.4 * lines.dash_length);
    match lines.hidden {
        HiddenLines::Omitted => None,
        HiddenLines::Faint => Some(faint),
        HiddenLines::Dashed => Some(format!(
            "{faint} stroke-dasharray=\"{dash:.2} {gap:.2}\" stroke-linecap=\"butt\""
        )),
    }
}

fn paint(attribute: &str, color: Color) -> String {
    let (hex, alpha) = (color.to_srgba().with_alpha(1.0).to_hex(), color.alpha());
    format!("{attribute}=\"{hex}\" {attribute}-opacity=\"{alpha:.2}\"")
}

fn element(Path { points, .. }: &Path) -> String {
    let is_loop = points.len() > 3 && points.first() == points.last();
    let corners = points[..points.len() - usize::from(is_loop)].iter();
    let corners = Vec::from_iter(corners.map(|it| format!("{:.2} {:.2}", it.x, it.y)));
    let end = if is_loop { "Z" } else { "" };
    format!("<path d=\"M{}{end}\"/>\n", corners.join("L"))
}

/// XML has no way at all to write most control characters.
fn escaped(name: &str) -> String {
    let letters = name.chars().map(|letter| match letter {
        '&' | '<' | '>' | '"' | '\'' => format!("&#{};", u32::from(letter)),
        '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER.into(),
        _ => letter.into(),
    });
    letters.collect()
}
