//! What a look costs the CPU in a level with many materials, under a turning camera and a sun with shadows.

use bevy::{camera::RenderTarget, prelude::*, render::renderer::RenderAdapterInfo};
use bevy_stylize::prelude::*;

use crate::{
    common::{Fallible, headless::Headless, tally::Tally},
    race::{median, time_cpu},
};

const ROUNDS: usize = 30;

#[derive(Clone, Copy)]
enum Life {
    Still,
    /// 2% of the cubes give way to new ones, with new materials.
    Respawning,
    /// Every material has another colour.
    Flashing,
    /// A second camera, which has no look, sees the same cubes.
    Mapped,
}

/// Cubes with a material each.
struct Level {
    app: Headless,
    camera: Entity,
    mesh: Handle<Mesh>,
    cubes: Vec<(Entity, Handle<StandardMaterial>)>,
    life: Life,
    frame: usize,
}

impl Level {
    fn new(count: usize, life: Life, look: Option<Look>) -> Fallible<Self> {
        let mut app = match look {
            Some(_) => Headless::new(|_| ())?,
            None => Headless::without_plugin()?,
        };
        let mut camera = Entity::PLACEHOLDER;
        for order in 0..1 + isize::from(matches!(life, Life::Mapped)) {
            let target = RenderTarget::from(app.target(uvec2(128, 72))?);
            let bundle = (
                Camera3d::default(),
                Camera { order, ..default() },
                target,
                eye(0),
            );
            camera = app.world_mut().spawn(bundle).id();
        }
        let world = app.world_mut();
        if let Some(look) = look {
            world.entity_mut(camera).insert(Stylize(look));
        }
        let sun = DirectionalLight {
            shadow_maps_enabled: true,
            ..default()
        };
        world.insert_resource(bevy::light::DirectionalLightShadowMap { size: 256 });
        world.spawn((
            sun,
            Transform::from_xyz(1.0, 2.0, 1.0).looking_at(Vec3::ZERO, Vec3::Y),
        ));
        let mesh = world.add_asset(Cuboid::from_length(40.0 / (count as f32).sqrt()));
        let (cubes, frame) = (Vec::new(), 0);
        let mut level = Self {
            app,
            camera,
            mesh,
            cubes,
            life,
            frame,
        };
        level.cubes = (0..count).map(|index| level.spawn(index, count)).collect();
        level.app.settle()?;
        Ok(level)
    }

    fn spawn(&mut self, index: usize, count: usize) -> (Entity, Handle<StandardMaterial>) {
        let side = count.isqrt();
        let cell = vec3((index % side) as f32, 0.0, (index / side) as f32) / side as f32;
        let place = Transform::from_translation(cell * 80.0 - vec3(40.0, 0.0, 40.0));
        let world = self.app.world_mut();
        let material = world.add_asset(color(index + self.frame));
        let cube = world.spawn((
            Mesh3d(self.mesh.clone()),
            MeshMaterial3d(material.clone()),
            place,
        ));
        (cube.id(), material)
    }

    fn live(&mut self) {
        self.frame += 1;
        let (count, frame) = (self.cubes.len(), self.frame);
        let world = self.app.world_mut();
        world.entity_mut(self.camera).insert(eye(frame));
        match self.life {
            Life::Still | Life::Mapped => {}
            Life::Respawning => {
                for index in (frame % 50..count).step_by(50) {
                    self.app.world_mut().despawn(self.cubes[index].0);
                    self.cubes[index] = self.spawn(index, count);
                }
            }
            Life::Flashing => {
                let mut materials = world.resource_mut::<Assets<StandardMaterial>>();
                for (index, (_, handle)) in self.cubes.iter().enumerate() {
                    if let Some(mut material) = materials.get_mut(handle) {
                        material.base_color = color(index + frame);
                    }
                }
            }
        }
    }
}

fn color(index: usize) -> Color {
    Color::hsl((index * 37 % 360) as f32, 0.6, 0.5)
}

/// It sees most of the level, and other cubes in every frame.
fn eye(frame: usize) -> Transform {
    let mut eye = Transform::from_xyz(0.0, 60.0, 60.0).looking_at(Vec3::ZERO, Vec3::Y);
    eye.rotate_y(0.4 * (frame as f32 * 0.15).sin());
    eye
}

pub fn run() -> Fallible {
    println!(
        "\nLevels with a material for each cube: CPU time against Bevy alone, median of {ROUNDS}; and draw calls"
    );
    let tally = Tally::start()?;
    for (name, count, life) in [
        ("1,000", 1_000, Life::Still),
        ("10,000", 10_000, Life::Still),
        ("500, 2% respawned", 500, Life::Respawning),
        ("200 that change colour", 200, Life::Flashing),
        ("1,000, and a plain minimap", 1_000, Life::Mapped),
    ] {
        tally.stop();
        let mut cases = Vec::new();
        for look in [
            None,
            Some(Look::standard()),
            Some(Look::toon()),
            Some(Look::comic()),
        ] {
            cases.push((
                look.as_ref().and_then(Look::name),
                Level::new(count, life, look)?,
                Vec::new(),
            ));
        }
        for _ in 0..ROUNDS {
            for (_, level, times) in &mut cases {
                // The first frame brings this app back into the processor's cache.
                for is_timed in [false, true] {
                    level.live();
                    let time = time_cpu(&mut level.app)?;
                    times.extend(is_timed.then_some(time));
                }
            }
        }
        let adapter = cases[0].1.app.world().resource::<RenderAdapterInfo>();
        println!("  {name}, on {}", adapter.driver_info);
        let alone = median(cases[0].2.clone());
        Tally::start()?;
        for (look, mut level, times) in cases {
            let (look, time) = (look.unwrap_or("Bevy alone"), median(times));
            level.live();
            let draws = tally.frame(&mut level.app)?.draws;
            println!(
                "    {look:<12}{time:>8.2} ms{:>7.2}{draws:>7} draws",
                time / alone
            );
        }
    }
    tally.stop();
    Ok(())
}
