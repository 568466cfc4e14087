//! A look's parameters as text.

use bevy::{prelude::*, reflect::TypeRegistry};

use super::definition::Look;
use crate::settings::{self, SetError, registry::Context};

impl Look {
    /// Sets one parameter from text, as a command line or a console would.
    ///
    /// `path` is the field names, joined by dots. `value` is a number, `on` or `off`, a
    /// variant's name, an image's asset path, or a colour as `RRGGBB`, `srgb(r, g, b)` or
    /// `linear(r, g, b)`. A section that is off is switched on by setting anything in it.
    ///
    /// Only those of a game's own techniques that the look already holds can be set. [`Self::set_with`] can set any.
    ///
    /// ```
    /// # use bevy::{prelude::*, reflect::TypeRegistry};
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
        self.set_with(path, value, assets, &self.types())
    }

    /// Like `set`, but resolves a game's own techniques in `types`, the app's `AppTypeRegistry`.
    ///
    /// # Errors
    ///
    /// As [`Self::set`].
    pub fn set_with(
        &mut self,
        path: &str,
        value: &str,
        assets: &AssetServer,
        types: &TypeRegistry,
    ) -> Result<(), SetError> {
        let mut edited = self.clone();
        edited.make_room(types);
        settings::set(&mut edited, path, &value.into(), Context { types, assets })?;
        *self = edited;
        Ok(())
    }

    /// The path and value of each parameter that is in use, in forms that [`Self::set`] reads.
    pub fn parameters(&self) -> Vec<(String, String)> {
        settings::list(&mut self.clone(), "")
    }
}
