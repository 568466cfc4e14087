//! The examples, as programs to run.

use std::{
    path::Path,
    process::{Command, Output},
};

use super::Picture;

/// Builds the example, since `cargo test` does so only when no test target is named.
pub fn example(name: &str) -> Command {
    let mut build = Command::new(env!("CARGO"));
    build
        .args(["build", "--example", name])
        .current_dir(env!("CARGO_MANIFEST_DIR"));
    if !cfg!(feature = "inspector") {
        build.arg("--no-default-features");
    }
    if !cfg!(debug_assertions) {
        build.arg("--release");
    }
    let built = build.output().unwrap();
    assert!(built.status.success(), "{}", stderr(&built));
    let test = std::env::current_exe().unwrap();
    Command::new(test.ancestors().nth(2).unwrap().join("examples").join(name))
}

pub fn stderr(output: &Output) -> String {
    String::from_utf8_lossy(&output.stderr).into()
}

/// Runs `render`, which must succeed. `flags` are split at spaces.
#[track_caller]
pub fn render(input: Option<&Path>, flags: &str) -> Picture {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("out.png");
    let mut command = example("render");
    let output = command
        .args(input)
        .args(flags.split_whitespace())
        .arg("--out")
        .arg(&out)
        .output()
        .unwrap();
    assert!(output.status.success(), "{flags}: {}", stderr(&output));
    Picture::open(&out)
}
