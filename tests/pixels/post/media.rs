//! Paper, watercolour, pointillism, halftone and the fisheye.

use super::{flat, mean_color, noise, reference::luma, showing, statistics};
use crate::harness::*;

const ROSE: Vec3 = vec3(0.8, 0.45, 0.5);

fn smooth_paper() -> Paper {
    Paper {
        tint: Color::WHITE,
        grain: 0.0,
        relief: 0.0,
        roughness: 0.0,
        ..default()
    }
}

fn clear_water() -> Watercolor {
    Watercolor {
        simplify: 0.0,
        dilution: 0.0,
        layering: 0.0,
        edge_darkening: 0.0,
        turbulence: 0.0,
        granulation: 0.0,
        bleed: 0.0,
        tremor: 0.0,
        ..default()
    }
}

fn correlation(a: &Picture, b: impl Fn(IVec2) -> f32) -> f32 {
    let (mean_a, deviation_a) = statistics(a.points(), |p| a.at(p).y);
    let (mean_b, deviation_b) = statistics(a.points(), &b);
    statistics(a.points(), |p| (a.at(p).y - mean_a) * (b(p) - mean_b)).0
        / (deviation_a * deviation_b)
}

#[test]
fn paper_tints_the_picture_and_its_grain_keeps_the_mean() {
    let mut studio = Studio::new();
    flat(&mut studio, ROSE);
    let tint = vec3(0.9, 0.8, 0.5);
    studio.style(Paper {
        tint: Srgba::from_vec3(tint).into(),
        ..smooth_paper()
    });
    studio.shoot().assert_is("tint", |_| Some(ROSE * tint));
    studio.style(Paper {
        ruling: Color::BLACK,
        ruling_size: 7.0,
        ..smooth_paper()
    });
    studio.shoot().assert_is("ruling", |p| {
        let lines = [7, 35].map(|step| f32::from((p % step).min_element() == 0));
        Some(ROSE * (1.0 - (lines[0] + lines[1]) / 2.0))
    });
    for paper in [
        Paper {
            grain: 0.5,
            ..smooth_paper()
        },
        Paper {
            relief: 0.5,
            ..smooth_paper()
        },
    ] {
        studio.style(paper.clone());
        let picture = studio.shoot();
        let (mean, deviation) = statistics(picture.points(), |p| picture.at(p).y);
        assert!(
            (mean - ROSE.y).abs() < 0.02 && deviation > 0.01,
            "{mean} ± {deviation} from {paper:?}"
        );

        studio.scale_factor(2.0);
        let dense = studio.shoot();
        assert!(
            correlation(&dense, |p| picture.at(p / 2).y) > 0.8,
            "the grain is not in logical pixels"
        );
        studio.scale_factor(1.0);
    }
}

#[test]
fn a_users_paper_is_tiled_and_holds_the_pigment() {
    let photo = Picture::from_fn(uvec2(20, 12), |p| vec3(0.9, 0.85, 0.8) + 0.1 * noise(p, 3));
    let on_sheet = |p: IVec2| photo.at(p % photo.size());
    let mut studio = Studio::new();
    flat(&mut studio, ROSE);
    let texture = Some(studio.asset(meshes::texture(&photo)));
    studio.style(Paper {
        texture,
        ..smooth_paper()
    });
    let dry = studio.shoot();
    dry.assert_is("own paper", |p| Some(ROSE * on_sheet(p)));

    studio.style(Watercolor {
        granulation: 1.0,
        ..clear_water()
    });
    let painted = studio.shoot();
    let pigment = Picture::from_fn(UVec2::splat(96), |p| painted.at(p) / on_sheet(p));
    assert!(
        correlation(&pigment, |p| on_sheet(p).y) > 0.6,
        "valleys are not darker"
    );
}

