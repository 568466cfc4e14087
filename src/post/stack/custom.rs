//! A simpler trait for an effect that has one fullscreen pass.

use bevy::{
    ecs::component::Mutable,
    prelude::*,
    render::render_resource::{ShaderType, encase::internal::WriteInto},
    shader::ShaderRef,
};

use super::{effect::PostEffect, plan::Plan};
use crate::render::graph::Texture;

/// A [`PostEffect`] with one pass, after the built-in effects. Its shader's entry point is
/// `fragment`, with the uniform at binding 0 and the picture at binding 1.
pub trait CustomEffect: Component<Mutability = Mutable> + Reflect + Clone {
    /// The uniform at binding 0. For WebGL2, make its size a multiple of 16 bytes.
    type Uniform: ShaderType + WriteInto;

    /// The shader.
    fn fragment_shader() -> ShaderRef;

    /// This frame's uniform. `scale_factor` is the camera's physical pixels per logical pixel.
    fn uniform(&self, scale_factor: f32) -> Self::Uniform;
}

impl<E: CustomEffect> PostEffect for E {
    fn shader() -> ShaderRef {
        E::fragment_shader()
    }

    fn plan(&self, plan: &mut Plan, picture: Texture) -> Texture {
        let uniform = self.uniform(plan.pixels(1.0));
        plan.pass("fragment", &uniform)
            .read(picture)
            .write_picture()
    }
}
