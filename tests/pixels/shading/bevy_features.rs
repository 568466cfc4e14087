//! Bevy's rendering features that are no setting of the camera alone.

use bevy::{
    core_pipeline::prepass::DepthPrepass,
    light::ClusteredDecal,
    pbr::{
        ContactShadows,
        decal::{
            ForwardDecal, ForwardDecalMaterial, ForwardDecalMaterialExt,
            clustered::clustered_decals_are_usable,
        },
        wireframe::{Wireframe, WireframeColor, WireframePlugin},
    },
};

use super::{CLAY, SUN};
use crate::harness::*;

#[test]
fn a_wireframe_stays_when_a_look_changes_the_tonemapping() {
    let mut studio = Studio::with(UVec2::splat(96), |app| {
        _ = app.add_plugins(WireframePlugin::default())
    });
    let wall = studio.add_unlit(meshes::square(2.0), Vec3::ONE);
    studio.set(
        wall,
        (
            Wireframe,
            WireframeColor {
                color: LinearRgba::RED.into(),
            },
        ),
    );
    studio.shoot();
    let tonemapping = Some(bevy::core_pipeline::tonemapping::Tonemapping::Reinhard);
    studio.style(Stylize(Look {
        tonemapping,
        ..default()
    }));
    let middle = studio.shoot().crop(UVec2::splat(38), UVec2::splat(20));
    let red = middle.points().filter(|&p| middle.at(p).y < 0.5).count();
    assert!((18..=42).contains(&red), "the diagonal has {red} pixels");
}

#[test]
fn a_contact_shadow_falls_where_bevys_does() {
    let mut studio = Studio::new();
    studio.use_perspective();
    let sun = studio.light(Lamp::sun(1.0, 0.0, 1.0));
    studio
        .get_mut::<DirectionalLight>(sun)
        .contact_shadows_enabled = true;
    studio.add_plain(meshes::square(3.0), Vec3::ONE);
    studio.add_plain(Cuboid::new(0.6, 2.0, 0.6), Vec3::ONE);
    studio.style((
        Msaa::Off,
        ContactShadows {
            length: 0.8,
            thickness: 0.3,
            ..default()
        },
    ));
    let dark = |picture: Picture| -> Vec<_> {
        let middle = picture.crop(UVec2::splat(16), UVec2::splat(64));
        middle.points().map(|p| middle.at(p).x < 0.3).collect()
    };
    let real = dark(studio.shoot());
    studio.style(Shading::from(Phong {
        ambient: Color::BLACK,
        ..default()
    }));
    let styled = dark(studio.shoot());
    let shadow = real.iter().filter(|&&is_dark| is_dark).count();
    let missed = real
        .iter()
        .zip(styled)
        .filter(|&(&one, other)| one != other)
        .count();
    assert!(shadow > 60 && missed < shadow / 4, "{missed} of {shadow}");
}

#[test]
fn a_forward_decal_takes_the_model_and_fades_away_from_the_surface() {
    let mut studio = Studio::new();
    studio.use_perspective();
    studio.light(SUN);
    studio.style((Msaa::Off, DepthPrepass, Shading::from(Toon::default())));
    let wall = studio.add_plain(meshes::square(3.0), CLAY);
    let painted = studio.shoot().center();
    studio.despawn(wall);
    studio.add_unlit(meshes::square(3.0), Vec3::ONE);

    let material = studio.asset(ForwardDecalMaterial::<StandardMaterial> {
        base: linear(CLAY).into(),
        extension: ForwardDecalMaterialExt {
            depth_fade_factor: 1.0,
        },
    });
    let upright = Transform::from_rotation(Quat::from_rotation_arc(Vec3::Y, Vec3::Z));
    let decal = studio.spawn((ForwardDecal, MeshMaterial3d(material), upright));
    studio.shoot().assert_center("on the wall", painted);
    studio.set(decal, upright.with_translation(Vec3::Z * 1.5));
    studio.shoot().assert_center("far from it", Vec3::ONE);
}

#[test]
fn a_clustered_decal_does_not_fill_a_cut_outs_holes() {
    let mut studio = Studio::new();
    // `scripts/test-drivers textures` has the feature, and a driver for it.
    let world = studio.world();
    if !clustered_decals_are_usable(world.resource(), world.resource()) {
        return;
    }
    studio.app.cluster_lights_on_cpu();
    studio.app.insert_resource(ClearColor(Color::BLACK));
    let mut half = Picture::from_fn(uvec2(64, 1), |_| Vec3::ONE);
    (32..64).for_each(|x| half.0[(x, 0)][3] = 0);
    let material = StandardMaterial {
        unlit: true,
        alpha_mode: AlphaMode::Mask(0.5),
        ..studio.asset(meshes::texture(&half)).into()
    };
    studio.add(meshes::square(2.0), material);
    let red = studio.asset(meshes::texture(&Picture::from_fn(UVec2::ONE, |_| Vec3::X)));
    let decal = ClusteredDecal {
        base_color_texture: Some(red),
        ..default()
    };
    studio.spawn((decal, Transform::from_scale(Vec3::splat(3.0))));
    studio.style(Shading::from(Toon::default()));
    let picture = studio.shoot();
    picture.assert_at("the card", ivec2(28, 48), Vec3::X);
    picture.assert_at("the hole", ivec2(68, 48), Vec3::ZERO);
}
