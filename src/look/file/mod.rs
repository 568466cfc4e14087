//! Looks as `*.look.ron` files.

mod asset;
mod read;
mod write;

use std::{
    fs::{self, File},
    io::{self, Read, Write},
    path::{Path, PathBuf},
};

use bevy::prelude::*;

pub use self::asset::LookFile;
pub(super) use self::asset::follow_files;
pub(crate) use self::{asset::add_asset, read::read, write::write};
use super::Look;

/// The format that is written, and the newest that is read.
const VERSION: u32 = 1;

pub(crate) const MAX_BYTES: u64 = 1 << 20;

#[cfg(feature = "inspector")]
pub(crate) const ENDING: &str = ".look.ron";

/// The asset server knows a look by its ending, so a name without one gets it.
#[cfg(feature = "inspector")]
pub(crate) fn with_ending(name: &str) -> String {
    let name = name.trim();
    let is_complete = Path::new(name).extension().is_some_and(|end| end == "ron");
    format!("{name}{}", if is_complete { "" } else { ENDING })
}

/// Why a look file could not be read or written.
#[derive(thiserror::Error, Debug)]
#[non_exhaustive]
pub enum LookFileError {
    /// The file system refused.
    #[error("{}: {source}", path.display())]
    #[non_exhaustive]
    Io {
        /// The file.
        path: PathBuf,
        /// What it said.
        source: io::Error,
    },
    /// The file is larger than any look could be.
    #[error("{}: a look file may be at most 1 MiB", path.display())]
    #[non_exhaustive]
    TooLarge {
        /// The file.
        path: PathBuf,
    },
    /// The text is not a look that this release can read.
    #[error("{}:{line}: {cause}", path.display())]
    #[non_exhaustive]
    Invalid {
        /// The file.
        path: PathBuf,
        /// Counted from 1.
        line: usize,
        /// What is wrong there.
        cause: String,
    },
    /// [`Look::save`] found a file in its way.
    #[error("{} exists already", path.display())]
    #[non_exhaustive]
    Exists {
        /// The file.
        path: PathBuf,
    },
    /// The look cannot be written whole.
    #[error("the look cannot be saved: {cause}")]
    #[non_exhaustive]
    Unsavable {
        /// Which field is at fault, and why.
        cause: String,
    },
}

fn io_error(path: &Path) -> impl Fn(io::Error) -> LookFileError {
    move |source| LookFileError::Io {
        path: path.into(),
        source,
    }
}

impl Look {
    /// Reads a look file at once, from anywhere on disk. The images that it names are loaded
    /// through `assets`. For a look among a game's assets, use [`LookFile`].
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is over 1 MiB, or is not a look.
    pub fn load(path: impl AsRef<Path>, assets: &AssetServer) -> Result<Self, LookFileError> {
        let path = path.as_ref();
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes))
            .map_err(io_error(path))?;
        read(&bytes, path, &mut |image| assets.load(image))
    }

    /// Writes the look, with every field, to a new file. The file appears whole or not at all.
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

    /// As [`Self::save`], but replaces a file that exists.
    ///
    /// # Errors
    ///
    /// If the file cannot be written, or the look holds an image with no asset path. The old file
    /// then stays as it was.
    pub fn save_over(&self, path: impl AsRef<Path>) -> Result<(), LookFileError> {
        let path = path.as_ref();
        replace(path, &write(self)?).map_err(io_error(path))
    }
}

/// Renaming a finished file over the old one leaves no moment at which it is half written.
fn replace(path: &Path, text: &str) -> io::Result<()> {
    // A symbolic link is to stay one.
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    if fs::metadata(&path).is_ok_and(|old| old.permissions().readonly()) {
        return Err(io::Error::new(
            io::ErrorKind::PermissionDenied,
            "the file is read-only",
        ));
    }
    fs::create_dir_all(path.parent().unwrap_or(&path))?;
    let draft = path.with_added_extension(format!("{}.tmp", std::process::id()));
    let mut file = File::create(&draft)?;
    let written = file
        .write_all(text.as_bytes())
        .and_then(|()| file.sync_all());
    drop(file);
    written
        .and_then(|()| fs::rename(&draft, &path))
        .inspect_err(|_| _ = fs::remove_file(&draft))
}
