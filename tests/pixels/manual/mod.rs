//! The manual's links lead somewhere, and its snippets are code that is compiled.

mod snippets;

use std::{
    fs,
    path::{Path, PathBuf},
};

fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

/// What rustfmt cannot change.
fn bare(code: &str) -> String {
    code.replace(|it: char| it.is_whitespace() || ",;".contains(it), "")
}

fn pages() -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let docs = fs::read_dir(root.join("docs")).unwrap();
    (docs.map(|it| it.unwrap().path()))
        .filter(|it| it.is_file())
        .chain(["README.md", "CHANGELOG.md"].map(|it| root.join(it)))
        .collect()
}

#[test]
fn every_snippet_is_compiled() {
    let compiled = [
        "examples/pictures/recipes.rs",
        "examples/game/nature.rs",
        "examples/sprites.rs",
        "tests/pixels/manual/snippets.rs",
    ];
    let code = bare(&compiled.map(read).concat());
    // `scripts/check-package` runs the README's.
    let pages = pages().into_iter().filter(|it| !it.ends_with("README.md"));
    let text = String::from_iter(pages.map(read));
    let blocks = (text.split("```rust\n").skip(1)).filter_map(|it| it.split("```").next());
    let parts = Vec::from_iter(blocks.flat_map(|block| block.split("\n\n")));
    assert!(parts.len() >= 40);
    for part in parts {
        assert!(code.contains(&bare(part)), "{part}");
    }
}

fn anchor(heading: &str) -> String {
    let words = heading.trim_start_matches('#').trim().to_lowercase();
    words
        .replace(|it: char| !it.is_alphanumeric() && !" -_".contains(it), "")
        .replace(' ', "-")
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    for page in &pages() {
        let text = read(page);
        let links = (text.split("](").skip(1)).filter_map(|it| it.split(')').next());
        for link in links.filter(|it| !it.starts_with("http")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() {
                page.clone()
            } else {
                page.parent().unwrap().join(file)
            };
            let has_heading = || {
                read(&target)
                    .lines()
                    .any(|it| it.starts_with('#') && anchor(it) == heading)
            };
            assert!(
                target.exists() && (heading.is_empty() || has_heading()),
                "{link} in {}",
                page.display()
            );
        }
    }
}
