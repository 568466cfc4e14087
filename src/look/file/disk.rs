//! Blocking reads and writes of look files, anywhere on disk.

use std::{
    fs::{self, File},
    io::{self, ErrorKind::PermissionDenied, Read, Write},
    path::Path,
};

use bevy::{prelude::*, reflect::TypeRegistry};

use super::{
    error::{LookFileError, io_error},
    format::MAX_BYTES,
    read::read,
    write::write,
};
use crate::look::definition::Look;

impl Look {
    /// Reads a look file at once, from anywhere on disk. The images that it names are loaded
    /// through `assets`. For a look among a game's assets, use [`LookFile`](crate::LookFile).
    ///
    /// A game's own techniques are preserved, but can be drawn only if read with [`Self::load_with`].
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is over 1 MiB, or is not a look.
    pub fn load(path: impl AsRef<Path>, assets: &AssetServer) -> Result<Self, LookFileError> {
        Self::load_with(path, assets, &Self::default().types())
    }

    /// Like `load`, but resolves a game's own techniques in `types`, the app's `AppTypeRegistry`.
    ///
    /// # Errors
    ///
    /// As [`Self::load`].
    pub fn load_with(
        path: impl AsRef<Path>,
        assets: &AssetServer,
        types: &TypeRegistry,
    ) -> Result<Self, LookFileError> {
        let path = path.as_ref();
        let bytes = contents(path).map_err(io_error(path))?;
        read(&bytes, path, types, &mut |image| assets.load(image))
    }

    /// Writes what differs from the defaults to a new file. The file appears whole or not at all.
    ///
    /// # Errors
    ///
    /// If the file exists or cannot be written, or the look holds an image with no asset path.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), LookFileError> {
        let path = path.as_ref();
        if path.exists() {
            return Err(LookFileError::Exists { path: path.into() });
        }
        self.save_over(path)
    }

    /// As [`Self::save`], but edits an existing file, and keeps its comments and layout. A file
    /// that is not a valid look is replaced.
    ///
    /// # Errors
    ///
    /// If the file cannot be written, or the look holds an image with no asset path. The old file
    /// then stays as it was.
    pub fn save_over(&self, path: impl AsRef<Path>) -> Result<(), LookFileError> {
        let path = path.as_ref();
        let old = contents(path).unwrap_or_default();
        replace(path, &write(self, &old)?).map_err(io_error(path))
    }
}

/// Reads at most one byte past the size limit, which is enough to reject a larger file.
pub(crate) fn contents(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    (File::open(path)?.take(MAX_BYTES + 1)).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Renaming a finished file over the old one leaves no moment at which it is half written.
fn replace(path: &Path, text: &str) -> io::Result<()> {
    // Write to a symbolic link's target, so that the link survives.
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    if fs::metadata(&path).is_ok_and(|old| old.permissions().readonly()) {
        return Err(io::Error::new(PermissionDenied, "the file is read-only"));
    }
    fs::create_dir_all(path.parent().unwrap_or(&path))?;
    let draft = path.with_added_extension(format!("{}.tmp", std::process::id()));
    let fill = |mut file: File| write!(file, "{text}").and_then(|()| file.sync_all());
    fill(File::create(&draft)?)
        .and_then(|()| fs::rename(&draft, &path))
        .inspect_err(|_| _ = fs::remove_file(&draft))
}
