//! Looks as values, and what happens to bad ones.

use bevy::{
    core_pipeline::tonemapping::Tonemapping,
    render::{RenderPlugin, settings::WgpuSettings},
    window::ExitCondition,
    winit::WinitPlugin,
};

use crate::{
    common::diorama,
    harness::*,
    shading::{CLAY, SUN},
};

#[test]
fn a_look_sets_tonemapping_and_background_and_removal_restores_everything() {
    let mut studio = Studio::new();
    studio.light(SUN);
    studio.add_plain(meshes::sphere(), Vec3::ONE);
    studio.style((
        Tonemapping::Reinhard,
        Pixelate {
            size: 6,
            ..default()
        },
    ));
    let original = studio.shoot();

    studio.style(Stylize(Look {
        background: Some(Color::srgb(0.0, 0.0, 1.0)),
        pixelate: Some(Pixelate {
            size: 1,
            ..default()
        }),
        ..Look::silhouette()
    }));
    let picture = studio.shoot();
    picture.assert_center("white stays white", Vec3::ONE);
    picture.assert_at("background", IVec2::ZERO, Vec3::Z);

    // Going through other looks must not make them what is restored.
    for look in [Look::pixelate(), Look::sobel(), Look::toon()] {
        studio.style(Stylize(look));
        assert!(studio.shoot().share_unlike(&original) > 0.1);
    }
    studio.unstyle::<Stylize>();
    studio.shoot().assert_same("restored", &original);
    assert_eq!(
        *studio.get_mut::<Tonemapping>(studio.camera),
        Tonemapping::Reinhard
    );
}

fn harbour_in_every_look() -> Vec<(&'static str, Picture)> {
    let mut studio = Studio::sized(192, 108);
    studio.app.cluster_lights_on_cpu();
    diorama::spawn(studio.world());
    studio.light(Lamp::Sun {
        towards: diorama::TOWARDS_SUN,
        color: Vec3::ONE,
    });
    studio.ambient(0.2);
    let place = Transform::from_translation(diorama::EYE).looking_at(diorama::TARGET, Vec3::Y);
    studio.style((place, Projection::default()));
    let shoot = |name| {
        studio.style(Stylize(Look::named(name).unwrap()));
        (name, studio.shoot())
    };
    let pictures = Look::names().map(shoot).collect();
    assert_eq!(studio.warnings(), [""; 0]);
    pictures
}

fn corners(picture: &Picture, side: i32) -> impl Iterator<Item = IVec2> {
    picture.points().filter(move |&at| at % side == IVec2::ZERO)
}

/// The sum over a square, in which marks and grain cancel out.
fn square(picture: &Picture, corner: IVec2, side: i32) -> Vec3 {
    (0..side * side)
        .map(|index| picture.at(corner + ivec2(index % side, index / side)))
        .sum()
}

fn contours(picture: &Picture) -> Vec<f32> {
    let change =
        |at: IVec2, way: IVec2| square(picture, at, 4).distance(square(picture, at + 4 * way, 4));
    corners(picture, 4)
        .map(|at| change(at, IVec2::X).hypot(change(at, IVec2::Y)))
        .collect()
}

fn tones(picture: &Picture) -> Vec<f32> {
    corners(picture, 12)
        .map(|at| square(picture, at, 12).element_sum())
        .collect()
}

fn correlation(one: &[f32], other: &[f32]) -> f32 {
    let covariance = |a: &[f32], b: &[f32]| {
        let [mean_a, mean_b] = [a, b].map(|all| all.iter().sum::<f32>() / all.len() as f32);
        (a.iter().zip(b))
            .map(|(a, b)| (a - mean_a) * (b - mean_b))
            .sum::<f32>()
    };
    covariance(one, other) / (covariance(one, one) * covariance(other, other)).sqrt()
}

