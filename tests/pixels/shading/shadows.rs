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
    studio.style((Shading::default(), Edges::default()));
    let picture = studio.shoot();
    picture.assert_at("the fold", ivec2(24, 24), Vec3::ZERO);
    assert!(picture.at(ivec2(12, 24)).y > 0.5);
}
