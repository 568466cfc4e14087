//! The floor, the walls and the roof.

use std::f32::consts::{FRAC_PI_2, PI};

use bevy::{
    image::{ImageAddressMode, ImageSampler, ImageSamplerDescriptor},
    prelude::*,
};

use super::super::diorama::parts::{
    Parts, Site, at, dice, matte, positions, sheet, texture, turned,
};

const WALL: Color = Color::srgb(0.56, 0.58, 0.63);
const FLAGSTONE: Color = Color::srgb(0.64, 0.61, 0.58);
const DRESSED: Color = Color::srgb(0.76, 0.73, 0.68);

const HEIGHT: f32 = 4.8;
/// The middle of the door, half of its width, and the height from which its arch springs.
const DOOR: Vec3 = Vec3::new(2.0, 0.8, 1.8);

pub fn spawn(site: &mut Site) {
    let (wall, floor) = (stonework(site, WALL, 8), stonework(site, FLAGSTONE, 5));
    let level = Transform::from_xyz(0.0, 0.0, 7.6).with_rotation(Quat::from_rotation_x(-FRAC_PI_2));
    site.place_with("Floor", slab(5.2, 12.0, false), floor, level);
    for (name, mesh, place) in [
        ("Back wall", slab(5.2, HEIGHT, true), at(0.0, 0.0, -3.8)),
        (
            "Left wall",
            slab(5.8, HEIGHT, false),
            turned(-5.0, 0.0, 1.8, FRAC_PI_2),
        ),
        (
            "Right wall",
            slab(5.8, HEIGHT, false),
            turned(5.0, 0.0, 1.8, -FRAC_PI_2),
        ),
    ] {
        site.place_with(name, mesh, wall.clone(), place);
    }
    site.place("Door", arch(DOOR.y, DOOR.z, 0.62), at(DOOR.x, 0.0, -4.0));
    for (x, z) in [
        (-1.9, -3.6),
        (4.85, -0.9),
        (-4.85, -0.9),
        (4.85, -3.6),
        (-4.85, -3.6),
    ] {
        site.place("Pillar", pillar(), at(x, 0.0, z));
    }
    let (mut roof, mut rug) = (Parts::default(), Parts::default());
    roof.block(vec3(10.6, 0.4, 12.0), WALL, vec3(0.0, HEIGHT - 0.1, 1.9));
    // Walls as thin as these would let the sun in along their edges.
    roof.block(vec3(6.2, HEIGHT, 0.3), WALL, vec3(-2.3, -0.1, -4.2))
        .block(vec3(2.2, HEIGHT, 0.3), WALL, vec3(4.3, -0.1, -4.2))
        .block(vec3(2.4, 2.0, 0.3), WALL, vec3(DOOR.x, 2.8, -4.2))
        .block(vec3(0.3, HEIGHT, 12.0), WALL, vec3(5.4, -0.1, 1.9));
    site.place("Shell", roof, at(0.0, 0.0, 0.0));
    rug.block(
        vec3(2.5, 0.03, 2.2),
        Color::srgb(0.8, 0.62, 0.3),
        Vec3::ZERO,
    )
    .block(
        vec3(2.26, 0.04, 1.96),
        Color::srgb(0.6, 0.16, 0.2),
        Vec3::ZERO,
    );
    site.place("Rug", rug, turned(-1.0, 0.0, -1.4, 0.2));
}

/// No two stones are quite alike.
fn weathered(color: Color, a: u32, b: u32) -> Color {
    color.lighter(0.035 * dice(a, b))
}

