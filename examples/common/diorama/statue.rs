//! A leaping fish in green bronze: smooth, and textured.

use std::f32::consts::PI;

use bevy::prelude::*;

use super::parts::*;

const PATINA: Color = Color::srgb(0.45, 0.78, 0.7);
const GOLD: Color = Color::srgb(0.98, 0.8, 0.35);

/// From the tail up to the mouth.
fn spine(v: f32) -> Vec2 {
    vec2(0.36 * (v * 4.6 - 0.3).sin() - 0.1, 0.3 + 1.45 * v)
}

fn girth(v: f32) -> Vec2 {
    let swell = (v.clamp(0.0, 1.0).powf(1.5) * PI).sin().max(0.0).powf(0.65);
    vec2(0.36, 0.26) * swell + 0.06 * (1.0 - v)
}

/// About two and a half units tall, plinth and all. Returns its meshes.
pub fn spawn(site: &mut Site, place: Transform) -> [Entity; 2] {
    const PLINTH: f32 = 0.55;
    let lift = at(0.0, PLINTH, 0.0);
    let mut trim = Parts::default();
    trim.block(vec3(1.0, 0.14, 1.0), STONE, Vec3::ZERO)
        .rod(0.36, STONE, Vec3::ZERO, Vec3::Y * PLINTH)
        .add(Torus::new(0.3, 0.47), STONE, at(0.0, PLINTH - 0.06, 0.0));
    for (v, offset, angle, length) in [
        (0.0, -0.17, -0.8, 0.3),
        (0.0, 0.17, 0.7, 0.3),
        (0.55, 0.33, 0.9, 0.26),
        (0.6, -0.33, -0.6, 0.22),
    ] {
        let centre = spine(v) + vec2(offset, if v == 0.0 { -0.12 } else { 0.0 });
        let fin = Transform::from_translation(centre.extend(0.0))
            .with_rotation(Quat::from_rotation_z(angle))
            .with_scale(vec3(0.13, length, 0.05));
        trim.add(Sphere::new(1.0).mesh().uv(20, 12), GOLD, lift * fin);
    }
    for side in [-1.0, 1.0] {
        let eye = lift * spine(0.85).extend(side * girth(0.85).y * 0.85);
        trim.ball(Vec3::splat(0.075), WHITE, eye).ball(
            Vec3::splat(0.045),
            NAVY,
            eye + Vec3::Z * side * 0.045,
        );
    }
    let scales = Some(site.world.add_asset(texture(256, scales)));
    let bronze = StandardMaterial {
        base_color_texture: scales,
        perceptual_roughness: 0.4,
        ..default()
    };
    [
        site.place("Plinth", trim, place),
        site.place_with("Fish", tube(48, spine, girth), bronze, place * lift),
    ]
}

/// Rows of arcs, up to a smooth head.
fn scales(uv: Vec2) -> Srgba {
    let row = uv.y * 14.0;
    let cell = vec2(
        (uv.x * 10.0 + row.floor() / 2.0).fract() - 0.5,
        0.7 * (1.0 - row.fract()),
    );
    let arc = (1.0 - (cell.length() - 0.56).abs() * 9.0).clamp(0.0, 1.0) * f32::from(row < 10.0);
    PATINA.to_srgba().mix(&Srgba::rgb(0.16, 0.42, 0.45), arc)
}
