//! Draws every picture of the manual, into `docs/pictures`.

mod common;

use std::{fs, path::Path, process::ExitCode};

use bevy::{prelude::*, time::TimeUpdateStrategy};
use bevy_stylize::prelude::*;
use image::{DynamicImage, RgbaImage, codecs::jpeg::JpegEncoder, imageops};

use common::{
    Fallible,
    booth::{self, Booth},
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

fn main() -> ExitCode {
    common::exit_code(
        [strips, techniques, finished_looks, panel]
            .iter()
            .try_for_each(|draw| draw()),
    )
}

fn save(name: &str, picture: RgbaImage) -> Fallible {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/pictures");
    let path = folder.join(name).with_extension("jpg");
    let write = || -> image::ImageResult<()> {
        fs::create_dir_all(&folder)?;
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

/// Each look whole, and one picture with a slice of each.
fn finished_looks() -> Fallible {
    let mut booth = Booth::new(|_| ())?;
    for name in Look::names().take(10) {
        save(
            name,
            booth.shoot(
                common::find_look(name, booth.app.world().resource())?,
                "",
                uvec2(1024, 576),
            )?,
        )?;
    }
    let order = [
        "blueprint",
        "oil",
        "pencil",
        "comic",
        "watercolor",
        "engraving",
        "pixel-art",
        "anime",
        "newsprint",
        "technical",
    ];
    let mut slices = Vec::new();
    for (index, name) in (0..).zip(order) {
        let whole = booth.shoot(
            common::find_look(name, booth.app.world().resource())?,
            "",
            uvec2(1600, 840),
        )?;
        slices.push(imageops::crop_imm(&whole, 180 + index * 136, 30, 136, 790).to_image());
    }
    save("looks", booth::sheet(&slices, 10))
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
