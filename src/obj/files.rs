//! Finds the files that a model names, however its author spelt them.

use std::{
    error::Error,
    io::{self, SeekFrom},
    path::{Path, PathBuf},
};

use bevy::{
    asset::{
        AssetPath, AssetServerMode, AsyncReadExt, AsyncSeekExt, LoadContext,
        io::{ErasedAssetReader, Reader},
    },
    platform::collections::HashMap,
    prelude::*,
    tasks::futures_lite::StreamExt,
};

use super::statements::before_hash;

/// For the OBJ, and for each file that it names.
const MAX_BYTES: u64 = 512 << 20;

/// No real path has more parts, and each one costs a search.
const MAX_PARTS: usize = 16;

fn within_limit(length: u64) -> io::Result<u64> {
    match length {
        ..=MAX_BYTES => Ok(length),
        _ => Err(io::Error::other("the file is larger than 512 MiB")),
    }
}

/// The length, if the source can tell without reading.
async fn checked_length(reader: &mut dyn Reader) -> io::Result<Option<u64>> {
    let Ok(file) = reader.seekable() else {
        return Ok(None);
    };
    let length = file.seek(SeekFrom::End(0)).await?;
    file.seek(SeekFrom::Start(0)).await?;
    within_limit(length).map(Some)
}

pub(super) async fn read_limited(reader: &mut dyn Reader) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(checked_length(reader).await?.unwrap_or(0) as usize);
    reader.take(MAX_BYTES + 1).read_to_end(&mut bytes).await?;
    within_limit(bytes.len() as u64)?;
    Ok(bytes)
}

/// The file names in a folder, keyed by their lower-case form.
type Listing = HashMap<String, Vec<String>>;

pub(super) struct Files<'a, 'c> {
    source: Option<&'a dyn ErasedAssetReader>,
    pub context: &'a mut LoadContext<'c>,
    may_read_anywhere: bool,
    /// Cached, since a model may name thousands of files.
    listings: HashMap<PathBuf, Listing>,
}

impl<'a, 'c> Files<'a, 'c> {
    pub fn new(server: &'a AssetServer, context: &'a mut LoadContext<'c>, anywhere: bool) -> Self {
        let source = server.get_source(context.path().source()).ok();
        Self {
            source: source.and_then(|source| match server.mode() {
                AssetServerMode::Unprocessed => Some(source.reader()),
                AssetServerMode::Processed => source.processed_reader().ok(),
            }),
            context,
            may_read_anywhere: anywhere,
            listings: default(),
        }
    }

    pub fn model(&self) -> &Path {
        self.context.path().path()
    }

    /// Looks for `name` relative to the folder of `named_in`, then to the model's. It tries ever shorter suffixes of
    /// the path, so a path from the author's machine finds the file that came with the model. An absolute path is never
    /// followed.
    pub async fn find(&mut self, name: &str, named_in: &Path) -> Option<PathBuf> {
        let model = self.model().to_owned();
        let mut folders = vec![named_in.parent()?, model.parent()?];
        folders.dedup();
        let mut names = vec![name, before_hash(name)];
        names.dedup();
        for name in names {
            let parts: Vec<_> = (name.trim_matches('"').split(['/', '\\']))
                .filter(|part| !matches!(*part, "" | ".") && !part.contains(':'))
                .collect();
            let ends = (parts.len().saturating_sub(MAX_PARTS)..parts.len())
                .map(|start| parts[start..].to_vec());
            let in_subfolder = parts.last().map(|&file| vec!["textures", file]);
            for parts in ends.chain(in_subfolder) {
                for folder in &folders {
                    if let Some(path) = self.follow(folder, &parts).await {
                        return Some(path);
                    }
                }
            }
        }
        None
    }

    /// Resolves the path one component at a time, ignoring case.
    async fn follow(&mut self, folder: &Path, parts: &[&str]) -> Option<PathBuf> {
        let source = self.source?;
        let mut path = folder.to_owned();
        for &part in parts {
            if part != ".." {
                path = self.entry_of(&path, part).await?;
            } else if path.file_name().is_some() {
                path.pop();
            } else {
                path.push(part);
            }
            if !self.may_read(&path) {
                return None;
            }
        }
        let is_file =
            source.read(&path).await.is_ok() && !source.is_directory(&path).await.unwrap_or(false);
        is_file.then_some(path)
    }

    /// Finds `name` in `folder`, ignoring case. Returns `None` if the folder is known to lack it.
    async fn entry_of(&mut self, folder: &Path, name: &str) -> Option<PathBuf> {
        if !self.listings.contains_key(folder) {
            let listing = self.list(folder).await.unwrap_or_default();
            self.listings.insert(folder.to_owned(), listing);
        }
        let listing = &self.listings[folder];
        let alike = listing.get(&name.to_lowercase()).into_iter().flatten();
        let found = alike.min_by_key(|&it| (it != name, it)).map(String::as_str);
        // A web server gives no listing, Bevy omits hidden files, and macOS may normalise accents differently.
        let may_be_unlisted = listing.is_empty() || name.starts_with('.') || !name.is_ascii();
        Some(folder.join(found.or(may_be_unlisted.then_some(name))?))
    }

    async fn list(&self, folder: &Path) -> Option<Listing> {
        // Bevy's listing panics on a folder outside the source's root.
        let paths: Vec<_> = if AssetPath::from_path(folder).is_unapproved() {
            let entries = std::fs::read_dir(folder).ok()?;
            entries.flatten().map(|entry| entry.path()).collect()
        } else {
            let entries = self.source?.read_directory(folder).await.ok()?;
            entries.collect().await
        };
        let mut listing = Listing::new();
        for name in paths.iter().filter_map(|it| it.file_name()?.to_str()) {
            let alike = listing.entry(name.to_lowercase()).or_default();
            alike.push(name.to_owned());
        }
        Some(listing)
    }

    /// `LoadContext::read_asset_bytes` does not ask whether a path is approved.
    fn may_read(&self, path: &Path) -> bool {
        let is_approved = |path| !AssetPath::from_path(path).is_unapproved();
        // If the game allowed a model from outside the asset root, allow that model's folder too.
        let folder = self.model().parent();
        let from_model = folder.and_then(|folder| path.strip_prefix(folder).ok());
        self.may_read_anywhere || is_approved(path) || from_model.is_some_and(is_approved)
    }

    /// Reads a file that [`Self::find`] returned. The model reloads when it changes.
    pub async fn read(&mut self, path: &Path) -> Result<Vec<u8>, Box<dyn Error + Send + Sync>> {
        let source = self.source.ok_or("the asset source is gone")?;
        let mut file = source.read(path).await?;
        // A device file reports a length of 0, and may never end.
        if checked_length(&mut *file).await? == Some(0) {
            return Ok(Vec::new());
        }
        let source = self.context.path().source().clone_owned();
        let path = AssetPath::from_path(path).with_source(source);
        Ok(self.context.read_asset_bytes(path).await?)
    }
}
