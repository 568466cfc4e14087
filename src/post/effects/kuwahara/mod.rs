use bevy::prelude::*;
use smart_default::SmartDefault;

use crate::effect::*;

/// Turns the picture into flat dabs of paint, keeping its edges sharp. Put it on a camera.
#[derive(Component, Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_stylize::post::kuwahara"]
pub struct Kuwahara {
    /// The size of the dabs, in logical pixels. 1 to 32, default 4.
    #[reflect(@1..=32_u32)]
    #[default(4)]
    pub radius: u32,
}

/// Beyond this, a box's sum of squares would not fit in 32 bits.
const MAX_PHYSICAL_RADIUS: u32 = 127;

impl PostEffect for Kuwahara {
    const ORDER: i32 = 200;
    const TAKES_POSITION_ONLY: bool = true;

    fn shader() -> ShaderRef {
        "embedded://bevy_stylize/post/effects/kuwahara/kuwahara.wgsl".into()
    }

    fn plan(&self, plan: &mut Plan, picture: Texture) -> Texture {
        let radius = plan.whole_pixels(self.radius, MAX_PHYSICAL_RADIUS);
        // Boxes hang over the border, so there are more of them than pixels.
        let size = plan.size();
        let rows = plan
            .pass("sum_rows", &radius)
            .read(picture)
            .write(size + UVec2::X * radius, TextureFormat::Rgba32Uint);
        let boxes = plan
            .pass("sum_boxes", &radius)
            .read_all([picture, rows])
            .write(size + radius, TextureFormat::Rg32Uint);
        plan.pass("choose", &radius)
            .read_all([picture, boxes])
            .write_picture()
    }
}
