//! What each setting does, and which meshes work.

use super::{
    contrast, correlation, even_light, grey, mean, media, paper_share, spacing, spacing_along,
};
use crate::harness::*;

fn wall(tone: f32) -> Studio {
    let mut studio = even_light(128);
    studio.add_plain(meshes::square(3.0), grey(tone));
    studio
}

fn shoot(studio: &mut Studio, model: impl Into<Shading>) -> Picture {
    studio.style(model.into());
    studio.shoot()
}

#[test]
fn the_default_mapping_needs_no_uvs_and_no_normals() {
    let mut studio = even_light(128);
    let collapsed =
        meshes::square(3.0).with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, vec![[0.3, 0.3]; 4]);
    let bare = meshes::square(3.0).with_removed_attribute(Mesh::ATTRIBUTE_UV_0);
    let barer = bare.clone().with_removed_attribute(Mesh::ATTRIBUTE_NORMAL);
    for mesh in [collapsed, bare, barer] {
        let wall = studio.add_plain(mesh, grey(0.6));
        for (name, medium) in media() {
            let picture = shoot(&mut studio, medium);
            assert!(
                (paper_share(&picture) - 0.6).abs() < 0.06 && contrast(&picture) > 0.2,
                "{name}"
            );
        }
        studio.despawn(wall);
    }
}

#[test]
fn ruled_lines_have_their_angle_spacing_and_thickness() {
    let mut studio = wall(0.75);
    // This tone just fills one layer. The view makes its period a power of two.
    studio.style(Studio::orthographic(2.0001));
    let ruled = Hatching {
        wobble: 0.0,
        spacing: 16.0,
        thickness: 4.0,
        angle: 0.0,
        ..default()
    };
    let level = shoot(&mut studio, ruled.clone());
    assert!(
        (spacing_along(&level, IVec2::Y) - 16.0).abs() < 2.5
            && spacing_along(&level, IVec2::X) > 1e3
    );
    let thickness = spacing_along(&level, IVec2::Y) * (1.0 - paper_share(&level));
    assert!((thickness - 4.0).abs() < 0.7, "{thickness}");

    let rising = shoot(
        &mut studio,
        Hatching {
            angle: 45.0,
            ..ruled.clone()
        },
    );
    assert!(spacing_along(&rising, ivec2(1, -1)) > 5.0 * spacing_along(&rising, ivec2(1, 1)));
    let loose = shoot(
        &mut studio,
        Hatching {
            wobble: 1.0,
            ..ruled.clone()
        },
    );
    assert!(
        spacing_along(&loose, IVec2::X) < 300.0,
        "wobble leaves the lines straight"
    );
    let crossed = shoot(
        &mut studio,
        Hatching {
            density: 2.0,
            ..ruled
        },
    );
    assert!(
        spacing_along(&crossed, IVec2::X) < 30.0,
        "a darker tone adds no layer"
    );
}

#[test]
fn strokes_can_follow_the_uvs() {
    let mut studio = even_light(128);
    let mesh = meshes::square(3.0);
    let swapped: Vec<_> = meshes::positions(&mesh).iter().map(|at| at.yx()).collect();
    studio.add_plain(
        mesh.with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, swapped),
        grey(0.8),
    );
    for (mapping, along, across) in [
        (MarkMapping::Object, IVec2::X, IVec2::Y),
        (MarkMapping::Uv, IVec2::Y, IVec2::X),
    ] {
        for strokes in [Strokes::Procedural, Strokes::ArtMap(default())] {
            let picture = shoot(
                &mut studio,
                Hatching {
                    strokes,
                    angle: 0.0,
                    medium: Medium {
                        mapping,
                        ..default()
                    },
                    ..default()
                },
            );
            assert!(
                spacing_along(&picture, along) > 3.0 * spacing_along(&picture, across),
                "{mapping:?}"
            );
        }
    }
}

