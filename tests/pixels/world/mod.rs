//! The sky, and the modifiers: fog, cloud shadows, water, foliage and retro geometry.

mod cloud_shadows;
mod fog;
mod foliage;
mod retro;
mod sky;
mod water;

use std::time::Duration;

use crate::harness::*;

const HIGH_SUN: Lamp = Lamp::sun(0.0, 1.0, 0.0);

fn floor(side: f32) -> Mesh {
    Plane3d::new(Vec3::Y, Vec2::splat(side / 2.0)).into()
}

/// +X is to the right.
fn look_down(studio: &mut Studio) {
    studio.style(Transform::from_xyz(0.0, 4.0, 0.0).looking_at(Vec3::ZERO, -Vec3::Z));
}

/// Where a pixel's ray meets the plane y = 0.
fn on_floor(studio: &Studio, p: IVec2) -> Vec3 {
    let ray = studio.ray(p);
    ray.get_point(-ray.origin.y / ray.direction.y)
}

fn wait(studio: &mut Studio, seconds: u64) {
    (studio.world().resource_mut::<Time<Virtual>>()).advance_by(Duration::from_secs(seconds));
}

fn count(picture: &Picture, is_it: impl Fn(Vec3) -> bool) -> usize {
    picture.points().filter(|&p| is_it(picture.at(p))).count()
}

fn is_ink(color: Vec3) -> bool {
    color.max_element() < 0.15
}

/// White where it is lit, and dark grey in the shade.
fn two_tones() -> Shading {
    let mut toon = Toon {
        bands: 2,
        shade: linear(Vec3::splat(0.1)),
        ..default()
    };
    toon.highlight.color = Color::BLACK;
    toon.into()
}
