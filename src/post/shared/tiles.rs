//! Tileable noise textures, drawn once and cached.

use bevy::prelude::*;

use crate::{post::stack::api::*, render::graph::Texture};

const SHADER: &str = "embedded://bevy_stylize/post/shared/tiles.wgsl";

const SIDE: u32 = 512;

/// Returns the texture that the entry point `name` of `tiles.wgsl` draws.
pub fn tile(plan: &mut Plan, name: &'static str) -> Texture {
    plan.pass_of(SHADER, name, &(SIDE as f32))
        .constant()
        .write(UVec2::splat(SIDE), PICTURE_FORMAT)
}
