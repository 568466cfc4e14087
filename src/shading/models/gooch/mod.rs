use bevy::{
    pbr::ExtendedMaterial,
    prelude::*,
    render::render_resource::{AsBindGroup, ShaderType},
    shader::load_shader_library,
};

use crate::{shading::restyle::material_extension};

/// [`Gooch`] as an ordinary Bevy material.
pub type GoochMaterial = ExtendedMaterial<StandardMaterial, Gooch>;

/// Technical illustration: form is shown by hue, from cool in the shade to warm in the
/// light, so that no part is too dark to read. The colours mix as sRGB values.
#[derive(Asset, AsBindGroup, Reflect, Clone, Debug, PartialEq)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[uniform(600, GoochUniform)]
pub struct Gooch {
    /// The tone of the side that faces away from the light. Default sRGB (0, 0, 0.8).
    pub cool: Color,
    /// The tone of the side that faces the light. Default sRGB (0.4, 0.4, 0).
    pub warm: Color,
    /// Alpha in the paper: how much base colour is added to the cool tone. 0 to 1, default 0.25.
    #[reflect(@0.0..=1.0_f32)]
    pub cool_base: f32,
    /// Beta in the paper: how much base colour is added to the warm tone. 0 to 1, default 0.5.
    #[reflect(@0.0..=1.0_f32)]
    pub warm_base: f32,
    /// The strength of the white highlight. 0 to 1, default 0.6.
    #[reflect(@0.0..=1.0_f32)]
    pub highlight: f32,
    /// Higher gives a smaller highlight. 1 to 512, default 48.
    #[reflect(@1.0..=512.0_f32)]
    pub shininess: f32,
    /// Whether cast shadows cool the surface. Default false.
    pub shadows: bool,
    /// The most that one light can give; 1 is full brightness. 0.01 to 100, default 1.
    #[reflect(@0.01..=100.0_f32)]
    pub light_limit: f32,
    /// Whether the whole tone fades with the sun, so that night is dark and a lamp makes a pool.
    /// The built-in looks set it. Default false: it is the same by night as by day.
    pub follow_daylight: bool,
}

impl Default for Gooch {
    fn default() -> Self {
        Self {
            cool: Color::srgb(0.0, 0.0, 0.8),
            warm: Color::srgb(0.4, 0.4, 0.0),
            cool_base: 0.25,
            warm_base: 0.5,
            highlight: 0.6,
            shininess: 48.0,
            shadows: false,
            light_limit: 1.0,
            follow_daylight: false,
        }
    }
}

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "gooch.wgsl");
}

material_extension!(Gooch, "gooch/gooch.wgsl", [fragment_shader]);

#[derive(ShaderType)]
struct GoochUniform {
    cool: Vec3,
    cool_base: f32,
    warm: Vec3,
    warm_base: f32,
    highlight: f32,
    shininess: f32,
    light_limit: f32,
    shadows: u32,
    follows_daylight: f32,
}

impl From<&Gooch> for GoochUniform {
    fn from(gooch: &Gooch) -> Self {
        Self {
            cool: gooch.cool.to_srgba().to_vec3(),
            cool_base: gooch.cool_base,
            warm: gooch.warm.to_srgba().to_vec3(),
            warm_base: gooch.warm_base,
            highlight: gooch.highlight,
            shininess: gooch.shininess,
            light_limit: gooch.light_limit,
            shadows: gooch.shadows.into(),
            follows_daylight: gooch.follow_daylight.into(),
        }
    }
}
