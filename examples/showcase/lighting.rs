//! The sun, the ambient light, and their controls.

use std::f32::consts::PI;

use bevy::{
    camera::visibility::RenderLayers,
    light::{CascadeShadowConfig, DirectionalLightShadowMap},
    math::bounding::BoundingVolume,
    prelude::*,
};
use bevy_egui::egui::{Slider, Ui};
use bevy_panorbit_camera::PanOrbitCamera;

use crate::{
    camera::Framing,
    common::{diorama, model},
    controls::Held,
    split,
};

pub fn plugin(app: &mut App) {
    app.insert_resource(Lighting::new(diorama::TOWARDS_SUN))
        .insert_resource(DirectionalLightShadowMap { size: 4096 })
        .add_systems(Update, (steer, shine).chain());
    app.world_mut().spawn((
        Sun,
        DirectionalLight::default(),
        RenderLayers::default().with(split::LAYER),
    ));
}

#[derive(Component)]
struct Sun;

/// Angles are in degrees, and strengths are shares of the subject's own light.
#[derive(Resource)]
pub struct Lighting {
    bearing: f32,
    height: f32,
    sun: f32,
    ambient: f32,
    shadows: bool,
    /// Where the subject has its sun.
    own: Vec3,
}

impl Lighting {
    fn new(own: Vec3) -> Self {
        let towards = own.normalize();
        Self {
            own,
            bearing: towards.x.atan2(towards.z).to_degrees(),
            height: towards.y.asin().to_degrees(),
            sun: 1.0,
            ambient: 1.0,
            shadows: true,
        }
    }

    pub fn show(&mut self, ui: &mut Ui) {
        for (value, range, name, decimals) in [
            (&mut self.bearing, -180.0..=180.0, "Bearing", 0),
            (&mut self.height, 0.0..=90.0, "Height", 0),
            (&mut self.sun, 0.0..=2.0, "Sun", 2),
            (&mut self.ambient, 0.0..=3.0, "Ambient", 2),
        ] {
            let slider = Slider::new(value, range).clamping(bevy_egui::egui::SliderClamping::Edits);
            ui.add(slider.text(name).fixed_decimals(decimals));
        }
        ui.horizontal(|ui| {
            ui.checkbox(&mut self.shadows, "Shadows");
            if ui.small_button("Reset").clicked() {
                *self = Self::new(self.own);
            }
        });
    }
}

fn steer(held: Held, framing: Res<Framing>, mut lighting: ResMut<Lighting>) {
    if lighting.own != framing.towards_sun {
        *lighting = Lighting::new(framing.towards_sun);
    }
    let turn = 90.0 * held.seconds(KeyCode::ArrowLeft, KeyCode::ArrowRight);
    if turn != 0.0 {
        lighting.bearing = (lighting.bearing + turn + 180.0).rem_euclid(360.0) - 180.0;
    }
    lighting.height = (lighting.height + 45.0 * held.seconds(KeyCode::ArrowDown, KeyCode::ArrowUp))
        .clamp(0.0, 90.0);
}

fn shine(
    lighting: Res<Lighting>,
    framing: Res<Framing>,
    camera: Single<&Transform, (With<PanOrbitCamera>, Without<Sun>)>,
    sun: Single<
        (
            &mut DirectionalLight,
            &mut CascadeShadowConfig,
            &mut Transform,
        ),
        With<Sun>,
    >,
    mut ambient: ResMut<GlobalAmbientLight>,
) {
    let (mut sun, mut cascades, mut place) = sun.into_inner();
    (*sun, *ambient) = (diorama::daylight().0, framing.ambient.clone());
    sun.illuminance *= lighting.sun;
    sun.shadow_maps_enabled = lighting.shadows;
    ambient.brightness *= lighting.ambient;
    let angles = vec2(lighting.bearing, -lighting.height) * PI / 180.0;
    place.rotation = Quat::from_euler(EulerRot::YXZ, angles.x, angles.y, 0.0);

    // The whole shadow map is spent on the subject, from wherever it is seen.
    let radius = model::radius(framing.bounds);
    let depth = camera
        .forward()
        .dot(Vec3::from(framing.bounds.center()) - camera.translation);
    *cascades = model::fit_shadows(&mut sun, radius, depth - radius..depth + radius);
}
