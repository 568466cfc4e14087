//! One material that differs from its look.

use bevy::gltf::GltfMaterialName;

use super::*;
use crate::shading::CLAY;

const PEACH: Vec3 = vec3(0.9, 0.5, 0.3);
const MINT: Vec3 = vec3(0.3, 0.9, 0.5);
const BLUE: Vec3 = vec3(0.2, 0.3, 0.7);

fn look(shade: Vec3) -> Look {
    Look::default().with(Shading::from(Toon {
        shade: linear(shade),
        ..toon::plain()
    }))
}

/// Two balls, `Skin` on the left and `Eyes` on the right, and their root. No light reaches them.
fn pair(studio: &mut Studio) -> [Entity; 3] {
    let root = studio.spawn((
        Name::new("Hero"),
        Transform::IDENTITY,
        Visibility::default(),
    ));
    let [skin, eyes] = [("Skin", -0.6), ("Eyes", 0.6)].map(|(name, x)| {
        let mesh = studio.add_plain(Sphere::new(0.4), CLAY);
        studio.set(
            mesh,
            (
                GltfMaterialName(name.into()),
                Transform::from_xyz(x, 0.0, 0.0),
                ChildOf(root),
            ),
        );
        mesh
    });
    [skin, eyes, root]
}

#[track_caller]
fn assert_shades(studio: &mut Studio, what: &str, shades: [Vec3; 2]) {
    let picture = studio.shoot();
    for (x, shade) in [-0.6, 0.6].into_iter().zip(shades) {
        picture.assert_at(what, studio.pixel_of(Vec3::X * x), encode(CLAY * shade));
    }
}

#[test]
fn the_nearest_tweak_changes_its_own_parameters_and_the_rest_follow_the_look() {
    let mut studio = Studio::new();
    let by_name =
        |shade| MaterialTweaks::new().with("Skin", StyleTweak::new().shade(linear(shade)));
    studio.style(Stylize(look(BLUE).with(by_name(PEACH))));
    studio.shoot();
    let [skin, _, root] = pair(&mut studio);
    assert_shades(
        &mut studio,
        "from the look, on meshes that came later",
        [PEACH, BLUE],
    );
    studio.set(root, by_name(MINT));
    assert_shades(&mut studio, "from the root", [MINT, BLUE]);
    studio.set(skin, StyleTweak::new().shade(Color::WHITE));
    assert_shades(&mut studio, "from the mesh", [Vec3::ONE, BLUE]);
    studio.remove::<StyleTweak>(skin);
    studio.style(Stylize(look(PEACH)));
    assert_shades(&mut studio, "under another look", [MINT, PEACH]);
    let silhouette = Look::default().with(Shading::from(Silhouette::default()));
    studio.style(Stylize(silhouette));
    assert_shades(&mut studio, "under a model with no shade", [Vec3::ONE; 2]);
    studio.style(Stylize(look(BLUE)));
    studio.remove::<MaterialTweaks>(root);
    assert_shades(&mut studio, "with none", [BLUE; 2]);
    assert_eq!(studio.warnings(), [""; 0]);
}

#[test]
fn a_tweak_takes_away_every_kind_of_line_or_adds_one() {
    let mut studio = Studio::new();
    let [_, eyes, root] = pair(&mut studio);
    let style = LineStyle {
        color: Color::WHITE,
        width: 4.0,
        ..default()
    };
    let inked = |studio: &mut Studio| {
        let picture = studio.shoot();
        let white = |is_left| {
            (picture.points())
                .filter(|&p| (p.x < 48) == is_left && picture.at(p).min_element() > 0.9)
                .count()
        };
        [white(true) > 100, white(false) > 0]
    };
    let own = MaterialOutline {
        color: Color::WHITE,
        follow_surface: 0.0,
        width: 4.0,
        ..default()
    };
    studio.set(
        root,
        MaterialTweaks::new().with("Eyes", StyleTweak::new().without_lines()),
    );
    for lines in [
        look(BLUE).with(MeshOutline {
            style: style.clone(),
            ..default()
        }),
        look(BLUE).with(FeatureLines {
            style: style.clone(),
            ..default()
        }),
        look(BLUE).with(Edges { style, ..default() }),
        Look::default().with(Shading::from(Toon {
            outline: Some(own),
            ..toon::plain()
        })),
    ] {
        studio.style(Stylize(lines.clone()));
        assert_eq!(inked(&mut studio), [true, false], "{}", lines.to_rust());
    }
    studio.style(Stylize(look(BLUE)));
    let white = StyleTweak::new().set("outline.style.color", Color::WHITE);
    studio.set(root, white);
    assert_eq!(inked(&mut studio), [false, false]);
    studio.set(eyes, StyleTweak::new().set("outline", true));
    assert_eq!(inked(&mut studio), [false, true]);

    // However a path is spelt, the nearest tweak wins.
    studio.remove::<MaterialTweaks>(root);
    let white = StyleTweak::new().set("feature_lines.style.color", Color::WHITE);
    studio.set(root, white.set("feature_lines", true).line_width(4.0));
    let black = StyleTweak::new().set("feature-lines.style.color", Color::BLACK);
    studio.set(eyes, black);
    assert_eq!(inked(&mut studio), [true, false]);
}