#[test]
fn an_image_that_cannot_be_paper_is_ignored_with_one_warning() {
    use bevy::render::render_resource::{Extent3d, TextureDimension, TextureFormat};
    let mut studio = Studio::new();
    studio.style(Paper::default());
    let generated = studio.shoot();
    let numbers = Image::new_fill(
        Extent3d::default(),
        TextureDimension::D2,
        &[0; 4],
        TextureFormat::R32Uint,
        default(),
    );
    let texture = Some(studio.asset(numbers));
    studio.style(Paper {
        texture,
        ..default()
    });
    studio.shoot().assert_same("ignored", &generated);
    assert!(matches!(&studio.warnings()[..], [only] if only.starts_with("Paper::texture")));
}

#[test]
fn a_wash_darkens_at_its_edge_and_bleeds_and_trembles_only_near_it() {
    let inside = |p: IVec2| 30.0 - (p.as_vec2() + 0.5).distance(Vec2::splat(64.0));
    let card = Picture::from_fn(UVec2::splat(128), |p| {
        if inside(p) > 0.0 { ROSE } else { Vec3::ONE }
    });
    let mut studio = showing(&card);
    let mut paint = |settings: Watercolor| {
        studio.style(settings);
        studio.shoot()
    };
    let ring = |picture: &Picture, from: f32, to: f32| {
        statistics(
            picture
                .points()
                .filter(|&p| (from..to).contains(&inside(p))),
            |p| picture.at(p).y,
        )
    };
    paint(clear_water()).assert_same("clear water", &card);

    let darkened = paint(Watercolor {
        edge_darkening: 0.5,
        ..clear_water()
    });
    assert!(ring(&darkened, 0.0, 2.0).0 < ROSE.y - 0.1);
    let bled = paint(Watercolor {
        bleed: 1.0,
        ..clear_water()
    });
    assert!(ring(&bled, -4.0, -1.0).0 < 0.93);
    let trembling = paint(Watercolor {
        tremor: 4.0,
        ..clear_water()
    });
    assert!(ring(&trembling, -1.0, 0.0).1 > 0.1);
    for picture in [darkened, bled, trembling] {
        picture.assert_is("away from the edge", |p| {
            (inside(p).abs() > 20.0).then(|| card.at(p))
        });
    }

    let whole = paint(default());
    whole.assert_is("bare paper", |p| (inside(p) < -20.0).then_some(Vec3::ONE));
    assert!(
        ring(&whole, 10.0, 30.0).1 > 0.015,
        "the wash is as even as print"
    );
}

#[test]
fn pointillism_keeps_the_mean_colour_and_shows_paper_between_its_dabs() {
    let mut studio = Studio::sized(160, 160);
    flat(&mut studio, ROSE);
    studio.style(Pointillism {
        paper: Color::NONE,
        ..default()
    });
    let picture = studio.shoot();
    assert!(mean_color(&picture).abs_diff_eq(ROSE, 0.02));
    assert!(statistics(picture.points(), |p| picture.at(p).z - picture.at(p).x).1 > 0.04);

    let mut bare = |density| {
        studio.style(Pointillism {
            density,
            variation: 0.0,
            paper: Color::WHITE,
            ..default()
        });
        let picture = studio.shoot();
        let paper = |p| (picture.at(p).y - ROSE.y).max(0.0) / (1.0 - ROSE.y);
        // Each overlap is rounded to 8 bits.
        assert!(picture.points().all(|p| {
            picture
                .at(p)
                .abs_diff_eq(ROSE.lerp(Vec3::ONE, paper(p)), 0.02)
        }));
        (mean_color(&picture).y - ROSE.y) / (1.0 - ROSE.y)
    };
    let shares = [0.25, 0.6, 1.0].map(&mut bare);
    // Three layers of dabs 6 pixels wide, one to a square of 13.2², cover 0.49 at most.
    assert!(
        (0.5..0.65).contains(&shares[0]) && shares[1] < shares[0] && shares[2] < 0.1,
        "{shares:?}"
    );
}