#[test]
fn marks_are_sized_in_logical_pixels() {
    let mut studio = wall(0.75);
    for (name, medium) in media() {
        studio.scale_factor(1.0);
        let normal = spacing(&shoot(&mut studio, medium));
        studio.scale_factor(2.0);
        let ratio = spacing(&studio.shoot()) / normal;
        assert!((1.6..2.4).contains(&ratio), "{name}: {ratio}");
    }
}

#[test]
fn ink_and_paper_take_their_colours() {
    let mut studio = even_light(128);
    let base = vec3(0.8, 0.4, 0.2);
    studio.add_plain(meshes::square(3.0), decode(base));
    let (ink, paper) = (vec3(0.0, 0.2, 0.6), vec3(1.0, 0.9, 0.7));
    let tinted = Medium {
        ink: Srgba::from_vec3(ink).into(),
        paper: Srgba::from_vec3(paper).into(),
        ..default()
    };
    let plain = shoot(&mut studio, Hatching::default());
    for (medium, ink, paper) in [
        (tinted, ink, paper),
        (
            Medium {
                colored_ink: 1.0,
                ..default()
            },
            base,
            Vec3::ONE,
        ),
        (
            Medium {
                wash: 1.0,
                ..default()
            },
            Vec3::ZERO,
            base,
        ),
        (
            Medium {
                base_tone: 0.0,
                ..default()
            },
            Vec3::ONE,
            Vec3::ONE,
        ),
    ] {
        shoot(
            &mut studio,
            Hatching {
                medium,
                ..default()
            },
        )
        .assert_is("medium", |p| Some(ink.lerp(paper, plain.at(p).x)));
    }
}

#[test]
fn relief_lightens_a_ridge_and_inks_its_edges() {
    let mut studio = even_light(128);
    studio.add_plain(
        Cylinder::new(0.15, 3.0).mesh().resolution(64).build(),
        grey(0.4),
    );
    let column =
        |picture: &Picture, x, width| paper_share(&picture.crop(uvec2(x, 0), uvec2(width, 128)));
    let flat = shoot(
        &mut studio,
        Stippling {
            medium: Medium {
                relief: 0.0,
                ..default()
            },
            ..default()
        },
    );
    let raised = shoot(&mut studio, Stippling::default());
    assert!((column(&flat, 60, 8) - 0.4).abs() < 0.06);
    assert!(column(&raised, 60, 8) > 0.6);
    assert!(column(&raised, 56, 1) < 0.1);
}

#[test]
fn a_users_six_tones_blend_in_six_equal_steps() {
    let mut studio = even_light(16);
    let greys = [0.9, 0.2, 0.7, 0.4, 0.6, 0.1];
    // They need not have one size.
    let tones = std::array::from_fn(|i| {
        studio.asset(meshes::texture(&Picture::from_fn(
            UVec2::splat(4 + i as u32),
            |_| Vec3::splat(greys[i]),
        )))
    });
    studio.style(Shading::from(Hatching {
        strokes: Strokes::ArtMap(tones.into()),
        ..default()
    }));
    let stops = [0.1, 0.6, 0.4, 0.7, 0.2, 0.9, 1.0];
    for step in 0..6 {
        let wall = studio.add_plain(meshes::square(3.0), grey((step as f32 + 0.25) / 6.0));
        studio.shoot().assert_center(
            "own art map",
            Vec3::splat(stops[step].lerp(stops[step + 1], 0.25)),
        );
        studio.despawn(wall);
    }
}

#[test]
fn ordered_stippling_follows_its_matrix() {
    const MATRIX: [[f32; 4]; 4] = [
        [0.0, 0.6, 0.3, 0.8],
        [1.0, 0.4, 0.9, 0.5],
        [0.7, 1.0, 0.2, 0.6],
        [0.3, 0.8, 0.4, 0.9],
    ];
    let mut studio = even_light(16);
    for (tone, density) in [
        (0.15, 1.0),
        (0.55, 1.0),
        (0.95, 1.0),
        (1.0, 1.0),
        (0.55, 0.7),
        (0.55, 1.5),
    ] {
        let wall = studio.add_plain(meshes::square(3.0), grey(tone));
        shoot(
            &mut studio,
            Stippling {
                pattern: StipplePattern::Ordered,
                density,
                ..default()
            },
        )
        .assert_is("ordered", |p| {
            Some(Vec3::splat(f32::from(
                tone >= density * MATRIX[p.y as usize % 4][p.x as usize % 4],
            )))
        });
        studio.despawn(wall);
    }
}

