//! The camera's tonemapping acts on all but the colours that were chosen.

use std::time::Duration;

use bevy::{
    camera::{Hdr, visibility::RenderLayers},
    post_process::{
        auto_exposure::{AutoExposure, AutoExposurePlugin},
        dof::DepthOfField,
        effect_stack::LensDistortion,
        motion_blur::MotionBlur,
    },
    render::view::ColorGrading,
    time::TimeUpdateStrategy,
};

use super::*;

const RED: Vec3 = Vec3::X;
const INK: Vec3 = vec3(0.9, 0.1, 0.3);

fn inked() -> Edges {
    let style = LineStyle {
        color: Srgba::from_vec3(INK).into(),
        width: 8.0,
        ..default()
    };
    Edges { style, ..default() }
}

#[test]
fn what_glows_or_keeps_out_of_the_look_is_as_with_no_look() {
    let (mut studio, _) = staged(Trial::Glows);
    let mut areas = Vec::from(BALLS.map(|it| around(&studio, it, 0.55)));
    areas.push(around(&studio, vec3(0.0, 3.0, 0.0), 0.1));
    for is_hdr in [false, true] {
        for method in [Tonemapping::TonyMcMapface, Tonemapping::AcesFitted] {
            studio.style(method);
            let real = shoot(&mut studio, "standard");
            for (area, glow) in areas.iter().zip(trials::GLOWS) {
                let color = mean_color(&real, area);
                assert!(
                    color.max_position() == glow.max_position() && color.min_element() < 0.97,
                    "{color}"
                );
            }
            for look in ["toon", "anime"] {
                let picture = shoot(&mut studio, look);
                for &p in areas.iter().flatten() {
                    picture.assert_at(&format!("{look} {method:?} hdr {is_hdr}"), p, real.at(p));
                }
            }
        }
        studio.style(Hdr);
    }
}

#[test]
fn chosen_colours_ink_and_paper_come_out_as_chosen_under_any_camera() {
    let mut studio = Studio::new();
    studio.light(Lamp::sun(0.0, 0.0, 1.0));
    // No tonemapper can show the first three.
    let colors = [
        Vec3::ONE,
        Vec3::X,
        vec3(0.0, 1.0, 1.0),
        vec3(0.02, 0.3, 0.05),
    ];
    let places = [-0.75, -0.25, 0.25, 0.75].map(|x| Vec3::X * x);
    let highlight = ToonHighlight {
        color: Color::BLACK,
        ..default()
    };
    for (color, place) in colors.into_iter().zip(places) {
        let card = studio.add_plain(Rectangle::new(0.5, 1.6), color);
        let toon = Shading::from(Toon {
            highlight: highlight.clone(),
            ..default()
        });
        studio.set(card, (Transform::from_translation(place), toon));
    }
    let check = |studio: &mut Studio, what: &str, has_look: bool| {
        let picture = studio.shoot();
        for (color, place) in colors.into_iter().zip(places) {
            picture.assert_at(what, studio.pixel_of(place), encode(color));
        }
        if has_look {
            picture.assert_at(what, studio.pixel_of(Vec3::Y * 0.8), INK);
            picture.assert_at(what, IVec2::ZERO, vec3(1.0, 0.96, 0.8));
        }
        assert!(picture.points().all(|p| picture.rgba(p).w == 1.0), "{what}");
    };
    let look = Look {
        edges: Some(inked()),
        background: Some(Color::srgb(1.0, 0.96, 0.8)),
        ..default()
    };
    for is_hdr in [false, true] {
        for method in [
            Tonemapping::None,
            Tonemapping::AgX,
            Tonemapping::TonyMcMapface,
        ] {
            studio.style(method);
            check(
                &mut studio,
                &format!("a lone Shading, {method:?}, hdr {is_hdr}"),
                false,
            );
            studio.style(Stylize(look.clone()));
            check(
                &mut studio,
                &format!("a look, {method:?}, hdr {is_hdr}"),
                true,
            );
            studio.unstyle::<Stylize>();
        }
        studio.style((Hdr, Msaa::Sample4));
    }

    studio.style(Stylize(look.with(ColorGrade::default())));
    check(&mut studio, "under an effect", true);
    let overlay = studio.add_camera(studio.target.clone());
    let camera = Camera {
        order: 1,
        clear_color: ClearColorConfig::None,
        ..default()
    };
    studio.set(
        overlay,
        (
            camera,
            Hdr,
            Msaa::Sample4,
            Tonemapping::default(),
            RenderLayers::layer(1),
        ),
    );
    check(&mut studio, "under a second camera", true);
    studio.despawn(overlay);
    studio.style((
        Projection::default(),
        DepthOfField {
            focal_distance: 4.0,
            aperture_f_stops: 16.0,
            ..default()
        },
    ));
    check(&mut studio, "with depth of field", false);
}

#[test]
fn an_hdr_camera_blends_fogs_and_grades_styled_meshes() {
    let mut studio = Studio::new();
    studio.style((
        Hdr,
        Tonemapping::default(),
        Shading::from(Silhouette::default()),
    ));
    let card = StandardMaterial {
        alpha_mode: AlphaMode::Blend,
        ..linear(Vec3::X).into()
    };
    let card = studio.add(meshes::square(1.0), card);
    studio.shoot().assert_center("blended", Vec3::X);
    studio.despawn(card);

    studio.add_plain(meshes::square(1.0), Vec3::splat(0.6));
    let mut grading = ColorGrading::default();
    grading.global.exposure = -1.0;
    studio.style(grading);
    studio
        .shoot()
        .assert_center("a stop darker", encode(Vec3::splat(0.3)));

    let falloff = FogFalloff::Linear {
        start: 0.0,
        end: 1.0,
    };
    studio.style(DistanceFog {
        color: Srgba::from_vec3(BACKGROUND).into(),
        falloff,
        ..default()
    });
    let picture = studio.shoot();
    picture.assert_center("fog meets the sky", picture.at(IVec2::ZERO));
    let water = StandardMaterial::from(Color::linear_rgba(0.0, 0.0, 1.0, 0.9));
    studio.add(meshes::square(2.0), water);
    studio
        .shoot()
        .assert_same("so does what is blended", &picture);
}

