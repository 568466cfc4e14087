//! Each finished look's whole frame, against the same frame with `StandardMaterial`.

use bevy::{
    camera::{RenderTarget, ShadowLodOrigin},
    diagnostic::DiagnosticsStore,
    prelude::*,
    render::diagnostic::RenderDiagnosticsPlugin,
};
use bevy_stylize::prelude::*;

use crate::{
    common::{
        Fallible,
        scenery::{self, Scenery},
        tally::Tally,
    },
    race::{Track, median},
    shading::spawn_spheres,
};

/// The first is the one to compare with. `LOOKS=comic,oil` chooses others.
fn names() -> Vec<String> {
    let finished = Look::names().take_while(|&name| name != "standard");
    let chosen = std::env::var("LOOKS").ok();
    let names = match &chosen {
        Some(names) => names.split(',').collect(),
        None => Vec::from_iter(["toon"].into_iter().chain(finished)),
    };
    ["standard"]
        .into_iter()
        .chain(names)
        .map(String::from)
        .collect()
}

fn enter(track: &mut Track, name: &impl AsRef<str>) {
    track
        .camera()
        .insert(Stylize(Look::named(name.as_ref()).unwrap_or_default()));
}

fn spheres(configure: impl FnOnce(&mut App)) -> Fallible<Track> {
    let mut track = Track::new(configure)?;
    spawn_spheres(&mut track);
    Ok(track)
}

fn staged(stage: Scenery) -> Fallible<Track> {
    let mut track = Track::new(|app| _ = app.add_plugins(scenery::plugin))?;
    let camera = track.camera().insert(ShadowLodOrigin).id();
    stage.spawn(track.app.world_mut());
    stage.plan().set_up(track.app.world_mut(), camera);
    Ok(track)
}

pub fn run() -> Fallible {
    let names = names();
    for (title, mut track) in [
        ("twenty spheres on a floor", spheres(|_| ())?),
        ("the harbour", staged(Scenery::Harbour)?),
        ("the vault", staged(Scenery::Vault)?),
    ] {
        let times = track.race(&format!("Whole frames of {title}"), &names, enter)?;
        for (name, time) in names.iter().zip(&times) {
            println!(
                "  {name:<20}{time:>7.0} ms{:>7.2} of standard",
                time / times[0]
            );
        }
    }
    Ok(())
}

/// What carries over to any GPU.
pub fn counts() -> Fallible {
    println!("\nWhat a steady frame of the twenty spheres adds, at 1920x1080");
    println!(
        "  {:<20}{:>8}{:>8}{:>8}{:>9}",
        "", "passes", "draws", "MB", "created"
    );
    let tally = Tally::start()?;
    let mut standard = None;
    for name in names() {
        // An app of its own holds nothing of another look.
        let before = tally.texture_bytes();
        let mut track = spheres(|_| ())?;
        let target = RenderTarget::from(track.app.target(uvec2(1920, 1080))?);
        track.camera().insert(target);
        enter(&mut track, &name);
        track.app.settle()?;
        let frame = tally.frame(&mut track.app)?;
        let megabytes = (tally.texture_bytes() - before) as f64 / 1e6;
        let own = [
            frame.passes as f64,
            frame.draws as f64,
            megabytes,
            frame.created as f64,
        ];
        let base = *standard.get_or_insert(own);
        let [passes, draws, megabytes, created] = std::array::from_fn(|it| own[it] - base[it]);
        println!("  {name:<20}{passes:>8}{draws:>8}{megabytes:>8.0}{created:>9}");
    }
    tally.stop();
    Ok(())
}

/// Where each look's time goes, as the panel shows it.
pub fn passes() -> Fallible {
    let mut track = spheres(|app| _ = app.add_plugins(RenderDiagnosticsPlugin))?;
    for name in names() {
        enter(&mut track, &name);
        track.app.settle()?;
        for diagnostic in track
            .app
            .world_mut()
            .resource_mut::<DiagnosticsStore>()
            .iter_mut()
        {
            diagnostic.clear_history();
        }
        (0..5).try_for_each(|_| track.app.frame())?;
        println!("\nThe passes of {name} over the twenty spheres, median of 5");
        let store = track.app.world().resource::<DiagnosticsStore>();
        let times = store
            .iter()
            .filter(|it| it.history_len() > 0)
            .filter_map(|it| {
                let pass = it
                    .path()
                    .as_str()
                    .strip_prefix("render/")?
                    .strip_suffix("/elapsed_gpu")?;
                Some((median(it.values().copied().collect()), pass))
            });
        let mut times = Vec::from_iter(times.filter(|it| it.0 >= 0.5));
        times.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (time, pass) in times {
            println!("  {time:>7.1} ms  {pass}");
        }
    }
    Ok(())
}
