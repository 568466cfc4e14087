//! The examples of a game's own lighting model and effect, against their formulas.

#[path = "../../../examples/custom_effect.rs"]
#[allow(dead_code, reason = "the tests bring their own app")]
mod custom_effect;
#[path = "../../../examples/custom_shading.rs"]
#[allow(dead_code, reason = "the tests bring their own app")]
mod custom_shading;
mod looks;
mod passes;

use std::f32::consts::TAU;

use bevy::shader::ShaderRef;

use self::custom_effect::Scanlines;
pub use self::custom_shading::Wax;
use crate::{
    harness::*,
    post::{hang, reference::pixelate, test_card},
    shading::{
        CLAY, SUN,
        reference::{assert_sphere, with_lamps},
    },
};

#[test]
fn a_bad_colour_of_any_type_is_clamped() {
    let mut studio =
        Studio::with_example_assets(|app| _ = app.add_plugins(ShadingPlugin::<Wax>::default()));
    studio.light(SUN);
    studio.add_plain(meshes::sphere(), CLAY);
    let [good, bad] = [vec3(0.0, 0.5, 0.0), vec3(f32::NAN, 0.5, -3.0)].map(|wrap| {
        let wrap = LinearRgba::from_vec3(wrap);
        studio.style(Shading::new(Wax { wrap }));
        studio.shoot()
    });
    bad.assert_same("clamped", &good);
    assert!(matches!(&studio.warnings()[..], [it] if it.contains("Wax::wrap")));
}

#[test]
fn a_games_own_model_gets_every_light_from_the_loop() {
    let mut studio =
        Studio::with_example_assets(|app| _ = app.add_plugins(ShadingPlugin::<Wax>::default()));
    studio.app.cluster_lights_on_cpu();
    let wrap = vec3(0.9, 0.4, 0.1);
    let wax = Shading::new(Wax {
        wrap: LinearRgba::from_vec3(wrap),
    });
    // It is inherited, and the nearest model wins.
    let parent = studio.spawn((wax, Transform::default(), Visibility::default()));
    let sphere = studio.add_plain(meshes::sphere(), CLAY);
    studio.set(sphere, ChildOf(parent));
    studio.style(Shading::from(Gooch::default()));
    let lamps = [
        SUN,
        Lamp::Point {
            at: vec3(2.0, -1.0, 1.0),
            color: vec3(0.0, 0.5, 1.0),
            range: 20.0,
        },
    ];
    for lamp in lamps {
        studio.light(lamp);
    }
    studio.ambient(0.1);
    let picture = studio.shoot();
    assert_sphere(&studio, &picture, "wax", CLAY, |spot| {
        let [sun, lamp] = lamps.map(|lamp| {
            let (l, e) = lamp.reaching(spot.position);
            e * ((spot.normal.dot(l) + wrap) / (1.0 + wrap)).max(Vec3::ZERO)
        });
        let day = SUN.reaching(spot.position).1.max_element();
        let night = (1.0 - day) * 0.47 * 0.1;
        with_lamps(CLAY * (sun + day * 0.1), CLAY * (lamp + night))
    });
}

/// An effect that does not commute with scanlines.
#[derive(Component, Reflect, Clone, Default)]
struct Negative;

const NEGATIVE: Handle<Shader> = bevy::asset::uuid_handle!("5c1d1f0e-7a54-4f0b-9d53-0b6c7f1e2a90");

impl CustomEffect for Negative {
    type Uniform = [f32; 4];

    fn fragment_shader() -> ShaderRef {
        NEGATIVE.into()
    }

    fn uniform(&self, _: f32) -> [f32; 4] {
        [1.0; 4]
    }
}

fn add_negative(app: &mut App) {
    let source = "
        @group(0) @binding(1) var picture: texture_2d<f32>;
        @fragment
        fn fragment(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
            return vec4(1.0 - textureLoad(picture, vec2<i32>(position.xy), 0).rgb, 1.0);
        }";
    let mut shaders = app.world_mut().resource_mut::<Assets<Shader>>();
    shaders
        .insert(&NEGATIVE, Shader::from_wgsl(source, "negative.wgsl"))
        .unwrap();
    app.add_plugins(PostEffectPlugin::<Negative>::default());
}

fn scanned(color: Vec3, p: IVec2, spacing: f32, darkness: f32) -> Vec3 {
    color * (1.0 - darkness * (0.5 + 0.5 * (TAU * (p.y as f32 + 0.5) / spacing).cos()))
}

#[test]
fn a_games_own_effects_follow_the_built_in_ones_in_the_order_of_their_plugins() {
    let mut studio = Studio::with_example_assets(|app| {
        add_negative(app.add_plugins(PostEffectPlugin::<Scanlines>::default()));
    });
    let card = test_card(UVec2::splat(96));
    hang(&mut studio, &card);
    let scanlines = Scanlines {
        spacing: 4.0,
        darkness: 0.5,
    };
    studio.style((
        Negative,
        scanlines,
        Pixelate {
            size: 8,
            ..default()
        },
    ));
    studio.shoot().assert_is("three effects", |p| {
        Some(1.0 - scanned(pixelate(&card, p, 8)?, p, 4.0, 0.5))
    });

    studio.unstyle::<(Negative, Pixelate)>();
    studio.scale_factor(2.0);
    studio.get_mut::<Scanlines>(studio.camera).darkness = 7.0;
    let picture = studio.shoot();
    picture.assert_is("clamped, at scale 2", |p| {
        Some(scanned(card.at(p), p, 8.0, 1.0))
    });
    assert_eq!(
        studio.warnings(),
        ["Scanlines::darkness is 7, outside 0 to 1; using 1"]
    );

    let hero = studio.add_unlit(Sphere::new(0.5), CLAY);
    studio.set(hero, Unfiltered);
    studio.shoot().assert_center("unfiltered", encode(CLAY));
}
