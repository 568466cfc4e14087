//! A whole style as one value.

mod apply;
mod built_in;
pub(crate) mod file;
mod pieces;
mod rust;
#[cfg(all(test, feature = "inspector"))]
mod tests;

use std::sync::LazyLock;

use bevy::{core_pipeline::tonemapping::Tonemapping, prelude::*, reflect::TypeRegistry};

use crate::{
    lines::api::*,
    params::{self, NonExhaustive, SetError},
    post::api::*,
    shading::api::*,
};

pub use file::LookFileError;
pub(crate) use file::add_asset;
#[cfg(feature = "inspector")]
pub(crate) use pieces::{has_pieces, read_pieces, write_pieces};

pub(crate) mod api {
    pub use super::{Look, apply::Stylize, file::LookFile};
}

pub(crate) fn plugin(app: &mut App) {
    app.add_plugins((add_asset, apply::plugin));
}

/// Shading, lines and post effects as one value. [`Stylize`](crate::Stylize) applies it to a camera.
///
/// What is `None` stays as the camera has it, so the default look changes nothing. A look
/// is an asset too: see [`LookFile`](crate::LookFile).
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_stylize::prelude::*;
/// let painted_cartoon = Look { kuwahara: Some(Kuwahara::default()), ..Look::toon() };
/// ```
#[derive(Asset, Reflect, Clone, Debug, Default, PartialEq)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub struct Look {
    /// The lighting model of the meshes that have none of their own.
    pub shading: Option<Shading>,
    /// The filter on the textures of the meshes that have none of their own.
    pub texture_filter: Option<TextureFilter>,
    /// A line round the outside of each mesh.
    pub outline: Option<MeshOutline>,
    /// Lines along each mesh's silhouettes, creases and borders.
    pub feature_lines: Option<FeatureLines>,
    /// Lines where depth, normals or colour jump on screen.
    pub edges: Option<Edges>,
    /// A very wide lens.
    pub fisheye: Option<Fisheye>,
    /// Flat dabs of paint.
    pub kuwahara: Option<Kuwahara>,
    /// Smooth strokes of paint that follow the forms.
    pub anisotropic_kuwahara: Option<AnisotropicKuwahara>,
    /// The marks of a bristle brush in thick paint.
    pub brushwork: Option<Brushwork>,
    /// Edges in the picture's colours.
    pub sobel: Option<Sobel>,
    /// Transparent washes.
    pub watercolor: Option<Watercolor>,
    /// Small round dabs.
    pub pointillism: Option<Pointillism>,
    /// Printed screens of dots.
    pub halftone: Option<Halftone>,
    /// Pen lines and brush blacks.
    pub ink: Option<Ink>,
    /// Square blocks, and pixel art.
    pub pixelate: Option<Pixelate>,
    /// The sheet under it all.
    pub paper: Option<Paper>,
    /// The camera's tonemapping. The lighting models give display colours, which
    /// `Tonemapping::None` leaves as they are.
    pub tonemapping: Option<Tonemapping>,
    /// The camera's clear colour.
    pub background: Option<Color>,
    #[doc(hidden)]
    #[reflect(ignore, clone)]
    pub _non_exhaustive: NonExhaustive,
}

/// The types that a look is made of. Unlike an app's registry, it needs no app.
pub(crate) static TYPES: LazyLock<TypeRegistry> = LazyLock::new(|| {
    let mut types = TypeRegistry::new();
    types.register::<Look>();
    types
});

impl Look {
    /// Sets one parameter from text, as a command line or a console would.
    ///
    /// `path` is the field names, joined by dots. `value` is a number, `on` or `off`, a
    /// variant's name, an image's asset path, or a colour as `RRGGBB`, `srgb(r, g, b)` or
    /// `linear(r, g, b)`. A section that is off is switched on by setting anything in it.
    ///
    /// ```
    /// # use bevy::prelude::*;
    /// # use bevy_stylize::{SetError, prelude::*};
    /// fn tweak(look: &mut Look, assets: &AssetServer) -> Result<(), SetError> {
    ///     look.set("shading", "toon", assets)?;
    ///     look.set("shading.rim.color", "ffeecc", assets)?;
    ///     look.set("pixelate.size", "4", assets)
    /// }
    /// ```
    ///
    /// # Errors
    ///
    /// If there is no such parameter, or the value does not suit it. The look is then unchanged.
    pub fn set(&mut self, path: &str, value: &str, assets: &AssetServer) -> Result<(), SetError> {
        let mut edited = self.clone();
        let mut load_image = |path| assets.load(path);
        params::set(&mut edited, path, value, &mut load_image, &TYPES)?;
        *self = edited;
        Ok(())
    }

    /// The path and value of each parameter that is in use, in forms that [`Self::set`] reads.
    pub fn parameters(&self) -> Vec<(String, String)> {
        params::list(&mut self.clone())
    }
}
