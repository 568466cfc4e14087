//! The time that each post effect adds to a frame.

use bevy::prelude::*;
use bevy_stylize::prelude::*;

use crate::{common::Fallible, race::Track};

const LOOKS: &[&str] = &["standard", "sobel", "kuwahara", "pixelate"];

pub fn run() -> Fallible {
    let mut track = Track::new(|_| ())?;
    track.rounds = 11;
    track.camera().insert(Msaa::Off);
    let times = track.race("Post effects over an empty scene", LOOKS, |track, name| {
        track
            .camera()
            .insert(Stylize(Look::named(name).unwrap_or_default()));
    })?;
    let sobel = times[1] - times[0];
    for (name, time) in LOOKS.iter().zip(&times).skip(1) {
        let added = time - times[0];
        println!(
            "  {name:<20}{added:>+7.0} ms{:>7.2} of sobel",
            added / sobel
        );
    }
    Ok(())
}
