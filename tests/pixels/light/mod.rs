//! A look in a game's own light, against Bevy's picture of the same scene.

mod brightness;
mod gloss;
mod key;
mod tonemapping;

use bevy::core_pipeline::tonemapping::Tonemapping;

use crate::{
    harness::*,
    web_cases::trials::{self, BALLS, Trial},
};

/// The looks that keep the scene's brightness.
const COLOR_LOOKS: [&str; 7] = [
    "toon",
    "anime",
    "comic",
    "pixel-art",
    "phong",
    "gouraud",
    "gooch",
];

/// Under Bevy's default tonemapping.
fn staged(trial: Trial) -> (Studio, Entity) {
    let mut studio = Studio::sized(256, 144);
    studio.app.cluster_lights_on_cpu();
    studio.style((Projection::default(), Trial::eye(), Tonemapping::default()));
    let camera = studio.camera;
    let root = trial.spawn(studio.world(), camera);
    // The camera learns its size.
    studio.app.frame().unwrap();
    (studio, root)
}

fn restage(studio: &mut Studio, root: &mut Entity, trial: Trial) {
    studio.despawn(*root);
    let camera = studio.camera;
    *root = trial.spawn(studio.world(), camera);
}

fn shoot(studio: &mut Studio, look: &str) -> Picture {
    studio.style(Stylize(Look::named(look).unwrap()));
    studio.shoot()
}

fn luma(encoded: Vec3) -> f32 {
    encoded.dot(vec3(0.299, 0.587, 0.114))
}

fn mean_color(picture: &Picture, area: &[IVec2]) -> Vec3 {
    assert!(!area.is_empty());
    area.iter().map(|&p| picture.at(p)).sum::<Vec3>() / area.len() as f32
}

fn mean(picture: &Picture, area: &[IVec2]) -> f32 {
    luma(mean_color(picture, area))
}

fn whole(picture: &Picture) -> Vec<IVec2> {
    picture.points().collect()
}

/// The pixels whose rays pass within `radius` of a point.
fn around(studio: &Studio, point: Vec3, radius: f32) -> Vec<IVec2> {
    let is_near = |&p: &IVec2| {
        let ray = studio.ray(p);
        (point - ray.origin).reject_from(*ray.direction).length() < radius
    };
    let all = (0..256 * 144).map(|it| ivec2(it % 256, it / 256));
    all.filter(is_near).collect()
}

/// The brightness that this share of the area stays below.
fn percentile(picture: &Picture, area: &[IVec2], share: f32) -> f32 {
    let mut tones = Vec::from_iter(area.iter().map(|&p| luma(picture.at(p))));
    tones.sort_by(f32::total_cmp);
    tones[((tones.len() - 1) as f32 * share) as usize]
}

/// The share of the area whose pixels equal their right and lower neighbours.
fn flatness(picture: &Picture, area: &[IVec2]) -> f32 {
    let is_flat = |&&p: &&IVec2| {
        [IVec2::X, IVec2::Y]
            .iter()
            .all(|&it| picture.at(p + it) == picture.at(p))
    };
    area.iter().filter(is_flat).count() as f32 / area.len() as f32
}

#[track_caller]
fn assert_within(picture: &Picture, what: &str, value: f32, range: std::ops::Range<f32>) {
    println!("{what}: {value:.3}");
    assert!(
        range.contains(&value),
        "{what}: {value}, not {range:?}; see {:?}",
        picture.keep(what)
    );
}
