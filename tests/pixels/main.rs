//! Draws through the real GPU pipeline, and compares the pixels with values worked out on
//! the CPU. One binary holds every test, since linking Bevy is slow.

#[path = "../../examples/common/mod.rs"]
mod common;
mod harness;
#[path = "../new_game/check.rs"]
#[allow(
    dead_code,
    reason = "scripts/check-package runs it; here it is only linted"
)]
mod new_game;

#[path = "../web/cases.rs"]
#[allow(dead_code, reason = "scripts/test-web uses the rest")]
mod web_cases;

mod busy_pool;
mod characters;
mod churn;
mod compatibility;
mod devices;
mod drawing;
mod extending;
mod inspector;
mod light;
mod line_art;
mod lines;
mod links;
mod look_fades;
mod look_files;
mod look_regions;
mod looks;
mod manual;
mod migration;
mod obj;
mod post;
mod public_models;
mod render_command;
mod shading;
mod sliders;
mod software;
mod texture_filters;
mod warming;
#[cfg(target_os = "linux")]
mod windows;
mod world;
