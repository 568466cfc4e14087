use bevy::{prelude::*, render::render_resource::ShaderType};

use super::{
    PostEffect,
    plan::{Plan, Texture},
};
use crate::params::NonExhaustive;

/// Bends the picture as a very wide lens does. Put it on a camera, with a wide field of view.
#[derive(Component, Reflect, Clone, Debug, PartialEq)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
pub struct Fisheye {
    /// How much the middle bulges; 0 is flat. 0 to 1, default 0.75.
    #[reflect(@0.0..=1.0_f32)]
    pub strength: f32,
    /// At 1 the corners stay in place. Above, the picture is cropped; below, its bent border shows.
    /// 0.25 to 4, default 1.
    #[reflect(@0.25..=4.0_f32)]
    pub zoom: f32,
    /// The colour beyond the border. Default black.
    pub border: Color,
    #[doc(hidden)]
    #[reflect(ignore, clone)]
    pub _non_exhaustive: NonExhaustive,
}

impl Default for Fisheye {
    fn default() -> Self {
        Self {
            strength: 0.75,
            zoom: 1.0,
            border: Color::BLACK,
            _non_exhaustive: default(),
        }
    }
}

/// The angle of the corners at full strength, in radians.
const WIDEST: f32 = 1.35;

/// As `lens.wgsl` declares it.
#[derive(ShaderType, Clone, Copy)]
pub(super) struct Lens {
    viewport: Vec4,
    angle: f32,
    zoom: f32,
}

impl Lens {
    pub fn flat(viewport: URect) -> Self {
        let (origin, size) = (viewport.min.as_vec2(), viewport.size().as_vec2());
        Self {
            viewport: vec4(origin.x, origin.y, size.x, size.y),
            angle: 0.0,
            zoom: 1.0,
        }
    }
}

#[derive(ShaderType)]
struct FisheyeUniform {
    bend: Lens,
    border: Vec4,
}

impl PostEffect for Fisheye {
    fn plan(&self, plan: &mut Plan, picture: Texture) -> Texture {
        plan.lens.angle = self.strength * WIDEST;
        plan.lens.zoom = self.zoom;
        let uniform = FisheyeUniform {
            bend: plan.lens,
            border: self.border.to_srgba().to_vec4(),
        };
        (plan.pass("fisheye", "bend", &uniform).read(picture)).write_picture()
    }
}
