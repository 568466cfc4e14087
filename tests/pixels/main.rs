//! Draws through the real GPU pipeline, and compares the pixels with values worked out on
//! the CPU. One binary holds every test, since linking Bevy is slow.

#[path = "../../examples/common/mod.rs"]
mod common;
mod harness;

mod drawing;
#[cfg(feature = "inspector")]
mod inspector;
mod lines;
mod look_files;
mod looks;
mod post;
mod public_models;
mod render_command;
mod shading;
mod texture_filters;
#[cfg(all(feature = "inspector", target_os = "linux"))]
mod windows;
