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
