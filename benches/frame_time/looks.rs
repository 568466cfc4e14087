//! Each finished look's whole frame, against the same frame with `StandardMaterial`.

use bevy::{
    camera::{RenderTarget, ShadowLodOrigin},
    diagnostic::DiagnosticsStore,
    prelude::*,
    render::{diagnostic::RenderDiagnosticsPlugin, renderer::RenderAdapterInfo},
};
use bevy_stylize::prelude::*;

use crate::{
    common::{
        Fallible,
        diorama::{
            keeper,
            parts::{self, Site, turned},
        },
        scenery::{self, Scenery},
        tally::Tally,
    },
    race::{Track, median, time_gpu},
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

fn staged(stage: Scenery, configure: fn(&mut App)) -> Fallible<Track> {
    let mut track = Track::new(|app| configure(app.add_plugins(scenery::plugin)))?;
    let camera = track.camera().insert(ShadowLodOrigin).id();
    stage.spawn(track.app.world_mut());
    stage.plan().set_up(track.app.world_mut(), camera);
    Ok(track)
}

/// `SCENES=harbour,vault` chooses among them.
fn scenes(configure: fn(&mut App)) -> impl Iterator<Item = Fallible<(&'static str, Track)>> {
    let chosen = std::env::var("SCENES").ok();
    let all = [
        ("spheres", None),
        ("harbour", Some(Scenery::Harbour)),
        ("vault", Some(Scenery::Vault)),
    ];
    let is_chosen = move |it: &(&str, _)| chosen.as_ref().is_none_or(|all| all.contains(it.0));
    all.into_iter().filter(is_chosen).map(move |(name, stage)| {
        let track = stage.map_or_else(|| spheres(configure), |it| staged(it, configure));
        Ok((name, track?))
    })
}

/// A table to send in, from any GPU.
pub fn report() -> Fallible {
    let (names, mut track) = (names(), staged(Scenery::Harbour, |_| ())?);
    let adapter = track.app.world().resource::<RenderAdapterInfo>().clone();
    track.rounds = match adapter.device_type {
        wgpu::DeviceType::Cpu => 1,
        _ => 31,
    };
    println!(
        "{} ({:?}, {} {})\nThe GPU's time for a frame of the harbour with 4× MSAA, median of {}\n",
        adapter.name, adapter.backend, adapter.driver, adapter.driver_info, track.rounds
    );
    let mut columns = Vec::new();
    for size in [uvec2(1920, 1080), uvec2(3840, 2160)] {
        let target = RenderTarget::from(track.app.target(size)?);
        track.camera().insert(target);
        columns.push(track.time(&names, enter, time_gpu)?);
    }
    println!("| Look | 1920×1080 | Of standard | 3840×2160 | Of standard |\n|---|---|---|---|---|");
    for (row, name) in names.iter().enumerate() {
        let cells =
            (columns.iter()).map(|it| format!("{:.2} ms | {:.2}", it[row], it[row] / it[0]));
        println!("| {name} | {} |", Vec::from_iter(cells).join(" | "));
    }
    Ok(())
}

/// Lines on meshes that are too small to show them.
pub fn crowd() -> Fallible {
    let mut track = Track::new(|app| _ = app.add_plugins(scenery::plugin))?;
    let world = track.app.world_mut();
    world.spawn((DirectionalLight::default(), turned(0.0, 0.0, 0.0, 0.5)));
    let mut site = Site::new(world, "Crowd");
    let floor = Plane3d::new(Vec3::Y, Vec2::splat(400.0)).into();
    site.place_with("Floor", floor, parts::matte(parts::STONE), default());
    for index in 0..200 {
        let place = vec2((index % 20) as f32 - 9.5, (index / 20) as f32 - 4.5) * 6.0;
        let gait = keeper::Gait {
            walking: 1.0,
            waving: 0.0,
        };
        keeper::spawn(&mut site, gait, turned(place.x, 0.0, place.y, index as f32));
    }
    let eye = Transform::from_xyz(0.0, 70.0, 120.0).looking_at(Vec3::ZERO, Vec3::Y);
    track.camera().insert(eye);
    track.rounds = 3;
    let names = ["standard", "toon", "sketch", "sumi-e", "technical"].map(String::from);
    compare(
        &mut track,
        "200 skinned figures, each about 10 pixels tall",
        &names,
    )
}

pub fn run() -> Fallible {
    scenes(|_| ()).try_for_each(|scene| {
        let (title, mut track) = scene?;
        compare(
            &mut track,
            &format!("Whole frames of the {title}"),
            &names(),
        )
    })
}

fn compare(track: &mut Track, title: &str, names: &[String]) -> Fallible {
    let times = track.race(title, names, enter)?;
    for (name, time) in names.iter().zip(&times) {
        println!(
            "  {name:<20}{time:>7.0} ms{:>7.2} of standard",
            time / times[0]
        );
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
    let mut all = scenes(|app| _ = app.add_plugins(RenderDiagnosticsPlugin));
    all.try_for_each(|scene| passes_of(scene?))
}

fn passes_of((title, mut track): (&str, Track)) -> Fallible {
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
        println!("\nThe passes of {name} over the {title}, median of 5");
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
