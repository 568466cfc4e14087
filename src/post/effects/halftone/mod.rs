use bevy::prelude::*;
use smart_default::SmartDefault;

use crate::{KeySetting, effect::*};

/// Prints the picture as screens of dots. Put it on a camera.
#[derive(Component, Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_stylize::post::halftone"]
pub struct Halftone {
    /// Which inks it prints with. Default `Mono`.
    #[reflect(@KeySetting)]
    pub inks: HalftoneInks,
    /// The distance between dots, in logical pixels. 2 to 64, default 6.
    #[reflect(@2.0..=64.0_f32, @KeySetting)]
    #[default(6.0)]
    pub size: f32,
    /// The angle of the black screen, in degrees; the others keep their distance from it. 0 to 90,
    /// default 45.
    #[reflect(@0.0..=90.0_f32)]
    #[default(45.0)]
    pub angle: f32,
    /// The colour of the black ink. Default black.
    #[default(Color::BLACK)]
    pub black: Color,
    /// The colour between the dots. Default white.
    #[default(Color::WHITE)]
    pub paper: Color,
    /// How much the print replaces the picture. 0 to 1, default 1.
    #[reflect(@0.0..=1.0_f32, @KeySetting)]
    #[default(1.0)]
    pub strength: f32,
    /// What is darker than this stays flat, as a comic's shadows do. 0 to 1, default 0.
    #[reflect(@0.0..=1.0_f32)]
    pub flat_below: f32,
    /// Above 1, pale tones drop out to bare paper and dark ones fill in, as when a photograph is
    /// prepared for print. 0.25 to 4, default 1.
    #[reflect(@0.25..=4.0_f32, @KeySetting)]
    #[default(1.0)]
    pub contrast: f32,
}

/// The inks of [`Halftone`].
#[derive(Reflect, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub enum HalftoneInks {
    /// One screen, whose share of bare paper is the picture's brightness.
    #[default]
    Mono,
    /// Cyan, magenta, yellow and black, each on its own screen.
    Cmyk,
}

#[derive(ShaderType)]
struct HalftoneUniform {
    black: Vec3,
    size: f32,
    paper: Vec3,
    strength: f32,
    /// The cosine and sine of each screen's angle: cyan, magenta, yellow and black.
    cosines: Vec4,
    sines: Vec4,
    flat_below: f32,
    contrast: f32,
}

impl PostEffect for Halftone {
    const ORDER: i32 = 800;

    fn shader() -> ShaderRef {
        "embedded://bevy_stylize/post/effects/halftone/halftone.wgsl".into()
    }

    fn plan(&self, plan: &mut Plan, picture: Texture) -> Texture {
        // The printers' angles, which keep moiré down to a small rosette.
        let angles = (vec4(-30.0, 30.0, -45.0, 0.0) + self.angle).map(f32::to_radians);
        let uniform = HalftoneUniform {
            black: self.black.to_srgba().to_vec3(),
            size: plan.pixels(self.size),
            paper: self.paper.to_srgba().to_vec3(),
            strength: self.strength,
            flat_below: self.flat_below,
            contrast: self.contrast,
            cosines: angles.map(f32::cos),
            sines: angles.map(f32::sin),
        };
        let entry_point = match self.inks {
            HalftoneInks::Mono => "mono",
            HalftoneInks::Cmyk => "cmyk",
        };
        plan.pass(entry_point, &uniform)
            .bindings_from(48)
            .recolor(picture)
    }
}