#[test]
fn every_look_differs_from_the_others_and_is_the_same_under_webgl2_limits() {
    let pictures = harbour_in_every_look();
    if programs::is_under_webgl2_limits() {
        for (name, picture) in pictures {
            // The edges of toon's bands are smoothed differently, and a brush carries that along.
            let share = picture.share_unlike(&Picture::kept(&format!("harbour {name}")));
            assert!(
                share < 0.03,
                "{name}: {share} differs; see {:?}",
                picture.keep(name)
            );
        }
        return;
    }
    let (_, standard) = (pictures.iter().find(|(name, _)| *name == "standard")).unwrap();
    for (index, (name, picture)) in pictures.iter().enumerate() {
        picture.keep(&format!("harbour {name}"));
        for (other, earlier) in &pictures[..index] {
            // Gouraud and Phong are the nearest pair, but for the few textured things.
            let is_textured = |name: &str| name.ends_with("-texture") || name == "standard";
            let shares = match index {
                // One shares its white paper with others, and two their flat colours.
                _ if ["manga", "anime", "cartoon"].contains(name) => 0.6..=1.0,
                ..17 => 0.9..=1.0,
                _ if is_textured(name) && is_textured(other) => 0.003..=0.02,
                _ if *other == "standard" => 0.15..=1.0,
                _ => 0.04..=1.0,
            };
            let share = picture.share_unlike(earlier);
            assert!(
                shares.contains(&share),
                "{name} differs from {other} in {share} of the picture"
            );
        }
        // A drawing keeps the harbour's contours. Coarse dots or a lens keep its tones.
        let likeness = |of: fn(&Picture) -> Vec<f32>| correlation(&of(picture), &of(standard));
        let (contours, tones) = (likeness(contours), likeness(tones));
        assert!(
            contours > 0.35 || tones > 0.4,
            "{name} shows no harbour: {contours}, {tones}"
        );
    }
    programs::passes_under_webgl2_limits("every_look_differs_from_the_others");
}

#[test]
fn a_subtree_overrides_the_cameras_look_or_opts_out() {
    let mut studio = Studio::sized(192, 96);
    studio.light(SUN);
    let [own, opted_out] = [-1.2, 1.2].map(|x| {
        let parent = studio.spawn((Transform::from_xyz(x, 0.0, 0.0), Visibility::default()));
        let sphere = studio.add_plain(meshes::sphere(), CLAY);
        studio.set(sphere, ChildOf(parent));
        parent
    });
    let plain = studio.shoot();
    studio.style(Stylize(Look::pencil()));
    studio.set(own, (Stylize(Look::silhouette()), Unfiltered));
    studio.set(opted_out, (Unstyled, Unfiltered));
    let picture = studio.shoot();
    picture.assert_at("own look", ivec2(48, 48), encode(CLAY));
    let right = |picture: &Picture| picture.crop(uvec2(118, 22), UVec2::splat(52));
    right(&picture).assert_same("opted out", &right(&plain));
}

#[test]
fn a_bad_value_is_clamped_with_one_warning_that_names_the_field() {
    let mut studio = Studio::new();
    studio.light(SUN);
    let sphere = studio.add_plain(meshes::sphere(), CLAY);
    let mut look = Look {
        shading: Some(
            Phong {
                shininess: 1.0,
                light_limit: 100.0,
                diffuse: Color::linear_rgb(0.0, 0.5, 0.0),
                ..default()
            }
            .into(),
        ),
        kuwahara: Some(Kuwahara { radius: 1 }),
        ..default()
    };
    studio.style(Stylize(look.clone()));
    let clamped = studio.shoot();
    assert_eq!(studio.warnings(), [""; 0]);

    let diffuse = Color::linear_rgb(f32::NAN, 0.5, -1.0);
    look.shading = Some(
        Phong {
            shininess: f32::NAN,
            light_limit: f32::INFINITY,
            diffuse,
            ..default()
        }
        .into(),
    );
    look.kuwahara = Some(Kuwahara { radius: 0 });
    for _ in 0..3 {
        studio.style(Stylize(look.clone()));
        studio
            .next_frame()
            .assert_same("clamped in a look", &clamped);
    }
    studio.unstyle::<Stylize>();
    studio.next_frame();
    studio.set(sphere, look.shading.unwrap());
    studio.style(look.kuwahara.unwrap());
    studio
        .next_frame()
        .assert_same("clamped as components", &clamped);

    let warnings = studio.warnings();
    let fields: Vec<_> = warnings
        .iter()
        .map(|warning| warning.split(' ').next().unwrap())
        .collect();
    assert_eq!(
        fields,
        [
            "Phong::diffuse",
            "Phong::shininess",
            "Phong::light_limit",
            "Kuwahara::radius"
        ]
    );
}

pub fn server() -> App {
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, AssetPlugin::default(), NprPlugin))
        .init_asset::<Image>();
    app
}

