//! How the time to weld a mesh and find its normals and adjacency grows with its size.

// These are private to the crate, and depend on nothing else in it.
#[path = "../../src/geometry/adjacency.rs"]
mod adjacency;
#[path = "../../src/geometry/chained.rs"]
mod chained;
#[path = "../../src/geometry/chains.rs"]
mod chains;
#[path = "../../src/geometry/mesh_data.rs"]
mod mesh_data;
#[path = "../../src/geometry/packed.rs"]
#[allow(dead_code, reason = "nothing is drawn here")]
mod packed;
#[path = "../../src/geometry/weld.rs"]
mod weld;

use std::{hint::black_box, time::Instant};

use bevy::prelude::*;

use crate::{common::Fallible, race::median};

const ROUNDS: usize = 15;

pub fn run() -> Fallible {
    time("Normals and adjacency", false)?;
    time("The same, and chains", true)
}

fn time(title: &str, chains: bool) -> Fallible {
    println!("\n{title} of a sphere, median of {ROUNDS}");
    let meshes = [(100, 51), (316, 159), (1000, 501)]
        .map(|(around, along)| Sphere::new(1.0).mesh().uv(around, along));
    let mut times = [const { (Vec::new(), Vec::new()) }; 3];
    for _ in 0..ROUNDS {
        for (mesh, (copying, total)) in meshes.iter().zip(&mut times) {
            let start = Instant::now();
            let source =
                mesh_data::MeshData::read(mesh, false).ok_or("the sphere cannot be read")?;
            copying.push(start.elapsed().as_secs_f64() * 1000.0);
            black_box(packed::Geometry::build(
                &source,
                packed::Details {
                    chains,
                    paint: false,
                },
            ));
            total.push(start.elapsed().as_secs_f64() * 1000.0);
        }
    }
    let mut previous = None;
    for (mesh, (copying, total)) in meshes.iter().zip(times) {
        let triangles = mesh.indices().map_or(0, |indices| indices.len() / 3);
        let (copying, total) = (median(copying), median(total));
        let growth = previous.replace(total).map_or(String::new(), |previous| {
            format!("; {:.1} times the last", total / previous)
        });
        println!(
            "  {triangles:>8} triangles{total:>7.1} ms, {copying:.1} of them within the frame{growth}"
        );
    }
    Ok(())
}
