use bevy::prelude::*;
use smart_default::SmartDefault;

use crate::{KeySetting, effect::*};

/// Draws the picture in ink, from fine pen lines to heavy brush blacks. Put it on a camera.
/// It finds its lines in the scene as it was before any other filter, whose grain would draw lines
/// too.
#[derive(Component, Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_stylize::post::ink"]
pub struct Ink {
    /// The scale of the lines, σ, in logical pixels; they come out about twice as wide. 0.5 to 6,
    /// default 0.8.
    #[reflect(@0.5..=6.0_f32, @KeySetting)]
    #[default(0.8)]
    pub width: f32,
    /// How strongly edges draw, τ. Higher finds fainter ones. 0 to 100, default 40.
    #[reflect(@0.0..=100.0_f32, @KeySetting)]
    #[default(40.0)]
    pub detail: f32,
    /// Whatever is darker than this lightness, ε, fills with ink. 0 to 1, default 0.2.
    #[reflect(@0.0..=1.0_f32, @KeySetting)]
    #[default(0.2)]
    pub blacks: f32,
    /// How abruptly ink begins, φ. Low values give grey washes. 0.5 to 100, default 30.
    #[reflect(@0.5..=100.0_f32)]
    #[default(30.0)]
    pub hardness: f32,
    /// How far lines are drawn out along the forms, in logical pixels. 0 to 24, default 6.
    #[reflect(@0.0..=24.0_f32)]
    #[default(6.0)]
    pub smoothing: f32,
    /// The ink's colour; its alpha is how much it covers. Default black.
    #[default(Color::BLACK)]
    #[reflect(@KeySetting)]
    pub color: Color,
    /// Draws over the picture instead of white. Default false.
    pub over_picture: bool,
}

/// Lengths are in texels of the passes that find the lines, each `step` pixels wide.
#[derive(ShaderType)]
struct InkUniform {
    color: Vec4,
    sigma: f32,
    tau: f32,
    epsilon: f32,
    phi: f32,
    smoothing: f32,
    step: f32,
    flow_step: f32,
    over_picture: u32,
}

impl PostEffect for Ink {
    const ORDER: i32 = 900;
    const TAKES_POSITION_ONLY: bool = true;

    fn shader() -> ShaderRef {
        "embedded://bevy_stylize/post/effects/ink/ink.wgsl".into()
    }

    fn plan(&self, plan: &mut Plan, picture: Texture) -> Texture {
        let (flow, scene, step) = (Flow::of(plan), plan.scene, plan.unit());
        let texels = |logical| plan.pixels(logical) / step as f32;
        let uniform = InkUniform {
            color: self.color.to_srgba().to_vec4(),
            sigma: texels(self.width),
            tau: self.detail,
            epsilon: self.blacks,
            phi: self.hardness,
            smoothing: texels(self.smoothing),
            step: step as f32,
            flow_step: flow.step,
            over_picture: self.over_picture.into(),
        };
        let mut response = scene;
        for pass in ["sharpen", "follow"] {
            let pass = plan.pass(pass, &uniform).read_all([response, flow.tensor]);
            response = pass.write_reduced(step, TextureFormat::R16Float);
        }
        plan.pass("draw", &uniform)
            .read_all([response, picture])
            .write_picture()
    }
}
