//! How the time and memory of loading an OBJ grow with its size.

use std::{
    fmt::Write,
    fs,
    path::Path,
    process::Command,
    time::{Duration, Instant},
};

use bevy::{
    asset::{AssetPath, LoadState},
    prelude::*,
};

use crate::{
    common::{Fallible, headless::Headless},
    race::median,
};

/// Makes this program load one file and report on it. Peak memory needs a process of its own.
pub const CHILD_FLAG: &str = "--load-obj";

pub fn run() -> Fallible {
    let folder = tempfile::tempdir().map_err(|error| error.to_string())?;
    let files = [100, 316, 1000].map(|side| {
        (
            2 * side * side,
            side,
            folder.path().join(format!("{side}.obj")),
        )
    });
    for (_, side, path) in &files {
        fs::write(path, terrain(*side)).map_err(|error| error.to_string())?;
    }
    let mut runs = vec![Vec::new(); files.len()];
    for _ in 0..7 {
        for ((.., path), runs) in files.iter().zip(&mut runs) {
            runs.push(in_child(path).ok_or("loading in a child process failed")?);
        }
    }
    println!("\nLoading an OBJ of quads with UVs and no normals, median of 7");
    let mut before = None;
    for ((triangles, ..), runs) in files.iter().zip(runs) {
        let [time, memory] =
            [0, 1].map(|which| median(runs.iter().map(|run| run[which]).collect()));
        let growth = before
            .replace((time, memory))
            .map(|(last_time, last_memory)| {
                format!(
                    "{:>6.1} and {:.1} times the row above",
                    time / last_time,
                    memory / last_memory
                )
            });
        println!(
            "  {triangles:>9} triangles{time:>7.0} ms{memory:>7.1} MB{}",
            growth.unwrap_or_default()
        );
    }
    Ok(())
}

fn terrain(side: u32) -> String {
    let mut text = String::from("s 1\n");
    for p in (0..(side + 1).pow(2))
        .map(|index| uvec2(index % (side + 1), index / (side + 1)).as_vec2() / side as f32)
    {
        let _ = writeln!(
            text,
            "v {:.6} {:.6} {:.6}\nvt {0:.6} {2:.6}",
            p.x,
            0.1 * (p.x * 9.0).sin() * (p.y * 7.0).cos(),
            p.y
        );
    }
    for index in (0..side * side).map(|index| 1 + index + index / side) {
        let _ = writeln!(
            text,
            "f {0}/{0} {1}/{1} {2}/{2} {3}/{3}",
            index,
            index + side + 1,
            index + side + 2,
            index + 1
        );
    }
    text
}

fn in_child(path: &Path) -> Option<[f64; 2]> {
    let output = Command::new(std::env::current_exe().ok()?)
        .arg(CHILD_FLAG)
        .arg(path)
        .output()
        .ok()?;
    let numbers: Vec<_> = str::from_utf8(&output.stdout)
        .ok()?
        .split_whitespace()
        .filter_map(|word| word.parse().ok())
        .collect();
    numbers.try_into().ok()
}

/// Prints the milliseconds, and how far the peak of resident memory rose; that needs Linux.
pub fn load_and_report(path: &str) -> Fallible {
    let peak = || {
        let status = fs::read_to_string("/proc/self/status").ok()?;
        status
            .split("VmHWM:")
            .nth(1)?
            .split_whitespace()
            .next()?
            .parse::<f64>()
            .ok()
    };
    let mut app = Headless::without_gpu(|_| ());
    app.frame()?;
    let assets = app.world().resource::<AssetServer>().clone();
    let (before, start) = (peak(), Instant::now());
    let scene: Handle<WorldAsset> = assets.load(AssetPath::from_path_buf(path.into()));
    while !assets.is_loaded(&scene) {
        if let LoadState::Failed(error) = assets.load_state(&scene) {
            return Err(error.to_string());
        }
        std::thread::sleep(Duration::from_micros(500));
        bevy::asset::handle_internal_asset_events(app.world_mut());
    }
    let risen = peak()
        .zip(before)
        .map_or(f64::NAN, |(after, before)| (after - before) / 1024.0);
    println!("{} {risen}", start.elapsed().as_secs_f64() * 1000.0);
    Ok(())
}
