//! The shortcuts that shadows take.

use bevy::{asset::RenderAssetUsages, light::DirectionalLightShadowMap};

use crate::harness::*;

/// Most pixels take seven of the filter's nine taps.
#[test]
fn a_shadow_one_texel_wide_is_as_bevys_own_at_any_angle() {
    let mut studio = Studio::sized(192, 192);
    studio
        .app
        .insert_resource(DirectionalLightShadowMap { size: 256 });
    studio.light_with_shadows(Lamp::sun(0.0, 0.0, 1.0));
    let matte = StandardMaterial {
        reflectance: 0.0,
        perceptual_roughness: 1.0,
        ..default()
    };
    studio.add(meshes::square(4.0), matte);
    for degrees in [0.0_f32, 20.0, 45.0, 90.0] {
        // It is behind the camera.
        let rod = studio.add_plain(Cuboid::new(6.0, 0.05, 0.05), Vec3::ONE);
        studio.set(
            rod,
            Transform::from_xyz(0.0, 0.0, 5.0)
                .with_rotation(Quat::from_rotation_z(degrees.to_radians())),
        );
    }
    let own = studio.shoot();
    let (ambient, specular) = (Color::BLACK, Color::BLACK);
    studio.style(Shading::from(Phong {
        ambient,
        specular,
        diffuse: Color::WHITE,
        ..default()
    }));
    let styled = studio.shoot();

    let light = |picture: &Picture, p| decode(picture.at(p)).y;
    let full = own.points().map(|p| light(&own, p)).fold(0.0, f32::max);
    let shaded = own
        .points()
        .filter(|&p| (0.3..0.9).contains(&(light(&own, p) / full)));
    assert!(shaded.count() > 2000, "see {:?}", own.keep("thin shadows"));
    let wrong = own
        .points()
        .filter(|&p| (light(&own, p) / full - light(&styled, p)).abs() > 0.03);
    assert!(
        wrong.count() < 100,
        "see {:?}",
        styled.keep("styled thin shadows")
    );
}

/// An opaque material casts its shadow without its shader for the prepass, and must keep that for normals.
#[test]
fn edges_still_find_the_normal_map_of_a_styled_mesh() {
    let mut studio = Studio::sized(48, 48);
    let tilted = |p: IVec2| vec3(if p.x < 24 { 0.15 } else { 0.85 }, 0.5, 0.85);
    let mut normals = Image::from_dynamic(
        Picture::from_fn(UVec2::splat(48), tilted).0.into(),
        false,
        RenderAssetUsages::default(),
    );
    normals.sampler = bevy::image::ImageSampler::nearest();
    let material = StandardMaterial {
        normal_map_texture: Some(studio.asset(normals)),
        ..default()
    };
    studio.add(
        meshes::square(4.0).with_generated_tangents().unwrap(),
        material,
    );
    studio.light(Lamp::sun(0.0, 0.0, 1.0));
    let edges = Edges {
        normal_maps: true,
        ..default()
    };
    studio.style((Shading::default(), edges));
    let picture = studio.shoot();
    picture.assert_at("the fold", ivec2(24, 24), Vec3::ZERO);
    assert!(picture.at(ivec2(12, 24)).y > 0.5);
}

#[test]
fn a_toon_shadows_edge_is_straighter_than_bevys_filter_leaves_it() {
    let mut studio = Studio::sized(256, 256);
    studio
        .app
        .insert_resource(DirectionalLightShadowMap { size: 128 });
    studio.light_with_shadows(Lamp::sun(0.0, 0.0, 1.0));
    studio.add_plain(meshes::square(4.0), Vec3::ONE);
    let roof = studio.add_plain(Cuboid::new(9.0, 4.0, 0.1), Vec3::ONE);
    let turn = Quat::from_rotation_z(0.2);
    studio.set(
        roof,
        Transform::from_translation(turn * vec3(0.0, 2.0, 5.0)).with_rotation(turn),
    );
    // How far the place where half of the light is gone strays from a straight line.
    let mut waver = |model: Shading| {
        studio.style(model);
        let picture = studio.shoot();
        let dark = |x| {
            (0..256)
                .filter(|&y| decode(picture.at(ivec2(x, y))).y < 0.5)
                .count() as f32
        };
        let offsets = Vec::from_iter((0..256).map(|x| dark(x) + x as f32 * 0.2_f32.tan()));
        let mean = offsets.iter().sum::<f32>() / 256.0;
        assert!((100.0..200.0).contains(&mean), "{mean}");
        (offsets.iter().map(|it| (it - mean).powi(2)).sum::<f32>() / 256.0).sqrt()
    };
    let (diffuse, specular) = (Color::WHITE, Color::BLACK);
    let filtered = waver(
        Phong {
            diffuse,
            specular,
            ..default()
        }
        .into(),
    );
    let toon = waver(Shading::default());
    assert!(toon < 0.8 * filtered, "{toon} against {filtered}");
}
