//! Orbit round a scene and tune its look in the panel. See `--help`.

mod camera;
#[path = "../common/mod.rs"]
mod common;
mod controls;
mod cpu_view;
mod gallery;
mod lighting;
mod looks;
mod screenshot;
mod split;
mod subject;

use std::{path::PathBuf, process::ExitCode};

use bevy::prelude::*;
use bevy_stylize::prelude::*;
use clap::Parser;

use common::{
    Fallible, model,
    scenery::{self, Scenery},
};

/// Shows a scene in a window. Drag to orbit, drag with the right button to pan, scroll to zoom.
/// Drop a model or a look file on the window to open it.
#[derive(Parser)]
#[command(name = "showcase")]
struct Options {
    /// A .gltf, .glb, .vrm or .obj model [default: the stage]
    model: Option<PathBuf>,
    /// Which scene to begin with
    #[arg(long, value_enum, default_value_t)]
    stage: Scenery,
    /// A built-in look, or a .look.ron file, which is reloaded whenever it changes
    #[arg(long, value_name = "NAME|FILE", default_value = "comic")]
    look: String,
    /// Begins with the animation stopped
    #[arg(long)]
    paused: bool,
}

fn main() -> ExitCode {
    common::exit_code(run(&Options::parse()))
}

fn run(options: &Options) -> Fallible {
    let mut app = App::new();
    let window = common::window("bevy_stylize");
    app.add_plugins(DefaultPlugins.set(model::assets_anywhere()).set(window))
        .add_plugins((NprPlugin, NprInspectorPlugin::default()))
        .add_plugins((model::plugin, scenery::plugin))
        .add_plugins((
            camera::plugin,
            controls::plugin,
            cpu_view::plugin,
            gallery::plugin,
            lighting::plugin,
            looks::plugin,
            screenshot::plugin,
            split::plugin,
            subject::plugin,
        ));
    #[cfg(target_arch = "wasm32")]
    app.add_plugins(common::address::plugin)
        .add_observer(controls::tell_of_bad_link);

    let world = app.world_mut();
    world.insert_resource(subject::Subject::Stage(options.stage));
    let look = common::find_look(&options.look, world.resource())?;
    world.spawn((camera::main_camera(), Stylize(look)));
    if common::is_look_file(&options.look) {
        looks::watch(world, options.look.as_ref());
    }
    if let Some(path) = &options.model {
        subject::open_model(world, path)?;
    }
    if options.paused {
        world.resource_mut::<Time<Virtual>>().pause();
    }

    match app.run() {
        AppExit::Success => Ok(()),
        AppExit::Error(_) => Err("the showcase stopped, for the reason above".into()),
    }
}
