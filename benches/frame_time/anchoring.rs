//! Marks that stay on surfaces, against the same marks on the screen.

use bevy::prelude::*;
use bevy_stylize::prelude::*;

use crate::{common::Fallible, race::Track, shading::spawn_spheres};

const NAMES: [&str; 5] = [
    "Brushwork",
    "the effects of oil",
    "Watercolor",
    "Pointillism",
    "Edges with wobble",
];

fn looks(anchor: MarkAnchor) -> [Look; NAMES.len()] {
    let strokes = Look::oil().brushwork.map(|it| Brushwork { anchor, ..it });
    let style = LineStyle {
        wobble: Some(default()),
        ..default()
    };
    [
        Look::default().with(Brushwork {
            anchor,
            ..default()
        }),
        Look {
            brushwork: strokes,
            shading: None,
            tonemapping: None,
            ..Look::oil()
        },
        Look::default().with(Watercolor {
            anchor,
            ..default()
        }),
        Look::default().with(Pointillism {
            anchor,
            ..default()
        }),
        Look::default().with(Edges {
            anchor,
            style,
            ..default()
        }),
    ]
}

pub fn run() -> Fallible {
    let mut track = Track::new(|_| ())?;
    track.rounds = 21;
    spawn_spheres(&mut track);
    // The cheapest frame, so that its noise hides little.
    track
        .camera()
        .insert((Msaa::Off, Shading::from(Silhouette::default())));
    let world = track.app.world_mut();
    for mut sun in world.query::<&mut DirectionalLight>().iter_mut(world) {
        sun.shadow_maps_enabled = false;
    }
    let pairs = looks(MarkAnchor::Screen)
        .into_iter()
        .zip(looks(MarkAnchor::Surface));
    let cases: Vec<_> = [Look::default()]
        .into_iter()
        .chain(pairs.flat_map(<[Look; 2]>::from))
        .collect();
    let title = "Time added over twenty spheres on a floor, on the screen and on surfaces";
    let times = track.race(title, &cases, |track, look| {
        track.camera().insert(Stylize(look.clone()));
    })?;
    for (name, pair) in NAMES.iter().zip(times[1..].chunks(2)) {
        let (screen, surface) = (pair[0] - times[0], pair[1] - times[0]);
        println!(
            "  {name:<22}{screen:>+6.0} ms{surface:>+6.0} ms{:>7.2} times",
            surface / screen
        );
    }
    Ok(())
}
