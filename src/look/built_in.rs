//! The looks that come with the crate. Each is a file in `assets/looks`.

use std::{path::Path, sync::LazyLock};

use bevy::prelude::*;

use super::{definition::Look, file};
#[cfg(doc)]
use crate::prelude::*;

macro_rules! looks {
    ($($(#[$doc:meta])* $name:literal, $function:ident;)*) => {
        const FILES: &[(&str, &[u8])] = &[
            $(($name, include_bytes!(concat!("../../assets/looks/", $name, ".look.ron")))),*
        ];

        impl Look {
            $($(#[$doc])*
            pub fn $function() -> Self {
                Self::named($name).unwrap_or_default()
            })*
        }
    };
}

looks! {
    /// A colour comic: bold ink, flat colour, and printed dots in the shade.
    "comic", comic;
    /// A cel from an animated film: fine lines, bright colour and violet shade.
    "anime", anime;
    /// A technical illustration: Gooch shading, creases and dashed hidden lines.
    "technical", technical;
    /// White lines on ruled blue paper.
    "blueprint", blueprint;
    /// A graphite sketch on drawing paper.
    "pencil", pencil;
    /// A copperplate print: even, swelling lines in sepia.
    "engraving", engraving;
    /// An oil painting, with thick strokes.
    "oil", oil;
    /// Transparent washes on rough paper.
    "watercolor", watercolor;
    /// Blocks with outlines, a small palette and dither.
    "pixel-art", pixel_art;
    /// A photograph in a newspaper.
    "newsprint", newsprint;
    /// An architect's sketch: quick pencil strokes that cross at the corners.
    "sketch", sketch;
    /// Brush and ink wash on rice paper.
    "sumi-e", sumi_e;
    /// A Franco-Belgian album: thin, even lines, flat pastel colour, and sparse hatching in the shade.
    "ligne-claire", ligne_claire;
    /// Black and white: solid blacks, screentone and weighted lines.
    "manga", manga;
    /// A seafaring cartoon: soft two-tone shade, a rim of light, clouds and foam, and no ink.
    "cartoon", cartoon;
    /// Two colours, blue-noise dither, and lines that turn light in the dark.
    "one-bit", one_bit;
    /// A console of the 1990s: 240 lines, wobbling vertices, warped textures, dither and near fog.
    "retro-3d", retro_3d;
    /// Changes nothing.
    "standard", standard;
    /// [`Gouraud`] at its defaults.
    "gouraud", gouraud;
    /// [`Phong`] at its defaults.
    "phong", phong;
    /// [`BlinnPhong`] at its defaults.
    "blinn-phong", blinn_phong;
    /// [`Silhouette`] at its defaults.
    "silhouette", silhouette;
    /// [`Toon`] at its defaults.
    "toon", toon;
    /// [`Gooch`] at its defaults, with black contours.
    "gooch", gooch;
    /// [`Hatching`] at its defaults, on white.
    "hatching", hatching;
    /// [`Hatching`] from the crate's tonal art map, on white.
    "cross-hatching", cross_hatching;
    /// [`Stippling`] at its defaults, on white.
    "stippling", stippling;
    /// [`PaintedTexture`] at its defaults.
    "painted-texture", painted_texture;
    /// [`PixelatedTexture`] at its defaults.
    "pixelated-texture", pixelated_texture;
    /// [`MeshOutline`] at its defaults.
    "hull", hull;
    /// [`FeatureLines`] at their defaults.
    "feature-lines", feature_lines;
    /// [`Edges`] at their defaults.
    "edges", edges;
    /// [`Sobel`] at its defaults.
    "sobel", sobel;
    /// [`Kuwahara`] at its defaults.
    "kuwahara", kuwahara;
    /// [`AnisotropicKuwahara`] at its defaults.
    "anisotropic-kuwahara", anisotropic_kuwahara;
    /// [`Brushwork`] at its defaults.
    "brushwork", brushwork;
    /// [`Ink`] at its defaults.
    "ink", ink;
    /// [`Paper`] at its defaults.
    "paper", paper;
    /// [`Pointillism`] at its defaults, with dabs that stay on surfaces.
    "pointillism", pointillism;
    /// [`Halftone`] at its defaults.
    "halftone", halftone;
    /// [`Fisheye`] at its defaults.
    "fisheye", fisheye;
    /// [`Pixelate`] at its defaults.
    "pixelate", pixelate;
}

static LOOKS: LazyLock<Vec<(&str, Look)>> = LazyLock::new(|| {
    let types = Look::default().types();
    let looks = FILES.iter().filter_map(|&(name, bytes)| {
        let look = file::read(bytes, Path::new(name), &types, &mut |_| default());
        Some((name, look.inspect_err(|error| error!("{error}")).ok()?))
    });
    looks.collect()
});

impl Look {
    /// The names of the built-in looks: the finished ones, and then the single techniques.
    pub fn names() -> impl Iterator<Item = &'static str> {
        FILES.iter().map(|&(name, _)| name)
    }

    /// The built-in look with one of the [`Self::names`].
    pub fn named(name: &str) -> Option<Self> {
        let (_, look) = LOOKS.iter().find(|(known, _)| *known == name)?;
        Some(look.clone())
    }

    /// The name of the built-in look that this one equals.
    pub fn name(&self) -> Option<&'static str> {
        let (name, _) = LOOKS.iter().find(|(_, look)| look == self)?;
        Some(name)
    }
}