#[test]
fn a_wrong_name_path_or_value_is_warned_of_once() {
    let mut studio = Studio::new();
    let [skin, _, root] = pair(&mut studio);
    studio.style(Stylize(look(BLUE)));
    studio.set(
        root,
        MaterialTweaks::new().with("Skn", StyleTweak::new().shade(Color::WHITE)),
    );
    let tweak = StyleTweak::new()
        .set("shading.shad", 1)
        .set("shading.bands", "many")
        .set("sobel", true)
        .set("shading.toony", 0.5);
    for _ in 0..2 {
        studio.set(skin, tweak.clone().shade(linear(MINT)));
        assert_shades(&mut studio, "what is right still applies", [MINT, BLUE]);
    }
    let warnings = studio.warnings();
    let expected = [
        r#"`Skn`, but no material has that name. The names are {"Eyes", "Skin"}"#,
        "no parameter `shad`",
        "cannot be `many`",
        "`sobel` must begin",
    ];
    assert_eq!(warnings.len(), expected.len(), "{warnings:#?}");
    for part in expected {
        assert!(
            warnings.iter().any(|it| it.contains(part)),
            "{part} in {warnings:#?}"
        );
    }
}

#[test]
fn a_look_file_holds_tweaks_and_every_new_parameter() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("hero.look.ron");
    let text = r#"(shading: MToon((render_order: -2, uv_animation: (scroll: (x: 0.5, y: 0)), placements: (rim: (channel: Uv1)))),
        material_tweaks: {"Skin": {"shading.shade": "ffccaa", "shading.shift": 0.25, "edges": false}})"#;
    std::fs::write(&path, text).unwrap();
    let app = crate::common::headless::Headless::without_gpu(|_| ());
    let assets = app.world().resource::<AssetServer>();
    let look = Look::load(&path, assets).unwrap();
    let tweak = StyleTweak::new()
        .set("shading.shade", "ffccaa")
        .set("shading.shift", 0.25)
        .set("edges", false);
    assert_eq!(
        look.material_tweaks,
        Some(MaterialTweaks::new().with("Skin", tweak))
    );
    let mtoon = look
        .shading
        .as_ref()
        .and_then(Shading::get::<MToon>)
        .unwrap();
    assert_eq!(
        (
            mtoon.render_order,
            mtoon.uv_animation.as_ref().unwrap().scroll
        ),
        (-2, Vec2::X / 2.0)
    );

    look.save_over(&path).unwrap();
    assert_eq!(Look::load(&path, assets).unwrap(), look);
    let mut typed = Look::default();
    for (path, value) in look.parameters() {
        typed.set(&path, &value, assets).unwrap();
    }
    assert_eq!(typed, look);
    assert!(
        look.to_rust()
            .contains(r#".with("Skin", StyleTweak::new().set("edges", "off")"#)
    );
}

#[test]
fn a_look_adds_to_the_tweaks_of_its_entity_and_what_is_off_or_misspelt_stays_off() {
    let mut studio = Studio::new();
    pair(&mut studio);
    let black = StyleTweak::new().set("shading.gradient.color", Color::BLACK);
    let own = black.set("shading.gradient", false).shade(linear(MINT));
    studio.style(MaterialTweaks::new().with("Eyes", own));
    let misspelt = StyleTweak::new().set("shading.gradient.colour", Color::BLACK);
    let of_look = MaterialTweaks::new().with("Skin", misspelt.shade(linear(PEACH)));
    studio.style(Stylize(look(BLUE).with(of_look)));
    assert_shades(&mut studio, "both", [PEACH, MINT]);
}
