//! What a model takes from the mesh and its `StandardMaterial`.

use bevy::{
    core_pipeline::prepass::{DeferredPrepass, DepthPrepass, NormalPrepass},
    pbr::DefaultOpaqueRendererMethod,
    render::render_resource::TextureFormat,
};

use super::{
    CLAY, HIDDEN_SUN, OUTDOORS, SUN, models,
    reference::{Spot, assert_sphere, shade},
};
use crate::harness::*;

/// Asserts each model's colour at `point`, given what it would make of `spot` under the sun.
#[track_caller]
fn assert_all(
    studio: &mut Studio,
    what: &str,
    point: Vec3,
    spot: Spot,
    finish: impl Fn(Vec3) -> Vec3,
) {
    for (name, model) in models() {
        studio.style(model.clone());
        let expected = encode(finish(shade(&model, spot, &[SUN], 0.0)));
        studio
            .shoot()
            .assert_at(&format!("{name} {what}"), studio.pixel_of(point), expected);
    }
}

fn sunlit() -> Studio {
    let mut studio = Studio::new();
    studio.light(SUN);
    studio
}

#[test]
fn base_colour_is_material_times_texture_times_vertex_colour() {
    let mut studio = sunlit();
    let texels = [vec3(0.2, 0.4, 1.0), vec3(1.0, 0.8, 0.6)];
    let texture = studio.asset(meshes::texture(&Picture::from_fn(uvec2(2, 1), |p| {
        texels[p.x as usize]
    })));
    let tint = vec3(0.5, 1.0, 0.9);
    let mesh = meshes::square(2.0)
        .with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, vec![tint.extend(1.0); 4]);
    studio.add(
        mesh,
        StandardMaterial {
            base_color_texture: Some(texture),
            ..linear(CLAY).into()
        },
    );
    let spot = Spot::facing(Vec3::Z, CLAY * decode(texels[1]) * tint);
    assert_all(&mut studio, "texture", Vec3::X * 0.5, spot, |color| color);
}

#[test]
fn a_normal_map_bends_the_light() {
    let mut studio = sunlit();
    let stored = vec3(51.0, 128.0, 229.0) / 255.0;
    let mut map = meshes::texture(&Picture::from_fn(UVec2::ONE, |_| stored));
    map.texture_descriptor.format = TextureFormat::Rgba8Unorm;
    let normal_map_texture = Some(studio.asset(map));
    let mesh = meshes::square(2.0).with_generated_tangents().unwrap();
    studio.add(
        mesh,
        StandardMaterial {
            normal_map_texture,
            ..linear(CLAY).into()
        },
    );
    for (name, model) in models() {
        studio.style(model.clone());
        let normal = if name == "gouraud" {
            Vec3::Z
        } else {
            stored * 2.0 - 1.0
        };
        let expected = shade(&model, Spot::facing(normal, CLAY), &[SUN], 0.0);
        studio
            .shoot()
            .assert_center(&format!("{name} normal map"), encode(expected));
    }
}

#[test]
fn emission_adds_and_unlit_ignores_the_model() {
    let mut studio = sunlit();
    let glow = vec3(0.0, 0.1, 0.3);
    let wall = studio.add(
        meshes::square(2.0),
        StandardMaterial {
            emissive: linear(glow).into(),
            ..linear(CLAY).into()
        },
    );
    let spot = Spot::facing(Vec3::Z, CLAY);
    assert_all(&mut studio, "emissive", Vec3::ZERO, spot, |color| {
        color + glow
    });
    studio.despawn(wall);
    studio.add_unlit(meshes::square(2.0), CLAY);
    assert_all(&mut studio, "unlit", Vec3::ZERO, spot, |_| CLAY);
}

#[test]
fn fog_and_blending_apply() {
    let mut studio = sunlit();
    studio.add(meshes::square(2.0), linear(CLAY).with_alpha(0.6).into());
    let fog = vec3(0.1, 0.2, 0.9);
    studio.style(DistanceFog {
        color: linear(fog),
        falloff: FogFalloff::Linear {
            start: 0.0,
            end: 10.0,
        },
        ..default()
    });
    let spot = Spot::facing(Vec3::Z, CLAY);
    assert_all(&mut studio, "fog", Vec3::ZERO, spot, |color| {
        decode(BACKGROUND).lerp(color.lerp(fog, 0.4), 0.6)
    });
}

