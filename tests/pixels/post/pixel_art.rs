//! Palettes, dither, block edges and camera snapping.

use std::collections::HashSet;

use super::{flat, hang, mean_color, reference, showing, test_card};
use crate::harness::*;

const PALETTE: [[u8; 4]; 5] = [
    [20, 12, 28, 255],
    [190, 40, 70, 255],
    [40, 80, 180, 255],
    [210, 180, 40, 255],
    [240, 240, 230, 255],
];

fn blocks(size: u32) -> Pixelate {
    Pixelate { size, ..default() }
}

fn colors_of(picture: &Picture) -> HashSet<[u8; 4]> {
    picture.0.pixels().map(|pixel| pixel.0).collect()
}

#[test]
fn output_holds_only_the_palettes_colours() {
    let swatch = |index: i32| Srgba::from_u8_array(PALETTE[index as usize]);
    // The top rows hold each colour a little off, and the rest everything in between.
    let card = Picture::from_fn(uvec2(80, 64), |p| match p.y {
        ..8 => swatch(p.x / 16).to_vec3() + 0.03,
        _ => vec3(
            p.x as f32 / 79.0,
            (p.y - 8) as f32 / 55.0,
            (p.x % 20) as f32 / 19.0,
        ),
    });
    let mut studio = showing(&card);
    let mut strip = |size: UVec2, index: fn(IVec2) -> i32| Pixelate {
        palette_image: Some(studio.asset(meshes::texture(&Picture::from_fn(size, |p| {
            swatch(index(p)).to_vec3()
        })))),
        ..blocks(2)
    };
    let sources = [
        Pixelate {
            palette: (0..5).map(|index| swatch(index).into()).collect(),
            ..blocks(2)
        },
        strip(uvec2(5, 1), |p| p.x),
        strip(uvec2(1, 5), |p| p.y),
        strip(uvec2(320, 64), |p| p.x / 64),
    ];
    for source in sources {
        for dither in [1.0, 0.0] {
            studio.style(Pixelate {
                dither,
                ..source.clone()
            });
            assert_eq!(colors_of(&studio.shoot()), PALETTE.into(), "{source:?}");
        }
        let top = studio.shoot().crop(UVec2::ZERO, uvec2(80, 8));
        top.assert_is("the nearest", |p| Some(swatch(p.x / 16).to_vec3()));
    }
}

#[test]
fn levels_round_each_channel() {
    let card = test_card(uvec2(71, 53));
    let mut studio = showing(&card);
    studio.style(Pixelate {
        levels: 5,
        ..blocks(3)
    });
    studio.shoot().assert_is("levels", |p| {
        let steps = reference::pixelate(&card, p, 3)? * 4.0;
        ((steps.fract() - 0.5).abs().min_element() > 0.02).then(|| steps.round() / 4.0)
    });
}

#[test]
fn dither_is_bayers_pattern_and_keeps_the_tone() {
    const BAYER: [[f32; 4]; 4] = [
        [0., 8., 2., 10.],
        [12., 4., 14., 6.],
        [3., 11., 1., 9.],
        [15., 7., 13., 5.],
    ];
    let mut studio = Studio::sized(32, 32);
    let palette = vec![Color::WHITE, Color::BLACK];
    for settings in [
        Pixelate {
            levels: 2,
            ..blocks(2)
        },
        Pixelate {
            palette,
            ..blocks(2)
        },
    ] {
        studio.style(Pixelate {
            dither: 1.0,
            ..settings
        });
        for sixteenths in [0.0, 1.0, 5.0, 8.0, 13.0, 16.0] {
            flat(&mut studio, Vec3::splat(sixteenths / 16.0));
            let picture = studio.shoot();
            assert_eq!(mean_color(&picture).x, sixteenths / 16.0);
            picture.assert_is("pattern", |p| {
                let rank = BAYER[p.y as usize / 2 % 4][p.x as usize / 2 % 4];
                Some(Vec3::splat(f32::from(rank < sixteenths)))
            });
        }
    }
}

