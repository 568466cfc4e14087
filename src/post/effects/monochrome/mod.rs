use bevy::prelude::*;
use smart_default::SmartDefault;

use crate::{KeySetting, effect::*};

/// Keeps a drawing to one ink. What is in that ink already stays as it is. All else, such as a
/// skybox, fog, or a mesh that is not restyled, is ruled with lines of its tone. Put it on a camera.
#[derive(Component, Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
pub struct Monochrome {
    /// The colour of the lines. Default black.
    #[default(Color::BLACK)]
    #[reflect(@KeySetting)]
    pub ink: Color,
    /// The colour between them. Default white.
    #[default(Color::WHITE)]
    #[reflect(@KeySetting)]
    pub paper: Color,
    /// Scales the amount of ink. 0 to 2, default 1.
    #[reflect(@0.0..=2.0_f32, @KeySetting)]
    #[default(1.0)]
    pub density: f32,
    /// From one line to the next, in logical pixels. 2 to 32, default 4.
    #[reflect(@2.0..=32.0_f32)]
    #[default(4.0)]
    pub spacing: f32,
    /// In degrees from level. -90 to 90, default 0.
    #[reflect(@-90.0..=90.0_f32)]
    pub angle: f32,
    /// At 1 the lines melt into a smooth tone. 0 to 1, default 0.
    #[reflect(@0.0..=1.0_f32)]
    pub softness: f32,
}

#[derive(ShaderType)]
struct MonochromeUniform {
    ink: Vec3,
    density: f32,
    paper: Vec3,
    spacing: f32,
    across: Vec2,
    softness: f32,
}

impl PostEffect for Monochrome {
    const ORDER: i32 = 950;

    fn shader() -> ShaderRef {
        "embedded://bevy_stylize/post/effects/monochrome/monochrome.wgsl".into()
    }

    fn plan(&self, plan: &mut Plan, picture: Texture) -> Texture {
        let uniform = MonochromeUniform {
            ink: self.ink.to_srgba().to_vec3(),
            density: self.density,
            paper: self.paper.to_srgba().to_vec3(),
            spacing: plan.pixels(self.spacing),
            across: Vec2::from_angle(-self.angle.to_radians()).perp(),
            softness: self.softness,
        };
        plan.pass("rule", &uniform)
            .bindings_from(64)
            .recolor(picture)
    }
}
