//! What the picture shows at each place, and noise that stays there.

use bevy::{
    prelude::*,
    render::render_resource::{ShaderType, TextureFormat},
};

use super::flow::blur;
use crate::{
    post::stack::{CameraUniform, Plan, Texture},
    render::{
        anchor::{MarkAnchor, rest_step},
        camera_needs::REST_POSITIONS,
    },
};

const SHADER: &str = "embedded://bevy_stylize/post/shared/surfaces.wgsl";

const NOISE_FORMAT: TextureFormat = TextureFormat::Rgba16Float;

#[derive(Clone, Copy)]
pub struct Surfaces {
    /// As `rest.wgsl` reads them.
    pub positions: Texture,
    /// The side of one of their texels, in physical pixels.
    pub step: u32,
    depth: Texture,
}

#[derive(ShaderType)]
struct SurfacesUniform {
    view: CameraUniform,
    step: f32,
    size: f32,
    reach: i32,
    seed: u32,
}

impl Surfaces {
    /// `None` if marks are to stay on the screen, or the camera has no depth.
    pub fn of(plan: &mut Plan, anchor: MarkAnchor) -> Option<Self> {
        let positions = plan.layer(REST_POSITIONS);
        let mut surfaces = Self {
            positions: positions.filter(|_| anchor == MarkAnchor::Surface)?,
            step: rest_step(plan.pixels(1.0)),
            depth: plan.camera_depth()?,
        };
        let whole = (surfaces.step, TextureFormat::Rgba32Uint);
        let origins = plan.is_bent().then(|| ("bend", plan.camera().1));
        let mask = plan.unfiltered.map(|mask| ("uncover", mask));
        for pass in origins.into_iter().chain(mask) {
            surfaces.positions = surfaces.pass(plan, pass, default(), whole);
        }
        Some(surfaces)
    }

    /// The side of a texel of noise, in physical pixels.
    pub fn noise_step(&self) -> u32 {
        2 * self.step
    }

    /// Like the tile `clouds`, with features of about `size` logical pixels. Within `reach` physical
    /// pixels of an outline, it is that of the shape in front.
    pub fn noise(&self, plan: &mut Plan, size: f32, reach: f32, seed: u32) -> Texture {
        let origins = plan.camera().1;
        self.pass(
            plan,
            ("noise", origins),
            (size, reach, seed),
            (self.noise_step(), NOISE_FORMAT),
        )
    }

    /// The same, with no seam between objects.
    pub fn soft_noise(&self, plan: &mut Plan, size: f32) -> Texture {
        let noise = self.noise(plan, size, 0.0, 0);
        blur(plan, noise, self.noise_step(), NOISE_FORMAT)
    }

    fn pass(
        &self,
        plan: &mut Plan,
        (entry_point, input): (&'static str, Texture),
        (size, reach, seed): (f32, f32, u32),
        (step, format): (u32, TextureFormat),
    ) -> Texture {
        let uniform = SurfacesUniform {
            view: plan.camera().0,
            step: self.step as f32,
            size: plan.pixels(size),
            reach: (reach / self.step as f32).ceil() as i32,
            seed,
        };
        (plan
            .pass_of(SHADER, entry_point, &uniform)
            .read(self.positions))
        .read(self.depth)
        .read(input)
        .write_reduced(step, format)
    }
}
