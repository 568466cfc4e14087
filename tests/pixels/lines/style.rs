//! The style that all three methods share.

use std::{
    f32::consts::{PI, TAU},
    time::Duration,
};

use bevy::time::TimeUpdateStrategy;

use super::*;

/// The width of a line round a disc, in each quarter of it.
fn ring_widths(method: Method, picture: &Picture, radius: f32) -> [f32; 4] {
    let center = picture.size().as_vec2() / 2.0;
    // The quarters are bounded at 22.5°, so that level, upright and slanted stretches are apart.
    let quarter = |p: IVec2| {
        (((p.as_vec2() + 0.5 - center).to_angle() + TAU) / (PI / 4.0) + 0.5) as usize % 4
    };
    std::array::from_fn(|which| {
        let area = 4.0
            * picture
                .points()
                .filter(|&p| quarter(p) == which)
                .map(|p| ink(picture, p))
                .sum::<f32>();
        if method == Method::Hull {
            (area / PI + radius * radius).sqrt() - radius
        } else {
            area / (TAU * radius)
        }
    })
}

#[track_caller]
fn assert_width(method: Method, picture: &Picture, radius: f32, width: f32) {
    let widths = ring_widths(method, picture, radius);
    let what = format!("{method:?} {width} wide");
    assert!(
        widths.iter().all(|found| (found - width).abs() < 0.5),
        "{what}: {widths:?}; see {:?}",
        picture.keep(&what)
    );
}

/// Puts a ball at `distance` from a perspective camera, 50 pixels in radius. Returns it and the
/// size of a pixel at its contour.
fn distant_ball(studio: &mut Studio, distance: f32) -> (Entity, f32) {
    let angle = (50.0 / 100.0 * (PI / 8.0).tan()).atan();
    let ball = add_white(
        studio,
        Sphere::new(distance * angle.sin()).mesh().uv(128, 64),
    );
    studio.set(ball, Transform::from_xyz(0.0, 0.0, 4.0 - distance));
    (
        ball,
        distance * angle.cos().powi(2) * (PI / 8.0).tan() / 100.0,
    )
}

#[test]
fn width_is_in_logical_pixels_near_and_far() {
    let mut studio = whiten(Studio::sized(200, 200));
    studio.use_perspective();
    for (distance, scale, msaa) in [
        (2.0, 1.0, Msaa::Sample4),
        (200.0, 1.0, Msaa::Off),
        (2.0, 2.0, Msaa::Off),
        (200.0, 2.0, Msaa::Sample4),
    ] {
        let (ball, _) = distant_ball(&mut studio, distance);
        studio.scale_factor(scale);
        studio.style(msaa);
        for (method, width) in METHODS
            .into_iter()
            .flat_map(|method| [1.0, 2.0, 3.3, 8.0, 32.0 / scale].map(|width| (method, width)))
        {
            method.apply(&mut studio, wide(width));
            assert_width(method, &studio.shoot(), 50.0, width * scale);
        }
        studio.despawn(ball);
    }
}

#[test]
fn a_width_in_world_units_shrinks_with_distance() {
    let mut studio = whiten(Studio::sized(200, 200));
    studio.use_perspective();
    for distance in [3.0, 12.0] {
        let (ball, pixel) = distant_ball(&mut studio, distance);
        for method in METHODS {
            method.apply(
                &mut studio,
                LineStyle {
                    unit: WidthUnit::World,
                    ..wide(0.09)
                },
            );
            assert_width(method, &studio.shoot(), 50.0, 0.09 / pixel);
        }
        studio.despawn(ball);
    }
}

#[test]
fn a_line_is_smooth_and_one_thinner_than_a_pixel_fades_without_breaking() {
    let mut studio = blank();
    add_white(&mut studio, ball(0.8));
    for method in METHODS {
        let picture = method.shoot(&mut studio);
        let partial = picture
            .points()
            .filter(|&p| (0.1..0.9).contains(&ink(&picture, p)))
            .count();
        assert!(partial > 200, "{method:?} has only {partial} soft pixels");

        method.apply(&mut studio, wide(0.3));
        let picture = studio.shoot();
        assert!(
            ring_widths(method, &picture, 40.0)
                .iter()
                .all(|width| (width - 0.3).abs() < 0.06),
            "{method:?}"
        );
        for point in circle(CENTER, 40.0) {
            let around = (0..9).map(|i| ink(&picture, point.as_ivec2() + ivec2(i % 3, i / 3) - 1));
            assert!(
                (0.05..0.35).contains(&around.fold(0.0, f32::max)),
                "{method:?} at {point}"
            );
        }
    }
}

