//! Orbit round a scene and tune its look in the panel. See `--help`.

mod common;

use std::{path::PathBuf, process::ExitCode};

use bevy::{
    light::CascadeShadowConfig,
    math::bounding::{Aabb3d, BoundingVolume},
    prelude::*,
};
use bevy_panorbit_camera::{EguiFocusIncludesHover, PanOrbitCamera, PanOrbitCameraPlugin};
use bevy_stylize::prelude::*;
use clap::Parser;

use common::{
    Fallible,
    model::{self, Model, Playback, Status},
    scene,
};

/// Shows a scene in a window. Drag to orbit, drag with the right button to pan, scroll to zoom.
#[derive(Parser)]
#[command(name = "showcase")]
struct Options {
    /// A .gltf or .glb model [default: the built-in scene]
    model: Option<PathBuf>,
    /// The look to start with
    #[arg(long, value_name = "NAME", default_value = "toon")]
    look: String,
}

fn main() -> ExitCode {
    common::exit_code(run(&Options::parse()))
}

fn run(options: &Options) -> Fallible {
    let look = common::look_named(&options.look)?;
    let window = WindowPlugin {
        primary_window: Some(Window {
            title: "bevy_stylize".into(),
            ..default()
        }),
        ..default()
    };
    let mut app = App::new();
    app.add_plugins(DefaultPlugins.set(window).set(model::assets_anywhere()))
        .add_plugins((
            NprPlugin,
            NprInspectorPlugin::default(),
            PanOrbitCameraPlugin,
            model::plugin,
        ))
        .insert_resource(EguiFocusIncludesHover(true))
        .insert_resource(ClearColor(scene::BACKGROUND))
        .insert_resource(Subject(scene::bounds()))
        .add_systems(Update, fit_shadows)
        .add_systems(Last, frame_model);

    let world = app.world_mut();
    world.spawn((
        Name::new("Camera"),
        Camera3d::default(),
        Transform::from_translation(scene::EYE).looking_at(scene::TARGET, Vec3::Y),
        orbit(scene::TARGET),
        Stylize(look),
    ));
    world.spawn((
        DirectionalLight {
            illuminance: 4000.0,
            shadow_maps_enabled: true,
            ..default()
        },
        Transform::IDENTITY.looking_to(-scene::TOWARDS_SUN, Vec3::Y),
    ));
    if let Some(path) = &options.model {
        let model = Model::load(path, Playback::Loop, world.resource())?;
        world.spawn(model);
    } else {
        app.add_systems(Startup, scene::spawn);
    }

    match app.run() {
        AppExit::Success => Ok(()),
        AppExit::Error(_) => Err("the showcase stopped, for the reason above".into()),
    }
}

/// The bounds of what is on show.
#[derive(Resource)]
struct Subject(Aabb3d);

fn orbit(focus: Vec3) -> PanOrbitCamera {
    PanOrbitCamera { focus, ..default() }
}

fn frame_model(
    models: Query<(Entity, &Status), Changed<Status>>,
    mut exit: MessageWriter<AppExit>,
    mut commands: Commands,
) {
    for (root, status) in &models {
        match status {
            Status::Loading => {}
            Status::Ready => commands.queue(move |world: &mut World| {
                if let Ok(Some(bounds)) = world.run_system_cached_with(model::bounds, root) {
                    world.insert_resource(Subject(bounds));
                    world.commands().run_system_cached(frame_subject);
                }
            }),
            Status::Failed(message) => {
                error!("{message}");
                exit.write(AppExit::error());
            }
        }
    }
}

fn frame_subject(
    subject: Res<Subject>,
    window: Single<&Window>,
    camera: Single<(&mut Transform, &mut PanOrbitCamera, &mut Projection)>,
) {
    let (mut place, mut controls, mut projection) = camera.into_inner();
    let (target, radius) = (subject.0.center().into(), model::radius(subject.0));
    let eye = model::framing_eye(subject.0, target, window.width() / window.height());
    *place = Transform::from_translation(eye).looking_at(target, Vec3::Y);
    *controls = PanOrbitCamera {
        zoom_lower_limit: radius * 0.05,
        ..orbit(target)
    };
    *projection = model::perspective(radius, radius * 100.0);
}

/// Spends the whole shadow map on the subject, from wherever it is seen.
fn fit_shadows(
    subject: Res<Subject>,
    camera: Single<&Transform, With<PanOrbitCamera>>,
    mut suns: Query<(&mut DirectionalLight, &mut CascadeShadowConfig)>,
) {
    let radius = model::radius(subject.0);
    let depth = camera
        .forward()
        .dot(Vec3::from(subject.0.center()) - camera.translation);
    for (mut sun, mut cascades) in &mut suns {
        *cascades = model::fit_shadows(&mut sun, radius, depth - radius..depth + radius);
    }
}
