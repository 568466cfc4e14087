//! The Kuwahara filters, ink and brushwork.

use super::{flat, flow_reference, mean_color, noise, showing, statistics, test_card};
use crate::harness::*;

const SIZE: UVec2 = uvec2(71, 53);
const RESOLUTIONS: [PaintResolution; 3] = [
    PaintResolution::Full,
    PaintResolution::Half,
    PaintResolution::Quarter,
];

/// The GPU blends between texels with few bits, so its flow is turned a little here and there.
#[track_caller]
fn assert_close(what: &str, picture: &Picture, expected: &Picture, mean: f32, most: f32) {
    let error = |p| (picture.at(p) - expected.at(p)).abs().max_element() * 255.0;
    let far = picture.points().filter(|&p| error(p) > most).count();
    let (found, _) = statistics(picture.points(), error);
    assert!(
        found < mean && far * 100 < picture.points().count(),
        "{what}: off by {found} on average, and {far} pixels by more than {most}; see {:?} and {:?}",
        picture.keep(what),
        expected.keep(&format!("{what} expected"))
    );
}

#[test]
fn anisotropic_kuwahara_matches_the_cpu() {
    let card = test_card(SIZE);
    let mut studio = showing(&card);
    for (radius, eccentricity, sharpness) in [(6.0, 1.0, 8.0), (2.5, 0.0, 2.0), (9.0, 2.0, 14.0)] {
        let settings = AnisotropicKuwahara {
            radius,
            eccentricity,
            sharpness,
            ..default()
        };
        let expected = flow_reference::anisotropic_kuwahara(&card, &settings);
        studio.style(settings);
        assert_close(
            &format!("anisotropic {radius}"),
            &studio.shoot(),
            &expected,
            0.5,
            2.5,
        );
    }
}

#[test]
fn ink_matches_the_cpu() {
    let card = Picture::from_fn(SIZE, |p| {
        let ring = (p.as_vec2().distance(vec2(30.0, 22.0)) / 2.5).sin();
        Vec3::splat(
            0.3 + 0.005 * p.x as f32 + 0.25 * (2.0 * ring).clamp(-1.0, 1.0) + 0.04 * noise(p, 0),
        )
    });
    let mut studio = showing(&card);
    let brush = Ink {
        width: 2.5,
        detail: 6.0,
        blacks: 0.6,
        hardness: 3.0,
        smoothing: 11.0,
        ..default()
    };
    for (name, ink) in [("pen", Ink::default()), ("brush", brush)] {
        let expected = flow_reference::xdog(&card, &ink);
        assert!(
            (0.3..0.9).contains(&mean_color(&expected).x),
            "{name} draws nothing to compare"
        );
        studio.style(ink.clone());
        let alone = studio.shoot();
        assert_close(name, &alone, &expected, 2.0, 24.0);

        let color = vec3(0.4, 0.1, 0.0);
        studio.style(Ink {
            over_picture: true,
            color: Srgba::from_vec3(color).into(),
            ..ink
        });
        studio.shoot().assert_is("over colour", |p| {
            Some(color.lerp(card.at(p), alone.at(p).x))
        });
    }
}

#[test]
fn a_flat_colour_keeps_its_value_under_both_kuwaharas_at_every_radius() {
    let mut studio = Studio::sized(13, 9);
    for color in [vec3(0.0, 1.0, 0.4), vec3(254.0, 1.0, 129.0) / 255.0] {
        flat(&mut studio, color);
        studio.style(Stylize::default());
        let plain = studio.shoot();
        let classic = (1..=32).map(|radius| Look {
            kuwahara: Some(Kuwahara { radius }),
            ..default()
        });
        let anisotropic = (1..=24).flat_map(|radius| {
            RESOLUTIONS.map(|resolution| Look {
                anisotropic_kuwahara: Some(AnisotropicKuwahara {
                    radius: radius as f32,
                    resolution,
                    ..default()
                }),
                ..default()
            })
        });
        for look in classic.chain(anisotropic) {
            studio.style(Stylize(look.clone()));
            assert!(studio.next_frame().0 == plain.0, "{look:?}");
        }
    }
}

