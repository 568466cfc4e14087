use std::time::Duration;

use bevy::{camera::Hdr, core_pipeline::tonemapping::Tonemapping, time::TimeUpdateStrategy};

use super::*;

const GROUND: Vec3 = vec3(0.1, 0.3, 0.1);
const NEAR: Vec3 = vec3(0.9, 0.1, 0.1);
const FAR: Vec3 = vec3(0.2, 0.4, 0.9);
const EYE: Vec3 = vec3(0.0, 2.0, 4.0);

fn fog(start: f32, end: f32) -> Fog {
    Fog {
        colors: vec![linear(FAR)],
        start,
        end,
        ..default()
    }
}

fn plain(pitch: f32) -> (Studio, Entity) {
    let mut studio = Studio::new();
    studio.use_perspective();
    studio.style(Transform::from_translation(EYE).with_rotation(Quat::from_rotation_x(pitch)));
    studio.add_unlit(floor(1000.0), GROUND);
    let sun = studio.light(HIGH_SUN);
    (studio, sun)
}

#[test]
fn it_thickens_along_its_ramp_smoothly_in_steps_and_within_a_layer() {
    let (mut studio, _) = plain(-0.5);
    let colors = vec![linear(NEAR), linear(FAR)];
    let low = FogLayer {
        top: 0.5,
        thinning: 0.4,
    };
    for (steps, layer, shading) in [
        (0, None, Shading::Standard),
        (2, None, default()),
        (0, Some(low), Phong::default().into()),
    ] {
        let has_layer = layer.is_some();
        studio.style((
            shading,
            Fog {
                colors: colors.clone(),
                steps,
                layer,
                ..fog(1.0, 8.0)
            },
        ));
        let picture = studio.shoot();
        picture.assert_is("fog", |p| {
            let point = on_floor(&studio, p);
            let density = |step: i32| {
                let height = EYE.y * (step as f32 + 0.5) / 200.0;
                if has_layer {
                    (-(height - 0.5).max(0.0) / 0.4).exp()
                } else {
                    1.0
                }
            };
            let way = point.distance(EYE) * (0..200).map(density).sum::<f32>() / 200.0;
            let mut thickness = ((way - 1.0) / 7.0).clamp(0.0, 1.0);
            if steps > 0 {
                let is_clear = ((2.0 * thickness).fract() - 0.5).abs() > 0.08;
                thickness = is_clear.then_some((2.0 * thickness).round() / 2.0)?;
            }
            let color = NEAR.lerp(FAR, (2.0 * thickness - 1.0).max(0.0));
            Some(encode(GROUND.lerp(color, thickness)))
        });
    }
}

#[test]
fn it_meets_the_sky_at_the_horizon_by_day_and_by_night_under_any_camera() {
    let (mut studio, sun) = plain(0.0);
    let night = Color::srgb(0.1, 0.0, 0.2);
    let sky = Sky {
        clouds: 0.0,
        stars: 0.0,
        ..default()
    };
    studio.style((
        sky,
        Fog {
            night,
            ..fog(2.0, 20.0)
        },
        Tonemapping::default(),
    ));
    let check = |studio: &mut Studio, what: &str, color: Vec3| {
        let picture = studio.shoot();
        for row in [47, 48, 52] {
            let miss = (picture.at(ivec2(20, row)) - color).abs().max_element();
            assert!(
                miss < 0.02,
                "{what}, row {row}: see {:?}",
                picture.keep(what)
            );
        }
        assert!(picture.at(ivec2(20, 0)).distance(color) > 0.08, "{what}");
    };
    check(&mut studio, "day", encode(FAR));
    studio.style(Hdr);
    check(&mut studio, "HDR", encode(FAR));
    let world = studio.world();
    let ground = world
        .query_filtered::<Entity, With<Mesh3d>>()
        .single(world)
        .unwrap();
    studio.set(
        ground,
        (
            Water,
            WaterStyle {
                foam: Color::NONE,
                ..default()
            },
        ),
    );
    studio
        .app
        .insert_resource(ClearColor(linear(FAR.midpoint(Vec3::splat(0.5)))));
    check(&mut studio, "water", encode(FAR));
    studio.remove::<Water>(ground);
    let mut light = studio.get_mut::<DirectionalLight>(sun);
    (light.illuminance, light.color) = (10_000.0, Color::srgb(0.1, 0.1, 0.15));
    check(&mut studio, "a dark light", night.to_srgba().to_vec3());
    studio.despawn(sun);
    check(&mut studio, "night", night.to_srgba().to_vec3());
}