/// Where a line six pixels wide is solid, round a ball of radius 0.8.
fn on_line(method: Method) -> IVec2 {
    ivec2(100 + 3 * method.offset() as i32, 60)
}

#[test]
fn a_line_has_its_colour_and_opacity() {
    let mut studio = blank();
    add_white(&mut studio, ball(0.8));
    let color = vec3(0.8, 0.1, 0.3);
    for method in METHODS {
        method.apply(
            &mut studio,
            LineStyle {
                color: linear(color).with_alpha(0.6),
                ..wide(6.0)
            },
        );
        studio.shoot().assert_at(
            &format!("{method:?} colour"),
            on_line(method),
            encode(Vec3::ONE.lerp(color, 0.6)),
        );
    }
}

#[test]
fn lines_fade_with_distance_and_in_fog() {
    let mut studio = blank();
    add_white(&mut studio, ball(0.8));
    studio.style(Transform::from_xyz(0.0, 0.0, 50.0));
    let mut assert_left = |what: &str, fog: Option<FogFalloff>, style: LineStyle, left: f32| {
        studio.unstyle::<DistanceFog>();
        if let Some(falloff) = fog {
            studio.style(DistanceFog {
                color: Color::WHITE,
                falloff,
                ..default()
            });
        }
        for method in METHODS {
            method.apply(&mut studio, style.clone());
            studio.shoot().assert_at(
                &format!("{method:?} {what}"),
                on_line(method),
                encode(Vec3::splat(1.0 - left)),
            );
        }
    };
    let fade = Some(LineFade {
        start: 20.0,
        end: 70.0,
    });
    let linear = FogFalloff::Linear {
        start: 0.0,
        end: 200.0,
    };
    assert_left("fade", None, LineStyle { fade, ..wide(6.0) }, 0.4);
    assert_left("linear fog", Some(linear.clone()), wide(6.0), 0.75);
    assert_left(
        "exponential fog",
        Some(FogFalloff::Exponential { density: 0.02 }),
        wide(6.0),
        (-1_f32).exp(),
    );
    assert_left(
        "squared fog",
        Some(FogFalloff::ExponentialSquared { density: 0.03 }),
        wide(6.0),
        (-2.25_f32).exp(),
    );
    assert_left(
        "fog ignored",
        Some(linear),
        LineStyle {
            fog: false,
            ..wide(6.0)
        },
        1.0,
    );
}

#[test]
fn wobble_strays_within_its_amount_and_boils_at_its_rate() {
    let mut studio = blank();
    add_white(&mut studio, ball(0.8));
    for method in METHODS {
        let steady = method.shoot(&mut studio);
        let mut frames = |boil_rate| {
            method.apply(
                &mut studio,
                LineStyle {
                    wobble: Some(Wobble {
                        amount: 3.0,
                        boil_rate,
                        ..default()
                    }),
                    ..default()
                },
            );
            studio
                .app
                .insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_micros(
                    62_500,
                )));
            studio.shoot();
            (0..=16).map(|_| studio.next_frame()).collect::<Vec<_>>()
        };
        let changes = |frames: &[Picture]| {
            frames
                .windows(2)
                .filter(|pair| pair[0].0 != pair[1].0)
                .count()
        };
        let still = frames(0.0);
        assert_eq!(
            (changes(&still), changes(&frames(4.0))),
            (0, 4),
            "{method:?}"
        );
        assert!(
            still[0].share_unlike(&steady) > 0.015,
            "{method:?} does not wobble"
        );
        let inked = still[0].points().filter(|&p| ink(&still[0], p) > 0.1);
        let furthest = inked
            .map(|p| ((p.as_vec2() + 0.5).distance(CENTER) - 40.0).abs())
            .fold(0.0, f32::max);
        assert!(furthest < 6.0, "{method:?} strays by {furthest}");
    }
}
