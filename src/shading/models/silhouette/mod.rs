use bevy::{
    pbr::ExtendedMaterial,
    prelude::*,
    render::render_resource::{AsBindGroup, ShaderType},
    shader::load_shader_library,
};

use crate::{shading::restyle::material_extension};

/// [`Silhouette`] as an ordinary Bevy material.
pub type SilhouetteMaterial = ExtendedMaterial<StandardMaterial, Silhouette>;

/// The unlit base colour, with ink where the surface turns away from the viewer.
///
/// The ink is wide on gentle curves and thin on tight ones, like a brush line. A flat face
/// is inked all at once, so this suits rounded models.
#[derive(Asset, AsBindGroup, Reflect, Clone, Debug, PartialEq)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[uniform(600, SilhouetteUniform)]
pub struct Silhouette {
    /// The angle between normal and view from which the surface is inked, in degrees.
    /// 0 to 90, default 75.
    #[reflect(@0.0..=90.0_f32)]
    pub angle: f32,
    /// The ink's colour; its alpha is how much it covers. Default black.
    pub ink: Color,
}

impl Default for Silhouette {
    fn default() -> Self {
        Self {
            angle: 75.0,
            ink: Color::BLACK,
        }
    }
}

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "silhouette.wgsl");
}

material_extension!(Silhouette, "silhouette/silhouette.wgsl", [fragment_shader]);

#[derive(ShaderType)]
struct SilhouetteUniform {
    ink: LinearRgba,
    cos_angle: f32,
}

impl From<&Silhouette> for SilhouetteUniform {
    fn from(silhouette: &Silhouette) -> Self {
        Self {
            ink: silhouette.ink.into(),
            cos_angle: silhouette.angle.to_radians().cos(),
        }
    }
}