/// Its texture repeats after four stones, and after so many courses.
fn stonework(site: &mut Site, color: Color, courses: u32) -> StandardMaterial {
    let mut stones = texture(512, |uv| {
        let y = uv.y * courses as f32;
        let x = uv.x * 4.0 + 0.5 * y.floor() + 0.15 * dice(y as u32, 9) + 1.0;
        let to_joint = (0.5 - (vec2(x, y).fract() - 0.5).abs()) / vec2(4.0, courses as f32);
        let stone = Srgba::from(weathered(color, x as u32 % 4, y as u32));
        (stone * (0.8 + 45.0 * to_joint.min_element()).min(1.0)).with_alpha(1.0)
    });
    let mut sampler = ImageSamplerDescriptor::linear();
    sampler.set_address_mode(ImageAddressMode::Repeat);
    stones.sampler = ImageSampler::Descriptor(sampler);
    StandardMaterial {
        base_color_texture: Some(site.world.add_asset(stones)),
        // The sun is behind it.
        cull_mode: None,
        ..matte(Color::WHITE)
    }
}

/// It stands on the X axis, and faces +Z.
fn slab(half_width: f32, height: f32, has_door: bool) -> Mesh {
    let part = |left: f32, right: f32, foot: f32| {
        sheet(1, 1, |u, v| {
            vec3(left.lerp(right, u), foot.lerp(height, v), 0.0)
        })
    };
    let mut mesh = part(-half_width, half_width, 0.0);
    if has_door {
        // The arch hides its corners.
        let radius = DOOR.y + 0.15;
        let rim = [-half_width, DOOR.x - radius, DOOR.x + radius, half_width];
        mesh = sheet(16, 1, |u, v| {
            let (sin, cos) = (u * PI).sin_cos();
            vec3(
                DOOR.x - radius * cos,
                (DOOR.z + radius * sin).lerp(height, v),
                0.0,
            )
        });
        for [left, right] in [[rim[0], rim[1]], [rim[2], rim[3]]] {
            let jamb = sheet(1, 1, |u, v| vec3(left.lerp(right, u), v * DOOR.z, 0.0));
            for side in [part(left, right, DOOR.z), jamb] {
                mesh.merge(&side).expect("all are sheets");
            }
        }
    }
    let uvs = Vec::from_iter(positions(&mesh).map(|it| it.xy() / HEIGHT));
    mesh.with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, uvs)
}

fn arch(radius: f32, spring: f32, depth: f32) -> Parts {
    const STONES: u32 = 9;
    let mut arch = Parts::default();
    let middle = radius + 0.14;
    for (side, course) in [-1.0, 1.0]
        .into_iter()
        .flat_map(|side| (0..3).map(move |it| (side, it)))
    {
        let size = vec3(0.4 + 0.12 * (course % 2) as f32, spring / 3.0 - 0.02, depth);
        let foot = vec3(
            side * (middle + size.x / 2.0 - 0.2),
            course as f32 * spring / 3.0,
            0.0,
        );
        arch.block(size, weathered(DRESSED, course, 1), foot);
    }
    for stone in 0..STONES {
        let turn = Quat::from_rotation_z(PI * (stone as f32 + 0.5) / STONES as f32);
        let is_keystone = f32::from(stone == STONES / 2);
        let size = vec3(
            0.46 + 0.14 * is_keystone,
            0.42,
            depth + 0.03 * (stone % 2) as f32 + 0.1 * is_keystone,
        );
        let place =
            Transform::from_translation(Vec3::Y * spring + turn * Vec3::X * (middle + 0.03));
        arch.add(
            Cuboid::from_size(size),
            weathered(DRESSED, stone, 2),
            place.with_rotation(turn),
        );
    }
    arch
}

fn pillar() -> Parts {
    let mut pillar = Parts::default();
    pillar
        .block(vec3(0.85, 0.3, 0.85), DRESSED, Vec3::ZERO)
        .add(Torus::new(0.26, 0.41), DRESSED, at(0.0, 0.36, 0.0))
        .rod(0.31, DRESSED, Vec3::Y * 0.3, Vec3::Y * 3.3)
        .add(Torus::new(0.26, 0.41), DRESSED, at(0.0, 3.24, 0.0))
        .block(vec3(0.85, 0.26, 0.85), DRESSED, Vec3::Y * 3.3)
        .block(vec3(0.6, 1.2, 0.6), WALL, Vec3::Y * 3.56);
    pillar
}
