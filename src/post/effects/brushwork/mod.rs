use bevy::prelude::*;
use smart_default::SmartDefault;

use crate::{MarkAnchor, effect::*};

/// Goes over the picture with a bristle brush and thick paint, following its forms. Put it on a
/// camera; after [`AnisotropicKuwahara`](crate::AnisotropicKuwahara) it makes an oil painting.
#[derive(Component, Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_stylize::post::brushwork"]
pub struct Brushwork {
    /// The width of the brush, in logical pixels. 3 to 48, default 10.
    #[reflect(@3.0..=48.0_f32)]
    #[default(10.0)]
    pub size: f32,
    /// How far a stroke's colour strays from the picture's. 0 to 1, default 0.35.
    #[reflect(@0.0..=1.0_f32)]
    #[default(0.35)]
    pub variation: f32,
    /// How thick the paint stands, lit from the top left. 0 to 1, default 0.5.
    #[reflect(@0.0..=1.0_f32)]
    #[default(0.5)]
    pub relief: f32,
    /// How freely strokes cross the edges of things. 0 to 1, default 0.35.
    #[reflect(@0.0..=1.0_f32)]
    #[default(0.35)]
    pub looseness: f32,
    /// Where the strokes stay while the picture moves. Default `Screen`.
    pub anchor: MarkAnchor,
}

/// A stroke is a strip of four quads.
const VERTICES: u32 = 10;

#[derive(ShaderType)]
struct BrushworkUniform {
    grid: Scatter,
    size: f32,
    variation: f32,
    relief: f32,
    looseness: f32,
    flow_step: f32,
    scale_factor: f32,
    noise_step: f32,
}

impl PostEffect for Brushwork {
    const ORDER: i32 = 400;
    const TAKES_POSITION_ONLY: bool = true;

    fn shader() -> ShaderRef {
        "embedded://bevy_stylize/post/effects/brushwork/brushwork.wgsl".into()
    }

    fn anchor(&self) -> MarkAnchor {
        self.anchor
    }

    fn plan(&self, plan: &mut Plan, picture: Texture) -> Texture {
        let (flow, clouds, size) = (Flow::of(plan), tile(plan, "clouds"), plan.pixels(self.size));
        let surfaces = Surfaces::of(plan, self.anchor);
        let uniform = BrushworkUniform {
            grid: Scatter::new(plan, size * 1.7),
            size,
            variation: self.variation,
            relief: self.relief,
            looseness: self.looseness,
            flow_step: flow.step,
            scale_factor: plan.pixels(1.0),
            noise_step: surfaces.map_or(0.0, |it| it.noise_step() as f32),
        };
        let (marks, anchors) = match surfaces {
            Some(surfaces) => {
                let (marks, list) = uniform.grid.on_surfaces(plan, surfaces, VERTICES);
                let noise = surfaces.soft_noise(plan, 20.0 * self.size);
                (marks, vec![list, noise])
            }
            None => (uniform.grid.on_screen(VERTICES), Vec::new()),
        };
        let inputs = [picture, flow.tensor, clouds].into_iter().chain(anchors);
        let pass = plan.pass("stroke", &uniform).read_all(inputs);
        let strokes = pass.marks(marks).write_picture();
        plan.pass("lay", &uniform)
            .read_all([picture, strokes])
            .write_picture()
    }
}
