//! The smoothed structure tensor of the scene, which tells strokes which way to run.

use bevy::{prelude::*, render::render_resource::TextureFormat};

use crate::{post::stack::api::*, render::graph::Texture};

const SHADER: &str = "embedded://bevy_stylize/post/shared/tensor.wgsl";

const FORMAT: TextureFormat = TextureFormat::Rgba16Float;

/// Which way the picture runs.
pub struct Flow {
    /// As `flow.wgsl` reads it.
    pub tensor: Texture,
    /// The side of one of its texels, in physical pixels.
    pub step: f32,
}

impl Flow {
    /// Every effect gets the same one. It is smooth, so half the resolution is enough.
    pub fn of(plan: &mut Plan) -> Self {
        let (scene, unit) = (plan.scene, plan.unit());
        let step = 2 * unit;
        let rough = plan
            .pass_of(SHADER, "measure", &Vec2::splat(unit as f32))
            .read(scene)
            .write_reduced(step, FORMAT);
        Self {
            tensor: blur(plan, rough, step, FORMAT),
            step: step as f32,
        }
    }
}

/// Blurs a texture that is reduced by `step`, with a deviation of two texels.
pub fn blur(plan: &mut Plan, texture: Texture, step: u32, format: TextureFormat) -> Texture {
    Vec2::AXES.iter().fold(texture, |texture, axis| {
        plan.pass_of(SHADER, "blur", axis)
            .read(texture)
            .write_reduced(step, format)
    })
}
