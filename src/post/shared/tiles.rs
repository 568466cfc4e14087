//! Noise that tiles, drawn once.

use bevy::prelude::*;

use crate::{post::stack::api::*, render::graph::Texture};

const SHADER: &str = "embedded://bevy_stylize/post/shared/tiles.wgsl";

const SIDE: u32 = 512;

/// One of the textures of `tiles.wgsl`.
pub fn tile(plan: &mut Plan, name: &'static str) -> Texture {
    plan.pass_of(SHADER, name, &(SIDE as f32))
        .constant()
        .write(UVec2::splat(SIDE), PICTURE_FORMAT)
}
