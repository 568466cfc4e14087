//! Draws a model, a picture or the showcase scene into a PNG, with no window. See `--help`.

#[path = "../common/mod.rs"]
mod common;
mod options;
mod stage;

use std::{f32::consts::TAU, path::Path, process::ExitCode};

use bevy::{
    asset::{AssetPath, LoadState},
    camera::{Hdr, RenderTarget},
    log::{Level, LogPlugin},
    prelude::*,
};
use bevy_stylize::prelude::*;
use clap::Parser;
use image::RgbaImage;

use common::{Fallible, diorama, headless::Headless, model, picture, software};
use options::Options;
use stage::Stage;

fn main() -> ExitCode {
    common::exit_code(render(&Options::parse()))
}

fn render(options: &Options) -> Fallible {
    let configure = |app: &mut App| {
        // Without a renderer, Bevy's own plugins remark on its absence.
        let filter = if options.software {
            "off,bevy_stylize=warn"
        } else {
            bevy::log::DEFAULT_FILTER
        };
        let log = LogPlugin {
            level: Level::WARN,
            filter: filter.into(),
            ..default()
        };
        app.add_plugins((log, model::plugin, diorama::plugin));
    };
    let (mut app, name) = if options.software {
        (
            Headless::without_gpu(configure),
            software::base_look(&options.look),
        )
    } else {
        (Headless::new(configure)?, &*options.look)
    };
    app.cluster_lights_on_cpu();
    let look = common::find_look(name, app.world().resource())?;
    let mut look = with_settings(look, options, &mut app)?;
    let Some(out) = options.out.as_ref().filter(|_| !options.parameters) else {
        for (path, value) in look.parameters() {
            println!("{path}={value}");
        }
        return Ok(());
    };

    let mode = software::mode(&options.look, &look).filter(|_| options.software);
    if options.software && mode.is_none() {
        let (look, names) = (&options.look, software::NAMES.join(", "));
        return Err(format!(
            "the software renderer cannot draw `{look}` as it is set; it can draw {names}"
        ));
    }

    let stage @ Stage { camera, size, .. } = match &options.input {
        Some(path) if model::has_extension(path, &["png", "jpg", "jpeg"]) => {
            if options.software {
                return Err(
                    "the software renderer draws models, and has no effects for a picture".into(),
                );
            }
            if options.frames.is_some() {
                return Err("--frames turns round a model, and a picture has only one side".into());
            }
            look = for_picture(look, app.world().resource())?;
            stage::picture(&mut app, path)?
        }
        Some(path) => stage::model(&mut app, path, options)?,
        None => stage::showcase(&mut app, options)?,
    };
    look.background = options.background.or(look.background);
    if let Some(mode) = mode {
        return write_frames(&mut app, &stage, options.frames, out, |app| {
            // This poses and places what was just spawned.
            app.frame()?;
            let mut scene = SoftwareScene::from_world(app.world(), camera)
                .map_err(|error| error.to_string())?;
            scene.background = look.background.unwrap_or(scene.background);
            picture::of_image(
                scene
                    .render(&mode, size)
                    .map_err(|error| error.to_string())?,
            )
        });
    }

    let target = app.target(size)?;
    let mut camera = app.world_mut().entity_mut(camera);
    camera.insert((RenderTarget::from(target.clone()), Stylize(look)));
    if options.hdr {
        camera.insert(Hdr);
    }
    write_frames(&mut app, &stage, options.frames, out, |app| {
        app.settle()?;
        app.read(&target)
    })
}

/// One picture, or one for each step of the camera round its target.
fn write_frames(
    app: &mut Headless,
    stage: &Stage,
    frames: Option<u32>,
    out: &Path,
    draw: impl Fn(&mut Headless) -> Fallible<RgbaImage>,
) -> Fallible {
    let Some(frames) = frames else {
        return picture::save(draw(app)?, out);
    };
    let start = *app
        .world()
        .get::<Transform>(stage.camera)
        .ok_or("there is no camera")?;
    let digits = (frames - 1).to_string().len().max(3);
    for frame in 0..frames {
        let mut place = start;
        place.rotate_around(
            stage.target,
            Quat::from_rotation_y(TAU * frame as f32 / frames as f32),
        );
        app.world_mut().entity_mut(stage.camera).insert(place);
        let mut name = out.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{frame:0digits$}.png"));
        picture::save(draw(app)?, &out.with_file_name(name))?;
    }
    Ok(())
}

/// A picture has no depth, so nothing for edges or marks to hold on to.
fn for_picture(mut look: Look, assets: &AssetServer) -> Fallible<Look> {
    (look.background, look.edges) = (None, None);
    for (path, _) in look.parameters() {
        if path.ends_with(".anchor") {
            (look.set(&path, "screen", assets)).map_err(|error| error.to_string())?;
        }
    }
    Ok(look)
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
