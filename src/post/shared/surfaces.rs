//! The object-space position under each pixel, and noise that is fixed to surfaces.

use bevy::render::render_resource::{ShaderType, TextureFormat};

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
    /// Rest-pose positions in object space, which `rest.wgsl` decodes.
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
    fn new(plan: &Plan, step: u32) -> Self {
        Self {
            view: plan.camera().0,
            step: step as f32,
            size: 0.0,
            reach: 0,
            seed: 0,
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
        let (uniform, format) = (SurfacesUniform::new(plan, step), TextureFormat::Rgba32Uint);
        let (mut positions, depth) = match plan.is_2d() {
            true => {
                let plane = plan.pass_of(SHADER, "plane", &uniform);
                (plane.write_reduced(step, format), None)
            }
            false => (plan.layer(Layer::Anchors)?, Some(plan.camera_depth()?)),
        };
        let origins = plan.is_bent().then(|| ("bend", plan.camera().1));
        let mask = plan.unfiltered.map(|mask| ("uncover", mask));
        for (entry_point, input) in origins.into_iter().chain(mask) {
            positions = plan
                .pass_of(SHADER, entry_point, &uniform)
                .read_all([positions, depth.unwrap_or(input), input])
                .write_reduced(step, format);
        }
        Some(Self {
            positions,
            step,
            depth,
        })
    }

    /// The side of a texel of noise, in physical pixels.
    pub fn noise_step(&self) -> u32 {
        2 * self.step
    }

    /// Plans noise like the `clouds` tile but fixed to surfaces, with features of about `size` logical pixels. Within
    /// `reach` physical pixels of a silhouette, the noise is that of the object in front.
    pub fn noise(&self, plan: &mut Plan, size: f32, reach: f32, seed: u32) -> Texture {
        let (_, origins) = plan.camera();
        let reach = if plan.is_2d() { 0.0 } else { reach };
        let uniform = SurfacesUniform {
            size: plan.pixels(size),
            reach: (reach / self.step as f32).ceil() as i32,
            seed,
            ..SurfacesUniform::new(plan, self.step)
        };
        plan.pass_of(SHADER, "noise", &uniform)
            .read_all([self.positions, self.depth.unwrap_or(origins), origins])
            .write_reduced(self.noise_step(), NOISE_FORMAT)
    }

    /// Like `noise`, but blurred so that there is no seam between objects.
    pub fn soft_noise(&self, plan: &mut Plan, size: f32) -> Texture {
        let noise = self.noise(plan, size, 0.0, 0);
        blur(plan, noise, self.noise_step(), NOISE_FORMAT)
    }
}
