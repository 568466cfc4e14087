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

fn main() -> ExitCode {
    common::exit_code(finished_looks().and_then(|()| panel()))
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
