//! The software renderer against the same frame on the GPU's driver.

use std::time::Instant;

use bevy::{core_pipeline::tonemapping::Tonemapping, mesh::VertexAttributeValues, prelude::*};
use bevy_stylize::prelude::*;

use crate::{
    common::Fallible,
    race::{SIZE, Track, median},
};

pub fn run() -> Fallible {
    let mut track = Track::new(|_| ())?;
    let world = track.app.world_mut();
    let checks = image::RgbaImage::from_fn(256, 256, |x, y| {
        image::Rgba([x as u8, y as u8, (x ^ y) as u8, 255])
    });
    let texture = world.add_asset(Image::from_dynamic(checks.into(), true, default()));
    let material = MeshMaterial3d::<StandardMaterial>(world.add_asset(texture));
    let ring = Torus::new(0.3, 1.7)
        .mesh()
        .major_resolution(250)
        .minor_resolution(200)
        .build();
    let (triangles, ring) = (
        ring.indices().map_or(0, |indices| indices.len() / 3),
        Mesh3d(world.add_asset(ring)),
    );
    world.spawn((ring, material));
    world.spawn((
        DirectionalLight::default(),
        Transform::from_xyz(-1.0, 2.0, 1.0).looking_at(Vec3::ZERO, Vec3::Y),
    ));
    let place = Transform::from_xyz(0.0, 2.6, 2.6).looking_at(Vec3::ZERO, Vec3::Y);
    track.camera().insert((
        place,
        Msaa::Off,
        Tonemapping::None,
        Shading::from(Phong::default()),
    ));
    track.app.settle()?;

    let (mut on_gpu, mut on_cpu) = (Vec::new(), Vec::new());
    for _ in 0..21 {
        let start = Instant::now();
        track.app.frame()?;
        on_gpu.push(start.elapsed().as_secs_f64() * 1000.0);
        let start = Instant::now();
        let picture = SoftwareScene::from_world(track.app.world(), track.camera)
            .and_then(|scene| scene.render(&SoftwareMode::Phong(default()), SIZE));
        std::hint::black_box(picture.map_err(|error| error.to_string())?);
        on_cpu.push(start.elapsed().as_secs_f64() * 1000.0);
    }
    let (on_gpu, on_cpu) = (median(on_gpu), median(on_cpu));
    println!("\nA textured Phong ring of {triangles} triangles, median of 21");
    println!(
        "  driver {on_gpu:.0} ms, software renderer {on_cpu:.0} ms: {:.2} of the driver",
        on_cpu / on_gpu
    );
    Ok(())
}

/// A bumpy ball, whose silhouettes grow with its triangles, and half of which are hidden.
pub fn svg() -> Fallible {
    println!("\nAn SVG of a bumpy ball with its hidden lines, median of 5");
    let eye = Transform::from_xyz(0.0, 1.0, 3.0).looking_at(Vec3::ZERO, Vec3::Y);
    let lines = FeatureLines {
        hidden: HiddenLines::Dashed,
        ..default()
    };
    let material = StandardMaterial::default();
    let meshes = [(100, 51), (316, 159), (1000, 501)].map(|(around, along)| {
        let mut mesh = Sphere::new(1.0).mesh().uv(around, along);
        if let Some(VertexAttributeValues::Float32x3(points)) =
            mesh.attribute_mut(Mesh::ATTRIBUTE_POSITION)
        {
            for point in points {
                let bump = (Vec3::from(*point) * 12.0).map(f32::sin).element_product();
                *point = (Vec3::from(*point) * (1.0 + 0.15 * bump)).into();
            }
        }
        mesh
    });
    let mut times = [const { Vec::new() }; 3];
    for _ in 0..5 {
        for (mesh, times) in meshes.iter().zip(&mut times) {
            let start = Instant::now();
            let svg = SoftwareScene::new(eye, default())
                .add_mesh(mesh, &material, None, Transform::IDENTITY)
                .to_svg(&lines, SIZE);
            std::hint::black_box(svg.map_err(|error| error.to_string())?);
            times.push(start.elapsed().as_secs_f64() * 1000.0);
        }
    }
    let mut previous = None;
    for (mesh, time) in meshes.iter().zip(times.map(median)) {
        let triangles = mesh.indices().map_or(0, |indices| indices.len() / 3);
        let growth = previous
            .replace(time)
            .map(|it| format!("; {:.1} times the last", time / it));
        println!(
            "  {triangles:>8} triangles{time:>7.0} ms{}",
            growth.unwrap_or_default()
        );
    }
    Ok(())
}
