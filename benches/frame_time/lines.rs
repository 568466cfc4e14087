//! The time that lines add to a frame, against what a game would use otherwise.

use bevy::{
    core_pipeline::prepass::{DepthPrepass, NormalPrepass},
    prelude::*,
};
use bevy_mod_outline::{InheritOutline, OutlinePlugin, OutlineVolume};
use bevy_stylize::prelude::*;

use crate::{
    common::Fallible,
    direct_sobel::{self, DirectSobel},
    race::Track,
    shading::spawn_spheres,
};

/// Unlit surfaces keep the frame short, so that the lines are not lost in its noise.
fn make_unlit(track: &mut Track) {
    let world = track.app.world_mut();
    for mut sun in world.query::<&mut DirectionalLight>().iter_mut(world) {
        sun.shadow_maps_enabled = false;
    }
    track.camera().insert(Shading::from(Silhouette {
        angle: 90.0,
        ..default()
    }));
}

/// Prints what each case adds to the first, as a ratio to what the second adds.
fn print_added(names: &[&str], times: &[f64]) {
    println!("  {:<20}{:>7.0} ms", names[0], times[0]);
    for (name, time) in names.iter().zip(times).skip(1) {
        let added = time - times[0];
        println!(
            "  {name:<20}{added:>+7.0} ms{:>7.2} of {}",
            added / (times[1] - times[0]),
            names[1]
        );
    }
}

/// In rows that fill the view.
fn spawn_crowd(track: &mut Track, count: usize, mesh: Mesh) -> Vec<Entity> {
    let columns = (count as f32 * 1.6).sqrt().round() as usize;
    let middle = vec2(columns as f32 - 1.0, (count.div_ceil(columns) - 1) as f32) / 2.0;
    track
        .camera()
        .insert(Transform::from_xyz(0.0, 0.0, 0.8 * columns as f32));
    let world = track.app.world_mut();
    let mesh = Mesh3d(world.add_asset(mesh));
    let material = MeshMaterial3d::<StandardMaterial>(world.add_asset(Color::WHITE));
    let places = (0..count).map(|i| vec2((i % columns) as f32, (i / columns) as f32) - middle);
    (places.map(|it| Transform::from_translation(it.extend(0.0))))
        .map(|place| world.spawn((mesh.clone(), material.clone(), place)).id())
        .collect()
}

fn ball(sectors: u32) -> Mesh {
    Sphere::new(0.4).mesh().uv(sectors, sectors * 3 / 4)
}

pub fn hull() -> Fallible {
    const CASES: &[&str] = &["no lines", "bevy_mod_outline", "hull", "feature lines"];
    let mut track = Track::new(|app| _ = app.add_plugins(OutlinePlugin::EXTRUDE_VERTEX))?;
    make_unlit(&mut track);
    track.rounds = 15;
    let objects = spawn_crowd(&mut track, 1000, ball(16));

    let times = track.race("Outlines on 1,000 spheres", CASES, |track, &case| {
        for &object in &objects {
            let mut object = track.app.world_mut().entity_mut(object);
            object.remove::<(MeshOutline, FeatureLines, OutlineVolume)>();
            match case {
                "bevy_mod_outline" => object.insert(OutlineVolume {
                    visible: true,
                    width: 2.0,
                    colour: Color::BLACK,
                }),
                "hull" => object.insert(MeshOutline::default()),
                "feature lines" => object.insert(FeatureLines::default()),
                _ => &mut object,
            };
        }
    })?;
    print_added(CASES, &times);
    Ok(())
}

/// The first `count` of the spheres, as one hierarchy.
fn highlight_spheres(count: usize) -> Fallible {
    const CASES: &[&str] = &["no line", "bevy_mod_outline", "highlight"];
    let mut track = Track::new(|app| _ = app.add_plugins(OutlinePlugin::JUMP_FLOOD))?;
    track.rounds = 11;
    let spheres = spawn_spheres(&mut track);
    make_unlit(&mut track);
    let world = track.app.world_mut();
    let root = world
        .spawn((Transform::default(), Visibility::default()))
        .id();
    for &sphere in spheres.iter().rev().take(count) {
        world
            .entity_mut(sphere)
            .insert((ChildOf(root), InheritOutline));
    }
    for (msaa, width) in [Msaa::Sample4, Msaa::Off]
        .into_iter()
        .flat_map(|it| [(it, 4.0), (it, 32.0)])
    {
        track.camera().insert(msaa);
        let title = format!("A line of {width} pixels round {count} of the spheres; MSAA {msaa:?}");
        let times = track.race(&title, CASES, |track, &case| {
            let mut root = track.app.world_mut().entity_mut(root);
            let (visible, colour) = (case == "bevy_mod_outline", Color::WHITE);
            root.remove::<Highlight>().insert(OutlineVolume {
                visible,
                width,
                colour,
            });
            if case == "highlight" {
                root.insert(Highlight { width, ..default() });
            }
        })?;
        print_added(CASES, &times);
    }
    Ok(())
}