#[test]
fn every_kind_of_line_is_lost_where_its_mesh_is() {
    let mut studio = Studio::new();
    studio.light(HIGH_SUN);
    studio.add_unlit(Cuboid::new(0.8, 2.0, 0.8), Vec3::ONE);
    // The camera is at the top of the layer, so only what is below it is in the fog.
    let layer = Some(FogLayer {
        top: 0.0,
        thinning: 0.0,
    });
    for name in ["edges", "hull", "feature-lines"] {
        let look = Look::named(name).unwrap();
        studio.style(Stylize(look.with(Fog {
            layer: layer.clone(),
            ..fog(0.5, 1.0)
        })));
        let picture = studio.shoot();
        let ink = [0, 56].map(|top| {
            count(&picture.crop(uvec2(0, top), uvec2(96, 40)), |it| {
                it.max_element() < 0.3
            })
        });
        assert!(
            ink[0] > 40 && ink[1] == 0,
            "{name}: {ink:?}; see {:?}",
            picture.keep(name)
        );
    }
}

#[test]
fn glass_and_unstyled_meshes_are_in_it_but_not_what_opts_out_and_a_glow_only_fades() {
    let mut studio = Studio::new();
    studio.light(HIGH_SUN);
    let back = StandardMaterial {
        unlit: true,
        fog_enabled: false,
        ..linear(GROUND).into()
    };
    let back = studio.add(meshes::square(4.0), back);
    studio.set(back, Transform::from_xyz(0.0, 0.0, -1.0));
    let places = [-0.8, 0.0, 0.8].map(|x| Vec3::X * x);
    for (place, alpha_mode) in
        places
            .into_iter()
            .zip([AlphaMode::Opaque, AlphaMode::Blend, AlphaMode::Add])
    {
        let material = StandardMaterial {
            unlit: true,
            alpha_mode,
            ..linear(NEAR).with_alpha(0.5).into()
        };
        let pane = studio.add(meshes::square(0.5), material);
        studio.set(pane, (Transform::from_translation(place), Unstyled));
    }
    studio.style(Stylize(Look::toon().with(Fog {
        opacity: 0.6,
        ..fog(0.0, 1.0)
    })));
    let (picture, fogged) = (studio.shoot(), NEAR.lerp(FAR, 0.6));
    picture.assert_at("opted out", IVec2::ONE, encode(GROUND));
    for (place, color) in
        places
            .into_iter()
            .zip([fogged, GROUND.lerp(fogged, 0.5), GROUND + 0.2 * NEAR])
    {
        picture.assert_at("a pane", studio.pixel_of(place), encode(color));
    }
}

#[test]
fn with_no_lighting_model_a_modifier_leaves_bevys_own_shading() {
    let mut studio = Studio::new();
    studio.light_with_shadows(Lamp::sun(1.0, 1.0, 1.0));
    studio.ambient(0.1);
    let materials = [
        StandardMaterial {
            metallic: 1.0,
            perceptual_roughness: 0.3,
            ..linear(NEAR).into()
        },
        StandardMaterial {
            emissive: LinearRgba::rgb(0.0, 3.0, 1.0),
            ..linear(NEAR).into()
        },
        StandardMaterial {
            specular_transmission: 0.9,
            thickness: 0.5,
            perceptual_roughness: 0.1,
            ..default()
        },
        linear(FAR).with_alpha(0.5).into(),
    ];
    for (index, material) in (0..).zip(materials) {
        let ball = studio.add(Sphere::new(0.5), material);
        studio.set(
            ball,
            Transform::from_xyz((index % 2) as f32 - 0.5, (index / 2) as f32 - 0.5, 0.0),
        );
    }
    let bevys_fog = DistanceFog {
        falloff: FogFalloff::Linear {
            start: 0.0,
            end: 12.0,
        },
        ..default()
    };
    studio.style((Tonemapping::default(), bevys_fog));
    for what in ["LDR", "HDR"] {
        let bevys = studio.shoot();
        studio.style(Fog {
            opacity: 0.0,
            ..default()
        });
        studio.shoot().assert_same(what, &bevys);
        assert_eq!(studio.app.styled_materials(), 4);
        studio.unstyle::<Fog>();
        studio.style(Hdr);
    }
}

#[test]
fn it_fades_in_with_its_look() {
    let (mut studio, _) = plain(-0.5);
    let foggy = Stylize(Look::default().with(fog(0.0, 1.0)));
    for look in [foggy.clone(), default()] {
        studio.style(look);
        studio.shoot();
    }
    (studio.app).insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_millis(
        100,
    )));
    studio.style((foggy, LookFade(Duration::from_secs(1))));
    let shares = [(); 12]
        .map(|_| f32::inverse_lerp(GROUND.z, FAR.z, decode(studio.next_frame().center()).z));
    let is_gradual = shares
        .windows(2)
        .all(|it| (-0.01..0.2).contains(&(it[1] - it[0])));
    assert!(
        is_gradual && shares[0] < 0.1 && shares[11] > 0.98,
        "{shares:?}"
    );
}
