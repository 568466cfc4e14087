//! Uploads a light list for Gouraud's vertex shader, which cannot read Bevy's light bindings.

use core::f32::consts::PI;

use bevy::{asset::uuid_handle, camera::visibility::RenderLayers, prelude::*};

use crate::model::Tables;

/// A data texture: the number of lights, and then three vectors for each light.
pub(super) const LIGHTS: Handle<Image> = uuid_handle!("0b7c2d94-58e1-4a36-b9f0-3c6e71a5d842");
pub(super) const MAX_LIGHTS: usize = 32;

type Kind<'a> = AnyOf<(&'a DirectionalLight, &'a PointLight, &'a SpotLight)>;
type Placed<'a> = (&'a GlobalTransform, Option<&'a RenderLayers>);

pub(super) fn list_lights(
    lights: Query<(Kind, Placed, &ViewVisibility)>,
    cameras: Query<(&Camera, Placed), With<Camera3d>>,
    mut tables: ResMut<Tables>,
) {
    let visible = lights.iter().filter(|(.., visibility)| visibility.get());
    let ranked = visible.filter_map(|(kind, (place, layers), _)| {
        let layers = layers.unwrap_or_default();
        let distances = cameras.iter().filter_map(|(camera, (eye, seen))| {
            let sees = camera.is_active && seen.unwrap_or_default().intersects(layers);
            sees.then(|| eye.translation().distance(place.translation()))
        });
        let distance = distances.min_by(f32::total_cmp)?;
        Some(match kind {
            (Some(light), ..) => (-1.0, sun(light, place)),
            (_, Some(it), _) => (distance, lamp(it.color, it.intensity, it.range, place)),
            (.., light) => (distance, spot(light?, place)),
        })
    });
    let mut ranked = Vec::from_iter(ranked);
    ranked.sort_by(|(a, _), (b, _)| a.total_cmp(b));
    ranked.truncate(MAX_LIGHTS);
    let mut table = vec![Vec4::splat(ranked.len() as f32)];
    table.extend(ranked.into_iter().flat_map(|(_, vectors)| vectors));
    tables.insert(LIGHTS.id(), table);
}

/// Packs a point light for `gouraud.wgsl`: position and 1 / range², colour and the spot cone's scale,
/// and the cone's axis and offset. A scale of 0 with an offset of 1 shines in all directions.
fn lamp(color: Color, lumens: f32, range: f32, place: &GlobalTransform) -> [Vec4; 3] {
    let inverse_range_squared = range.powi(-2).max(f32::MIN_POSITIVE);
    let position = place.translation().extend(inverse_range_squared);
    let color = color.to_linear().to_vec3() * lumens / (4.0 * PI);
    [position, color.extend(0.0), Vec4::W]
}

/// Packs a directional light: the direction to the light replaces the position, and 1 / range² is 0.
fn sun(light: &DirectionalLight, place: &GlobalTransform) -> [Vec4; 3] {
    let color = light.color.to_linear().to_vec3() * light.illuminance;
    [place.back().extend(0.0), color.extend(0.0), Vec4::W]
}

fn spot(light: &SpotLight, place: &GlobalTransform) -> [Vec4; 3] {
    let [position, color, _] = lamp(light.color, light.intensity, light.range, place);
    let cos_outer = light.outer_angle.cos();
    let cone_scale = (light.inner_angle.cos() - cos_outer).max(1e-4).recip();
    let axis = place.forward().extend(-cos_outer * cone_scale);
    [position, color.with_w(cone_scale), axis]
}
