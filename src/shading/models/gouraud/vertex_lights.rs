//! The lights for Gouraud's vertex stage, which cannot read Bevy's own.

use core::f32::consts::PI;

use bevy::{asset::uuid_handle, camera::visibility::RenderLayers, prelude::*};

use crate::{NprSystems, model::*};

/// A table: the number of lights, and then three vectors for each.
pub(super) const LIGHTS: Handle<Image> = uuid_handle!("0b7c2d94-58e1-4a36-b9f0-3c6e71a5d842");
const MAX_LIGHTS: usize = 32;

pub(super) fn plugin(app: &mut App, is_used: fn(Res<Models>) -> bool) {
    Tables::add(app, &LIGHTS, 1 + 3 * MAX_LIGHTS);
    let list = list_lights.in_set(NprSystems::ReadTransforms);
    app.add_systems(Last, list.run_if(is_used));
}

#[derive(Clone, Copy, Default)]
struct VertexLight {
    /// Where the light is, or the direction to a directional light.
    position: Vec3,
    color: Vec3,
    inverse_range_squared: f32,
    axis: Vec3,
    cone_scale: f32,
    cone_offset: f32,
}

impl VertexLight {
    /// As `gouraud.wgsl` reads them. A directional light is one of no range.
    fn vectors(self) -> [Vec4; 3] {
        [
            self.position.extend(self.inverse_range_squared),
            self.color.extend(self.cone_scale),
            self.axis.extend(self.cone_offset),
        ]
    }

    fn directional(light: &DirectionalLight, place: &GlobalTransform) -> Self {
        Self {
            position: *place.back(),
            color: light.color.to_linear().to_vec3() * light.illuminance,
            cone_offset: 1.0,
            ..default()
        }
    }

    fn point(color: Color, lumens: f32, range: f32, place: &GlobalTransform) -> Self {
        Self {
            position: place.translation(),
            color: color.to_linear().to_vec3() * lumens / (4.0 * PI),
            inverse_range_squared: range.powi(-2).max(f32::MIN_POSITIVE),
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

type Kind<'a> = AnyOf<(&'a DirectionalLight, &'a PointLight, &'a SpotLight)>;

fn list_lights(
    lights: Query<(
        Kind,
        &GlobalTransform,
        &ViewVisibility,
        Option<&RenderLayers>,
    )>,
    cameras: Query<(&Camera, &GlobalTransform, Option<&RenderLayers>), With<Camera3d>>,
    mut tables: ResMut<Tables>,
) {
    let ranked = (lights.iter().filter(|it| it.2.get())).filter_map(|(kind, place, _, layers)| {
        let sees = |it: Option<&RenderLayers>| {
            it.unwrap_or_default()
                .intersects(layers.unwrap_or_default())
        };
        let viewers = cameras.iter().filter(|it| it.0.is_active && sees(it.2));
        let distances = viewers.map(|it| it.1.translation().distance(place.translation()));
        let distance = distances.min_by(f32::total_cmp)?;
        let point = |it: &PointLight| VertexLight::point(it.color, it.intensity, it.range, place);
        Some(match kind {
            (Some(sun), ..) => (-1.0, VertexLight::directional(sun, place)),
            (_, Some(lamp), _) => (distance, point(lamp)),
            (.., spot) => (distance, VertexLight::spot(spot?, place)),
        })
    });
    let mut ranked = Vec::from_iter(ranked);
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    ranked.truncate(MAX_LIGHTS);
    let mut table = vec![Vec4::splat(ranked.len() as f32)];
    table.extend(ranked.into_iter().flat_map(|(_, light)| light.vectors()));
    tables.insert(LIGHTS.id(), table);
}
