use bevy::{pbr::ExtendedMaterial, prelude::*, render::render_resource::AsBindGroup};

use super::{
    models::material_extension,
    reflectance::{ReflectanceUniform, reflectance_model},
};

/// [`Phong`] as an ordinary Bevy material.
pub type PhongMaterial = ExtendedMaterial<StandardMaterial, Phong>;

reflectance_model! {
    /// Phong shading, computed per pixel: ambient and diffuse light, and a highlight where the
    /// mirrored light meets the eye.
    #[derive(AsBindGroup)]
    #[uniform(100, ReflectanceUniform)]
    Phong
}

material_extension!(Phong, "phong.wgsl", [fragment_shader]);
