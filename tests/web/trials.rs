//! Small scenes in a game's own light. Tests measure them, and a browser must draw them alike.

use bevy::{light::NotShadowCaster, prelude::*};
use bevy_stylize::prelude::*;

use crate::common::diorama::parts::{Site, at, matte, texture};

pub const BALLS: [Vec3; 4] = [
    vec3(-2.4, 0.7, 0.0),
    vec3(-0.8, 0.7, 0.0),
    vec3(0.8, 0.7, 0.0),
    vec3(2.4, 0.7, 0.0),
];
pub const GLOWS: [Vec3; 3] = [
    vec3(14.0, 4.0, 1.0),
    vec3(1.5, 12.0, 3.0),
    vec3(2.0, 4.0, 16.0),
];
pub const GOLD: Color = Color::srgb(1.0, 0.77, 0.3);
/// Of the face, which is a square of 3 round the origin's `Y * 1.5`.
pub const EYES: [Vec2; 2] = [vec2(0.35, 0.4), vec2(0.65, 0.4)];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Trial {
    /// A room with a hero and no sun, whose torches have this many times their usual power.
    Torches(f32),
    /// The same under a roof, a sun and a spot light, with next to no ambient light.
    Cave,
    /// The same, with a rectangular light alone.
    Window,
    /// Sunlit ground, and a green lamp of this many lumens.
    GreenPool(f32),
    /// A ball under an environment map alone.
    Sky,
    /// A ball in the sun, with an ambient brightness of 2,000.
    Overcast,
    /// Three glowing balls, and a pale one that keeps out of the look.
    Glows,
    /// Balls of clay, gold, steel and glass.
    Loot,
    /// A face that is only a texture, and far behind it a wall in dark fog.
    Face,
}

impl Trial {
    pub fn eye() -> Transform {
        at(0.0, 2.6, 5.5).looking_at(Vec3::Y * 0.9, Vec3::Y)
    }

