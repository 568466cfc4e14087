//! The orbiting camera, and its keys.

use bevy::{camera::Hdr, post_process::bloom::Bloom, prelude::*};
use bevy_panorbit_camera::{EguiFocusIncludesHover, PanOrbitCamera, PanOrbitCameraPlugin};
use bevy_stylize::prelude::*;

use crate::{
    common::{
        model,
        scenery::{Plan, Scenery},
    },
    controls::Held,
};

pub fn plugin(app: &mut App) {
    app.add_plugins(PanOrbitCameraPlugin)
        .insert_resource(EguiFocusIncludesHover(true))
        .insert_resource(Framing(Scenery::Harbour.plan()))
        .add_systems(
            Update,
            (steer, frame.run_if(resource_changed::<Framing>)).chain(),
        );
}

pub fn main_camera() -> impl Bundle {
    (
        Name::new("Camera"),
        Camera3d::default(),
        PanOrbitCamera::default(),
    )
}

/// What is on show, how it is lit, and where the camera begins.
#[derive(Resource, Deref)]
pub struct Framing(pub Plan);

fn frame(
    framing: Res<Framing>,
    camera: Single<(&mut Transform, &mut PanOrbitCamera, &mut Projection)>,
    cameras: Query<Entity, With<Camera3d>>,
    mut commands: Commands,
) {
    for camera in &cameras {
        match &framing.bloom {
            Some(bloom) => commands.entity(camera).insert(bloom.clone()),
            None => commands.entity(camera).remove::<(Bloom, Hdr)>(),
        };
        let sky = framing.sky.clone();
        commands
            .entity(camera)
            .queue(move |mut camera: EntityWorldMut| {
                // A look remembers the sky that it has replaced or hidden.
                let look = camera.take::<Stylize>();
                match sky {
                    Some(sky) => camera.insert(sky),
                    None => camera.remove::<Sky>(),
                };
                if let Some(look) = look {
                    camera.insert(look);
                }
            });
    }
    let (mut place, mut orbit, mut projection) = camera.into_inner();
    let radius = model::radius(framing.bounds);
    *place = Transform::from_translation(framing.eye).looking_at(framing.target, Vec3::Y);
    *orbit = PanOrbitCamera {
        focus: framing.target,
        zoom_lower_limit: radius * 0.05,
        use_real_time: true,
        ..default()
    };
    *projection = model::perspective(radius, radius * 100.0);
}

fn steer(held: Held, mut orbit: Single<&mut PanOrbitCamera>, mut framing: ResMut<Framing>) {
    orbit.target_yaw += 1.2 * held.seconds(KeyCode::KeyA, KeyCode::KeyD);
    let rise = 0.8 * held.seconds(KeyCode::KeyS, KeyCode::KeyW);
    if rise != 0.0 {
        orbit.target_pitch = (orbit.target_pitch + rise).clamp(-1.5, 1.5);
    }
    if held.keys.just_pressed(KeyCode::KeyR) {
        framing.set_changed();
    }
}
