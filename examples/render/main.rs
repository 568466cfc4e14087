//! Draws a model, a picture or the showcase scene into a PNG or an SVG, with no window. See `--help`.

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

use common::{Fallible, headless::Headless, model, picture, scenery, software};
use options::Options;
use stage::Stage;

fn main() -> ExitCode {
    common::exit_code(render(&Options::parse()))
}

fn render(options: &Options) -> Fallible {
    let is_svg = (options.out.as_ref()).is_some_and(|out| model::has_extension(out, &["svg"]));
    let configure = |app: &mut App| {
        // Without a renderer, Bevy's own plugins remark on its absence.
        let filter = if options.software || is_svg {
            "off,bevy_stylize=warn"
        } else {
            bevy::log::DEFAULT_FILTER
        };
        let log = LogPlugin {
            level: Level::WARN,
            filter: filter.into(),
            ..default()
        };
        app.add_plugins((log, model::plugin, scenery::plugin));
    };
    let asked = options.look.as_deref().unwrap_or(match options.software {
        _ if is_svg => "feature-lines",
        true => "phong",
        false => "standard",
    });
    let (mut app, name) = if options.software || is_svg {
        (Headless::without_gpu(configure), software::base_look(asked))
    } else {
        (Headless::new(configure)?, asked)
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

    let mode = software::mode(asked, &look).filter(|_| options.software);
    let lines = look.feature_lines.clone().filter(|_| is_svg);
    if is_svg && lines.is_none() {
        return Err(format!(
            "an SVG holds feature lines, and `{asked}` has none: leave out --look, or add --set feature_lines=on"
        ));
    }
    if options.software && !is_svg && mode.is_none() {
        let names = software::NAMES.join(", ");
        return Err(format!(
            "the software renderer cannot draw `{asked}` as it is set; it can draw {names}"
        ));
    }

    let stage @ Stage { camera, size, .. } = match &options.input {
        Some(path) if model::has_extension(path, &["png", "jpg", "jpeg"]) => {
            if is_svg {
                return Err("an SVG holds the lines of a model, and a picture has none".into());
            }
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
    if let Some(lines) = lines {
        return write_frames(&mut app, &stage, options.frames, out, |app, out| {
            let mut scene = software_scene(app, camera)?;
            // A plotter would draw a background too.
            scene.background = options.background.unwrap_or(Color::NONE);
            let svg = scene
                .to_svg(&lines, size)
                .map_err(|error| error.to_string())?;
            std::fs::write(out, svg)
                .map_err(|error| format!("cannot write {}: {error}", out.display()))
        });
    }
    if let Some(mode) = mode {
        return write_frames(&mut app, &stage, options.frames, out, |app, out| {
            let mut scene = software_scene(app, camera)?;
            scene.background = look.background.unwrap_or(scene.background);
            let image = scene
                .render(&mode, size)
                .map_err(|error| error.to_string())?;
            picture::save(picture::of_image(image)?, out)
        });
    }

    let target = app.target(size)?;
    let mut camera = app.world_mut().entity_mut(camera);
    camera.insert((RenderTarget::from(target.clone()), Stylize(look)));
    if options.hdr {
        camera.insert(Hdr);
    }
    write_frames(&mut app, &stage, options.frames, out, |app, out| {
        app.settle()?;
        picture::save(app.read(&target)?, out)
    })
}

fn software_scene(app: &mut Headless, camera: Entity) -> Fallible<SoftwareScene<'_>> {
    // This poses and places what was just spawned.
    app.frame()?;
    SoftwareScene::from_world(app.world(), camera).map_err(|error| error.to_string())
}

/// One picture, or one for each step of the camera round its target.
fn write_frames(
    app: &mut Headless,
    stage: &Stage,
    frames: Option<u32>,
    out: &Path,
    write: impl Fn(&mut Headless, &Path) -> Fallible,
) -> Fallible {
    let Some(frames) = frames else {
        return write(app, out);
    };
    let start = *app
        .world()
        .get::<Transform>(stage.camera)
        .ok_or("there is no camera")?;
    let digits = (frames - 1).to_string().len().max(3);
    let extension = if model::has_extension(out, &["svg"]) {
        "svg"
    } else {
        "png"
    };
    for frame in 0..frames {
        let mut place = start;
        place.rotate_around(
            stage.target,
            Quat::from_rotation_y(TAU * frame as f32 / frames as f32),
        );
        app.world_mut().entity_mut(stage.camera).insert(place);
        let mut name = out.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{frame:0digits$}.{extension}"));
        write(app, &out.with_file_name(name))?;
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