    /// Spawns the scene and its lights, and returns their root.
    pub fn spawn(self, world: &mut World, camera: Entity) -> Entity {
        let brightness = match self {
            Self::Torches(_) => 25.0,
            Self::Cave | Self::Window => 10.0,
            Self::Sky => 0.0,
            Self::Overcast => 2000.0,
            _ => GlobalAmbientLight::default().brightness,
        };
        world.insert_resource(GlobalAmbientLight {
            brightness,
            ..default()
        });
        let mut site = Site::new(world, "Trial");
        let ground = Plane3d::new(Vec3::Y, Vec2::splat(40.0))
            .mesh()
            .subdivisions(160);
        let stone = || StandardMaterial::from(Color::srgb(0.55, 0.53, 0.5));
        site.place_with("Ground", ground.build(), stone(), default());
        if matches!(self, Self::Torches(_) | Self::Cave | Self::Window) {
            for (facing, place) in [
                (Vec3::Z, at(0.0, 0.0, -3.0)),
                (Vec3::X, at(-4.0, 0.0, 0.0)),
                (-Vec3::X, at(4.0, 0.0, 0.0)),
            ] {
                let wall = Plane3d::new(facing, Vec2::splat(8.0))
                    .mesh()
                    .subdivisions(48);
                site.place_with("Wall", wall.build(), stone(), place);
            }
            let hero = Capsule3d::new(0.35, 0.9).into();
            site.place_with(
                "Hero",
                hero,
                matte(Color::srgb(0.25, 0.5, 0.85)),
                at(0.0, 0.8, 0.0),
            );
        }
        if !matches!(self, Self::Torches(_) | Self::Window | Self::Sky) {
            site.spawn(sun(DirectionalLight::default().illuminance));
        }

        let mut ball = |index: usize, material| {
            let (mesh, place) = (Sphere::new(0.7).mesh().uv(64, 32), BALLS[index]);
            site.place_with("Ball", mesh, material, Transform::from_translation(place))
        };
        let pale = StandardMaterial::from(Color::srgb(0.9, 0.85, 0.8));
        match self {
            Self::Torches(power) => torches(&mut site, power),
            Self::Cave => {
                let roof = Cuboid::new(30.0, 0.5, 30.0).into();
                site.place_with("Roof", roof, stone(), at(0.0, 6.0, 0.0));
                let spot = SpotLight {
                    intensity: 400_000.0,
                    outer_angle: 0.35,
                    ..default()
                };
                site.spawn((spot, at(2.0, 3.5, 0.5).looking_to(-Vec3::Y, Vec3::X)));
            }
            Self::Window => {
                let light = RectLight {
                    intensity: 150_000.0,
                    width: 3.0,
                    height: 1.5,
                    ..default()
                };
                site.spawn((light, at(-2.5, 2.5, 2.0).looking_at(Vec3::ZERO, Vec3::Y)));
            }
            Self::GreenPool(intensity) => {
                let color = Color::linear_rgb(0.05, 1.0, 0.1);
                site.spawn((
                    PointLight {
                        color,
                        intensity,
                        ..default()
                    },
                    at(0.0, 1.0, 0.0),
                ));
            }
            Self::Sky => {
                ball(1, pale);
                let (sky, horizon, earth) = (
                    Color::WHITE,
                    Color::srgb(0.6, 0.6, 0.6),
                    Color::srgb(0.3, 0.3, 0.3),
                );
                let map = EnvironmentMapLight::hemispherical_gradient(
                    &mut site.world.resource_mut(),
                    sky,
                    horizon,
                    earth,
                );
                site.world.entity_mut(camera).insert(EnvironmentMapLight {
                    intensity: 800.0,
                    ..map
                });
            }
            Self::Overcast => _ = ball(1, pale),
            Self::Glows => {
                for (index, glow) in GLOWS.into_iter().enumerate() {
                    let emissive = LinearRgba::from_vec3(glow);
                    ball(
                        index,
                        StandardMaterial {
                            emissive,
                            reflectance: 0.0,
                            ..Color::BLACK.into()
                        },
                    );
                }
                let plain = ball(3, pale);
                site.world.entity_mut(plain).insert((Unstyled, Unfiltered));
            }
            Self::Loot => {
                let metal = |color: Color| StandardMaterial {
                    metallic: 1.0,
                    perceptual_roughness: 0.25,
                    ..color.into()
                };
                ball(0, matte(GOLD));
                ball(1, metal(GOLD));
                ball(2, metal(Color::srgb(0.8, 0.8, 0.85)));
                let glass = ball(
                    3,
                    StandardMaterial {
                        specular_transmission: 1.0,
                        perceptual_roughness: 0.1,
                        ..default()
                    },
                );
                site.world.entity_mut(glass).insert(NotShadowCaster);
            }
            Self::Face => {
                let face = texture(256, |uv| {
                    match EYES.iter().any(|eye| eye.distance(uv) < 0.03) {
                        true => Srgba::rgb(0.3, 0.25, 0.3),
                        false => Srgba::rgb(0.85, 0.65, 0.55),
                    }
                });
                let face = site.world.add_asset::<Image>(face).into();
                site.place_with(
                    "Face",
                    Rectangle::from_length(3.0).into(),
                    face,
                    at(0.0, 1.5, 0.0),
                );
                site.place_with(
                    "Wall",
                    Rectangle::from_length(90.0).into(),
                    stone(),
                    at(0.0, 0.0, -25.0),
                );
                site.world.entity_mut(camera).insert(DistanceFog {
                    color: Color::srgb(0.03, 0.03, 0.05),
                    falloff: FogFalloff::Linear {
                        start: 8.0,
                        end: 20.0,
                    },
                    ..default()
                });
            }
        }
        site.root
    }
}

/// From the upper left, with the one cascade that WebGL2 has.
pub fn sun(illuminance: f32) -> impl Bundle {
    let light = DirectionalLight {
        illuminance,
        shadow_maps_enabled: true,
        ..default()
    };
    let cascades = bevy::light::CascadeShadowConfigBuilder {
        num_cascades: 1,
        maximum_distance: 16.0,
        ..default()
    };
    (
        light,
        cascades.build(),
        at(-0.6, 0.8, 0.5).looking_at(Vec3::ZERO, Vec3::Y),
    )
}

fn torches(site: &mut Site, power: f32) {
    for place in [at(-2.6, 1.8, -1.8), at(2.6, 1.8, -1.8), at(-1.2, 1.8, 2.0)] {
        let color = Color::srgb(1.0, 0.6, 0.28);
        site.spawn((
            PointLight {
                color,
                intensity: 60_000.0 * power,
                range: 10.0,
                ..default()
            },
            place,
        ));
    }
}
