//! `ColorGrade`, against its formula.

use super::{flat, showing, test_card};
use crate::harness::*;

fn srgb(color: Vec3) -> Color {
    Srgba::from_vec3(color).into()
}

fn luma(color: Vec3) -> f32 {
    color.dot(vec3(0.299, 0.587, 0.114))
}

#[test]
fn lift_gamma_gain_and_saturation_follow_their_formula() {
    let card = test_card(UVec2::splat(64));
    let mut studio = showing(&card);
    studio.style(ColorGrade::default());
    studio.shoot().assert_same("at its defaults", &card);

    let (lift, gain) = (vec3(0.1, 0.0, 0.25), vec3(1.2, 0.9, 0.7));
    for (gamma, saturation) in [(1.0, 1.0), (1.6, 0.0), (0.7, 1.5)] {
        studio.style(ColorGrade {
            lift: srgb(lift),
            gamma,
            gain: srgb(gain),
            saturation,
            ..default()
        });
        studio.shoot().assert_is("graded", |p| {
            let color = (lift + (gain - lift) * card.at(p).powf(1.0 / gamma)).min(Vec3::ONE);
            Some((luma(color) + (color - luma(color)) * saturation).clamp(Vec3::ZERO, Vec3::ONE))
        });
    }
}

#[test]
fn a_gradient_maps_tones_from_dark_to_light() {
    let ramp = Picture::from_fn(uvec2(65, 8), |p| Vec3::splat(p.x as f32 / 64.0));
    let mut studio = showing(&ramp);
    let (dark, middle, light) = (
        vec3(0.1, 0.0, 0.3),
        vec3(0.8, 0.2, 0.2),
        vec3(1.0, 0.9, 0.6),
    );
    for gradient_strength in [1.0, 0.4] {
        let gradient = [dark, middle, light].map(srgb).into();
        studio.style(ColorGrade {
            gradient,
            gradient_strength,
            ..default()
        });
        studio.shoot().assert_is("three stops", |p| {
            let mapped = match luma(ramp.at(p)) {
                tone @ ..0.5 => dark.lerp(middle, 2.0 * tone),
                tone => middle.lerp(light, 2.0 * tone - 1.0),
            };
            Some(ramp.at(p).lerp(mapped, gradient_strength))
        });
    }
    studio.style(ColorGrade {
        gradient: vec![srgb(dark), Color::NONE],
        ..default()
    });
    studio.shoot().assert_is("only the shadows", |p| {
        Some(dark.lerp(ramp.at(p), ramp.at(p).x))
    });
}

#[test]
fn it_recolours_ink_and_comes_before_a_palette() {
    let mut studio = Studio::new();
    flat(&mut studio, Vec3::splat(0.2));
    // Sobel whitens a flat picture, and two levels round each channel.
    let grade = ColorGrade {
        gain: Color::srgb(0.9, 0.7, 0.2),
        ..default()
    };
    studio.style((
        Sobel::default(),
        grade,
        Pixelate {
            levels: 2,
            ..default()
        },
    ));
    studio
        .shoot()
        .assert_is("yellow", |_| Some(vec3(1.0, 1.0, 0.0)));
}
