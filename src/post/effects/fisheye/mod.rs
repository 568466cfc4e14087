use bevy::prelude::*;
use smart_default::SmartDefault;

use crate::effect::*;

/// Bends the picture as a very wide lens does. Put it on a camera, with a wide field of view.
#[derive(Component, Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_stylize::post::fisheye"]
pub struct Fisheye {
    /// How much the middle bulges; 0 is flat. 0 to 1, default 0.75.
    #[reflect(@0.0..=1.0_f32)]
    #[default(0.75)]
    pub strength: f32,
    /// At 1 the corners stay in place. Above, the picture is cropped; below, its bent border shows.
    /// 0.25 to 4, default 1.
    #[reflect(@0.25..=4.0_f32)]
    #[default(1.0)]
    pub zoom: f32,
    /// The colour beyond the border. Default black.
    #[default(Color::BLACK)]
    pub border: Color,
}

/// The angle of the corners at full strength, in radians.
const WIDEST: f32 = 1.35;

#[derive(ShaderType)]
struct FisheyeUniform {
    border: Vec4,
    size: Vec2,
    angle: f32,
    zoom: f32,
}

impl PostEffect for Fisheye {
    const ORDER: i32 = 100;
    const TAKES_POSITION_ONLY: bool = true;
    const BENDS: bool = true;

    fn shader() -> ShaderRef {
        "embedded://bevy_stylize/post/effects/fisheye/fisheye.wgsl".into()
    }

    fn plan(&self, plan: &mut Plan, picture: Texture) -> Texture {
        let uniform = FisheyeUniform {
            border: self.border.to_srgba().to_vec4(),
            size: plan.size().as_vec2(),
            angle: self.strength * WIDEST,
            zoom: self.zoom,
        };
        plan.pass("bend", &uniform).read(picture).write_picture()
    }
}
