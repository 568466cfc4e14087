//! Each model against its formula.

use super::{
    CLAY, SUN, models,
    reference::{Spot, assert_sphere, shade},
};
use crate::harness::*;

fn sunlit_sphere() -> Studio {
    let mut studio = Studio::sized(160, 160);
    studio.add_plain(meshes::sphere(), CLAY);
    studio.light(SUN);
    studio
}

#[track_caller]
fn assert_follows_formula(
    studio: &mut Studio,
    what: &str,
    model: impl Into<Shading>,
    ambient: f32,
) {
    let model = model.into();
    studio.ambient(ambient);
    studio.style(model.clone());
    let picture = studio.shoot();
    assert_sphere(studio, &picture, what, CLAY, |spot| {
        shade(&model, spot, &[SUN], ambient)
    });
}

#[test]
fn every_model_matches_its_formula_in_both_projections() {
    let mut studio = sunlit_sphere();
    for projection in ["orthographic", "perspective"] {
        for (name, model) in models() {
            assert_follows_formula(&mut studio, &format!("{name} {projection}"), model, 0.2);
        }
        studio.use_perspective();
    }
}

#[test]
fn defaults_give_the_textbook_numbers() {
    let mut studio = Studio::new();
    studio.add_plain(meshes::square(4.0), Vec3::splat(0.5));
    let cosine = 30_f32.to_radians().cos();
    studio.light(Lamp::sun(0.5, 0.0, cosine));
    let phong_sum = |highlight: f32| {
        encode(Vec3::splat(
            0.5 * (0.1 + 0.6 * cosine + 0.3 * highlight.powi(16)),
        ))
    };
    let (t, base) = ((1.0 + cosine) / 2.0, encode(Vec3::splat(0.5)));
    let gooch =
        (1.0 - t) * (vec3(0.0, 0.0, 0.8) + 0.25 * base) + t * (vec3(0.4, 0.4, 0.0) + 0.5 * base);

    for (name, expected) in [
        ("gouraud", phong_sum(cosine)),
        ("phong", phong_sum(cosine)),
        ("blinn-phong", phong_sum(15_f32.to_radians().cos())),
        ("gooch", gooch),
    ] {
        studio.style(Look::named(name).unwrap().shading.unwrap());
        studio.shoot().assert_center(name, expected);
    }
}

#[test]
fn phong_takes_coloured_constants_and_an_untinted_highlight() {
    let phong = Phong {
        ambient: Color::linear_rgb(0.0, 0.1, 0.3),
        diffuse: Color::linear_rgb(0.3, 0.7, 0.2),
        specular: Color::linear_rgb(0.1, 0.2, 0.6),
        shininess: 5.0,
        tint_highlight: false,
        ..default()
    };
    assert_follows_formula(&mut sunlit_sphere(), "phong settings", phong, 0.0);
}

#[test]
fn a_light_behind_the_surface_gives_no_highlight() {
    let mut studio = Studio::new();
    studio.add_plain(meshes::square(4.0), CLAY);
    studio.light(Lamp::sun(1.0, 0.0, -0.05));
    studio.style(Shading::from(BlinnPhong {
        shininess: 1.0,
        ..default()
    }));
    studio
        .shoot()
        .assert_center("light behind", encode(CLAY * 0.1));
}

#[test]
fn gouraud_interpolates_and_loses_a_highlight_between_vertices() {
    let mut studio = Studio::new();
    let corners = [
        vec3(-3.0, -1.5, 0.0),
        vec3(3.0, -1.5, 0.0),
        vec3(0.0, 4.0, 0.0),
    ];
    studio.add_plain(Triangle3d::new(corners[0], corners[1], corners[2]), CLAY);
    let lamp = Lamp::Point {
        at: vec3(0.3, 0.0, 1.5),
        color: Vec3::splat(9.0),
        range: 20.0,
    };
    studio.light(lamp);
    let phong = Shading::from(Phong::default());
    let lit = |position| {
        shade(
            &phong,
            Spot {
                position,
                ..Spot::facing(Vec3::Z, CLAY)
            },
            &[lamp],
            0.0,
        )
    };

    studio.style(Shading::from(Gouraud::default()));
    let picture = studio.shoot();
    let to_weights =
        Mat3::from_cols_array_2d(&corners.map(|corner| corner.with_z(1.0).into())).inverse();
    let colors = Mat3::from_cols_array_2d(&corners.map(|corner| lit(corner).into()));
    picture.assert_is("gouraud triangle", |p| {
        Some(encode(
            colors * (to_weights * studio.on_wall(p).extend(1.0)),
        ))
    });
    assert!(picture.center().x < encode(lit(Vec3::ZERO)).x - 0.2);
}

#[test]
fn silhouette_has_its_angle_and_a_smooth_boundary() {
    let mut studio = sunlit_sphere();
    let silhouette = Silhouette {
        angle: 45.0,
        ink: Color::srgb(0.0, 0.0, 0.5),
    };
    assert_follows_formula(&mut studio, "silhouette at 45", silhouette, 0.0);

    let picture = studio.next_frame();
    let is_between =
        |&p: &IVec2| studio.on_wall(p).length() < 0.9 && (0.1..0.8).contains(&picture.at(p).x);
    let circumference = std::f32::consts::TAU * 45_f32.to_radians().sin() * 160.0 / 2.4;
    let blended = picture.points().filter(is_between).count() as f32;
    assert!(
        (0.5..1.5).contains(&(blended / circumference)),
        "{blended} pixels are blended"
    );
}

