//! The lights for Gouraud's vertex stage, which cannot read Bevy's own.

use core::f32::consts::PI;

use bevy::{
    camera::visibility::RenderLayers,
    prelude::*,
    render::{Extract, RenderApp, render_resource::ShaderType, renderer::RenderQueue},
};

use crate::render::resources::{SharedUniform, add_shared_uniform};

/// The length of the array in `gouraud.wgsl`.
const MAX_LIGHTS: usize = 32;

/// The lights are uploaded while there is an `M`.
pub(super) fn plugin<M: Material>(app: &mut App) {
    app.add_plugins(add_shared_uniform::<VertexLights>);
    app.sub_app_mut(RenderApp)
        .add_systems(ExtractSchedule, upload_lights::<M>);
}

#[derive(ShaderType, Clone, Copy, Default)]
struct VertexLight {
    /// Where the light is, with w 1; or the direction to a directional light, with w 0.
    position: Vec4,
    color: Vec3,
    inverse_range_squared: f32,
    axis: Vec3,
    cone_scale: f32,
    cone_offset: f32,
}

#[derive(ShaderType, Default)]
pub struct VertexLights {
    lights: [VertexLight; MAX_LIGHTS],
    count: u32,
}

impl VertexLight {
    fn directional(light: &DirectionalLight, place: &GlobalTransform) -> Self {
        Self {
            position: place.back().extend(0.0),
            color: light.color.to_linear().to_vec3() * light.illuminance,
            cone_offset: 1.0,
            ..default()
        }
    }

    fn point(color: Color, lumens: f32, range: f32, place: &GlobalTransform) -> Self {
        Self {
            position: place.translation().extend(1.0),
            color: color.to_linear().to_vec3() * lumens / (4.0 * PI),
            inverse_range_squared: range.powi(-2),
            cone_offset: 1.0,
            ..default()
        }
    }

    fn spot(light: &SpotLight, place: &GlobalTransform) -> Self {
        let cos_outer = light.outer_angle.cos();
        let cone_scale = (light.inner_angle.cos() - cos_outer).max(1e-4).recip();
        Self {
            axis: *place.forward(),
            cone_scale,
            cone_offset: -cos_outer * cone_scale,
            ..Self::point(light.color, light.intensity, light.range, place)
        }
    }
}

fn upload_lights<M: Material>(
    materials: Extract<Res<Assets<M>>>,
    lights: Extract<
        Query<(
            AnyOf<(&DirectionalLight, &PointLight, &SpotLight)>,
            &GlobalTransform,
            &ViewVisibility,
            Option<&RenderLayers>,
        )>,
    >,
    cameras: Extract<Query<(&Camera, &GlobalTransform, Option<&RenderLayers>), With<Camera3d>>>,
    buffer: Option<Res<SharedUniform<VertexLights>>>,
    queue: Res<RenderQueue>,
) {
    let Some(buffer) = buffer.filter(|_| !materials.is_empty()) else {
        return;
    };
    let mut ranked: Vec<(f32, VertexLight)> = lights
        .iter()
        .filter(|(_, _, visibility, _)| visibility.get())
        .filter_map(|(kind, place, _, layers)| {
            let layers = layers.unwrap_or_default();
            let distance = cameras
                .iter()
                .filter(|(camera, _, seen)| {
                    camera.is_active && seen.unwrap_or_default().intersects(layers)
                })
                .map(|(_, eye, _)| eye.translation().distance(place.translation()))
                .min_by(f32::total_cmp)?;
            match kind {
                (Some(sun), ..) => Some((-1.0, VertexLight::directional(sun, place))),
                (_, Some(lamp), _) => Some((
                    distance,
                    VertexLight::point(lamp.color, lamp.intensity, lamp.range, place),
                )),
                (.., spot) => Some((distance, VertexLight::spot(spot?, place))),
            }
        })
        .collect();
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));

    let mut uniform = VertexLights::default();
    for (slot, (_, light)) in uniform.lights.iter_mut().zip(ranked) {
        *slot = light;
        uniform.count += 1;
    }
    buffer.write(&uniform, &queue);
}