#[test]
fn dots_are_round_irregular_and_scaled_by_density() {
    let mut studio = wall(0.85);
    let dots = Stippling {
        dot_size: 5.0,
        ..default()
    };
    let picture = shoot(&mut studio, dots.clone());
    // The mean chord of a disc is π/4 of its diameter.
    for step in [IVec2::X, IVec2::Y, IVec2::ONE] {
        let is_ink = |p| picture.at(p).x < 0.5;
        let entries = mean(
            picture
                .points()
                .map(|p| f32::from(!is_ink(p) && is_ink(p + step))),
        );
        let chord = mean(picture.points().map(|p| f32::from(is_ink(p)))) / entries
            * step.as_vec2().length();
        assert!(
            (chord - 5.0 * std::f32::consts::FRAC_PI_4).abs() < 0.6,
            "{chord} along {step}"
        );
    }
    for shift in (0..40).flat_map(|x| (6..40).flat_map(move |y| [ivec2(x, y), ivec2(y, -x)])) {
        let patch = (40..80).flat_map(|x| (40..80).map(move |y| ivec2(x, y)));
        let likeness = correlation(patch.map(|p| (picture.at(p).x, picture.at(p + shift).x)));
        assert!(likeness < 0.6, "the dots repeat every {shift}");
    }
    let denser = shoot(
        &mut studio,
        Stippling {
            density: 2.0,
            ..dots
        },
    );
    assert!((paper_share(&denser) - 0.7).abs() < 0.06);
}

#[test]
fn the_darker_side_of_an_edge_in_the_texture_is_inked_even_between_light_colours() {
    let mut studio = even_light(128);
    let quarters = Picture::from_fn(UVec2::splat(2), |p| {
        Vec3::splat(if p.x == p.y { 1.0 } else { 0.75 })
    });
    let texture = studio.asset(meshes::texture(&quarters));
    studio.add(meshes::square(2.4), texture.into());
    for pattern in [StipplePattern::Dots, StipplePattern::Ordered] {
        let plain = shoot(
            &mut studio,
            Stippling {
                pattern,
                detail: 0.0,
                ..default()
            },
        );
        let detailed = shoot(
            &mut studio,
            Stippling {
                pattern,
                ..default()
            },
        );
        for (corner, size) in [(uvec2(64, 0), uvec2(1, 60)), (uvec2(0, 64), uvec2(60, 1))] {
            let lost =
                paper_share(&plain.crop(corner, size)) - paper_share(&detailed.crop(corner, size));
            assert!(lost > 0.25, "{pattern:?}: the edge lost only {lost}");
        }
        let corner = |picture: &Picture| picture.crop(uvec2(70, 0), uvec2(50, 50));
        corner(&detailed).assert_same("away from the edge", &corner(&plain));
    }
}

#[test]
fn each_camera_sizes_marks_by_its_own_scale_factor() {
    let mut studio = wall(0.75);
    let normal = spacing(&shoot(&mut studio, Hatching::default()));
    let other = studio.app.target(UVec2::splat(150)).unwrap();
    let second = studio.add_camera(other.clone());
    let hatching = studio.get_mut::<Shading>(studio.camera).clone();
    studio.set(second, hatching);
    studio.scale_factor(2.0);
    let ratio = spacing(&studio.shoot()) / normal;
    assert!((1.6..2.4).contains(&ratio), "at scale 2: {ratio}");
    let ratio = spacing(&studio.read(&other)) / normal;
    assert!((0.75..1.3).contains(&ratio), "at scale 1: {ratio}");
}
