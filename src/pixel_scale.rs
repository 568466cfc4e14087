//! Tells materials how large a logical pixel is, which Bevy's view uniform does not.

use bevy::{
    prelude::*,
    render::{Extract, RenderApp, render_resource::ShaderType, renderer::RenderQueue},
    shader::load_shader_library,
};

use crate::gpu::{SharedUniform, add_shared_uniform};

/// Where `pixel_scale.wgsl` expects its uniform in a material.
pub(crate) const BINDING: u32 = 110;

/// The length of the array in `pixel_scale.wgsl`.
const MAX_VIEWS: usize = 8;

/// The width, height and scale factor of each viewport whose factor is not 1.
#[derive(ShaderType, Default)]
pub struct PixelScales {
    views: [Vec4; MAX_VIEWS],
}

pub(crate) fn plugin(app: &mut App) {
    load_shader_library!(app, "pixel_scale.wgsl");
    app.add_plugins(add_shared_uniform::<PixelScales>);
    app.sub_app_mut(RenderApp)
        .add_systems(ExtractSchedule, upload);
}

fn upload(
    cameras: Extract<Query<&Camera, With<Camera3d>>>,
    uniform: Option<Res<SharedUniform<PixelScales>>>,
    queue: Res<RenderQueue>,
) {
    let views = cameras
        .iter()
        .filter(|camera| camera.is_active)
        .filter_map(|camera| {
            let scale = camera
                .target_scaling_factor()
                .filter(|&scale| scale != 1.0)?;
            Some(
                camera
                    .physical_viewport_size()?
                    .as_vec2()
                    .extend(scale)
                    .extend(0.0),
            )
        });
    let mut scales = PixelScales::default();
    for (slot, view) in scales.views.iter_mut().zip(views) {
        *slot = view;
    }
    if let Some(uniform) = uniform {
        uniform.write(&scales, &queue);
    }
}
