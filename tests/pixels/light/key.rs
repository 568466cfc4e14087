//! Drawn and painted looks choose their own brightness.

use super::*;

#[test]
fn a_dim_room_is_a_drawing_with_white_paper_in_it() {
    let (mut studio, _) = staged(Trial::Torches(0.25));
    let real = studio.shoot();
    let all = whole(&real);
    assert_within(&real, "the dim room", mean(&real, &all), 0.0..0.17);
    for look in [
        "pencil",
        "engraving",
        "sketch",
        "sumi-e",
        "newsprint",
        "hatching",
        "stippling",
    ] {
        let picture = shoot(&mut studio, look);
        assert_within(
            &picture,
            &format!("{look} key"),
            mean(&picture, &all),
            0.45..0.92,
        );
        assert_within(
            &picture,
            &format!("{look} paper"),
            percentile(&picture, &all, 0.9),
            0.78..1.01,
        );
    }
}

#[test]
fn eyes_in_a_texture_are_inked_and_dark_fog_is_bare_paper() {
    let (mut studio, _) = staged(Trial::Face);
    let on_face = |uv: Vec2| vec3(3.0 * uv.x - 1.5, 3.0 - 3.0 * uv.y, 0.0);
    let eyes = trials::EYES
        .map(|it| around(&studio, on_face(it), 0.07))
        .concat();
    let (cheek, fog) = (
        around(&studio, on_face(vec2(0.5, 0.65)), 0.4),
        around(&studio, vec3(-3.2, 3.0, 0.0), 0.3),
    );
    for look in ["pencil", "engraving", "hatching", "stippling"] {
        let picture = shoot(&mut studio, look);
        assert_within(
            &picture,
            &format!("{look} eyes"),
            mean(&picture, &eyes) / mean(&picture, &cheek),
            0.0..0.4,
        );
        assert_within(
            &picture,
            &format!("{look} fog"),
            mean(&picture, &fog),
            0.85..1.01,
        );
    }
}

#[test]
fn the_hero_stands_out_by_torchlight() {
    let (mut studio, _) = staged(Trial::Torches(1.0));
    let hero = around(&studio, vec3(-0.05, 0.9, 0.0), 0.2);
    let beside = [-0.8, 0.8]
        .map(|x| around(&studio, vec3(x, 0.9, 0.0), 0.2))
        .concat();
    let contrast = |it: &Picture| mean_color(it, &hero).distance(mean_color(it, &beside));
    let real = contrast(&studio.shoot());
    for look in ["watercolor", "pixel-art", "comic", "oil"] {
        let picture = shoot(&mut studio, look);
        assert_within(
            &picture,
            &format!("{look} hero"),
            contrast(&picture) / real,
            0.9..9.0,
        );
    }
    let comic = shoot(&mut studio, "comic");
    let floor = around(&studio, vec3(2.0, 0.0, 1.5), 0.4);
    assert_within(
        &comic,
        "no dots in the dark",
        flatness(&comic, &floor),
        0.7..1.01,
    );
    // The brightest of the wash is by a torch.
    let wash = shoot(&mut studio, "watercolor");
    let by_torch = around(&studio, vec3(-2.6, 1.8, -3.0), 0.5);
    let elsewhere = around(&studio, vec3(1.5, 0.0, 1.0), 1.0);
    assert_within(
        &wash,
        "blooms",
        percentile(&wash, &elsewhere, 0.98) / mean(&wash, &by_torch),
        0.0..1.0,
    );
}
