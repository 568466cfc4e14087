//! Pen and pencil: the models that draw tone as marks on paper.

mod art_map;
mod dot_map;
mod hatching;
mod medium;
mod nested;
mod pattern_textures;
mod pixel_scale;
mod stippling;
mod user_art_maps;

use bevy::{prelude::*, shader::load_shader_library};

pub(crate) mod api {
    pub use super::{
        hatching::{Hatching, HatchingMaterial, Strokes, TonalArtMap},
        medium::{MarkMapping, Medium},
        stippling::{StipplePattern, Stippling, StipplingMaterial},
    };
}

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "anchor.wgsl");
    load_shader_library!(app, "medium.wgsl");
    load_shader_library!(app, "pen_strokes.wgsl");
    app.add_plugins((
        pattern_textures::plugin,
        pixel_scale::plugin,
        user_art_maps::plugin,
    ));
}
