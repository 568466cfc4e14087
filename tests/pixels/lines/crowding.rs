//! Lines that need clear space.

use super::*;

fn spaced(clearance: f32) -> LineStyle {
    LineStyle {
        clearance,
        ..default()
    }
}

#[test]
fn a_fence_keeps_its_colour_and_gets_one_outline() {
    let mut studio = blank();
    // Thirteen posts, 3 pixels wide and 6 apart, which cover 75 pixels by 60.
    for post in -6..=6 {
        let mesh = add_white(&mut studio, Cuboid::new(3.0 * PIXEL, 1.2, 0.1));
        studio.set(
            mesh,
            Transform::from_xyz(post as f32 * 6.0 * PIXEL, 0.0, 0.0),
        );
    }
    for method in METHODS {
        let [crowded, thinned] = [0.0, 3.0].map(|clearance| {
            method.apply(&mut studio, spaced(clearance));
            studio.shoot()
        });
        let within = |picture: &Picture| {
            total_ink(&picture.crop(uvec2(32, 40), uvec2(56, 40))) / (56.0 * 40.0)
        };
        let what = format!("{method:?} fence");
        assert!(within(&crowded) > 0.4, "{what}: {}", within(&crowded));
        assert!(
            within(&thinned) < 0.05,
            "{what}: see {:?}",
            thinned.keep(&what)
        );
        for x in [18, 94] {
            let side = total_ink(&thinned.crop(uvec2(x, 40), uvec2(8, 40))) / 40.0;
            assert!(
                side > 1.5,
                "{what}: a side is {side} wide; see {:?}",
                thinned.keep(&what)
            );
        }
    }
}

#[test]
fn a_line_with_room_is_whole() {
    let mut studio = blank();
    add_white(&mut studio, ball(0.8));
    for method in METHODS {
        let plain = total_ink(&method.shoot(&mut studio));
        method.apply(&mut studio, spaced(3.0));
        let picture = studio.shoot();
        let what = format!("{method:?} with room");
        assert_lines(&what, &picture, &[circle(CENTER, 40.0 + method.offset())]);
        assert!((total_ink(&picture) / plain - 1.0).abs() < 0.05, "{what}");
    }
}

#[test]
fn a_faint_line_elsewhere_does_not_thin_the_others_out() {
    let mut studio = blank();
    for x in -4..=4 {
        place_white(
            &mut studio,
            Rectangle::new(0.1, 1.0),
            Transform::from_xyz(x as f32 * 0.2, 0.5, 0.0),
        );
    }
    studio.style(FeatureLines {
        style: LineStyle {
            clearance: 1.5,
            ..default()
        },
        ..default()
    });
    let fence = |picture: Picture| picture.crop(UVec2::ZERO, uvec2(120, 70));
    let alone = fence(studio.shoot());
    // Batches come in the order of their styles' hashes, so some of these are first.
    for (index, alpha) in [0.1, 0.15, 0.2, 0.25, 0.3, 0.35].into_iter().enumerate() {
        let material = StandardMaterial {
            alpha_mode: AlphaMode::Blend,
            ..Color::WHITE.with_alpha(alpha).into()
        };
        let glass = studio.add(ball(0.1), material);
        studio.set(
            glass,
            Transform::from_xyz(index as f32 * 0.3 - 0.8, -0.9, 0.0),
        );
    }
    fence(studio.shoot()).assert_same("fence", &alone);
}
