//! Lines whose width and colour vary.

use super::*;

fn even() -> LineWeight {
    LineWeight {
        inner: 1.0,
        shadow: 1.0,
        distant: 1.0,
        ..default()
    }
}

fn weighted(width: f32, weight: LineWeight) -> LineStyle {
    LineStyle {
        weight: Some(weight),
        ..wide(width)
    }
}

#[test]
fn a_silhouette_is_heavier_than_a_crease() {
    let mut studio = blank();
    let turned = Transform::from_rotation(Quat::from_rotation_y(45_f32.to_radians()));
    place_white(&mut studio, Cuboid::from_length(0.8 * 2_f32.sqrt()), turned);
    for method in [Method::Features, Method::Edges] {
        method.apply(
            &mut studio,
            weighted(
                8.0,
                LineWeight {
                    inner: 0.375,
                    ..even()
                },
            ),
        );
        let picture = studio.shoot();
        for (columns, expected) in [(10..30, 8.0), (50..70, 3.0), (90..110, 8.0)] {
            assert_near(
                &format!("{method:?} inner"),
                ink_across(&picture, columns, 60),
                expected,
                0.7,
                &picture,
            );
        }
    }
}

#[test]
fn a_line_thins_with_distance() {
    let mut studio = blank();
    // 4, 14 and 34 from the camera.
    for (x, z) in [(-0.8, 0.0), (0.0, -10.0), (0.8, -30.0)] {
        place_white(&mut studio, ball(0.25), Transform::from_xyz(x, 0.0, z));
    }
    for method in METHODS {
        let weight = LineWeight {
            distant: 0.25,
            near: 5.0,
            far: 23.0,
            ..even()
        };
        method.apply(&mut studio, weighted(8.0, weight));
        let picture = studio.shoot();
        for (x, expected) in [(20, 8.0), (60, 5.0), (100, 2.0)] {
            assert_near(
                &format!("{method:?} distant"),
                ink_down(&picture, x, 30..60),
                expected,
                0.6,
                &picture,
            );
        }
    }
}

#[test]
fn a_line_swells_on_the_side_that_is_turned_from_the_sun() {
    let mut studio = blank();
    add_white(&mut studio, ball(0.8));
    for side in [-1.0, 1.0] {
        let sun = studio.light(Lamp::sun(side, 0.0, 0.0));
        for method in METHODS {
            method.apply(
                &mut studio,
                weighted(
                    3.0,
                    LineWeight {
                        shadow: 3.0,
                        ..even()
                    },
                ),
            );
            let (picture, what) = (studio.shoot(), format!("{method:?} swelling"));
            assert_near(
                &what,
                ink_across(&picture, 0..40, 60),
                6.0 + 3.0 * side,
                0.7,
                &picture,
            );
            assert_near(
                &what,
                ink_across(&picture, 80..120, 60),
                6.0 - 3.0 * side,
                0.7,
                &picture,
            );
            assert_near(&what, ink_down(&picture, 60, 0..40), 6.0, 0.9, &picture);
        }
        studio.despawn(sun);
    }
}

#[test]
fn a_tinted_line_is_a_darker_shade_of_its_own_surface() {
    let mut studio = blank();
    let colors = [vec3(0.9, 0.3, 0.1), vec3(0.1, 0.5, 0.8)];
    for (x, color) in [-0.6, 0.6].into_iter().zip(colors) {
        let ball = studio.add_unlit(ball(0.4), color);
        studio.set(ball, Transform::from_xyz(x, 0.0, 0.0));
    }
    let own = vec3(0.0, 0.2, 0.0);
    for (method, msaa) in METHODS
        .into_iter()
        .flat_map(|it| [(it, Msaa::Sample4), (it, Msaa::Off)])
    {
        let tint = Some(LineTint {
            strength: 0.75,
            brightness: 0.4,
        });
        studio.style(msaa);
        method.apply(
            &mut studio,
            LineStyle {
                color: linear(own),
                tint,
                ..wide(6.0)
            },
        );
        let picture = studio.shoot();
        for (x, color) in [30.0, 90.0].into_iter().zip(colors) {
            for point in circle(vec2(x, 60.0), 20.0 + 2.0 * method.offset()) {
                let expected = encode(own.lerp(color * 0.4, 0.75));
                picture.assert_at(
                    &format!("{method:?} {msaa:?} tint"),
                    point.as_ivec2(),
                    expected,
                );
            }
        }
    }
}
