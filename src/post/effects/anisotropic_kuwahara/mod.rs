use bevy::prelude::*;
use smart_default::SmartDefault;

use crate::effect::*;

/// Turns the picture into smooth strokes of paint that follow its forms. Put it on a camera.
#[derive(Component, Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_stylize::post::anisotropic_kuwahara"]
pub struct AnisotropicKuwahara {
    /// The size of the strokes, in logical pixels. 1 to 24, default 6.
    #[reflect(@1.0..=24.0_f32)]
    #[default(6.0)]
    pub radius: f32,
    /// How far strokes stretch along edges; at 0 they are round. 0 to 2, default 1.
    #[reflect(@0.0..=2.0_f32)]
    #[default(1.0)]
    pub eccentricity: f32,
    /// How cleanly neighbouring strokes meet; at 0 the filter is a blur. 0 to 16, default 8.
    #[reflect(@0.0..=16.0_f32)]
    #[default(8.0)]
    pub sharpness: f32,
    /// How finely it works. Default `Full`.
    pub resolution: PaintResolution,
}

/// How finely [`AnisotropicKuwahara`] works. Each step down takes a sixteenth of the fetches.
#[derive(Reflect, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub enum PaintResolution {
    /// One sample for each logical pixel, up to a radius of 12.
    #[default]
    Full,
    /// Half as many each way. Edges stay sharp, and the finest details go.
    Half,
    /// A quarter as many each way, for a radius of 12 or more.
    Quarter,
}

/// A larger radius uses larger texels instead, or one pass could trigger a GPU timeout.
const MAX_TEXEL_RADIUS: f32 = 12.0;

#[derive(ShaderType)]
struct AnisotropicUniform {
    radius: f32,
    eccentricity: f32,
    sharpness: f32,
    step: f32,
    flow_step: f32,
}

/// The passes name this shader explicitly, since `Watercolor` plans them too.
const SHADER: &str =
    "embedded://bevy_stylize/post/effects/anisotropic_kuwahara/anisotropic_kuwahara.wgsl";

impl PostEffect for AnisotropicKuwahara {
    const ORDER: i32 = 300;

    fn shader() -> ShaderRef {
        SHADER.into()
    }

    fn resolution(&self, camera: &Camera, _: &GlobalTransform) -> Resolution {
        Resolution::half_if(self.resolution != PaintResolution::Full, camera)
    }

    fn plan(&self, plan: &mut Plan, picture: Texture) -> Texture {
        let flow = Flow::of(plan);
        let step = plan.unit()
            * match self.resolution {
                PaintResolution::Full => 1,
                PaintResolution::Half => 2,
                PaintResolution::Quarter => 4,
            };
        let step = step.max((plan.pixels(self.radius) / MAX_TEXEL_RADIUS).ceil() as u32);
        let uniform = AnisotropicUniform {
            radius: (plan.pixels(self.radius) / step as f32).max(1.0),
            eccentricity: self.eccentricity,
            sharpness: self.sharpness,
            step: step as f32,
            flow_step: flow.step,
        };
        let small = plan.unenlarged(picture, step);
        let source = plan.only_if(
            step > 1 && small.is_none(),
            small.unwrap_or(picture),
            |plan| {
                plan.pass_of(SHADER, "shrink", &uniform)
                    .read(picture)
                    .write_reduced(step, PICTURE_FORMAT)
            },
        );
        let painted = plan
            .pass_of(SHADER, "paint", &uniform)
            .read_all([source, flow.tensor])
            .write_reduced(step, PICTURE_FORMAT);
        plan.only_if(step > 1, painted, |plan| {
            plan.pass_of(SHADER, "enlarge", &uniform)
                .read_all([picture, painted])
                .write_picture()
        })
    }
}
