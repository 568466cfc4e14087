//! Draws a model, a picture or the showcase scene into a PNG, with no window. See `--help`.

#[path = "../common/mod.rs"]
mod common;
mod options;
mod stage;

use std::process::ExitCode;

use bevy::{
    asset::{AssetPath, LoadState},
    camera::{Hdr, RenderTarget},
    log::{Level, LogPlugin},
    prelude::*,
};
use bevy_stylize::prelude::*;
use clap::Parser;

use common::{Fallible, diorama, headless::Headless, model, picture};
use options::Options;

fn main() -> ExitCode {
    common::exit_code(render(&Options::parse()))
}

fn render(options: &Options) -> Fallible {
    let mut app = Headless::new(|app| {
        let log = LogPlugin {
            level: Level::WARN,
            ..default()
        };
        app.add_plugins((log, model::plugin, diorama::plugin));
    })?;
    let look = common::find_look(&options.look, app.world().resource())?;
    let mut look = with_settings(look, options, &mut app)?;
    let Some(out) = options.out.as_ref().filter(|_| !options.parameters) else {
        for (path, value) in look.parameters() {
            println!("{path}={value}");
        }
        return Ok(());
    };

    let (camera, size) = match &options.input {
        Some(path) if model::has_extension(path, &["png", "jpg", "jpeg"]) => {
            (look.background, look.edges) = (None, None);
            stage::picture(&mut app, path)?
        }
        Some(path) => stage::model(&mut app, path, options)?,
        None => stage::showcase(&mut app, options)?,
    };
    look.background = options.background.or(look.background);
    let target = app.target(size)?;
    let mut camera = app.world_mut().entity_mut(camera);
    camera.insert((RenderTarget::from(target.clone()), Stylize(look)));
    if options.hdr {
        camera.insert(Hdr);
    }
    app.settle()?;
    picture::save(app.read(&target)?, out)
}

/// Applies each `--set`, and waits for the images that they name.
fn with_settings(mut look: Look, options: &Options, app: &mut Headless) -> Fallible<Look> {
    let assets = app.world().resource::<AssetServer>().clone();
    for (path, value) in &options.set {
        look.set(path, value, &assets)
            .map_err(|error| error.to_string())?;
    }
    for (path, value) in look.parameters() {
        let Some(image) = AssetPath::try_parse(&value)
            .ok()
            .and_then(|path| assets.get_path_id(path))
        else {
            continue;
        };
        app.wait_for(&value, |_| match assets.load_state(image) {
            LoadState::Failed(error) => Err(format!("`{path}`: {error}")),
            state => Ok(state.is_loaded()),
        })?;
    }
    Ok(look)
}