#[test]
fn a_blended_glow_is_tonemapped_and_a_blur_has_no_sharp_edge_in_it() {
    let mut studio = Studio::new();
    studio.app.insert_resource(ClearColor(Color::WHITE));
    studio.style((Hdr, Tonemapping::default(), Projection::default()));
    let emissive = LinearRgba::rgb(9.0, 2.0, 0.2);
    let flame = StandardMaterial {
        emissive,
        alpha_mode: AlphaMode::Blend,
        ..Color::BLACK.into()
    };
    let flame = studio.add(meshes::square(1.0), flame);
    let real = studio.shoot().center();
    studio.style(Shading::from(Silhouette::default()));
    studio.shoot().assert_center("a blended flame", real);
    studio.despawn(flame);

    studio.add_plain(meshes::square(1.0), Vec3::ONE);
    studio.style(DepthOfField {
        focal_distance: 0.5,
        aperture_f_stops: 0.05,
        ..default()
    });
    let picture = studio.shoot();
    let row = Vec::from_iter((0..96).map(|x| picture.at(ivec2(x, 48)).x));
    let steepest = (row.windows(2))
        .map(|it| (it[0] - it[1]).abs())
        .fold(0.0, f32::max);
    assert!(row[48] - row[0] > 0.05 && steepest < 0.035, "{row:?}");
}

#[test]
fn behind_any_lens_the_sky_is_tonemapped_and_a_chosen_colour_is_not() {
    let mut studio = Studio::new();
    studio.app.insert_resource(ClearColor(Color::WHITE));
    studio.style((
        Hdr,
        Tonemapping::default(),
        Projection::default(),
        Msaa::Sample4,
    ));
    studio.add_unlit(meshes::square(1.6), RED);
    let lenses: [(&str, fn(&mut Studio)); 3] = [
        ("depth of field", |it| {
            it.style(DepthOfField {
                focal_distance: 4.0,
                ..default()
            })
        }),
        ("motion blur", |it| it.style(MotionBlur::default())),
        ("distortion", |it| {
            it.style(LensDistortion {
                intensity: 1.0,
                scale: 1.4,
                ..default()
            })
        }),
    ];
    for (name, add) in lenses {
        add(&mut studio);
        studio.unstyle::<Shading>();
        let real = studio.shoot();
        assert!(real.at(IVec2::ZERO).y < 0.9 && real.center().x < 0.9);
        studio.style(Shading::from(Toon::default()));
        let is_even = |p| {
            [-2, 2].iter().all(|&it| {
                real.at(p + it) == real.at(p) && real.at(p + ivec2(it, -it)) == real.at(p)
            })
        };
        (studio.shoot()).assert_is(name, |p| {
            is_even(p).then(|| if real.at(p).y < 0.5 { RED } else { real.at(p) })
        });
    }
}

#[test]
fn an_hdr_camera_keeps_a_clear_background() {
    let mut studio = Studio::new();
    studio.app.insert_resource(ClearColor(Color::NONE));
    studio.add_plain(meshes::sphere(), Vec3::ONE);
    studio.style((
        Msaa::Sample4,
        Shading::from(Silhouette {
            angle: 90.0,
            ..default()
        }),
    ));
    let plain = studio.shoot();
    studio.style((Hdr, Tonemapping::default()));
    let picture = studio.shoot();
    picture.assert_same("over nothing", &plain);
    assert!(
        picture
            .points()
            .all(|p| (picture.rgba(p).w - plain.rgba(p).w).abs() < 0.01)
    );
}

#[test]
fn auto_exposure_brightens_a_dim_room_and_ink_keeps_its_colour() {
    let mut studio = Studio::with(uvec2(256, 144), |app| {
        _ = app.add_plugins(AutoExposurePlugin)
    });
    studio.app.cluster_lights_on_cpu();
    studio
        .app
        .insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_millis(
            100,
        )));
    studio.style((
        Projection::default(),
        Trial::eye(),
        Tonemapping::default(),
        Hdr,
    ));
    let camera = studio.camera;
    Trial::Torches(0.25).spawn(studio.world(), camera);
    let dim = studio.shoot();
    studio.style(AutoExposure {
        speed_brighten: 9.0,
        speed_darken: 9.0,
        ..default()
    });
    let mut adapted = |look: Look| {
        studio.style(Stylize(look));
        studio.shoot();
        (0..30).for_each(|_| studio.app.frame().unwrap());
        studio.shoot()
    };
    let (real, all) = (adapted(Look::standard()), whole(&dim));
    assert_within(
        &real,
        "Bevy adapts",
        mean(&real, &all) / mean(&dim, &all),
        3.0..20.0,
    );
    let picture = adapted(Look::toon());
    assert_within(
        &picture,
        "toon adapts",
        mean(&picture, &all) / mean(&real, &all),
        0.8..1.3,
    );
    let picture = adapted(Look::toon().with(inked()));
    picture.assert_at("adapted ink", studio.pixel_of(vec3(0.35, 0.8, 0.0)), INK);
}
