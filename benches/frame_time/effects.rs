//! The time that post effects add to a frame.

use bevy::{
    camera::RenderTarget,
    core_pipeline::tonemapping::{DebandDither, Tonemapping},
    prelude::*,
};
use bevy_stylize::prelude::*;
use image::{Rgba, RgbaImage};

use crate::{
    common::Fallible,
    direct_kuwahara::{self, Direct},
    race::{SIZE, Track},
};

const LOOKS: &[&str] = &[
    "sobel",
    "kuwahara",
    "anisotropic-kuwahara",
    "brushwork",
    "ink",
    "paper",
    "watercolor",
    "pointillism",
    "halftone",
    "fisheye",
    "pixelate",
];

/// An effect of ours, or a baseline.
#[derive(Clone, Default)]
struct Case(Look, Option<Direct>);

fn named(name: &str) -> Case {
    let mut look = Look::named(name).unwrap_or_default();
    // `anchoring` measures the difference.
    if let Some(washes) = &mut look.watercolor {
        washes.anchor = default();
    }
    if let Some(dabs) = &mut look.pointillism {
        dabs.anchor = default();
    }
    Case(look, None)
}

pub fn each() -> Fallible {
    let mut track = gallery()?;
    let targets = [track.target.clone(), track.app.target(SIZE * 2)?];
    let names = || ["standard"].iter().chain(LOOKS);
    let cases: Vec<_> = targets
        .iter()
        .flat_map(|target| names().map(move |name| (target, named(name))))
        .collect();
    let times = track.race(
        "Each effect at its defaults, and at twice the width and height",
        &cases,
        |track, &(target, ref case)| {
            track.camera().insert(RenderTarget::from(target.clone()));
            // Bevy looks at the target's size again only when the projection changes.
            track.camera().insert(Projection::default());
            enter(track, case);
        },
    )?;
    let (small, large) = times.split_at(times.len() / 2);
    for (name, index) in LOOKS.iter().zip(1..) {
        let (time, larger) = (small[index] - small[0], large[index] - large[0]);
        println!(
            "  {name:<22}{time:>+6.0} ms{:>7.2} of sobel{:>7.2} times at four times the pixels",
            time / (small[1] - small[0]),
            larger / time
        );
    }
    Ok(())
}

pub fn kuwahara() -> Fallible {
    let mut track = gallery()?;
    let classic = |radius| {
        Case(
            Look {
                kuwahara: Some(Kuwahara { radius }),
                ..default()
            },
            None,
        )
    };
    let cases = [
        Case(default(), Some(Direct::Quadrants)),
        classic(4),
        classic(8),
        classic(16),
    ];
    let times = added(&mut track, "Classic Kuwahara", &cases)?;
    report(
        &["direct, radius 8", "radius 4", "radius 8", "radius 16"],
        &times,
    );
    println!(
        "  radius 8 is {:.1} times as fast as direct; radius 16 takes {:.2} of radius 4",
        times[0] / times[2],
        times[3] / times[1]
    );
    compare_pictures(&mut track, &cases[0], &cases[2])?;

    let anisotropic = |resolution| {
        Case(
            Look {
                anisotropic_kuwahara: Some(AnisotropicKuwahara {
                    resolution,
                    ..default()
                }),
                ..default()
            },
            None,
        )
    };
    let cases = [
        Case(default(), Some(Direct::Ellipse)),
        anisotropic(PaintResolution::Full),
        anisotropic(PaintResolution::Half),
    ];
    track.rounds = 5;
    let times = added(&mut track, "Anisotropic Kuwahara", &cases)?;
    report(&["direct", "full", "half"], &times);
    println!(
        "  full is {:.1} times as fast as direct, and half {:.1}",
        times[0] / times[1],
        times[0] / times[2]
    );
    compare_pictures(&mut track, &cases[0], &cases[1])
}

pub fn pixelate() -> Fallible {
    let blocks = |size| {
        Case(
            Look {
                pixelate: Some(Pixelate { size, ..default() }),
                ..default()
            },
            None,
        )
    };
    let mut track = gallery()?;
    track.rounds = 31;
    let times = added(&mut track, "Pixelate", &[2, 4, 9, 32, 64].map(blocks))?;
    report(
        &["size 2", "size 4", "size 9", "size 32", "size 64"],
        &times,
    );
    Ok(())
}

fn report(names: &[&str], times: &[f64]) {
    for (name, time) in names.iter().zip(times) {
        println!(
            "  {name:<22}{time:>+6.0} ms{:>7.2} of the first",
            time / times[0]
        );
    }
}

fn enter(track: &mut Track, Case(look, direct): &Case) {
    track
        .camera()
        .insert(Stylize(look.clone()))
        .remove::<Direct>();
    if let Some(direct) = direct {
        track.camera().insert(*direct);
    }
}

/// What each case adds to a frame with no effect.
fn added(track: &mut Track, title: &str, cases: &[Case]) -> Fallible<Vec<f64>> {
    let times = track.race(title, &[&[Case::default()], cases].concat(), enter)?;
    Ok(times[1..].iter().map(|time| time - times[0]).collect())
}

fn compare_pictures(track: &mut Track, direct: &Case, ours: &Case) -> Fallible {
    let mut shoot = |case| {
        enter(track, case);
        track.app.settle()?;
        track.app.read(&track.target)
    };
    let (direct, ours) = (shoot(direct)?, shoot(ours)?);
    let is_alike =
        |(a, b): &(&Rgba<u8>, &Rgba<u8>)| a.0.iter().zip(b.0).all(|(a, b)| a.abs_diff(b) <= 2);
    let alike = direct.pixels().zip(ours.pixels()).filter(is_alike).count();
    println!(
        "  {:.2}% of the pixels are within 2/255 of direct",
        100.0 * alike as f64 / f64::from(SIZE.element_product())
    );
    Ok(())
}

/// The frame is filled with an unlit picture of curved bands, soft slopes and grain.
fn gallery() -> Fallible<Track> {
    let picture = RgbaImage::from_fn(SIZE.x, SIZE.y, |x, y| {
        let p = uvec2(x, y).as_vec2();
        let wave = (p.x / 70.0).sin() * 2.0 + (p.y / 45.0 + (p.x / 130.0).cos() * 2.0).sin() * 2.5;
        let grain = (p.dot(vec2(12.9898, 78.233)).sin() * 43758.547).fract();
        let color = Color::hsl(
            (wave.floor() * 50.0).rem_euclid(360.0),
            0.5,
            0.5 + 0.05 * wave + 0.02 * grain,
        );
        Rgba(color.to_srgba().to_u8_array())
    });
    let mut track = Track::new(direct_kuwahara::plugin)?;
    track.rounds = 11;
    let world = track.app.world_mut();
    let texture = world.add_asset(Image::from_dynamic(picture.into(), true, default()));
    let material: Handle<StandardMaterial> = world.add_asset(StandardMaterial::from(texture));
    let mesh = world.add_asset(Rectangle::new(16.0 / 9.0, 1.0));
    let cheapest = Shading::from(Silhouette::default());
    world.spawn((Mesh3d(mesh), MeshMaterial3d(material), cheapest));
    track.camera().insert((
        Msaa::Off,
        Tonemapping::None,
        DebandDither::Disabled,
        Transform::from_xyz(0.0, 0.0, 1.2),
    ));
    Ok(track)
}
