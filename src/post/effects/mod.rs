//! The built-in effects. Each has a folder and a line in the list below, and uses the same API as a game's own effects.

use bevy::{asset::embedded_asset, prelude::*};

use super::stack::PostEffectPlugin;
use crate::render::has_renderer;

/// Hands the list to a macro. An effect's folder, its shader and its field of `Look` have one name.
macro_rules! with_effects {
    ($then:ident) => {
        $then! {
            fisheye: Fisheye, "A very wide lens.";
            kuwahara: Kuwahara, "Flat dabs of paint.";
            anisotropic_kuwahara: AnisotropicKuwahara, "Smooth strokes of paint that follow the forms.";
            brushwork: Brushwork, "The marks of a bristle brush in thick paint.";
            sobel: Sobel, "Edges in the picture's colours.";
            watercolor: Watercolor, "Transparent washes.";
            pointillism: Pointillism, "Small round dabs.";
            halftone: Halftone, "Printed screens of dots.";
            ink: Ink, "Pen lines and brush blacks.";
            monochrome: Monochrome, "One ink on one paper, whatever was drawn.";
            color_grade: ColorGrade, "Other colours: lift, gain, saturation and a gradient map.";
            pixelate: Pixelate, "Square blocks, and pixel art.";
            paper: Paper, "The sheet under it all.";
        }
    };
}
pub(crate) use with_effects;

macro_rules! declare {
    ($($folder:ident: $Effect:ident, $summary:literal;)*) => {
        $(mod $folder;)*

        pub(crate) mod api {
            $(pub use super::$folder::*;)*
        }

        pub(super) fn plugin(app: &mut App) {
            $(app.add_plugins(PostEffectPlugin::<$folder::$Effect>::default());)*
            if has_renderer(app) {
                $(embedded_asset!(app, concat!(stringify!($folder), "/", stringify!($folder), ".wgsl"));)*
                app.add_plugins(pixelate::plugin);
            }
        }
    };
}
with_effects!(declare);
