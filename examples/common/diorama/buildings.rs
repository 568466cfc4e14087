//! Houses with lanterns, and the lighthouse.

use std::f32::consts::{FRAC_PI_2, TAU};

use bevy::{light::NotShadowCaster, prelude::*};

use super::parts::*;

pub const ROSE: Color = Color::srgb(0.96, 0.7, 0.64);
pub const CREAM: Color = Color::srgb(0.98, 0.94, 0.82);
pub const OCHRE: Color = Color::srgb(0.97, 0.79, 0.42);
pub const BLUE: Color = Color::srgb(0.72, 0.8, 0.93);
const TILES: Color = Color::srgb(0.86, 0.42, 0.28);
const SHUTTERS: Color = Color::srgb(0.24, 0.6, 0.58);
const FLAME: Color = Color::srgb(1.0, 0.82, 0.45);

/// `size` is that of the walls. The gable and the door face +Z.
pub fn house(site: &mut Site, walls: Color, size: Vec3, place: Transform, has_lantern: bool) {
    let (half, rise) = (size / 2.0, size.x * 0.42);
    let section = [
        (-half.x, 0.0),
        (half.x, 0.0),
        (half.x, size.y),
        (0.0, size.y + rise),
        (-half.x, size.y),
    ];
    let section = ConvexPolygon::new_unchecked(section.map(Vec2::from));
    let mut house = Parts::default();
    house
        .add(Extrusion::new(section, size.z), walls, at(0.0, 0.0, 0.0))
        .block(vec3(size.x + 0.1, 0.2, size.z + 0.1), STONE, Vec3::ZERO)
        .join(
            roof(vec2(half.x, rise), size.z),
            at(0.0, size.y + rise, 0.0),
        )
        .block(
            vec3(0.3, rise + 0.25, 0.3),
            walls,
            vec3(half.x * 0.5, size.y, -0.3),
        )
        .block(
            vec3(0.42, 0.1, 0.42),
            STONE,
            vec3(half.x * 0.5, size.y + rise + 0.25, -0.3),
        )
        .join(door(), at(-half.x * 0.45, 0.0, half.z))
        .join(window(), at(half.x * 0.45, 0.55, half.z))
        .rod(
            0.17,
            WHITE,
            vec3(0.0, size.y + 0.2, 0.0),
            vec3(0.0, size.y + 0.2, half.z + 0.04),
        )
        .rod(
            0.11,
            NAVY,
            vec3(0.0, size.y + 0.2, 0.0),
            vec3(0.0, size.y + 0.2, half.z + 0.06),
        );
    for storey in 0..(size.y / 1.2) as u32 {
        let y = 0.55 + storey as f32 * 1.1;
        for side in [-1.0, 1.0] {
            house.join(window(), turned(side * half.x, y, 0.0, side * FRAC_PI_2));
            if storey > 0 {
                house.join(window(), at(side * half.x * 0.48, y, half.z));
            }
        }
    }
    site.place("House", house, place);
    if has_lantern {
        lantern(site, place * at(-half.x + 0.05, 1.1, half.z + 0.25));
    }
}

/// Rows of tiles, from the ridge at the origin down to each side.
fn roof(slope: Vec2, length: f32) -> Parts {
    const ROWS: u32 = 4;
    let mut roof = Parts::default();
    let row = (slope.length() + 0.25) / ROWS as f32;
    for side in [-1.0, 1.0] {
        let down = vec2(side * slope.x, -slope.y).normalize();
        for index in 0..ROWS {
            let centre = down * row * (index as f32 + 0.5) + Vec2::Y * 0.07;
            let tilt = Quat::from_rotation_z(side * (0.14 - slope.to_angle()));
            let color = TILES.lighter(0.025 * (index % 2) as f32);
            roof.add(
                Cuboid::new(row * 1.08, 0.09, length + 0.36),
                color,
                Transform::from_translation(centre.extend(0.0)).with_rotation(tilt),
            );
        }
    }
    let end = vec3(0.0, 0.08, length / 2.0 + 0.2);
    roof.rod(0.08, TILES, end, end * vec3(1.0, 1.0, -1.0));
    roof
}

fn door() -> Parts {
    let mut door = Parts::default();
    door.block(vec3(0.6, 1.04, 0.12), WHITE, Vec3::ZERO)
        .block(vec3(0.44, 0.95, 0.16), DARK_WOOD, Vec3::ZERO)
        .block(vec3(0.72, 0.1, 0.6), STONE, Vec3::ZERO);
    door
}

fn window() -> Parts {
    let mut window = Parts::default();
    window
        .block(vec3(0.34, 0.5, 0.04), NAVY, Vec3::ZERO)
        .block(vec3(0.035, 0.5, 0.07), WHITE, Vec3::ZERO)
        .block(vec3(0.34, 0.035, 0.07), WHITE, Vec3::Y * 0.28)
        .block(vec3(0.5, 0.07, 0.24), WHITE, Vec3::Y * -0.07);
    for side in [-1.0, 1.0] {
        window.block(vec3(0.16, 0.52, 0.12), SHUTTERS, Vec3::X * side * 0.25);
    }
    window
}

