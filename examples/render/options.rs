//! The command line.

use std::path::PathBuf;

use bevy::prelude::*;
use bevy_stylize::Look;
use clap::Parser;

use crate::common::scenery::Scenery;

/// Draws a model, a picture or the showcase scene in a look, with no window.
///
/// A model or a picture gets no floor, tonemapping or dither, so each pixel is what the
/// look's formula gives.
#[derive(Parser)]
#[command(name = "render", after_help = looks())]
pub struct Options {
    /// A .gltf, .glb, .vrm or .obj model; or a .png or .jpg, which takes only the post effects and keeps
    /// its size [default: the stage]
    pub input: Option<PathBuf>,
    /// Which of the showcase's scenes to draw
    #[arg(long, value_enum, default_value_t, conflicts_with = "input")]
    pub stage: Scenery,
    /// Where to write the picture. An .svg gets the feature lines as paths, and needs no GPU
    #[arg(
        long,
        value_name = "FILE.png|FILE.svg",
        required_unless_present = "parameters"
    )]
    pub out: Option<PathBuf>,
    /// One of the looks listed below, or a .look.ron file [default: standard; with --software, phong;
    /// for an SVG, feature-lines]
    #[arg(long, value_name = "NAME|FILE")]
    pub look: Option<String>,
    /// Changes a parameter of the look, such as shading.bands=2; repeatable
    #[arg(long, value_name = "PATH=VALUE", value_parser = assignment)]
    pub set: Vec<(String, String)>,
    /// Draws on the CPU, with no graphics driver and no shadows
    #[arg(long)]
    pub software: bool,
    /// Lists the look's parameters instead of drawing
    #[arg(long)]
    pub parameters: bool,
    /// The picture's size in pixels
    #[arg(long, value_name = "WxH", value_parser = size, default_value = "1280x720")]
    pub size: UVec2,
    /// Writes a turntable of this many pictures, once round the target: FILE-000.png and so on
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    pub frames: Option<u32>,
    /// Samples per pixel
    #[arg(long, value_name = "1|4", value_parser = msaa, default_value = "4")]
    pub msaa: Msaa,
    /// Draws through an HDR camera
    #[arg(long)]
    pub hdr: bool,
    /// The background; RRGGBBAA makes it transparent [default: the look's, or the sky, or a light grey]
    #[arg(long, value_name = "RRGGBB", value_parser = color)]
    pub background: Option<Color>,
    /// The pose of the scene, or of the model's first animation [default: at rest]
    #[arg(long, value_name = "SECONDS", value_parser = not_negative)]
    pub time: Option<f32>,
    /// Where the camera is [default: framing the model]
    #[arg(long, value_name = "X,Y,Z", value_parser = point, allow_hyphen_values = true)]
    pub eye: Option<Vec3>,
    /// What the camera looks at [default: the model's centre]
    #[arg(long, value_name = "X,Y,Z", value_parser = point, allow_hyphen_values = true)]
    pub target: Option<Vec3>,
    /// An orthographic view of this many world units, top to bottom [default: perspective]
    #[arg(long, value_name = "HEIGHT", value_parser = positive)]
    pub ortho: Option<f32>,
    /// The direction towards the one white sun, whose E is exactly 1 [default: -0.5,0.8,0.6, or the vault's]
    #[arg(long, value_name = "X,Y,Z", value_parser = direction, allow_hyphen_values = true)]
    pub light: Option<Dir3>,
    /// Leaves out cast shadows
    #[arg(long)]
    pub no_shadows: bool,
    /// The ambient light, where 1 is as bright as the sun [default: 0.2, or the vault's]
    #[arg(long, value_name = "A", value_parser = not_negative)]
    pub ambient: Option<f32>,
}

type Parsed<T> = Result<T, &'static str>;

fn looks() -> String {
    format!(
        "Looks: {}\n\nWith --software: {}",
        Look::names().collect::<Vec<_>>().join(", "),
        crate::common::software::NAMES.join(", ")
    )
}

fn assignment(text: &str) -> Parsed<(String, String)> {
    let (path, value) = text.split_once('=').ok_or("expected PATH=VALUE")?;
    Ok((path.into(), value.into()))
}

fn size(text: &str) -> Parsed<UVec2> {
    let side = |text: &str| text.parse().ok().filter(|&pixels| pixels > 0);
    let sides = text.split_once(['x', 'X', '×']);
    let size = sides.and_then(|(width, height)| Some(UVec2::new(side(width)?, side(height)?)));
    size.ok_or("expected a width and a height above 0, such as 1280x720")
}

fn msaa(text: &str) -> Parsed<Msaa> {
    match text {
        "1" => Ok(Msaa::Off),
        "4" => Ok(Msaa::Sample4),
        _ => Err("expected 1 or 4"),
    }
}

fn color(text: &str) -> Parsed<Color> {
    Srgba::hex(text)
        .map(Color::from)
        .map_err(|_| "expected six hex digits, such as ffeecc")
}

fn finite(text: &str) -> Option<f32> {
    text.trim()
        .parse()
        .ok()
        .filter(|number: &f32| number.is_finite())
}

fn not_negative(text: &str) -> Parsed<f32> {
    finite(text)
        .filter(|&number| number >= 0.0)
        .ok_or("expected a number, 0 or more")
}

fn positive(text: &str) -> Parsed<f32> {
    finite(text)
        .filter(|&number| number > 0.0)
        .ok_or("expected a number above 0")
}

fn point(text: &str) -> Parsed<Vec3> {
    match text.split(',').map(finite).collect::<Vec<_>>()[..] {
        [Some(x), Some(y), Some(z)] => Ok(Vec3::new(x, y, z)),
        _ => Err("expected three numbers, such as 1,2.5,-3"),
    }
}

fn direction(text: &str) -> Parsed<Dir3> {
    Dir3::new(point(text)?).map_err(|_| "a direction cannot be 0,0,0")
}
