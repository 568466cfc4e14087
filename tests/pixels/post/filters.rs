//! Each filter against a plain CPU version.

use super::{hang, reference, test_card};
use crate::harness::*;

/// Neither side is a multiple of a block or of a GPU's tile.
fn gallery() -> (Studio, Picture) {
    let mut studio = Studio::sized(71, 53);
    let card = test_card(uvec2(71, 53));
    hang(&mut studio, &card);
    let plain = studio.shoot();
    plain.assert_same("the card itself", &card);
    (studio, plain)
}

#[test]
fn sobel_matches_the_cpu() {
    let (mut studio, card) = gallery();
    studio.style(Sobel::default());
    studio
        .shoot()
        .assert_is("sobel", |p| reference::sobel(&card, p, 1));

    let ink = vec3(0.0, 0.2, 0.4);
    studio.style(Sobel {
        luma_only: true,
        threshold: 0.3,
        over_picture: true,
        ink: Srgba::from_vec3(ink).into(),
    });
    studio.shoot().assert_is("sobel options", |p| {
        let strength = reference::gradient(p, 1, |q| Vec3::splat(reference::luma(card.at(q)))).x;
        let coverage = if strength < 0.3 {
            0.0
        } else {
            strength.min(1.0)
        };
        ((strength - 0.3).abs() > 1e-3).then(|| card.at(p).lerp(ink, coverage))
    });
}

#[test]
fn kuwahara_matches_the_cpu_at_any_radius() {
    let (mut studio, card) = gallery();
    studio.style(Kuwahara::default());
    studio
        .shoot()
        .assert_is("default kuwahara", |p| reference::kuwahara(&card, p, 4));
    for radius in [1, 2, 7, 16, 32] {
        studio.style(Kuwahara { radius });
        studio
            .shoot()
            .assert_is(&format!("kuwahara {radius}"), |p| {
                reference::kuwahara(&card, p, radius as i32)
            });
    }
}

#[test]
fn pixelate_matches_the_cpu() {
    let (mut studio, card) = gallery();
    studio.style(Pixelate::default());
    studio
        .shoot()
        .assert_is("default pixelate", |p| reference::pixelate(&card, p, 9));
    for size in [1, 4, 7, 64] {
        studio.style(Pixelate { size, ..default() });
        studio.shoot().assert_is("block means", |p| {
            reference::pixelate(&card, p, size as i32)
        });
    }
    studio.style(Pixelate {
        size: 5,
        color: BlockColor::Center,
        ..default()
    });
    // A block whose middle is cut off repeats the one before it.
    let last = (card.size() - 3) / 5;
    (studio.shoot()).assert_is("block centres", |p| {
        Some(card.at((p / 5).min(last) * 5 + 2))
    });
}

#[test]
fn sizes_are_logical_pixels() {
    let (mut studio, card) = gallery();
    studio.scale_factor(2.0);
    studio.style(Stylize(Look::sobel()));
    studio
        .shoot()
        .assert_is("sobel at 2x", |p| reference::sobel(&card, p, 2));
    studio.style(Stylize(Look::kuwahara()));
    studio
        .shoot()
        .assert_is("kuwahara at 2x", |p| reference::kuwahara(&card, p, 8));
    studio.style(Stylize(Look::pixelate()));
    studio
        .shoot()
        .assert_is("pixelate at 2x", |p| reference::pixelate(&card, p, 18));
}

#[test]
fn effects_apply_in_the_stated_order_whatever_order_they_are_added_in() {
    let (mut studio, _) = gallery();
    studio.style(Kuwahara::default());
    let painted = studio.shoot();
    studio.unstyle::<Kuwahara>();

    studio.style(Pixelate {
        size: 3,
        ..default()
    });
    studio.style(Sobel::default());
    studio.style(Kuwahara::default());
    let edges = Picture::from_fn(painted.size().as_uvec2(), |p| {
        reference::sobel(&painted, p, 1).unwrap()
    });
    studio
        .shoot()
        .assert_is("all three", |p| reference::pixelate(&edges, p, 3));
}