#[test]
fn every_number_has_a_range_that_holds_its_default() {
    let mut studio = Studio::sized(8, 8);
    let assets = studio.world().resource::<AssetServer>().clone();
    let holder = studio.spawn(());
    for look in Look::names().map(|name| Look::named(name).unwrap()) {
        studio.set(holder, Stylize(look.clone()));
        studio.next_frame();
        assert_eq!(studio.get_mut::<Stylize>(holder).0, look);

        let numbers = look
            .parameters()
            .into_iter()
            .filter(|(_, value)| value.parse::<f32>().is_ok());
        for (path, _) in numbers {
            let mut huge = look.clone();
            huge.set(&path, "4000000000", &assets).unwrap();
            studio.set(holder, Stylize(huge.clone()));
            studio.app.frame().unwrap();
            assert_ne!(
                studio.get_mut::<Stylize>(holder).0,
                huge,
                "{path} has no range"
            );
        }
    }
}

#[test]
fn parameters_are_set_by_path() {
    let app = server();
    let assets = app.world().resource();
    let mut look = Look::standard();
    for (path, value) in [
        ("shading", "toon"),
        ("shading.bands", "2"),
        ("shading.rim.color", "ff0000"),
        ("shading.rim.lit-side-only", "off"),
        ("pixelate.color", "center"),
        ("pixelate.palette", "ff0000, linear(0, 0.5, 1)"),
        ("sobel", "on"),
    ] {
        look.set(path, value, assets).unwrap();
    }
    let rim = ToonRim {
        color: Color::srgb(1.0, 0.0, 0.0),
        lit_side_only: false,
        ..default()
    };
    let expected = Look {
        shading: Some(
            Toon {
                bands: 2,
                rim,
                ..default()
            }
            .into(),
        ),
        pixelate: Some(Pixelate {
            color: BlockColor::Center,
            palette: vec![Color::srgb(1.0, 0.0, 0.0), Color::linear_rgb(0.0, 0.5, 1.0)],
            ..default()
        }),
        sobel: Some(default()),
        ..default()
    };
    assert_eq!(look, expected);

    for (path, value, message) in [
        (
            "shading.bnds",
            "2",
            "no parameter `bnds`; expected one of bands, ",
        ),
        ("shading.bands", "many", "expected a whole number"),
        ("shading.rim.color", "hsl(0.5)", "expected a colour"),
        ("kuwahara.radius", "-1", "expected a whole number"),
        ("shading", "pbr", "expected one of Standard, Gouraud"),
    ] {
        let error = look.set(path, value, assets).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
        assert_eq!(look, expected);
    }
}

#[test]
fn listed_parameters_rebuild_every_look() {
    let app = server();
    for name in Look::names() {
        let look = Look::named(name).unwrap();
        let mut rebuilt = Look::default();
        for (path, value) in look.parameters() {
            rebuilt.set(&path, &value, app.world().resource()).unwrap();
        }
        assert_eq!(rebuilt, look, "{name}");
    }
}

#[test]
fn a_server_with_no_images_can_name_one() {
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, AssetPlugin::default(), NprPlugin));
    let mut look = Look::paper();
    look.set("paper.texture", "linen.png", app.world().resource())
        .unwrap();
    let texture = look.paper.unwrap().texture.unwrap();
    assert_eq!(texture.path(), Some(&"linen.png".into()));
}

#[test]
fn without_a_renderer_the_plugin_is_harmless() {
    let mut bare = App::new();
    bare.add_plugins((MinimalPlugins, NprPlugin));
    let mut no_backend = App::new();
    let render_creation = WgpuSettings {
        backends: None,
        ..default()
    }
    .into();
    no_backend.add_plugins((
        DefaultPlugins
            .set(RenderPlugin {
                render_creation,
                ..default()
            })
            .set(WindowPlugin {
                primary_window: None,
                exit_condition: ExitCondition::DontExit,
                ..default()
            })
            .disable::<bevy::log::LogPlugin>()
            .disable::<WinitPlugin>(),
        NprPlugin,
    ));
    for mut app in [bare, server(), no_backend] {
        app.add_plugins(NprInspectorPlugin::default());
        app.finish();
        let entity = app
            .world_mut()
            .spawn((Stylize(Look::toon()), Kuwahara::default()))
            .id();
        app.update();
        app.update();
        assert_eq!(
            app.world().get::<Stylize>(entity),
            Some(&Stylize(Look::toon()))
        );
    }
}

#[test]
fn what_takes_a_looks_place_in_the_frame_of_its_removal_stays() {
    let mut studio = Studio::new();
    studio.light(SUN);
    studio.add_plain(meshes::sphere(), CLAY);
    studio.style(Stylize(Look::gooch()));
    studio.shoot();
    let camera = studio.camera;
    let mut commands = studio.world().commands();
    (commands.entity(camera).remove::<Stylize>()).insert(Shading::from(Silhouette::default()));
    studio.world().flush();
    studio.shoot().assert_center("unlit", encode(CLAY));
}