#[test]
fn toon_reaches_both_textbook_forms() {
    let mut studio = sunlit_sphere();
    let highlight = ToonHighlight {
        color: Color::BLACK,
        ..default()
    };
    let floor = Toon {
        bands: 5,
        shade: linear(Vec3::splat(0.1)),
        lit: linear(Vec3::splat(0.9)),
        highlight: highlight.clone(),
        ..default()
    };
    let ceil = Toon {
        bands: 4,
        rounding: BandRounding::Up,
        shade: Color::BLACK,
        highlight,
        ..default()
    };
    let forms: [(_, _, fn(f32) -> f32); 2] = [
        ("floor", floor, |t| 0.1 + (t * 5.0).floor() / 5.0),
        ("ceil", ceil, |t| (t * 4.0).ceil() / 4.0),
    ];
    for (name, toon, form) in forms {
        studio.style(Shading::from(toon));
        let picture = studio.shoot();
        assert_sphere(&studio, &picture, name, CLAY, |spot| {
            CLAY * form(sunlight(spot))
        });
    }
}

fn sunlight(spot: Spot) -> f32 {
    spot.normal.dot(SUN.reaching(spot.position).0).max(0.0)
}

#[test]
fn toon_has_a_stepped_highlight_and_a_rim() {
    let mut studio = sunlit_sphere();
    for lit_side_only in [true, false] {
        let toon = Toon {
            highlight: ToonHighlight {
                steps: 3,
                shininess: 4.0,
                shape: HighlightShape::Phong,
                ..default()
            },
            rim: ToonRim {
                width: 0.0,
                color: Color::linear_rgb(0.0, 0.1, 0.4),
                start: 0.2,
                lit_side_only,
            },
            ..default()
        };
        assert_follows_formula(&mut studio, "toon highlight and rim", toon, 0.1);
    }
}

#[test]
fn toon_shift_moves_the_terminator_and_softness_blurs_it() {
    let mut studio = sunlit_sphere();
    let toon = Toon {
        bands: 2,
        shade: Color::BLACK,
        highlight: ToonHighlight {
            color: Color::BLACK,
            ..default()
        },
        ..default()
    };
    for (shift, step) in [(0.6, 0.2), (-0.6, 0.8)] {
        studio.style(Shading::from(Toon {
            shift,
            ..toon.clone()
        }));
        let picture = studio.shoot();
        assert_sphere(&studio, &picture, "shift", CLAY, |spot| {
            CLAY * f32::from(sunlight(spot) > step)
        });
    }

    studio.style(Shading::from(Toon {
        softness: 1.0,
        ..toon
    }));
    let picture = studio.shoot();
    assert_sphere(&studio, &picture, "softness", CLAY, |spot| {
        CLAY * (2.0 * sunlight(spot) - 0.5).clamp(0.0, 1.0)
    });
}

#[test]
fn toon_ramp_replaces_the_bands() {
    let mut studio = sunlit_sphere();
    let colors = [
        vec3(0.2, 0.0, 0.6),
        vec3(0.8, 0.2, 0.2),
        vec3(0.2, 0.8, 0.4),
        Vec3::ONE,
    ];
    let ramp = studio.asset(meshes::texture(&Picture::from_fn(uvec2(4, 1), |p| {
        colors[p.x as usize]
    })));
    let highlight = ToonHighlight {
        color: Color::BLACK,
        ..default()
    };
    studio.style(Shading::from(Toon {
        ramp: Some(ramp),
        highlight,
        ..default()
    }));
    let picture = studio.shoot();
    assert_sphere(&studio, &picture, "ramp", CLAY, |spot| {
        CLAY * decode(colors[(sunlight(spot) * 3.9999) as usize])
    });
}

#[test]
fn each_band_has_its_colour_of_the_ramp() {
    let mut studio = Studio::new();
    studio.light(Lamp::sun(0.0, 0.0, 1.0));
    studio.add_plain(meshes::sphere(), Vec3::ONE);
    let colors = [vec3(0.1, 0.0, 0.3), Vec3::X, Vec3::Y, vec3(0.9, 0.9, 0.2)];
    let mut toon = Toon {
        ramp_colors: colors.map(linear).into(),
        ..default()
    };
    toon.highlight.color = Color::BLACK;
    studio.style(Shading::from(toon));
    studio.shoot().assert_is("a ramp", |p| {
        let band = 4.0 * (1.0 - studio.on_wall(p).length_squared()).sqrt();
        let is_clear =
            (band.fract() - 0.5).abs() < 0.35 && band > 2.0 || (1.45..1.6).contains(&band);
        match studio.on_wall(p).length() > 1.05 {
            true => Some(BACKGROUND),
            false => is_clear.then(|| encode(colors[band as usize])),
        }
    });
}

#[test]
fn a_lamps_rings_take_the_ramps_hues_in_turn() {
    let mut studio = Studio::new();
    studio.app.cluster_lights_on_cpu();
    studio.add_plain(meshes::fine_square(2.4), Vec3::ONE);
    studio.light(Lamp::Point {
        at: Vec3::Z * 0.25,
        color: Vec3::splat(0.02),
        range: 1.1,
    });
    studio.style(Shading::from(Toon {
        ramp_colors: [Vec3::Z, Vec3::X, Vec3::Y].map(linear).into(),
        ..default()
    }));
    let picture = studio.shoot();
    let inwards = (0..48).map(|x| picture.at(ivec2(x, 48)));
    let mut hues = Vec::from_iter(
        inwards
            .filter(|it| it.max_element() > 0.1)
            .map(Vec3::max_position),
    );
    hues.dedup();
    assert_eq!(hues, [0, 1], "see {:?}", picture.keep("rings"));
}