#[test]
fn noise_falls_threefold_and_a_slanted_edge_stays_sharp() {
    let side = |p: IVec2| (p.as_vec2() - vec2(48.0, 48.0)).dot(Vec2::from_angle(0.45));
    let clean = |p| if side(p) > 0.0 { 0.75 } else { 0.25 };
    let card = Picture::from_fn(UVec2::splat(96), |p| {
        Vec3::splat(clean(p) + 0.2 * (noise(p, 0) - 0.5))
    });
    let grain = |picture: &Picture| {
        statistics(picture.points().filter(|&p| side(p).abs() > 4.0), |p| {
            picture.at(p).x - clean(p)
        })
        .1
    };
    let mut studio = showing(&card);
    studio.style(FullResolution);
    let half = AnisotropicKuwahara {
        resolution: PaintResolution::Half,
        ..default()
    };
    for (name, look) in [
        ("classic", Look::kuwahara()),
        ("anisotropic", Look::anisotropic_kuwahara()),
        (
            "half",
            Look {
                anisotropic_kuwahara: Some(half),
                ..default()
            },
        ),
    ] {
        studio.style(Stylize(look));
        let picture = studio.shoot();
        assert!(
            grain(&picture) * 3.0 < grain(&card),
            "{name}: {} of {}",
            grain(&picture),
            grain(&card)
        );
        // A blur as strong would leave these pixels 0.2 off.
        let beside = picture.points().filter(|&p| side(p).abs() < 1.0);
        let (error, _) = statistics(beside, |p| (picture.at(p).x - clean(p)).abs());
        assert!(
            error < 0.07,
            "{name}: the edge is off by {error}; see {:?}",
            picture.keep(name)
        );
    }
}

#[test]
fn brush_strokes_follow_the_picture_and_keep_to_its_edges() {
    let (light, dark) = (vec3(0.8, 0.6, 0.4), vec3(0.2, 0.3, 0.5));
    for along in [IVec2::X, IVec2::Y] {
        let color = |p: IVec2| {
            if p.dot(along.yx()) / 12 % 2 == 0 {
                light
            } else {
                dark
            }
        };
        let card = Picture::from_fn(UVec2::splat(96), color);
        let mut studio = showing(&card);
        studio.style(Brushwork {
            looseness: 0.0,
            relief: 0.0,
            ..default()
        });
        let picture = studio.shoot();
        let mark = |p: IVec2| picture.at(p.min(IVec2::splat(95))) - card.at(p);
        let change =
            |way: IVec2| statistics(picture.points(), |p| (mark(p + way) - mark(p)).length()).0;
        assert!(
            change(along.yx()) > 2.0 * change(along),
            "see {:?}",
            picture.keep("strokes")
        );
        assert!(
            picture
                .points()
                .all(|p| mark(p).length() < light.distance(dark) / 2.0)
        );
        studio.style(Brushwork {
            looseness: 1.0,
            relief: 0.0,
            ..default()
        });
        let loose = studio.shoot();
        assert!(
            loose
                .points()
                .any(|p| loose.at(p).distance(card.at(p)) > light.distance(dark) / 2.0)
        );
        studio.style(Brushwork {
            looseness: 0.0,
            variation: 0.0,
            relief: 1.0,
            ..default()
        });
        assert!(
            studio.shoot().share_unlike(&card) > 0.5,
            "the paint is not raised"
        );
        assert!(mean_color(&picture).abs_diff_eq((light + dark) / 2.0, 0.02));
    }
}

#[test]
fn effects_share_one_tensor_and_an_absent_one_costs_no_pass() {
    use bevy::{diagnostic::DiagnosticsStore, render::diagnostic::RenderDiagnosticsPlugin};
    let mut studio = Studio::with(SIZE, |app| _ = app.add_plugins(RenderDiagnosticsPlugin));
    // Each pass that is drawn reports its time. This gives how often it has, and forgets that.
    let count = |studio: &mut Studio, name: &str| {
        let path = format!("{name}/elapsed_cpu");
        let mut store = studio.world().resource_mut::<DiagnosticsStore>();
        let found = (store.iter_mut()).filter(|times| times.path().as_str().ends_with(&path));
        let counts = found.map(|times| (times.history_len(), times.clear_history()).0);
        counts.sum::<usize>()
    };
    let per_frame = |studio: &mut Studio, look: Look, name: &str| {
        studio.style(Stylize(look));
        studio.shoot();
        let names = [name, "main_opaque_pass_3d"];
        names.iter().for_each(|name| _ = count(studio, name));
        (0..4).for_each(|_| _ = studio.next_frame());
        let [passes, frames] = names.map(|name| count(studio, name) as f32);
        passes / frames
    };
    let all = Look {
        ink: Some(default()),
        brushwork: Some(default()),
        anisotropic_kuwahara: Some(default()),
        ..Look::watercolor()
    };
    for (look, name, passes) in [
        (all.clone(), "tensor_measure", 1.0),
        (all, "anisotropic_kuwahara_paint", 2.0),
        (Look::sobel(), "tensor_measure", 0.0),
        (Look::sobel(), "viewport_copy_in", 1.0),
        (Look::standard(), "viewport_copy_in", 0.0),
    ] {
        assert_eq!(per_frame(&mut studio, look, name), passes, "{name}");
    }

    count(&mut studio, "tiles_sheet");
    studio.style(Stylize(Look::paper()));
    studio.shoot();
    let last = (0..8).map(|_| studio.next_frame()).last().unwrap();
    assert_eq!(
        count(&mut studio, "tiles_sheet"),
        1,
        "the paper is made once"
    );
    let (_, grain) = statistics(last.points(), |p| last.at(p).x);
    assert!(grain > 0.01, "the paper that was kept is blank: {grain}");
}