pub fn highlight() -> Fallible {
    highlight_spheres(1)?;
    highlight_spheres(20)?;

    const CASES: &[&str] = &["no line", "equal", "different"];
    let mut track = Track::new(|_| ())?;
    track.rounds = 11;
    make_unlit(&mut track);
    let crowd = spawn_crowd(&mut track, 100, ball(16));
    let times = track.race("100 highlights", CASES, |track, &case| {
        for (index, &mesh) in crowd.iter().enumerate() {
            let mut mesh = track.app.world_mut().entity_mut(mesh);
            let hue = if case == "equal" {
                0.0
            } else {
                3.6 * index as f32
            };
            match case {
                "no line" => mesh.remove::<Highlight>(),
                _ => mesh.insert(Highlight::new(Color::hsl(hue, 1.0, 0.5))),
            };
        }
    })?;
    print_added(CASES, &times);
    Ok(())
}

/// The same picture, from ten times the triangles.
fn edges_by_geometry() -> Fallible {
    let mut track = Track::new(|_| ())?;
    track.rounds = 25;
    make_unlit(&mut track);
    let crowd = spawn_crowd(&mut track, 20, ball(32));
    let [coarse, fine] = [32, 102].map(|it| Mesh3d(track.app.world_mut().add_asset(ball(it))));
    let cases = [
        (&coarse, false),
        (&coarse, true),
        (&fine, false),
        (&fine, true),
    ];
    let times = track.race(
        "Screen edges on finer meshes",
        &cases,
        |track, &(mesh, is_on)| {
            for &it in &crowd {
                track.app.world_mut().entity_mut(it).insert(mesh.clone());
            }
            match is_on {
                true => _ = track.camera().insert(Edges::default()),
                false => _ = track.camera().remove::<Edges>(),
            }
        },
    )?;
    let ratio = (times[3] - times[2]) / (times[1] - times[0]);
    println!("  ten times the triangles add {ratio:.2} of the time");
    Ok(())
}

pub fn edges() -> Fallible {
    const CASES: &[&str] = &[
        "no lines",
        "direct Sobel",
        "edges, 2 px",
        "edges, 16 px",
        "with objects",
        "with wires",
        "with normal maps",
    ];
    let mut track = Track::new(|app| _ = app.add_plugins(direct_sobel::plugin))?;
    track.rounds = 25;
    spawn_spheres(&mut track);
    make_unlit(&mut track);
    for msaa in [Msaa::Off, Msaa::Sample4] {
        track.camera().insert(msaa);
        let times = track.race(
            &format!("Screen edges; MSAA {msaa:?}"),
            CASES,
            |track, &case| {
                track
                    .camera()
                    .remove::<(DirectSobel, DepthPrepass, NormalPrepass, Edges)>();
                let edges = |width| Edges {
                    style: LineStyle { width, ..default() },
                    ..default()
                };
                match case {
                    "direct Sobel" => _ = track.camera().insert(DirectSobel),
                    "edges, 2 px" => _ = track.camera().insert(edges(2.0)),
                    "edges, 16 px" => _ = track.camera().insert(edges(16.0)),
                    "with objects" => {
                        _ = track.camera().insert(Edges {
                            objects: true,
                            ..default()
                        })
                    }
                    "with wires" => {
                        _ = track.camera().insert(Edges {
                            wires: true,
                            ..default()
                        })
                    }
                    "with normal maps" => {
                        _ = track.camera().insert(Edges {
                            normal_maps: true,
                            ..default()
                        })
                    }
                    _ => {}
                }
            },
        )?;
        print_added(CASES, &times);
        println!(
            "  16 px is {:.2} of 2 px",
            (times[3] - times[0]) / (times[2] - times[0])
        );
    }
    edges_by_geometry()
}
