use bevy::{prelude::*, reflect::serde::ReflectDeserializeWithRegistry};
use smart_default::SmartDefault;

use crate::{KeySetting, model::*, settings::migrate::changed_since_version_1};

/// Technical illustration: form is shown by hue, from cool in the shade to warm in the
/// light, so that no part is too dark to read. The colours mix as sRGB values.
#[derive(Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Default, Clone, Debug, PartialEq, DeserializeWithRegistry)]
pub struct Gooch {
    /// The tone of the side that faces away from the light. Default sRGB (0, 0, 0.8).
    #[default(Color::srgb(0.0, 0.0, 0.8))]
    #[reflect(@KeySetting)]
    pub cool: Color,
    /// The tone of the side that faces the light. Default sRGB (0.4, 0.4, 0).
    #[default(Color::srgb(0.4, 0.4, 0.0))]
    #[reflect(@KeySetting)]
    pub warm: Color,
    /// Alpha in the paper: how much base colour is added to the cool tone. 0 to 1, default 0.25.
    #[reflect(@0.0..=1.0_f32)]
    #[default(0.25)]
    pub cool_base: f32,
    /// Beta in the paper: how much base colour is added to the warm tone. 0 to 1, default 0.5.
    #[reflect(@0.0..=1.0_f32)]
    #[default(0.5)]
    pub warm_base: f32,
    /// The strength of the white highlight. 0 to 1, default 0.6.
    #[reflect(@0.0..=1.0_f32, @KeySetting)]
    #[default(0.6)]
    pub highlight: f32,
    /// Higher gives a smaller highlight. 1 to 512, default 48.
    #[reflect(@1.0..=512.0_f32)]
    #[default(48.0)]
    pub shininess: f32,
    /// Whether a sun's cast shadows cool the surface. Default false.
    pub shadows: bool,
    /// The most that one sun can give; 1 is full brightness. 0.01 to 100, default 1.
    #[reflect(@0.01..=100.0_f32)]
    #[default(1.0)]
    pub light_limit: f32,
    /// The share of the tones that stays when there is no sun or too little ambient light. At 0, night
    /// and caves are dark. 0 to 1, default 0.
    #[reflect(@0.0..=1.0_f32)]
    pub shade_floor: f32,
}

changed_since_version_1!(Gooch);

impl LightingModel for Gooch {
    fn shader() -> ShaderRef {
        "embedded://bevy_stylize/shading/models/gooch/gooch.wgsl".into()
    }

    fn inputs(&self, _: f32) -> ModelInputs {
        ModelInputs::new([
            self.cool.to_srgba().to_vec3().extend(self.cool_base),
            self.warm.to_srgba().to_vec3().extend(self.warm_base),
            vec4(
                self.highlight,
                self.shininess,
                self.light_limit,
                self.shade_floor,
            ),
        ])
        .with_def("NO_SHADOWS", !self.shadows)
    }
}
