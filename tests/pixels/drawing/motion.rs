//! Marks stay on the surface.

use std::f32::consts::FRAC_PI_2;

use super::{correlation, even_light, grey, mean, media, spacing};
use crate::harness::*;

const SIDE: u32 = 120;
const PIXEL: f32 = 2.4 / SIDE as f32;

#[test]
fn marks_move_with_the_camera_and_with_the_object() {
    let mut studio = even_light(SIDE);
    let ball = studio.add_plain(meshes::sphere(), grey(0.6));
    let shift = ivec2(7, -3);
    let step = vec3(7.0, 3.0, 0.0) * PIXEL;
    for (name, medium) in media() {
        studio.style((medium, Transform::from_xyz(0.0, 0.0, 4.0)));
        studio.set(ball, Transform::IDENTITY);
        let before = studio.shoot();
        let inside: Vec<_> = before
            .points()
            .filter(|&p| studio.on_wall(p).length() < 0.85)
            .collect();
        let likeness = |after: &Picture, moved: &dyn Fn(IVec2) -> IVec2| {
            correlation(
                inside
                    .iter()
                    .map(|&p| (before.at(p).x, after.at(moved(p)).x)),
            )
        };

        studio.set(ball, Transform::from_translation(step));
        let after = studio.next_frame();
        assert!(
            likeness(&after, &|p| p + shift) > 0.95,
            "{name}: {}",
            likeness(&after, &|p| p + shift)
        );
        assert!(
            likeness(&after, &|p| p) < 0.5,
            "{name} is fixed to the screen"
        );

        studio.style(Transform::from_translation(2.0 * step + Vec3::Z * 4.0));
        assert!(
            likeness(&studio.next_frame(), &|p| p - shift) > 0.95,
            "{name} with the camera moved"
        );

        studio.style(Transform::from_xyz(0.0, 0.0, 4.0));
        studio.set(
            ball,
            Transform::from_rotation(Quat::from_rotation_z(FRAC_PI_2)),
        );
        assert!(
            likeness(&studio.next_frame(), &quarter_turn) > 0.95,
            "{name} turned"
        );
    }
}

fn quarter_turn(p: IVec2) -> IVec2 {
    ivec2(p.y, SIDE as i32 - 1 - p.x)
}

#[test]
fn marks_stay_on_a_bending_limb_and_a_morphing_face() {
    let mut studio = even_light(SIDE);
    let arm = Cylinder::new(0.3, 2.4)
        .mesh()
        .resolution(64)
        .segments(24)
        .build();
    let arm = arm.rotated_by(Quat::from_rotation_z(FRAC_PI_2));
    let bend = Transform::from_rotation(Quat::from_rotation_z(FRAC_PI_2));
    let limb = studio.add_plain(
        meshes::skinned(arm.clone(), |at| (at.x * 2.0 + 0.5).clamp(0.0, 1.0)),
        grey(0.6),
    );
    let elbow = meshes::add_joints(&mut studio, limb, Transform::IDENTITY);

    for (name, medium) in media() {
        studio.style(medium);
        studio.set(elbow, Transform::IDENTITY);
        studio.set(limb, Visibility::Visible);
        let straight = studio.shoot();
        let part = |studio: &Studio, center: Vec2| -> Vec<_> {
            straight
                .points()
                .filter(|&p| {
                    Rect::from_center_size(center, vec2(0.6, 0.45)).contains(studio.on_wall(p))
                })
                .collect()
        };
        let (upper, fore) = (part(&studio, Vec2::X * -0.8), part(&studio, Vec2::X * 0.8));
        let follows = |after: &Picture| {
            correlation(
                fore.iter()
                    .map(|&p| (straight.at(p).x, after.at(quarter_turn(p)).x)),
            )
        };

        studio.set(elbow, bend);
        let bent = studio.shoot();
        assert!(
            correlation(upper.iter().map(|&p| (straight.at(p).x, bent.at(p).x))) > 0.95,
            "{name} upper arm"
        );
        assert!(follows(&bent) > 0.95, "{name} forearm: {}", follows(&bent));

        studio.set(limb, Visibility::Hidden);
        let face = studio.add_plain(meshes::morphable(arm.clone(), bend), grey(0.6));
        studio.set(face, meshes::morph_weight(1.0));
        let morphed = studio.shoot();
        assert!(
            follows(&morphed) > 0.95,
            "{name}: see {:?}",
            morphed.keep("morphed")
        );
        studio.despawn(face);
    }
}

/// The picture between its pixels.
fn sample(picture: &Picture, at: Vec2) -> f32 {
    let (corner, t) = ((at - 0.5).floor().as_ivec2(), (at - 0.5).fract_gl());
    let row = |y| {
        picture
            .at(corner + ivec2(0, y))
            .x
            .lerp(picture.at(corner + ivec2(1, y)).x, t.x)
    };
    row(0).lerp(row(1), t.y)
}

#[test]
fn over_a_hundredfold_zoom_spacing_holds_and_nothing_pops() {
    const STEPS: i32 = 150;
    let step = 100_f32.powf(1.0 / STEPS as f32);
    let mut studio = even_light(64);
    studio.add_plain(meshes::square(100.0), grey(0.7));
    studio.style(Transform::from_xyz(3.3, 1.7, 4.0));
    for (name, medium) in media() {
        studio.style(medium);
        studio.shoot();
        let frames: Vec<_> = (0..=STEPS)
            .map(|frame| {
                studio.style(Studio::orthographic(20.0 / step.powi(frame)));
                studio.next_frame()
            })
            .collect();

        let spacings = frames.iter().map(spacing);
        let (least, most) = (
            spacings.clone().fold(f32::MAX, f32::min),
            spacings.fold(0.0, f32::max),
        );
        assert!(
            most < 2.0 * least,
            "{name}: spacing goes from {least} to {most}"
        );
        for (index, pair) in frames.windows(2).enumerate() {
            let earlier = |p: IVec2| sample(&pair[0], (p.as_vec2() - 31.5) / step + 32.0);
            let likeness = correlation(pair[1].points().map(|p| (earlier(p), pair[1].at(p).x)));
            assert!(
                likeness > 0.85,
                "{name} pops after frame {index}: {likeness}"
            );
        }
    }
}

#[test]
fn zooming_in_keeps_every_old_dot_and_line() {
    let mut studio = even_light(200);
    studio.add_plain(meshes::square(100.0), grey(0.85));
    let ruled = Hatching {
        wobble: 0.0,
        spacing: 12.0,
        thickness: 4.0,
        ..default()
    };
    for (name, medium) in [
        ("lines", Shading::from(ruled)),
        (
            "dots",
            Stippling {
                dot_size: 6.0,
                ..default()
            }
            .into(),
        ),
    ] {
        studio.style((medium, Studio::orthographic(3.0)));
        let far = studio.shoot();
        studio.style(Studio::orthographic(1.5));
        let near = studio.shoot();
        let cores = near.points().filter(|&p| {
            let at = (p.as_vec2() - 99.5) / 2.0 + 100.0;
            [Vec2::X, Vec2::Y, -Vec2::X, -Vec2::Y]
                .into_iter()
                .all(|side| sample(&far, at + side * 1.3) < 0.3)
        });
        let paper = mean(cores.map(|p| near.at(p).x));
        assert!(paper < 0.1, "{paper} of the old {name} became paper");
    }
}