#[test]
fn halftone_coverage_follows_tone() {
    let mut studio = Studio::sized(160, 160);
    for (size, angle) in [(6.0, 45.0), (13.0, 15.0)] {
        studio.style(Halftone {
            size,
            angle,
            ..default()
        });
        for tone in (0..=10).map(|step| step as f32 / 10.0) {
            flat(&mut studio, Vec3::splat(tone));
            let picture = studio.shoot();
            let paper = mean_color(&picture).x;
            let tolerance = if tone.fract() == 0.0 { 1e-6 } else { 0.025 };
            assert!(
                (paper - tone).abs() < tolerance,
                "{paper} of paper at {tone}, size {size}"
            );
            let pure = picture
                .points()
                .filter(|&p| !(0.1..0.9).contains(&picture.at(p).x));
            assert!(pure.count() > 160 * 100, "grey instead of dots at {tone}");
        }
    }
    flat(&mut studio, ROSE);
    studio.style(Halftone {
        size: 8.0,
        angle: 0.0,
        ..default()
    });
    let picture = studio.shoot();
    let radius = 8.0 * ((1.0 - luma(ROSE)) / std::f32::consts::PI).sqrt();
    picture.assert_is("round dots", |p| {
        let outside = ((p % 8).as_vec2() - 3.5).length() - radius;
        (outside.abs() > 0.5).then_some(Vec3::splat(f32::from(outside > 0.0)))
    });
}

#[test]
fn halftone_contrast_steepens_tones_about_the_middle() {
    let mut studio = Studio::sized(160, 160);
    studio.style(Halftone {
        contrast: 2.0,
        ..default()
    });
    for (tone, printed) in [(0.2, 0.0), (0.4, 0.3), (0.5, 0.5), (0.65, 0.8), (0.8, 1.0)] {
        flat(&mut studio, Vec3::splat(tone));
        let paper = mean_color(&studio.shoot()).x;
        assert!(
            (paper - printed).abs() < 0.025,
            "{paper} of paper at {tone}"
        );
    }
}

#[test]
fn cmyk_dots_mix_to_the_pictures_colour() {
    let mut studio = Studio::sized(200, 200);
    studio.style(Halftone {
        inks: HalftoneInks::Cmyk,
        ..default()
    });
    for color in [
        ROSE,
        vec3(0.3, 0.55, 0.7),
        vec3(0.4, 0.5, 0.25),
        Vec3::splat(0.6),
        Vec3::ONE,
        Vec3::ZERO,
    ] {
        flat(&mut studio, color);
        let picture = studio.shoot();
        assert!(
            mean_color(&picture).abs_diff_eq(color, 0.04),
            "{} for {color}",
            mean_color(&picture)
        );
        let deviation = statistics(picture.points(), |p| picture.at(p).y).1;
        assert_eq!(deviation > 0.15, color.y.fract() != 0.0, "{color}");
    }
}

#[test]
fn a_fisheye_maps_distance_to_angle() {
    let size = vec2(120.0, 70.0);
    let ramp = |p: Vec2| (p / size).extend(0.5);
    let mut studio = showing(&Picture::from_fn(size.as_uvec2(), |p| {
        ramp(p.as_vec2() + 0.5)
    }));
    for (strength, zoom) in [(0.0, 1.0), (0.75, 1.0), (1.0, 1.5), (0.6, 0.7)] {
        studio.style(Fisheye {
            strength,
            zoom,
            border: Color::WHITE,
        });
        let widest = (1.35 * strength).max(1e-3);
        studio.shoot().assert_is("fisheye", |p| {
            let offset = (p.as_vec2() + 0.5 - size / 2.0) / zoom;
            let corner = size.length() / 2.0;
            let distance = (offset.length() / corner * widest).tan() / widest.tan() * corner;
            let source = offset.normalize() * distance;
            match (source.abs() - size / 2.0).max_element() {
                ..-0.5 => Some(ramp(source + size / 2.0)),
                6.0.. => Some(Vec3::ONE),
                _ => None,
            }
        });
    }
}
