use bevy::{pbr::ExtendedMaterial, prelude::*, render::render_resource::AsBindGroup};

use super::{
    models::material_extension,
    reflectance::{ReflectanceUniform, reflectance_model},
};

/// [`BlinnPhong`] as an ordinary Bevy material.
pub type BlinnPhongMaterial = ExtendedMaterial<StandardMaterial, BlinnPhong>;

reflectance_model! {
    /// Blinn-Phong shading, computed per pixel: like [`Phong`](crate::Phong), with a broader
    /// highlight that stretches at grazing angles.
    #[derive(AsBindGroup)]
    #[uniform(100, ReflectanceUniform)]
    BlinnPhong
}

material_extension!(BlinnPhong, "blinn_phong.wgsl", [fragment_shader]);
