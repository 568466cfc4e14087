//! Flames, their light and smoke, and a shadow that is only a picture.

use std::f32::consts::{FRAC_PI_2, PI};

use bevy::{camera::Exposure, light::NotShadowCaster, prelude::*};

use super::super::diorama::parts::{Parts, Site, at, dice, matte, round, sheet, texture};

const IRON: Color = Color::srgb(0.27, 0.26, 0.3);
const FIRELIGHT: Color = Color::srgb(1.0, 0.72, 0.42);

/// How it stands when it is still.
#[derive(Component)]
pub struct Flame(Transform);

pub fn flicker(mut flames: Query<(&mut Transform, &Flame)>, time: Res<Time>) {
    for (mut place, Flame(still)) in &mut flames {
        let beat = time.elapsed_secs() * (8.0 + still.translation.x);
        let stretch = 1.0 + 0.1 * beat.sin() + 0.06 * (2.3 * beat).sin();
        *place = still.with_scale(still.scale * vec3(1.0, stretch, 1.0));
        place.rotate_y(0.4 * beat);
    }
}

/// A lamp whose E is `strength` at a distance of 1.
pub fn lamp(color: Color, strength: f32) -> PointLight {
    PointLight {
        color,
        intensity: strength * 4.0 * PI * PI / Exposure::default().exposure(),
        range: 7.0,
        ..default()
    }
}

pub fn lantern() -> SpotLight {
    let PointLight {
        color, intensity, ..
    } = lamp(Color::srgb(1.0, 0.9, 0.74), 17.0);
    SpotLight {
        color,
        intensity,
        inner_angle: 0.18,
        outer_angle: 0.34,
        range: 8.0,
        ..default()
    }
}

pub fn glowing(emissive: LinearRgba) -> StandardMaterial {
    StandardMaterial {
        emissive,
        ..matte(Color::BLACK)
    }
}

fn flame(site: &mut Site, place: Transform) {
    let tongue = |u: f32, v: f32| {
        let girth = (v.powf(0.5) * PI).sin().max(0.0) * (1.0 - 0.5 * v);
        round(u) * 0.36 * girth + vec3(0.09 * v * (v * 7.0).sin(), v, 0.0)
    };
    for (emissive, offset, size) in [
        (LinearRgba::rgb(6.0, 2.6, 0.15), Vec3::ZERO, 1.0),
        (
            LinearRgba::rgb(2.6, 0.45, 0.02),
            vec3(0.2, 0.0, -0.06),
            0.72,
        ),
        (
            LinearRgba::rgb(2.6, 0.45, 0.02),
            vec3(-0.2, 0.0, -0.06),
            0.6,
        ),
    ] {
        let place = place * Transform::from_translation(offset).with_scale(Vec3::splat(size));
        let flame = site.place_with("Flame", sheet(16, 14, tongue), glowing(emissive), place);
        site.world
            .entity_mut(flame)
            .insert((Flame(place), NotShadowCaster));
    }
}

/// It leans out towards +Z.
pub fn torch(site: &mut Site, place: Transform) {
    let tip = vec3(0.0, 0.35, 0.36);
    let mut torch = Parts::default();
    torch
        .rod(
            0.04,
            Color::srgb(0.5, 0.33, 0.2),
            vec3(0.0, -0.3, 0.08),
            tip,
        )
        .rod(0.025, IRON, vec3(0.0, 0.0, -0.15), vec3(0.0, 0.0, 0.2))
        .rod(0.085, IRON, tip - vec3(0.0, 0.13, 0.055), tip);
    site.place("Torch", torch, place);
    flame(
        site,
        place * Transform::from_translation(tip).with_scale(Vec3::splat(0.48)),
    );
    site.spawn((lamp(FIRELIGHT, 2.2), place * at(0.0, 0.6, 0.75)));
}

pub fn brazier(site: &mut Site, place: Transform) {
    let mut brazier = Parts::default();
    let bowl = ConicalFrustum {
        radius_top: 0.42,
        radius_bottom: 0.2,
        height: 0.24,
    };
    brazier.add(bowl, IRON, at(0.0, 0.85, 0.0)).add(
        Torus::new(0.38, 0.46),
        IRON,
        at(0.0, 0.97, 0.0),
    );
    for leg in 0..3 {
        let out = round(leg as f32 / 3.0 + 0.1);
        brazier.rod(0.035, IRON, out * 0.42, out * 0.14 + Vec3::Y * 0.8);
    }
    site.place("Brazier", brazier, place);
    flame(
        site,
        place * at(0.0, 0.92, 0.0).with_scale(Vec3::splat(0.72)),
    );
    let light = PointLight {
        shadow_maps_enabled: true,
        ..lamp(FIRELIGHT, 4.5)
    };
    site.spawn((light, place * at(0.15, 1.9, 0.3)));

    for puff in 0..4 {
        let rise = puff as f32;
        let place = place
            * at(
                0.13 * rise + 0.1 * dice(puff, 7),
                1.9 + 0.36 * rise,
                -0.1 * rise - 0.3,
            );
        card(
            site,
            "Smoke",
            Srgba::new(0.62, 0.6, 0.62, 0.26),
            0.7 + 0.22 * rise,
            place,
        );
    }
}

pub fn blob_shadow(site: &mut Site, feet: Transform) {
    let place = feet * at(0.0, 0.012, 0.0).with_rotation(Quat::from_rotation_x(-FRAC_PI_2));
    card(
        site,
        "Blob shadow",
        Srgba::new(0.0, 0.0, 0.0, 0.6),
        1.1,
        place,
    );
}

/// A soft disc on a square.
fn card(site: &mut Site, name: &'static str, color: Srgba, side: f32, place: Transform) {
    let disc = texture(64, |uv| {
        let inside = (1.0 - 2.0 * uv.distance(Vec2::splat(0.5))).max(0.0);
        color.with_alpha(color.alpha * EaseFunction::SmoothStep.sample_clamped(1.6 * inside))
    });
    let material = StandardMaterial {
        alpha_mode: AlphaMode::Blend,
        unlit: true,
        ..site.world.add_asset::<Image>(disc).into()
    };
    let card = site.place_with(name, Rectangle::from_length(side).into(), material, place);
    site.world.entity_mut(card).insert(NotShadowCaster);
}
