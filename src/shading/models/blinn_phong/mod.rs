use bevy::{
    pbr::ExtendedMaterial, prelude::*, render::render_resource::AsBindGroup,
    shader::load_shader_library,
};

use crate::shading::{
    restyle::material_extension,
    shared::reflectance::{ReflectanceUniform, reflectance_model},
};

/// [`BlinnPhong`] as an ordinary Bevy material.
pub type BlinnPhongMaterial = ExtendedMaterial<StandardMaterial, BlinnPhong>;

reflectance_model! {
    /// Blinn-Phong shading, computed per pixel: like [`Phong`](crate::Phong), with a broader
    /// highlight that stretches at grazing angles.
    #[derive(AsBindGroup)]
    #[uniform(600, ReflectanceUniform)]
    BlinnPhong
}

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "blinn_phong.wgsl");
}

material_extension!(
    BlinnPhong,
    "blinn_phong/blinn_phong.wgsl",
    [fragment_shader]
);
