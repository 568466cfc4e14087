//! The looks that the software renderer can draw.

use bevy::prelude::*;
use bevy_stylize::prelude::*;

pub const NAMES: [&str; 6] = [
    "wireframe",
    "vertex-colors",
    "flat",
    "gouraud",
    "phong",
    "blinn-phong",
];

/// The built-in look whose parameters a mode takes.
pub fn base_look(name: &str) -> &str {
    match name {
        "wireframe" | "vertex-colors" => "standard",
        "flat" => "phong",
        other => other,
    }
}

/// The mode for a look that was asked for as `name`, if the look holds nothing else.
pub fn mode(name: &str, look: &Look) -> Option<SoftwareMode> {
    let rest = Look {
        shading: None,
        tonemapping: None,
        background: None,
        ..look.clone()
    };
    let mode = match (name, look.shading.clone()) {
        ("wireframe", None) => SoftwareMode::Wireframe(Color::BLACK),
        ("vertex-colors", None) => SoftwareMode::VertexColors,
        ("flat", Some(Shading::Phong(model))) => SoftwareMode::Flat(model),
        (_, Some(Shading::Gouraud(model))) => SoftwareMode::Gouraud(model),
        (_, Some(Shading::Phong(model))) => SoftwareMode::Phong(model),
        (_, Some(Shading::BlinnPhong(model))) => SoftwareMode::BlinnPhong(model),
        _ => return None,
    };
    (rest == Look::default()).then_some(mode)
}
