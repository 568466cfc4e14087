//! The looks that come with the crate.

use bevy::{core_pipeline::tonemapping::Tonemapping, prelude::*};

use crate::prelude::*;

macro_rules! looks {
    ($($(#[$doc:meta])* $name:literal, $function:ident = $look:expr;)*) => {
        impl Look {
            $($(#[$doc])*
            pub fn $function() -> Self {
                $look
            })*

            /// The names of the built-in looks.
            pub fn names() -> impl Iterator<Item = &'static str> {
                [$($name),*].into_iter()
            }

            /// The built-in look with one of the [`Self::names`].
            pub fn named(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$function()),)*
                    _ => None,
                }
            }
        }
    };
}

looks! {
    /// Changes nothing.
    "standard", standard = default();
    /// [`Gouraud`] at its defaults.
    "gouraud", gouraud = shaded(Gouraud::default());
    /// [`Phong`] at its defaults.
    "phong", phong = shaded(Phong::default());
    /// [`BlinnPhong`] at its defaults.
    "blinn-phong", blinn_phong = shaded(BlinnPhong::default());
    /// [`Silhouette`] at its defaults.
    "silhouette", silhouette = shaded(Silhouette::default());
    /// [`Toon`] at its defaults.
    "toon", toon = shaded(Toon::default());
    /// [`Gooch`] at its defaults, with black contours.
    "gooch", gooch = Look {
        feature_lines: Some(FeatureLines { creases: false, ..default() }),
        ..shaded(Gooch::default())
    };
    /// [`Hatching`] at its defaults, on white.
    "hatching", hatching = drawn(Hatching::default());
    /// [`Hatching`] from the crate's tonal art map, on white.
    "cross-hatching", cross_hatching = drawn(Hatching { strokes: Strokes::ArtMap(default()), ..default() });
    /// [`Stippling`] at its defaults, on white.
    "stippling", stippling = drawn(Stippling::default());
    /// [`PaintedTexture`] at its defaults.
    "painted-texture", painted_texture = filtered(PaintedTexture::default());
    /// [`PixelatedTexture`] at its defaults.
    "pixelated-texture", pixelated_texture = filtered(PixelatedTexture::default());
    /// [`MeshOutline`] at its defaults.
    "hull", hull = Look { outline: Some(default()), ..default() };
    /// [`FeatureLines`] at their defaults.
    "feature-lines", feature_lines = Look { feature_lines: Some(default()), ..default() };
    /// [`Edges`] at their defaults.
    "edges", edges = Look { edges: Some(default()), ..default() };
    /// [`Sobel`] at its defaults.
    "sobel", sobel = Look { sobel: Some(default()), ..default() };
    /// [`Kuwahara`] at its defaults.
    "kuwahara", kuwahara = Look { kuwahara: Some(default()), ..default() };
    /// [`Pixelate`] at its defaults.
    "pixelate", pixelate = Look { pixelate: Some(default()), ..default() };
    /// [`AnisotropicKuwahara`] at its defaults.
    "anisotropic-kuwahara", anisotropic_kuwahara = Look { anisotropic_kuwahara: Some(default()), ..default() };
    /// [`Brushwork`] at its defaults.
    "brushwork", brushwork = Look { brushwork: Some(default()), ..default() };
    /// [`Ink`] at its defaults.
    "ink", ink = Look { ink: Some(default()), ..default() };
    /// [`Paper`] at its defaults.
    "paper", paper = Look { paper: Some(default()), ..default() };
    /// [`Pointillism`] at its defaults.
    "pointillism", pointillism = Look { pointillism: Some(default()), ..default() };
    /// [`Halftone`] at its defaults.
    "halftone", halftone = Look { halftone: Some(default()), ..default() };
    /// [`Fisheye`] at its defaults.
    "fisheye", fisheye = Look { fisheye: Some(default()), ..default() };
    /// [`Watercolor`] on [`Paper`].
    "watercolor", watercolor = Look { watercolor: Some(default()), paper: Some(default()), ..default() };
}

fn shaded(model: impl Into<Shading>) -> Look {
    Look {
        shading: Some(model.into()),
        tonemapping: Some(Tonemapping::None),
        ..default()
    }
}

fn drawn(model: impl Into<Shading>) -> Look {
    Look {
        background: Some(Color::WHITE),
        ..shaded(model)
    }
}

fn filtered(filter: impl Into<TextureFilter>) -> Look {
    Look {
        texture_filter: Some(filter.into()),
        ..default()
    }
}
