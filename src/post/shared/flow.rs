//! The smoothed structure tensor of the scene, which tells strokes which way to run.

use bevy::{prelude::*, render::render_resource::TextureFormat};

use crate::{post::stack::api::*, render::graph::Texture};

const SHADER: &str = "embedded://bevy_stylize/post/shared/tensor.wgsl";

const FORMAT: TextureFormat = TextureFormat::Rgba16Float;

/// The scene's flow field: the local direction of its edges.
pub struct Flow {
    /// The structure tensor, which `flow.wgsl` decodes.
    pub tensor: Texture,
    /// The side of one of its texels, in physical pixels.
    pub step: f32,
}

impl Flow {
    /// Plans the tensor's passes, which all effects share. The field is smooth, so half resolution is enough.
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

/// A separable Gaussian blur, with σ of two texels, of a texture that is downsampled by `step`.
pub fn blur(plan: &mut Plan, texture: Texture, step: u32, format: TextureFormat) -> Texture {
    Vec2::AXES.iter().fold(texture, |texture, axis| {
        plan.pass_of(SHADER, "blur", axis)
            .read(texture)
            .write_reduced(step, format)
    })
}