fn glowing() -> StandardMaterial {
    StandardMaterial {
        emissive: FLAME.into(),
        ..FLAME.into()
    }
}

fn lantern(site: &mut Site, place: Transform) {
    let mut iron = Parts::default();
    iron.add(Cone::new(0.14, 0.12), NAVY, at(0.0, 0.15, 0.0))
        .beam(0.035, NAVY, vec3(0.0, 0.23, 0.03), vec3(0.0, 0.23, -0.3));
    site.place("Bracket", iron, place);
    site.place_with(
        "Lantern",
        Cuboid::new(0.14, 0.19, 0.14).into(),
        glowing(),
        place,
    );
    site.spawn((
        PointLight {
            color: FLAME,
            intensity: 7_000.0,
            range: 2.6,
            ..default()
        },
        place * at(0.0, -0.05, 0.15),
    ));
}

pub fn glass() -> StandardMaterial {
    StandardMaterial {
        alpha_mode: AlphaMode::Blend,
        perceptual_roughness: 0.1,
        ..Color::srgba(0.7, 0.92, 1.0, 0.35).into()
    }
}

/// The lighthouse's beam, and where it points at first.
#[derive(Component)]
pub struct Beacon(Quat);

pub fn lighthouse(site: &mut Site, place: Transform) {
    const HEIGHT: f32 = 3.7;
    const BANDS: u32 = 5;
    let up = |y: f32| Vec3::Y * y;
    let radius = |y: f32| 0.58 + 0.42 * (1.0 - y / HEIGHT).powf(1.3);
    let mut tower = Parts::default();
    for band in 0..BANDS {
        let wall = sheet(40, 2, |u, v| {
            let y = (band as f32 + v) / BANDS as f32 * HEIGHT;
            round(u) * radius(y.min(HEIGHT)) + up(y)
        });
        tower.add(
            wall,
            if band % 2 == 0 { WHITE } else { RED },
            at(0.0, 0.0, 0.0),
        );
    }
    tower
        .rod(1.15, STONE, up(0.0), up(0.2))
        .join(door(), at(0.0, 0.2, 0.92).with_scale(Vec3::splat(0.8)))
        .add(
            ConicalFrustum {
                radius_top: 0.9,
                radius_bottom: 0.58,
                height: 0.3,
            },
            WHITE,
            at(0.0, HEIGHT - 0.15, 0.0),
        )
        .rod(0.98, NAVY, up(HEIGHT), up(HEIGHT + 0.1))
        .rod(0.55, WHITE, up(HEIGHT + 0.1), up(HEIGHT + 0.35))
        .add(
            Torus::new(0.89, 0.95).mesh().minor_resolution(8),
            NAVY,
            at(0.0, HEIGHT + 0.48, 0.0),
        )
        .add(Cone::new(0.76, 0.6), RED, at(0.0, HEIGHT + 1.35, 0.0))
        .ball(Vec3::splat(0.1), NAVY, up(HEIGHT + 1.7));
    for y in [1.65, 2.9] {
        tower.block(vec3(0.2, 0.34, 0.2), NAVY, vec3(0.0, y, radius(y) - 0.07));
    }
    for post in 0..12 {
        let way = round(post as f32 / 12.0);
        tower.rod(
            0.02,
            NAVY,
            way * 0.92 + up(HEIGHT),
            way * 0.92 + up(HEIGHT + 0.48),
        );
        if post % 2 == 0 {
            tower.rod(
                0.03,
                NAVY,
                way * 0.51 + up(HEIGHT),
                way * 0.51 + up(HEIGHT + 1.05),
            );
        }
    }
    site.place("Lighthouse", tower, place);

    let lamp = place * at(0.0, HEIGHT + 0.7, 0.0);
    site.place_with("Lamp", Sphere::new(0.27).mesh().uv(20, 12), glowing(), lamp);
    let panes = site.place_with("Panes", Cylinder::new(0.5, 0.72).into(), glass(), lamp);
    site.world.entity_mut(panes).insert(NotShadowCaster);
    let beam = lamp.looking_at(vec3(6.2, 0.0, 4.5), Vec3::Y);
    let light = SpotLight {
        color: WHITE,
        intensity: 2e6,
        range: 25.0,
        inner_angle: 0.15,
        outer_angle: 0.22,
        ..default()
    };
    site.spawn((light, beam, Beacon(beam.rotation)));
}

pub fn sweep_beacon(mut beacons: Query<(&mut Transform, &Beacon)>, time: Res<Time>) {
    for (mut place, Beacon(first)) in &mut beacons {
        place.rotation = Quat::from_rotation_y(time.elapsed_secs() / 20.0 * TAU) * *first;
    }
}

/// They climb towards -Z, and end at the origin.
pub fn steps(height: f32) -> Parts {
    const COUNT: u32 = 7;
    let mut steps = Parts::default();
    for step in 0..COUNT {
        let top = height * (1.0 - step as f32 / COUNT as f32) + 0.02;
        steps.block(vec3(0.9, top, 0.24), STONE, Vec3::Z * 0.24 * step as f32);
    }
    steps
}
