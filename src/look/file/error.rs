use std::{
    io,
    path::{Path, PathBuf},
};

/// Why a look file could not be read or written.
#[derive(thiserror::Error, Debug)]
#[non_exhaustive]
pub enum LookFileError {
    /// A file system operation failed.
    #[error("{}: {source}", path.display())]
    Io {
        /// The file.
        path: PathBuf,
        /// The underlying error.
        source: io::Error,
    },
    /// The file is larger than any look could be.
    #[error("{}: a look file may be at most 1 MiB", path.display())]
    TooLarge {
        /// The file.
        path: PathBuf,
    },
    /// The text is not a look that this release can read.
    #[error("{}:{line}: {cause}", path.display())]
    Invalid {
        /// The file.
        path: PathBuf,
        /// Counted from 1.
        line: usize,
        /// What is wrong there.
        cause: String,
    },
    /// [`Look::save`](crate::Look::save) found that the file already exists.
    #[error("{} exists already", path.display())]
    Exists {
        /// The file.
        path: PathBuf,
    },
    /// The look cannot be written without losing part of it.
    #[error("the look cannot be saved: {cause}")]
    Unsavable {
        /// Which field is at fault, and why.
        cause: String,
    },
}

pub(super) fn io_error(path: &Path) -> impl Fn(io::Error) -> LookFileError {
    move |source| LookFileError::Io {
        path: path.into(),
        source,
    }
}
