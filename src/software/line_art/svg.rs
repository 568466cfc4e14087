//! Writes paths as SVG.

use bevy::prelude::*;

use super::{paths::Path, sight::State};
use crate::lines::api::{FeatureLines, HiddenLines, WidthUnit};

pub struct Svg<'a> {
    lines: &'a FeatureLines,
    text: String,
}

impl<'a> Svg<'a> {
    pub fn new(lines: &'a FeatureLines, UVec2 { x, y }: UVec2, background: Color) -> Self {
        let mut text = format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
             <svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{x}\" height=\"{y}\" viewBox=\"0 0 {x} {y}\" \
             fill=\"none\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n"
        );
        if !background.is_fully_transparent() {
            text += &format!(
                "<rect width=\"{x}\" height=\"{y}\" {}/>\n",
                paint("fill", background)
            );
        }
        Self { lines, text }
    }

    /// Adds an object's outlines and inner lines. A pixel is `pixel_size` world units there.
    pub fn add(&mut self, name: Option<&str>, [outlines, inner]: &[Vec<Path>; 2], pixel_size: f32) {
        let FeatureLines {
            style,
            hidden,
            hidden_opacity,
            dash_length,
            ..
        } = self.lines;
        let width = match style.unit {
            WidthUnit::Pixels => style.width,
            WidthUnit::World => (style.width / pixel_size).min(32.0),
        };
        let inner_width = width * style.weight.as_ref().map_or(1.0, |it| it.inner);
        let faint = paint(
            "stroke",
            style.color.with_alpha(style.color.alpha() * hidden_opacity),
        );
        let (dash, gap) = (0.6 * dash_length, 0.4 * dash_length);
        let hidden = match hidden {
            HiddenLines::Omitted => None,
            HiddenLines::Faint => Some(faint),
            HiddenLines::Dashed => Some(format!(
                "{faint} stroke-dasharray=\"{dash:.2} {gap:.2}\" stroke-linecap=\"butt\""
            )),
        };
        let pens = (hidden.map(|pen| (State::Hidden, "hidden", pen)).into_iter()).chain([(
            State::Visible,
            "visible",
            paint("stroke", style.color),
        )]);

        let mut groups = String::new();
        for (state, class, pen) in pens {
            for (paths, width) in [(outlines, width), (inner, inner_width)] {
                let paths: String = paths
                    .iter()
                    .filter(|it| it.state == state)
                    .map(element)
                    .collect();
                if !paths.is_empty() {
                    groups += &format!(
                        "<g class=\"{class}\" {pen} stroke-width=\"{width:.2}\">\n{paths}</g>\n"
                    );
                }
            }
        }
        if !groups.is_empty() {
            let title = name.map(|name| format!("<title>{}</title>", escaped(name)));
            self.text += &format!("<g>{}\n{groups}</g>\n", title.unwrap_or_default());
        }
    }

    pub fn finish(self) -> String {
        self.text + "</svg>\n"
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
    format!(
        "<path d=\"M{}{}\"/>\n",
        corners.join("L"),
        if is_loop { "Z" } else { "" }
    )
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
