//! The software renderer against the same frame on the GPU's driver.

use std::time::Instant;

use bevy::{core_pipeline::tonemapping::Tonemapping, prelude::*};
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
