//! Saves a look by editing the file's text, one entry at a time, until it parses to that look. So a save keeps comments
//! and layout, and a new file, which begins empty, holds only what differs from the defaults.

use core::marker::PhantomData;
use std::path::Path;

use bevy::{
    asset::{AssetPath, uuid::Uuid},
    platform::collections::HashMap,
    prelude::*,
    reflect::TypeRegistry,
};

use super::{
    error::LookFileError,
    format::VERSION,
    read::parse,
    serialize::LookSerializer,
    syntax::{Entry, appended, entries, has_comment, head, removed, replaced},
};
use crate::{look::definition::Look, text};

/// Bounds the edit loop. No look has this many entries.
const MOST_EDITS: usize = 4096;
const LONG_LIST: usize = 16;

/// Returns the file's new text. `old` is its current contents, which are discarded unless they are a valid look.
pub(crate) fn write(look: &Look, old: &[u8]) -> Result<String, LookFileError> {
    let (types, paths) = (&look.types(), &default());
    let wanted = &LookSerializer { types, paths }.serialize(look)?;
    let mut file = text::decode(old).into_owned();
    if file.trim() == "()" || reread(&file, types).is_none() {
        file = format!("(\n    version: {VERSION},\n)\n");
    }
    for _ in 0..MOST_EDITS {
        let Some(meant) = reread(&file, types) else {
            break;
        };
        let editor = Editor { file: &file, types };
        match editor.edit(&[], [file.trim_end(), &meant, wanted], true) {
            Some(edited) if edited == file => break,
            Some(edited) => file = edited,
            None if old.contains(&b'\r') => return Ok(file.replace('\n', "\r\n")),
            None => return Ok(file),
        }
    }
    Err(LookFileError::Unsavable {
        cause: "the old file's text cannot be kept; save under another name".into(),
    })
}

/// Parses a file and serialises it again in canonical form.
fn reread(file: &str, types: &TypeRegistry) -> Option<String> {
    let mut paths = HashMap::new();
    let mut name_image = |path: AssetPath<'static>| {
        let image = Handle::Uuid(Uuid::from_u128(paths.len() as u128), PhantomData);
        paths.insert(image.id(), path.to_string());
        image
    };
    let look = parse(file, Path::new(""), types, &mut name_image).ok()?;
    let paths = &paths;
    LookSerializer { types, paths }.serialize(&look).ok()
}

struct Editor<'a> {
    file: &'a str,
    types: &'a TypeRegistry,
}

impl Editor<'_> {
    /// Returns the file after one more edit of the value at `path`, or `None` if the value is already right. `own` is
    /// the value's text in the file, `meant` its canonical form, and `wanted` the canonical form that it should have.
    fn edit(&self, path: &[&str], texts: [&str; 3], is_built_in: bool) -> Option<String> {
        let [own, meant, wanted] = texts;
        if meant == wanted {
            return None;
        }
        // Replacing the whole file would lose its comments, so at the root return it unchanged, which fails the save.
        let anew = || match path {
            [] => self.file.into(),
            _ => replaced(self.file, own, &beginning(wanted, is_built_in)),
        };
        let [Some(has), Some(means), Some(wants)] = texts.map(entries) else {
            return Some(anew());
        };
        let opening = head(wanted, &wants);
        // One edit for each colour of a long palette would be slow.
        let is_new_list = opening == "["
            && has.len() > LONG_LIST
            && !own.contains('/')
            && !(means.iter().map(|it| it.value)).eq(wants.iter().map(|it| it.value));
        if head(meant, &means) != opening || is_new_list {
            return Some(anew());
        }
        let is_built_in = is_built_in && is_struct(&opening);
        if let Some(gone) = (means.iter().rev()).find(|it| find(&wants, &it.name).is_none()) {
            return Some(find(&has, &gone.name).map_or_else(anew, |it| removed(self.file, it)));
        }

        let mut missing = Vec::new();
        for entry in &wants {
            let meant = find(&means, &entry.name).map_or("", |it| it.value);
            let path = [path, &[&entry.name]].concat();
            match find(&has, &entry.name) {
                _ if meant == entry.value => {}
                None => missing.push(entry),
                Some(own) => {
                    let shorter = is_built_in.then(|| self.without(own, &path, entry.value));
                    let deeper = || self.edit(&path, [own.value, meant, entry.value], is_built_in);
                    if let Some(edited) = shorter.flatten().or_else(deeper) {
                        return Some(edited);
                    }
                }
            }
        }
        let is_flat = missing.iter().all(|it| entries(it.value).is_none());
        let written = |it: &&Entry| format!("{}{}", it.label(), beginning(it.value, is_built_in));
        let new = Vec::from_iter(missing.iter().map(written));
        (!new.is_empty()).then(|| appended(self.file, own, &new, is_flat).unwrap_or_else(anew))
    }

    /// Returns the file without `entry`, if the default is the wanted value and the entry has no comment.
    fn without(&self, entry: &Entry, path: &[&str], wanted: &str) -> Option<String> {
        let shorter = (!has_comment(self.file, entry)).then(|| removed(self.file, entry))?;
        let meant = reread(&shorter, self.types)?;
        let default = (path.iter()).try_fold(&meant[..], |text, name| {
            Some(find(&entries(text)?, name)?.value)
        });
        (default? == wanted).then_some(shorter)
    }
}

fn find<'e, 'a>(entries: &'e [Entry<'a>], name: &str) -> Option<&'e Entry<'a>> {
    entries.iter().find(|it| it.name == name)
}

/// False for a map, and for the quoted name of a game's lighting model: neither holds built-in settings.
fn is_struct(head: &str) -> bool {
    head.chars().all(|it| it.is_alphanumeric() || it == '(')
}

/// Returns the first text for a new value: empty brackets, which later edits fill. A game's own technique is written in
/// full, since no format version fixes its defaults.
fn beginning(wanted: &str, is_built_in: bool) -> String {
    match entries(wanted).map(|it| head(wanted, &it)) {
        Some(head) if head == "[" => "[]".into(),
        Some(head) if is_built_in && is_struct(&head) => {
            format!("{head}{}", ")".repeat(head.matches('(').count()))
        }
        _ => wanted.into(),
    }
}
