//! Hatching and stippling. Their patterns are random, so these tests measure statistics.

mod motion;
mod settings;
mod tone;

use crate::harness::*;

/// Each medium at its defaults, with its name.
pub fn media() -> impl Iterator<Item = (&'static str, Shading)> {
    let names = ["hatching", "cross-hatching", "stippling"];
    names
        .into_iter()
        .map(|name| (name, Look::named(name).unwrap().shading.unwrap()))
}

/// The base colour that has `tone` under an ambient light of 0.9.
fn grey(tone: f32) -> Vec3 {
    decode(Vec3::splat(tone))
}

/// A studio that is lit evenly, so that a surface's tone is its encoded base colour.
fn even_light(side: u32) -> Studio {
    let mut studio = Studio::sized(side, side);
    studio.ambient(0.9);
    studio
}

fn mean(values: impl IntoIterator<Item = f32>) -> f32 {
    let (sum, count) = values
        .into_iter()
        .fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

fn paper_share(picture: &Picture) -> f32 {
    mean(picture.points().map(|p| picture.at(p).x))
}

fn contrast(picture: &Picture) -> f32 {
    let share = paper_share(picture);
    mean(picture.points().map(|p| (picture.at(p).x - share).powi(2))).sqrt()
}

/// The mean distance from one mark to the next, in steps of `step`.
fn spacing_along(picture: &Picture, step: IVec2) -> f32 {
    let share = paper_share(picture);
    let enters_ink = |p| picture.at(p).x >= share && picture.at(p + step).x < share;
    mean(picture.points().map(|p| f32::from(enters_ink(p)))).recip()
}

/// The spacing across the marks, whichever way they run.
fn spacing(picture: &Picture) -> f32 {
    vec2(
        spacing_along(picture, IVec2::X),
        spacing_along(picture, IVec2::Y),
    )
    .recip()
    .length()
    .recip()
}

fn correlation(pairs: impl Iterator<Item = (f32, f32)>) -> f32 {
    let pairs: Vec<Vec2> = pairs.map(Vec2::from).collect();
    let center = pairs.iter().sum::<Vec2>() / pairs.len() as f32;
    let products = pairs
        .iter()
        .map(|pair| pair - center)
        .map(|v| vec3(v.x * v.y, v.x * v.x, v.y * v.y));
    let sums: Vec3 = products.sum();
    sums.x / (sums.y * sums.z).sqrt()
}