fn edged() -> Pixelate {
    let edges = BlockEdges {
        outline: Color::BLACK,
        highlight: Color::WHITE,
        ..default()
    };
    Pixelate {
        color: BlockColor::Center,
        edges: Some(edges),
        ..blocks(4)
    }
}

#[test]
fn an_outline_is_the_shapes_last_block_and_a_floor_has_none() {
    let mut studio = Studio::new();
    studio.add_unlit(meshes::sphere(), Vec3::X);
    let floor = studio.add_unlit(Plane3d::new(Vec3::Y, Vec2::splat(1000.0)), Vec3::Z);
    studio.set(floor, Transform::from_xyz(0.0, -2.5, 0.0));
    studio.style(Transform::from_xyz(0.0, 2.0, 4.0).looking_at(Vec3::ZERO, Vec3::Y));
    for (msaa, is_perspective) in [(Msaa::Off, false), (Msaa::Off, true), (Msaa::Sample4, true)] {
        if is_perspective {
            studio.use_perspective();
        }
        studio.style((
            msaa,
            Pixelate {
                edges: None,
                ..edged()
            },
        ));
        let plain = studio.shoot();
        studio.style(edged());
        let red = |p: IVec2| plain.at(p).x;
        studio.shoot().assert_is("outline", |p| {
            let around =
                [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y].map(|way| red(p + 4 * way));
            let is_certain = around.iter().chain([&red(p)]).all(|red| red.fract() == 0.0);
            is_certain.then(|| {
                if red(p) == 1.0 && around.contains(&0.0) {
                    Vec3::ZERO
                } else {
                    plain.at(p)
                }
            })
        });
    }
}

#[test]
fn an_outward_fold_has_one_row_of_highlight_and_an_inward_one_none() {
    let mut studio = Studio::new();
    let ridge = Transform::from_rotation(Quat::from_rotation_x(std::f32::consts::FRAC_PI_4));
    let beam = studio.add_unlit(Cuboid::new(9.0, 3.0, 3.0), Vec3::X);
    studio.set(beam, ridge);
    studio.style(edged());
    studio.shoot().assert_is("ridge", |p| {
        Some(if (44..48).contains(&p.y) {
            Vec3::ONE
        } else {
            Vec3::X
        })
    });
    studio.set(beam, ridge.with_translation(Vec3::Y * 2.0));
    let lower = studio.add_unlit(Cuboid::new(9.0, 3.0, 3.0), Vec3::X);
    studio.set(lower, ridge.with_translation(Vec3::Y * -2.0));
    studio.shoot().assert_is("valley", |_| Some(Vec3::X));
}

#[test]
fn a_snapped_pan_only_slides_the_picture() {
    let mut studio = Studio::new();
    let card = hang(&mut studio, &test_card(UVec2::splat(96)));
    studio.set(
        card,
        Transform::from_rotation(Quat::from_rotation_z(0.3)).with_scale(Vec3::splat(1.7)),
    );
    for (snap, step) in [
        (CameraSnap::Blocks, 6.0),
        (CameraSnap::Smooth, 1.0),
        (CameraSnap::Off, 1.0),
    ] {
        studio.style((
            Pixelate {
                snap,
                levels: 4,
                dither: 1.0,
                ..blocks(6)
            },
            Transform::from_xyz(0.0, 0.0, 4.0),
        ));
        let start = studio.shoot();
        let mut crawling = 0;
        for frame in 1..=12 {
            let pixels = vec2(1.37, -0.83) * frame as f32;
            let place = Transform::from_translation((pixels * vec2(1.0, -1.0) / 40.0).extend(4.0));
            studio.style(place);
            let (picture, slide) = (
                studio.next_frame(),
                ((pixels / step).round() * step).as_ivec2(),
            );
            let inner = picture
                .points()
                .filter(|p| p.min_element() >= 24 && p.max_element() < 72);
            crawling += inner
                .filter(|&p| picture.at(p) != start.at(p + slide))
                .count();
            assert_eq!(*studio.get_mut::<Transform>(studio.camera), place);
        }
        assert_eq!(
            crawling > 0,
            snap == CameraSnap::Off,
            "{snap:?}: {crawling} pixels crawl"
        );
    }
}
