mod anchoring;
mod cameras;
mod canvas;
mod color_grade;
mod detail;
mod exemption;
mod filters;
mod flow_reference;
mod media;
mod merging;
mod monochrome;
mod moving_blocks;
mod one_bit;
mod painting;
mod pixel_art;
pub mod reference;
pub mod sprites;

use crate::harness::*;

/// Each effect with its name.
pub fn effects() -> impl Iterator<Item = (&'static str, Stylize)> {
    let names = [
        "sobel",
        "kuwahara",
        "pixelate",
        "anisotropic-kuwahara",
        "brushwork",
        "ink",
        "paper",
        "watercolor",
        "pointillism",
        "halftone",
        "fisheye",
    ];
    let pixel_art = Pixelate {
        size: 3,
        levels: 4,
        dither: 1.0,
        edges: Some(default()),
        snap: CameraSnap::Smooth,
        ..default()
    };
    let looks = names
        .into_iter()
        .map(|name| (name, Look::named(name).unwrap()));
    let looks = looks.chain([(
        "pixel art",
        Look {
            pixelate: Some(pixel_art),
            ..default()
        },
    )]);
    let sepia = ColorGrade {
        gradient: vec![Color::srgb(0.2, 0.1, 0.0), Color::srgb(1.0, 0.95, 0.85)],
        ..default()
    };
    let looks = looks.chain([
        ("color grade", Look::default().with(sepia)),
        ("monochrome", Look::default().with(Monochrome::default())),
    ]);
    // The effect alone, whatever else its look sets.
    looks.map(|(name, look)| {
        (
            name,
            Stylize(Look {
                shading: None,
                edges: None,
                background: None,
                tonemapping: None,
                ..look
            }),
        )
    })
}

/// Patches of colour with a slanted edge and noise, the same on every run.
pub fn test_card(size: UVec2) -> Picture {
    Picture::from_fn(size, |p| {
        let patch = match (
            p.x * 3 > p.y * 2 + 20,
            p.as_vec2().distance(vec2(20.0, 30.0)) < 13.0,
        ) {
            (_, true) => vec3(0.8, 0.7, 0.15),
            (true, _) => vec3(0.15, 0.3, 0.7),
            (false, _) => vec3(0.7, 0.2, 0.3),
        };
        patch + 0.2 * (vec3(noise(p, 0), noise(p, 1), noise(p, 2)) - 0.5)
    })
}

/// 0 to 1.
pub fn noise(p: IVec2, seed: u32) -> f32 {
    use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
    (BuildHasherDefault::<DefaultHasher>::new().hash_one((p.x, p.y, seed)) % 1024) as f32 / 1023.0
}

/// Hangs `card` so that it fills the view of a camera with its size, texel for pixel.
pub fn hang(studio: &mut Studio, card: &Picture) -> Entity {
    let size = card.size().as_vec2();
    let texture = studio.asset(meshes::texture(card));
    studio.add(
        Rectangle::from_size(size * 2.4 / size.y),
        StandardMaterial {
            unlit: true,
            ..texture.into()
        },
    )
}

/// A studio whose camera sees `card` and nothing else.
pub fn showing(card: &Picture) -> Studio {
    let size = card.size().as_uvec2();
    let mut studio = Studio::sized(size.x, size.y);
    hang(&mut studio, card);
    studio
}

/// Fills an empty studio with one encoded colour.
pub fn flat(studio: &mut Studio, color: Vec3) {
    studio
        .app
        .insert_resource(ClearColor(Srgba::from_vec3(color).into()));
}

/// The mean of `value` over `points`, and its standard deviation.
pub fn statistics(points: impl Iterator<Item = IVec2>, value: impl Fn(IVec2) -> f32) -> (f32, f32) {
    let values: Vec<_> = points.map(value).collect();
    let mean = values.iter().sum::<f32>() / values.len() as f32;
    let squares: f32 = values.iter().map(|value| (value - mean).powi(2)).sum();
    (mean, (squares / values.len() as f32).sqrt())
}

pub fn mean_color(picture: &Picture) -> Vec3 {
    picture.points().map(|p| picture.at(p)).sum::<Vec3>() / picture.size().element_product() as f32
}
