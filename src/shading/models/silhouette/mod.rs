use bevy::prelude::*;
use smart_default::SmartDefault;

use crate::model::*;

/// The unlit base colour, with ink where the surface turns away from the viewer.
///
/// The ink is wide on gentle curves and thin on tight ones, like a brush line. A flat face
/// is inked all at once, unless it is level, so this suits rounded models.
#[derive(Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub struct Silhouette {
    /// The angle between normal and view from which the surface is inked, in degrees.
    /// 0 to 90, default 75.
    #[reflect(@0.0..=90.0_f32)]
    #[default(75.0)]
    pub angle: f32,
    /// The ink's colour; its alpha is how much it covers. Default black.
    #[default(Color::BLACK)]
    pub ink: Color,
}

impl LightingModel for Silhouette {
    fn shader() -> ShaderRef {
        "embedded://bevy_stylize/shading/models/silhouette/silhouette.wgsl".into()
    }

    fn inputs(&self, _: f32) -> ModelInputs {
        ModelInputs::new([
            self.ink.to_linear().to_vec4(),
            Vec4::splat(self.angle.to_radians().cos()),
        ])
    }
}
