use bevy::{
    pbr::ExtendedMaterial, prelude::*, render::render_resource::AsBindGroup,
    shader::load_shader_library,
};

use crate::shading::{
    restyle::material_extension,
    shared::reflectance::{ReflectanceUniform, reflectance_model},
};

/// [`Phong`] as an ordinary Bevy material.
pub type PhongMaterial = ExtendedMaterial<StandardMaterial, Phong>;

reflectance_model! {
    /// Phong shading, computed per pixel: ambient and diffuse light, and a highlight where the
    /// mirrored light meets the eye.
    #[derive(AsBindGroup)]
    #[uniform(600, ReflectanceUniform)]
    Phong
}

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "phong.wgsl");
}

material_extension!(Phong, "phong/phong.wgsl", [fragment_shader]);
