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

const LIMITS: &str = "WGPU_SETTINGS_PRIO";

pub fn is_under_webgl2_limits() -> bool {
    std::env::var(LIMITS).is_ok_and(|limits| limits == "webgl2")
}

/// Bevy keeps a device's limits in a static, so a test with other limits needs its own process.
/// This runs the one test whose name holds `name` in such a process, where it returns false.
pub fn passes_under_webgl2_limits(name: &str) -> bool {
    !is_under_webgl2_limits() && passes_with(name, (LIMITS, "webgl2"))
}

/// The same, for a test that needs the process's logger to itself.
pub fn passes_alone(name: &str) -> bool {
    const ALONE: &str = "BEVY_STYLIZE_TEST_IS_ALONE";
    std::env::var_os(ALONE).is_none() && passes_with(name, (ALONE, "1"))
}

fn passes_with(name: &str, (variable, value): (&str, &str)) -> bool {
    let output = Command::new(std::env::current_exe().unwrap())
        .arg(name)
        .env(variable, value)
        .output()
        .unwrap();
    let report = String::from_utf8_lossy(&output.stdout);
    assert!(
        output.status.success() && report.contains(" 1 passed"),
        "{}: {report}{}",
        output.status,
        stderr(&output)
    );
    true
}
