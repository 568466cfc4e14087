//! The two stages that the examples, tests and benchmarks show.

use bevy::{math::bounding::Aabb3d, post_process::bloom::Bloom, prelude::*};
use bevy_stylize::Sky;

use super::{diorama, model, vault};

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub enum Scenery {
    /// An island in the sun
    #[default]
    Harbour,
    /// A torchlit room, under an HDR camera with bloom
    Vault,
}

/// Where a stage is seen and lit from.
pub struct Plan {
    pub bounds: Aabb3d,
    pub eye: Vec3,
    pub target: Vec3,
    pub towards_sun: Vec3,
    pub ambient: GlobalAmbientLight,
    /// It makes a camera HDR.
    pub bloom: Option<Bloom>,
    pub sky: Option<Sky>,
}

/// Moves what moves on either stage.
pub fn plugin(app: &mut App) {
    app.add_plugins(diorama::plugin)
        .add_systems(Update, vault::flicker);
}

impl Scenery {
    /// Spawns everything but the sun and the camera, and returns its root.
    pub fn spawn(self, world: &mut World) -> Entity {
        match self {
            Self::Harbour => diorama::spawn(world),
            Self::Vault => vault::spawn(world),
        }
    }

    pub fn plan(self) -> Plan {
        match self {
            Self::Harbour => Plan {
                sky: Some(default()),
                ..Plan::daylit(diorama::bounds(), diorama::EYE, diorama::TARGET)
            },
            Self::Vault => Plan {
                towards_sun: vault::TOWARDS_SUN,
                ambient: vault::ambient(),
                bloom: Some(Bloom {
                    intensity: 0.08,
                    ..Bloom::NATURAL
                }),
                ..Plan::daylit(vault::bounds(), vault::EYE, vault::TARGET)
            },
        }
    }
}

impl Plan {
    /// In the harbour's light.
    pub fn daylit(bounds: Aabb3d, eye: Vec3, target: Vec3) -> Self {
        Self {
            bounds,
            eye,
            target,
            towards_sun: diorama::TOWARDS_SUN,
            ambient: diorama::daylight().1,
            bloom: None,
            sky: None,
        }
    }

    /// Adds the sun and the ambient light, and puts the camera in its place. Returns the sun.
    pub fn set_up(self, world: &mut World, camera: Entity) -> Entity {
        let (mut sun, radius) = (diorama::daylight().0, model::radius(self.bounds));
        let shadows = model::fit_shadows(&mut sun, radius, 0.0..self.eye.length() + radius);
        world.insert_resource(self.ambient);
        let mut camera = world.entity_mut(camera);
        camera.insert(Transform::from_translation(self.eye).looking_at(self.target, Vec3::Y));
        if let Some(bloom) = self.bloom {
            camera.insert(bloom);
        }
        if let Some(sky) = self.sky {
            camera.insert(sky);
        }
        world
            .spawn((
                sun,
                shadows,
                Transform::IDENTITY.looking_to(-self.towards_sun, Vec3::Y),
            ))
            .id()
    }
}
