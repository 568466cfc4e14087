use bevy::prelude::*;
use smart_default::SmartDefault;

use crate::effect::*;

/// Draws the edges that the picture's colours have, on white. Put it on a camera.
#[derive(Component, Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_stylize::post::sobel"]
pub struct Sobel {
    /// Finds edges in brightness alone, which gives lines of one colour. Otherwise each
    /// channel has its own. Default false.
    pub luma_only: bool,
    /// Edges weaker than this are dropped; a step from black to white is 4. 0 to 4, default 0.
    #[reflect(@0.0..=4.0_f32)]
    pub threshold: f32,
    /// Draws over the picture instead of white. Default false.
    pub over_picture: bool,
    /// The colour of the strongest edges; its alpha is how much they cover. Default black.
    #[default(Color::BLACK)]
    pub ink: Color,
}

#[derive(ShaderType)]
struct SobelUniform {
    ink: Vec4,
    threshold: f32,
    reach: u32,
    luma_only: u32,
    over_picture: u32,
}

impl PostEffect for Sobel {
    const ORDER: i32 = 500;
    const TAKES_POSITION_ONLY: bool = true;

    fn shader() -> ShaderRef {
        "embedded://bevy_stylize/post/effects/sobel/sobel.wgsl".into()
    }

    fn plan(&self, plan: &mut Plan, picture: Texture) -> Texture {
        let uniform = SobelUniform {
            ink: self.ink.to_srgba().to_vec4(),
            threshold: self.threshold,
            reach: plan.whole_pixels(1, u32::MAX),
            luma_only: self.luma_only.into(),
            over_picture: self.over_picture.into(),
        };
        plan.pass("edges", &uniform).read(picture).write_picture()
    }
}
