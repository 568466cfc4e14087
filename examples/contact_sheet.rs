//! Draws the showcase scene in every look, on one labelled sheet, with no window.

mod common;

use std::{
    path::{Path, PathBuf},
    process::ExitCode,
};

use bevy::{camera::RenderTarget, prelude::*};
use bevy_stylize::prelude::*;
use clap::Parser;
use image::{Rgba, RgbaImage, imageops};

use common::{Fallible, headless::Headless, model, picture, scene};

const TILE: UVec2 = UVec2::new(480, 360);
const COLUMNS: u32 = 4;

/// Draws every look on one sheet, and prints its path.
#[derive(Parser)]
#[command(name = "contact_sheet")]
struct Options {
    /// Where to write the sheet
    #[arg(long, value_name = "FILE.png", default_value = "contact-sheet.png")]
    out: PathBuf,
}

fn main() -> ExitCode {
    common::exit_code(draw_sheet(&Options::parse().out))
}

fn draw_sheet(out: &Path) -> Fallible {
    let mut app = Headless::new(|app| {
        app.insert_resource(ClearColor(scene::BACKGROUND))
            .add_systems(Startup, scene::spawn);
    })?;
    let target = app.target(TILE)?;
    let (camera, label) = set_up(app.world_mut(), target.clone());

    let rows = (Look::names().count() as u32).div_ceil(COLUMNS);
    let mut sheet = RgbaImage::from_pixel(COLUMNS * TILE.x, rows * TILE.y, Rgba([255; 4]));
    for (index, name) in (0..).zip(Look::names()) {
        app.world_mut()
            .entity_mut(camera)
            .insert(Stylize(common::look_named(name)?));
        app.world_mut().entity_mut(label).insert(Text::new(name));
        app.settle()?;
        let corner = UVec2::new(index % COLUMNS, index / COLUMNS) * TILE;
        imageops::replace(
            &mut sheet,
            &app.read(&target)?,
            corner.x.into(),
            corner.y.into(),
        );
    }
    picture::save(sheet, out)?;
    println!(
        "{}",
        std::path::absolute(out).as_deref().unwrap_or(out).display()
    );
    Ok(())
}

/// Returns the camera and the label.
fn set_up(world: &mut World, target: Handle<Image>) -> (Entity, Entity) {
    let mut sun = DirectionalLight {
        illuminance: 4000.0,
        shadow_maps_enabled: true,
        ..default()
    };
    let radius = model::radius(scene::bounds());
    let shadows = model::fit_shadows(&mut sun, radius, 0.0..scene::EYE.length() + radius);
    world.spawn((
        sun,
        shadows,
        Transform::IDENTITY.looking_to(-scene::TOWARDS_SUN, Vec3::Y),
    ));

    let place = Transform::from_translation(scene::EYE).looking_at(scene::TARGET, Vec3::Y);
    let camera = world
        .spawn((Camera3d::default(), RenderTarget::from(target), place))
        .id();
    let label = world.spawn((
        Node {
            padding: UiRect::axes(px(10), px(4)),
            align_self: AlignSelf::Start,
            ..default()
        },
        Text::default(),
        BackgroundColor(Color::BLACK),
        UiTargetCamera(camera),
    ));
    (camera, label.id())
}
