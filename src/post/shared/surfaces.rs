//! What the picture shows at each place, and noise that stays there.

use bevy::{
    prelude::*,
    render::render_resource::{ShaderType, TextureFormat},
};

use super::flow::blur;
use crate::{
    post::stack::api::*,
    render::{
        anchor::{MarkAnchor, rest_step},
        camera_needs::Layer,
        graph::Texture,
    },
};

const SHADER: &str = "embedded://bevy_stylize/post/shared/surfaces.wgsl";

const NOISE_FORMAT: TextureFormat = TextureFormat::Rgba16Float;

/// Which point of which mesh each pixel shows, for marks that stay on surfaces.
#[derive(Clone, Copy)]
pub struct Surfaces {
    /// As `rest.wgsl` reads them.
    pub positions: Texture,
    /// The side of one of their texels, in physical pixels.
    pub step: u32,
    /// A 2D camera has none.
    depth: Option<Texture>,
}

#[derive(ShaderType)]
struct SurfacesUniform {
    view: CameraUniform,
    step: f32,
    size: f32,
    reach: i32,
    seed: u32,
}

impl SurfacesUniform {
    fn new(plan: &Plan, step: u32, (size, reach, seed): (f32, f32, u32)) -> Self {
        let reach = if plan.is_2d() { 0.0 } else { reach };
        Self {
            view: plan.camera().0,
            step: step as f32,
            size: plan.pixels(size),
            reach: (reach / step as f32).ceil() as i32,
            seed,
        }
    }
}

impl Surfaces {
    /// `None` if marks are to stay on the screen, or a 3D camera has no depth yet.
    pub fn of(plan: &mut Plan, anchor: MarkAnchor) -> Option<Self> {
        if anchor != MarkAnchor::Surface {
            return None;
        }
        let step = rest_step(plan.pixels(1.0));
        let whole = (step, TextureFormat::Rgba32Uint);
        let (positions, depth) = match plan.is_2d() {
            true => {
                let uniform = SurfacesUniform::new(plan, step, default());
                let plane = plan.pass_of(SHADER, "plane", &uniform);
                (plane.write_reduced(step, whole.1), None)
            }
            false => (plan.layer(Layer::Anchors)?, Some(plan.camera_depth()?)),
        };
        let mut surfaces = Self {
            positions,
            step,
            depth,
        };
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
        let output = (self.noise_step(), NOISE_FORMAT);
        self.pass(plan, ("noise", origins), (size, reach, seed), output)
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
        noise: (f32, f32, u32),
        (step, format): (u32, TextureFormat),
    ) -> Texture {
        let uniform = SurfacesUniform::new(plan, self.step, noise);
        plan.pass_of(SHADER, entry_point, &uniform)
            .read_all([self.positions, self.depth.unwrap_or(input), input])
            .write_reduced(step, format)
    }
}
