//! A look's parameters as text.

use bevy::prelude::*;

use super::definition::{Look, register_types};
use crate::settings::{self, SetError};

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
        register_types();
        let mut edited = self.clone();
        let mut load_image = |path| assets.load(path);
        settings::set(&mut edited, path, value, &mut load_image)?;
        *self = edited;
        Ok(())
    }

    /// The path and value of each parameter that is in use, in forms that [`Self::set`] reads.
    pub fn parameters(&self) -> Vec<(String, String)> {
        settings::list(&mut self.clone())
    }
}