#[test]
fn an_alpha_mask_cuts_the_picture_the_prepass_and_the_shadow_alike() {
    let mut studio = Studio::new();
    let sun = Lamp::sun(0.0, 1.0, 1.0);
    studio.light_with_shadows(sun);
    studio.ambient(OUTDOORS);
    studio.style((DepthPrepass, NormalPrepass));
    studio.add_plain(meshes::square(4.0), CLAY);
    let mut cut_out = Picture::from_fn(uvec2(2, 1), |_| Vec3::ONE);
    cut_out.0.get_pixel_mut(0, 0)[3] = 0;
    let leaf = StandardMaterial {
        base_color_texture: Some(studio.asset(meshes::texture(&cut_out))),
        alpha_mode: AlphaMode::Mask(0.5),
        ..default()
    };
    let leaf = studio.add(Rectangle::new(2.0, 0.6), leaf);
    studio.set(leaf, Transform::from_xyz(0.0, 0.5, 1.0));

    for (name, model) in models() {
        studio.style(model.clone());
        let picture = studio.shoot();
        let color =
            |base, lamps| encode(shade(&model, Spot::facing(Vec3::Z, base), lamps, OUTDOORS));
        let sun = &[sun][..];
        let in_shadow = if name == "gooch" { sun } else { &[HIDDEN_SUN] };
        for (part, point, expected) in [
            ("leaf", vec3(0.5, 0.5, 1.0), color(Vec3::ONE, sun)),
            ("hole", vec3(-0.5, 0.5, 1.0), color(CLAY, sun)),
            ("shadow", vec3(0.5, -0.5, 0.0), color(CLAY, in_shadow)),
            (
                "hole in the shadow",
                vec3(-0.5, -0.5, 0.0),
                color(CLAY, sun),
            ),
        ] {
            picture.assert_at(&format!("{name} {part}"), studio.pixel_of(point), expected);
        }
    }
}

#[test]
fn mirrored_and_stretched_meshes_are_lit_as_they_appear() {
    let mut studio = Studio::sized(160, 160);
    studio.light(SUN);
    // Squeezed in the mesh and stretched by the transform, it is a sphere again.
    let scale = vec3(-2.0, 1.0, 0.5);
    for double_sided in [false, true] {
        let material = StandardMaterial {
            double_sided,
            ..linear(CLAY).into()
        };
        let material = StandardMaterial {
            cull_mode: material.cull_mode.filter(|_| !double_sided),
            ..material
        };
        let mut mesh = meshes::sphere().scaled_by(scale.abs().recip());
        if !double_sided {
            // Bevy's glTF loader does the equivalent for a mirrored node.
            mesh.invert_winding().unwrap();
        }
        let sphere = studio.add(mesh, material);
        studio.set(sphere, Transform::from_scale(scale));
        for (name, model) in models() {
            studio.style(model.clone());
            let picture = studio.shoot();
            let what = format!("{name} mirrored, double-sided {double_sided}");
            assert_sphere(&studio, &picture, &what, CLAY, |spot| {
                shade(&model, spot, &[SUN], 0.0)
            });
        }
        studio.despawn(sphere);
    }
}

#[test]
fn the_back_of_a_double_sided_mesh_is_lit_like_a_front() {
    let mut studio = sunlit();
    let material = StandardMaterial {
        double_sided: true,
        cull_mode: None,
        ..linear(CLAY).into()
    };
    let wall = studio.add(meshes::square(2.0), material);
    studio.set(wall, Transform::IDENTITY.looking_to(Vec3::Z, Vec3::Y));
    assert_all(
        &mut studio,
        "back",
        Vec3::ZERO,
        Spot::facing(Vec3::Z, CLAY),
        |color| color,
    );
}

#[test]
fn a_mesh_without_normals_is_shaded_flat() {
    let mut studio = sunlit();
    studio.add_plain(
        meshes::square(2.0).with_removed_attribute(Mesh::ATTRIBUTE_NORMAL),
        CLAY,
    );
    assert_all(
        &mut studio,
        "no normals",
        Vec3::ZERO,
        Spot::facing(Vec3::Z, CLAY),
        |color| color,
    );
}

#[test]
fn skinning_and_morphs_move_and_turn_the_surface() {
    let mut studio = sunlit();
    let pose = |x| Transform::from_xyz(x, 0.0, 0.0).with_rotation(Quat::from_rotation_y(0.7));
    let limb = studio.add_plain(meshes::skinned(meshes::square(0.5), |_| 1.0), CLAY);
    meshes::add_joints(&mut studio, limb, pose(-0.8));
    let face = studio.add_plain(meshes::morphable(meshes::square(0.5), pose(0.8)), CLAY);
    studio.set(face, meshes::morph_weight(1.0));

    let spot = Spot::facing(pose(0.0).rotation * Vec3::Z, CLAY);
    assert_all(&mut studio, "skinned", Vec3::X * -0.8, spot, |color| color);
    assert_all(&mut studio, "morphed", Vec3::X * 0.8, spot, |color| color);
    studio
        .next_frame()
        .assert_center("the rest pose", BACKGROUND);
}

#[test]
fn a_deferred_camera_still_draws_the_style() {
    let mut studio = sunlit();
    studio
        .app
        .insert_resource(DefaultOpaqueRendererMethod::deferred());
    studio.style((DepthPrepass, DeferredPrepass));
    studio.add_plain(meshes::square(2.0), CLAY);
    assert_all(
        &mut studio,
        "deferred",
        Vec3::ZERO,
        Spot::facing(Vec3::Z, CLAY),
        |color| color,
    );
}
