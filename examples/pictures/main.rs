//! Draws every picture of the manual, into `docs/pictures`. Name a group to draw that alone.

#[path = "../common/mod.rs"]
mod common;
mod lines;
#[path = "../game/nature.rs"]
#[allow(dead_code, reason = "the game uses the rest")]
mod nature;
mod recipes;
mod results;
#[path = "../sprites.rs"]
#[allow(dead_code, reason = "only its level is drawn")]
mod sprites;
mod world;

use std::{
    f32::consts::TAU,
    fs,
    path::Path,
    process::{Command, ExitCode},
    time::Duration,
};

use bevy::{prelude::*, time::TimeUpdateStrategy};
use bevy_stylize::prelude::*;
use image::{DynamicImage, RgbaImage, codecs::jpeg::JpegEncoder, imageops};

use common::{
    Fallible,
    booth::{self, Booth},
    diorama, figure, picture,
    scenery::Scenery,
};

/// A built-in look, a parameter of it, and the values to show.
type Sweep = (&'static str, &'static str, [&'static str; 5]);

const SHININESS: [&str; 5] = ["2", "8", "16", "64", "256"];

/// Each picture's name and rows.
#[rustfmt::skip]
const STRIPS: &[(&str, &[Sweep])] = &[
    ("phong", &[
        ("phong", "shininess", SHININESS),
        ("blinn-phong", "shininess", SHININESS),
        ("gouraud", "shininess", SHININESS),
    ]),
    ("silhouette", &[("silhouette", "angle", ["45", "55", "65", "75", "85"])]),
    ("toon", &[
        ("toon", "bands", ["1", "2", "3", "5", "8"]),
        ("toon", "shift", ["-0.6", "-0.3", "0", "0.3", "0.6"]),
        ("toon", "softness", ["0", "0.1", "0.25", "0.5", "1"]),
    ]),
    ("gooch", &[
        ("gooch", "cool_base", ["0", "0.25", "0.5", "0.75", "1"]),
        ("gooch", "warm_base", ["0", "0.25", "0.5", "0.75", "1"]),
    ]),
    ("hatching", &[
        ("hatching", "spacing", ["2.5", "3.5", "5", "7", "10"]),
        ("hatching", "wobble", ["0", "0.25", "0.5", "0.75", "1"]),
        ("cross-hatching", "density", ["0.4", "0.7", "1", "1.4", "2"]),
    ]),
    ("stippling", &[
        ("stippling", "dot_size", ["1", "2", "3", "4", "6"]),
        ("stippling", "density", ["0.4", "0.7", "1", "1.4", "2"]),
    ]),
];

const GROUPS: [(&str, fn() -> Fallible); 12] = [
    ("recipes", results::all),
    ("lines", lines::all),
    ("character", character),
    ("strips", strips),
    ("techniques", techniques),
    ("world", world::all),
    ("plants", world::plants),
    ("looks", finished_looks),
    ("sheet", sheet),
    ("vault", vault),
    ("panel", panel),
    ("animation", animation),
];

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/pictures");

fn main() -> ExitCode {
    let wanted = std::env::args().nth(1);
    let is_wanted = |name: &str| wanted.as_ref().is_none_or(|wanted| wanted == name);
    let mut groups = GROUPS.iter().filter(|(name, _)| is_wanted(name)).peekable();
    common::exit_code(match groups.peek() {
        Some(_) => groups.try_for_each(|(_, draw)| draw()),
        None => Err(format!(
            "the groups are {}",
            GROUPS.map(|(name, _)| name).join(", ")
        )),
    })
}

fn save(name: &str, picture: RgbaImage) -> Fallible {
    let path = Path::new(FOLDER).join(name).with_extension("jpg");
    let write = || -> image::ImageResult<()> {
        fs::create_dir_all(FOLDER)?;
        JpegEncoder::new_with_quality(fs::File::create(&path)?, 82)
            .encode_image(&DynamicImage::from(picture).into_rgb8())
    };
    write().map_err(|error| format!("cannot write {}: {error}", path.display()))
}

fn strips() -> Fallible {
    let mut booth = Booth::statue()?;
    let assets = booth.app.world().resource::<AssetServer>().clone();
    for (picture, rows) in STRIPS {
        let mut tiles = Vec::new();
        for (name, parameter, values) in *rows {
            for (column, value) in values.iter().enumerate() {
                let mut look = common::find_look(name, &assets)?;
                look.background = Some(Color::WHITE);
                // A white highlight is easier to compare. Only the Phong models have this switch.
                let _ = look.set("shading.tint_highlight", "off", &assets);
                (look.set(&format!("shading.{parameter}"), value, &assets))
                    .map_err(|error| error.to_string())?;
                let label = match column {
                    0 => format!("{name}\n{parameter} {value}"),
                    _ => (*value).into(),
                };
                tiles.push(booth.shoot(look, &label, uvec2(200, 360))?);
            }
        }
        save(&format!("{picture}-strip"), booth::sheet(&tiles, 5))?;
    }
    Ok(())
}

/// A corner of the harbour with each kind of line, and with each effect.
fn techniques() -> Fallible {
    let mut booth = Booth::new(|_| ())?;
    booth.aim(vec3(-1.6, 3.4, 7.6), vec3(-2.7, 2.2, 1.0));
    let effects = Look::names().skip_while(|&name| name != "sobel");
    for (picture, names) in [
        ("lines", vec!["hull", "feature-lines", "edges"]),
        (
            "effects",
            ["standard"]
                .into_iter()
                .chain(effects)
                .chain(["watercolor"])
                .collect(),
        ),
    ] {
        let mut tiles = Vec::new();
        for name in names {
            let look = common::find_look(name, booth.app.world().resource())?;
            tiles.push(booth.shoot(look, name, uvec2(400, 300))?);
        }
        save(picture, booth::sheet(&tiles, 3))?;
    }
    Ok(())
}

fn finished_looks() -> Fallible {
    let mut booth = Booth::new(|_| ())?;
    for name in Look::names().take_while(|&name| name != "standard") {
        save(
            name,
            booth.shoot(common::built_in_look(name)?, "", uvec2(1024, 576))?,
        )?;
    }
    Ok(())
}

/// Each finished look on both stages, side by side.
fn sheet() -> Fallible {
    let names = Vec::from_iter(
        ["standard"]
            .into_iter()
            .chain(Look::names().take_while(|&it| it != "standard")),
    );
    let mut halves = Vec::new();
    for (stage, corner) in [
        (Scenery::Harbour, uvec2(400, 40)),
        (Scenery::Vault, uvec2(230, 100)),
    ] {
        let mut booth = Booth::showing(stage, |_| ())?;
        let shoot = |name: &&str| {
            let whole = booth.shoot(common::built_in_look(name)?, "", uvec2(800, 450))?;
            Ok(imageops::crop_imm(&whole, corner.x, corner.y, 280, 330).to_image())
        };
        halves.push(names.iter().map(shoot).collect::<Fallible<Vec<_>>>()?);
    }
    let mut labels = Booth::empty(Vec3::Z, Vec3::ZERO)?;
    let mut tiles = Vec::new();
    for ((name, outside), inside) in names.iter().zip(&halves[0]).zip(&halves[1]) {
        let mut tile = booth::sheet(&[outside.clone(), inside.clone()], 2);
        let label = labels.shoot(Look::standard(), name, uvec2(200, 24))?;
        let label = imageops::crop_imm(&label, 0, 0, 16 + 9 * name.len() as u32, 24);
        imageops::replace(&mut tile, &*label, 0, 0);
        tiles.push(tile);
    }
    save("looks", booth::sheet(&tiles, 3))
}

fn vault() -> Fallible {
    let mut booth = Booth::showing(Scenery::Vault, |_| ())?;
    let names = ["standard", "anime", "comic", "watercolor", "pencil", "oil"];
    let tiles = names.map(|name| booth.shoot(common::built_in_look(name)?, name, uvec2(800, 450)));
    save(
        "vault",
        booth::sheet(&tiles.into_iter().collect::<Fallible<Vec<_>>>()?, 2),
    )
}

/// The figure whole and under a circling sun, and then without its tweaks.
fn character() -> Fallible {
    const TILE: UVec2 = uvec2(400, 480);
    let (mut booth, root, sun) = Booth::figure()?;
    let shoot = |booth: &mut Booth, angle: f32, label: &str| {
        let place = figure::sun_at(angle.to_radians());
        booth.app.world_mut().entity_mut(sun).insert(place);
        booth.shoot(figure::look(), label, TILE)
    };
    booth.aim(vec3(1.2, 1.2, 4.0), Vec3::Y * 0.78);
    let mut tiles = vec![shoot(&mut booth, -25.0, "")?];
    let focus = figure::HEAD - Vec3::Y * 0.06;
    booth.aim(focus + vec3(0.2, 0.1, 1.08), focus);
    for angle in [-75.0, -35.0, 10.0, 50.0, 85.0, 150.0] {
        tiles.push(shoot(&mut booth, angle, &format!("sun at {angle}"))?);
    }
    booth
        .app
        .world_mut()
        .entity_mut(root)
        .remove::<MaterialTweaks>();
    tiles.push(shoot(&mut booth, 50.0, "sun at 50, with no tweaks")?);
    save("character", booth::sheet(&tiles, 4))
}

fn panel() -> Fallible {
    let mut booth = Booth::new(|app| {
        // Time runs, for the window to fade in and show its frame time.
        app.add_plugins(NprInspectorPlugin::default())
            .insert_resource(TimeUpdateStrategy::Automatic);
    })?;
    booth.shoot(Look::oil(), "", uvec2(1280, 720))?;
    save("panel", booth.shoot(Look::oil(), "", uvec2(1280, 720))?)
}

/// The camera sways round the harbour, and one look fades into the next.
fn animation() -> Fallible {
    const LOOKS: [&str; 5] = ["oil", "comic", "watercolor", "pencil", "pixel-art"];
    const FRAMES_PER_LOOK: usize = 20;
    const FRAME: Duration = Duration::from_millis(80);
    let count = LOOKS.len() * FRAMES_PER_LOOK;
    let look = |index: usize| common::built_in_look(LOOKS[index % LOOKS.len()]);
    let folder = tempfile::tempdir().map_err(|error| error.to_string())?;
    let mut encoder = Command::new("img2webp");
    encoder.args([
        "-lossy",
        "-q",
        "60",
        "-m",
        "6",
        "-d",
        &FRAME.as_millis().to_string(),
    ]);

    let mut booth = Booth::new(|_| ())?;
    booth.shoot(look(0)?, "", uvec2(672, 336))?;
    booth
        .app
        .insert_resource(TimeUpdateStrategy::ManualDuration(FRAME));
    for frame in 0..count {
        // The last fade ends with the last frame, which closes the loop.
        if (frame + 6) % FRAMES_PER_LOOK == 0 {
            let next = Stylize(look(frame / FRAMES_PER_LOOK + 1)?);
            booth.camera().insert((next, LookFade(FRAME * 6)));
        }
        let phase = TAU * frame as f32 / count as f32;
        let away = (diorama::EYE - diorama::TARGET) * (0.88 + 0.06 * phase.cos());
        booth.aim(
            diorama::TARGET + Quat::from_rotation_y(0.3 * phase.sin()) * away,
            diorama::TARGET,
        );
        let path = folder.path().join(format!("{frame}.png"));
        picture::save(booth.next_frame()?, &path)?;
        encoder.arg(path);
    }
    match encoder
        .arg("-o")
        .arg(Path::new(FOLDER).join("harbour.webp"))
        .status()
    {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(format!("img2webp failed: {status}")),
        Err(error) => Err(format!(
            "cannot run img2webp, which comes with libwebp: {error}"
        )),
    }
}
