use bevy::prelude::*;
use smart_default::SmartDefault;

use crate::{KeySetting, effect::*};

/// Recolours the finished picture: a faded print, a sepia, a duotone. Put it on a camera. At its
/// defaults it changes nothing.
///
/// Bevy's `ColorGrading` comes before the effects, and so misses their ink and paint.
#[derive(Component, Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
pub struct ColorGrade {
    /// What black becomes. Default black.
    #[default(Color::BLACK)]
    #[reflect(@KeySetting)]
    pub lift: Color,
    /// Above 1, the middle tones are lighter. 0.2 to 5, default 1.
    #[reflect(@0.2..=5.0_f32, @KeySetting)]
    #[default(1.0)]
    pub gamma: f32,
    /// What white becomes. It may be brighter than white. Default white.
    #[default(Color::WHITE)]
    #[reflect(@KeySetting)]
    pub gain: Color,
    /// At 0 the picture is grey. 0 to 3, default 1.
    #[reflect(@0.0..=3.0_f32, @KeySetting)]
    #[default(1.0)]
    pub saturation: f32,
    /// The colours that the tones take, evenly spaced from dark to light, at most 32. Alpha is how
    /// much one covers. Default none.
    pub gradient: Vec<Color>,
    /// How much the gradient replaces the picture's own colours. 0 to 1, default 1.
    #[reflect(@0.0..=1.0_f32)]
    #[default(1.0)]
    pub gradient_strength: f32,
}

const MAX_STOPS: usize = 32;

#[derive(ShaderType)]
struct GradeUniform {
    lift: Vec3,
    gamma: f32,
    gain: Vec3,
    saturation: f32,
    /// Premultiplied by each stop's opacity.
    stops: [Vec4; MAX_STOPS],
    last_stop: u32,
}

impl PostEffect for ColorGrade {
    const ORDER: i32 = 1000;

    fn shader() -> ShaderRef {
        "embedded://bevy_stylize/post/effects/color_grade/color_grade.wgsl".into()
    }

    fn resolution(&self, _: &Camera, _: &GlobalTransform) -> Resolution {
        Resolution::Any
    }

    fn plan(&self, plan: &mut Plan, picture: Texture) -> Texture {
        let count = self.gradient.len();
        if count > MAX_STOPS {
            warn_once!("ColorGrade::gradient has {count} colours; using the first {MAX_STOPS}");
        }
        let stop = |index| {
            let color = self.gradient.get(index).unwrap_or(&Color::NONE).to_srgba();
            color.to_vec3().extend(1.0) * color.alpha * self.gradient_strength
        };
        let uniform = GradeUniform {
            lift: self.lift.to_srgba().to_vec3(),
            gamma: self.gamma,
            gain: self.gain.to_srgba().to_vec3(),
            saturation: self.saturation,
            stops: core::array::from_fn(stop),
            last_stop: count.clamp(1, MAX_STOPS) as u32 - 1,
        };
        plan.pass("grade", &uniform)
            .bindings_from(80)
            .recolor(picture)
    }
}
