//! Tests that keep the file format stable.

use std::{collections::BTreeSet, fs, path::Path};

use bevy::prelude::*;

use super::{read::read, serialize::LookSerializer};
use crate::{look::definition::Look, settings::list};

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures");

/// The fixtures are what version 1 saved. They must never be regenerated.
#[test]
fn every_value_of_every_version_1_file_is_still_read() {
    let (types, paths) = (&Look::default().types(), &default());
    let bare = |line: &str| (line.replace("Some", "").replace("r#", "")).replace(['(', ')'], "");
    let files = fs::read_dir(Path::new(FIXTURES).join("looks-v1")).unwrap();
    let files = Vec::from_iter(files.map(|entry| entry.unwrap().path()));
    assert!(files.len() >= 35);
    for file in files {
        let stored = fs::read_to_string(&file).unwrap();
        let look = read(stored.as_bytes(), &file, types, &mut |_| default()).unwrap();
        let spelled = LookSerializer { types, paths }.serialize(&look).unwrap();
        // A later release may add lines, but it may not lose or change one.
        let mut now = spelled.lines().map(bare);
        for line in stored.lines().filter(|it| it.trim() != "version: 1,") {
            assert!(now.any(|it| it == bare(line)), "{}: {line}", file.display());
        }
    }
}

/// Stored looks leave their defaults out. A new setting adds its line to the fixture; to change a line
/// takes a new format version, and a migration that keeps the old value.
#[test]
fn the_defaults_are_those_of_format_version_2() {
    let mut now = BTreeSet::new();
    for (kind, default) in Look::default().types().iter_with_data::<ReflectDefault>() {
        let names = kind.type_info().type_path_table();
        if names.path().starts_with("bevy_stylize") && kind.type_info().as_struct().is_ok() {
            let rows = list(default.default().as_partial_reflect_mut(), "").into_iter();
            now.extend(rows.map(|(path, it)| format!("{}.{path} = {it}", names.short_path())));
        }
    }
    let held = fs::read_to_string(Path::new(FIXTURES).join("defaults-v2.txt")).unwrap();
    let held = BTreeSet::from_iter(held.lines().map(String::from));
    let changed = Vec::from_iter(now.symmetric_difference(&held).cloned());
    assert!(changed.is_empty(), "only one has:\n{}", changed.join("\n"));
}
