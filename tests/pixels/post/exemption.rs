//! Meshes that stay out of the effects.

use super::{effects, showing, test_card};
use crate::harness::*;

const SIZE: UVec2 = UVec2::splat(96);

/// A sphere 20 pixels in radius below a parent, before a card.
fn hero_before_a_card() -> (Studio, Entity, Entity) {
    let mut studio = showing(&test_card(SIZE));
    let parent = studio.spawn((
        Transform::from_xyz(0.0, 0.0, 1.0),
        Visibility::default(),
        Unfiltered,
    ));
    let texture = studio.asset(meshes::texture(&test_card(SIZE / 2)));
    let hero = studio.add(
        Sphere::new(0.5).mesh().uv(64, 32),
        StandardMaterial {
            unlit: true,
            ..texture.into()
        },
    );
    studio.set(hero, ChildOf(parent));
    (studio, parent, hero)
}

fn from_centre(p: IVec2) -> f32 {
    (p.as_vec2() - 47.5).length()
}

#[test]
fn a_hero_stays_crisp_under_every_filter_and_is_hidden_by_what_is_in_front() {
    let (mut studio, parent, hero) = hero_before_a_card();
    studio.set(
        hero,
        MeshOutline {
            style: LineStyle {
                width: 4.0,
                ..default()
            },
            ..default()
        },
    );
    let texture = studio.asset(meshes::texture(&test_card(SIZE)));
    let wall = studio.add(
        Rectangle::new(1.2, 2.4),
        StandardMaterial {
            unlit: true,
            ..texture.into()
        },
    );
    studio.set(wall, Transform::from_xyz(0.6, 0.0, 2.0));
    for msaa in [Msaa::Off, Msaa::Sample4] {
        studio.style((msaa, Stylize::default()));
        let plain = studio.shoot();
        for (name, effect) in effects().filter(|(name, _)| *name != "fisheye") {
            studio.style(effect);
            let picture = studio.shoot();
            let share_kept = |is_in: &dyn Fn(IVec2) -> bool| {
                let points: Vec<_> = picture.points().filter(|&p| is_in(p)).collect();
                let kept = points.iter().filter(|&&p| picture.at(p) == plain.at(p));
                kept.count() as f32 / points.len() as f32
            };
            assert_eq!(
                share_kept(&|p| from_centre(p) < 22.5 && p.x < 48),
                1.0,
                "{name}: see {:?}",
                picture.keep(name)
            );
            assert!(
                share_kept(&|p| from_centre(p) < 20.0 && p.x >= 48) < 0.5,
                "{name} spares the wall"
            );
            assert!(
                share_kept(&|p| from_centre(p) > 25.0) < 0.5,
                "{name} spares the world"
            );
        }
    }
    studio.style(Stylize(Look::sobel()));
    let spared = studio.shoot();
    studio.remove::<Unfiltered>(parent);
    assert!(studio.next_frame().share_unlike(&spared) > 0.05);
}

#[test]
fn a_heros_feature_lines_are_spared_too() {
    let (mut studio, _, hero) = hero_before_a_card();
    studio.set(
        hero,
        FeatureLines {
            style: LineStyle {
                width: 8.0,
                color: Color::WHITE,
                ..default()
            },
            ..default()
        },
    );
    studio.style(Paper {
        tint: Color::BLACK,
        ..default()
    });
    let expected = |p| match from_centre(p) {
        17.0..23.0 => Some(Vec3::ONE),
        26.0.. => Some(Vec3::ZERO),
        _ => None,
    };
    studio.shoot().assert_is("line", expected);
    let style = LineStyle {
        width: 1.0,
        color: Color::WHITE,
        ..default()
    };
    studio.set(hero, MeshOutline { style, ..default() });
    studio.shoot().assert_is("beside a thin hull", expected);
}

#[test]
fn a_hero_leaves_no_halo_in_the_filtered_world() {
    let mut studio = Studio::new();
    let hero = studio.add_unlit(Sphere::new(0.5), Vec3::X);
    studio.set(hero, Unfiltered);
    studio.style(Msaa::Sample4);
    for (name, effect) in effects().filter(|(name, _)| *name != "fisheye") {
        studio.style(effect);
        studio.set(hero, Visibility::Hidden);
        let empty = studio.shoot();
        studio.set(hero, Visibility::Visible);
        studio
            .shoot()
            .assert_is(name, |p| (from_centre(p) > 21.0).then(|| empty.at(p)));
    }
}

#[test]
fn a_heros_edge_is_as_smooth_as_if_it_were_drawn_over_the_filtered_world() {
    let mut studio = Studio::new();
    let hero = studio.add_unlit(Sphere::new(0.5), vec3(0.6, 0.2, 0.2));
    studio.set(hero, Unfiltered);
    let dye = Color::srgb(0.5, 0.5, 0.9);
    let grade = ColorGrade {
        lift: dye,
        gain: dye,
        ..default()
    };
    studio.style((Msaa::Sample4, grade));
    let filtered = studio.shoot();

    studio.remove::<ColorGrade>(studio.camera);
    studio.app.insert_resource(ClearColor(dye));
    filtered.assert_same("over the dye", &studio.shoot());
}

#[test]
fn the_holes_of_a_cut_out_are_filtered_and_glass_is_not() {
    let mut studio = showing(&test_card(SIZE));
    let mut halves = Picture::from_fn(uvec2(2, 1), |_| Vec3::X);
    halves.0[(1, 0)][3] = 60;
    let texture = studio.asset(meshes::texture(&halves));
    for (alpha_mode, spared) in [(AlphaMode::Mask(0.5), 24..48), (AlphaMode::Blend, 24..72)] {
        let leaf = studio.add(
            meshes::square(1.2),
            StandardMaterial {
                unlit: true,
                alpha_mode,
                ..texture.clone().into()
            },
        );
        studio.set(leaf, (Unfiltered, Transform::from_xyz(0.0, 0.0, 0.5)));
        studio.unstyle::<Paper>();
        let plain = studio.shoot();
        studio.style(Paper {
            tint: Color::BLACK,
            ..default()
        });
        studio.shoot().assert_is("cut-out", |p| {
            Some(plain.at(p) * f32::from(spared.contains(&p.x) && (24..72).contains(&p.y)))
        });
        studio.despawn(leaf);
    }
}

#[test]
fn a_fisheye_bends_a_hero_with_the_world() {
    let (mut studio, ..) = hero_before_a_card();
    studio.style(Fisheye::default());
    let bent = studio.shoot();
    studio.style(Paper {
        tint: Color::BLACK,
        ..default()
    });
    // A radius of 20 becomes 30.4: atan(20 / 67.9 · tan 1.0125) / 1.0125 · 67.9.
    studio
        .shoot()
        .assert_is("bent hero", |p| match from_centre(p) {
            ..28.0 => Some(bent.at(p)),
            32.0.. => Some(Vec3::ZERO),
            _ => None,
        });
}

#[test]
fn unstyled_below_an_unfiltered_ancestor_is_still_unfiltered() {
    let (mut studio, _, hero) = hero_before_a_card();
    studio.set(hero, Unstyled);
    let plain = studio.shoot();
    studio.style(Sobel::default());
    let picture = studio.shoot();
    for p in picture.points().filter(|&p| from_centre(p) < 17.0) {
        picture.assert_at("unstyled and unfiltered", p, plain.at(p));
    }
    assert!(picture.share_unlike(&plain) > 0.5);
}
