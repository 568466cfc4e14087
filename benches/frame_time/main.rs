//! Frame times, as ratios within one run.
//!
//! `cargo bench --profile dev [-- GROUP...]` runs all groups, or the named ones. The binary needs no
//! other file, so it can be taken to another machine and run there as `frame_time GROUP...`.

mod anchoring;
#[path = "../../examples/common/mod.rs"]
mod common;
mod direct_kuwahara;
mod direct_sobel;
mod effects;
mod line_geometry;
mod lines;
mod looks;
mod obj;
mod race;
mod scale;
mod shading;
mod software;
mod worlds;

use std::process::ExitCode;

use common::Fallible;

const GROUPS: &[(&str, fn() -> Fallible)] = &[
    ("report", looks::report),
    ("looks", looks::run),
    ("counts", looks::counts),
    ("passes", looks::passes),
    ("crowd", looks::crowd),
    ("shading", shading::run),
    ("hull", lines::hull),
    ("highlight", lines::highlight),
    ("edges", lines::edges),
    ("line-geometry", line_geometry::run),
    ("effects", effects::each),
    ("anchoring", anchoring::run),
    ("kuwahara", effects::kuwahara),
    ("pixelate", effects::pixelate),
    ("worlds", worlds::run),
    ("scale", scale::run),
    ("obj", obj::run),
    ("software", software::run),
    ("svg", software::svg),
];

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if let [flag, path] = &arguments[..]
        && flag == obj::CHILD_FLAG
    {
        return common::exit_code(obj::load_and_report(path));
    }
    let names: Vec<_> = GROUPS.iter().map(|(name, _)| *name).collect();
    // `cargo test --all-targets` runs benchmarks too, with neither this flag nor a group.
    if !(arguments.iter()).any(|it| it == "--bench" || names.contains(&it.as_str())) {
        println!("Name a group to run: {}", names.join(", "));
        return ExitCode::SUCCESS;
    }
    let wanted: Vec<_> = arguments
        .iter()
        .filter(|argument| !argument.starts_with('-'))
        .collect();
    if let Some(unknown) = wanted.iter().find(|name| !names.contains(&name.as_str())) {
        return common::exit_code(Err(format!(
            "unknown group `{unknown}`; the groups are {}",
            names.join(", ")
        )));
    }
    let mut groups = GROUPS
        .iter()
        .filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|wanted| wanted == name));
    common::exit_code(groups.try_for_each(|(_, run)| run()))
}
