//! MToon against the formulas of its specification.

use std::f32::consts::FRAC_PI_2;

use bevy::{core_pipeline::tonemapping::Tonemapping, math::Affine2, mesh::UvChannel};

use super::*;
use crate::{
    harness::programs::passes_under_webgl2_limits,
    shading::{CLAY, SUN},
};

const LAMP: Lamp = Lamp::Point {
    at: vec3(1.6, -0.8, 1.5),
    color: vec3(0.2, 0.5, 0.9),
    range: 20.0,
};

fn lit_share(x: f32, toony: f32) -> f32 {
    ((x + 1.0 - toony) / (2.0 * (1.0 - toony))).clamp(0.0, 1.0)
}

#[test]
fn it_gives_the_worked_example() {
    let mut studio = Studio::new();
    studio.add_plain(meshes::square(4.0), vec3(1.0, 0.5, 0.25));
    studio.style(Shading::from(MToon {
        shade: Color::linear_rgb(0.2, 0.1, 0.3),
        shade_follows_base: false,
        ..default()
    }));
    // Bevy's default, which a VRM viewer has not.
    studio.style(Tonemapping::default());
    for (cosine, color) in [
        (0.05, vec3(0.8, 0.4, 0.2625)),
        (-0.1, vec3(0.2, 0.1, 0.3)),
        (0.1, vec3(1.0, 0.5, 0.25)),
    ] {
        let sun = studio.light(Lamp::sun(f32::sqrt(1.0 - cosine * cosine), 0.0, cosine));
        studio
            .shoot()
            .assert_center(&format!("N·L is {cosine}"), encode(color));
        studio.despawn(sun);
    }
}

/// Seven different textures, which is more than `StandardMaterial` has room for.
fn assert_every_texture(studio: &mut Studio) {
    studio.app.cluster_lights_on_cpu();
    let (shift, rim) = (
        Quarters([[0, 9, 9], [128, 9, 9], [200, 9, 9], [60, 9, 9]]),
        Quarters::greys([255, 120, 200, 160]),
    );
    let (matcap, glow) = (
        Quarters([[90, 0, 0], [0, 90, 0], [0, 0, 90], [60, 60, 0]]),
        Quarters::greys([0, 255, 128, 60]),
    );
    let material = StandardMaterial {
        base_color: linear(Vec3::splat(0.5)),
        base_color_texture: PASTEL.add(studio),
        emissive: LinearRgba::rgb(0.1, 0.0, 0.05),
        emissive_texture: glow.add(studio),
        occlusion_texture: Quarters::greys([7; 4]).add(studio),
        ..default()
    };
    let mesh = ball();
    let red = vec![[1.0, 0.0, 0.0, 1.0]; mesh.count_vertices()];
    studio.add(
        mesh.with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, red),
        material,
    );
    studio.light(SUN);
    studio.light(LAMP);
    studio.ambient(0.1);
    let mut mtoon = MToon {
        shade: Color::linear_rgb(0.6, 0.5, 0.7),
        shade_texture: DEEP.add(studio),
        shift: -0.4,
        shift_scale: 0.5,
        toony: 0.5,
        matcap: matcap.add(studio),
        matcap_color: Color::linear_rgb(1.0, 0.5, 0.8),
        rim: MToonRim {
            color: Color::linear_rgb(0.1, 0.2, 0.05),
            power: 2.0,
            lift: 0.3,
            texture: rim.add(studio),
            follow_light: 0.5,
        },
        ..default()
    };
    for (what, texture) in [
        ("mtoon", shift.add(studio)),
        ("mtoon in perspective", shift.add_linear(studio)),
    ] {
        mtoon.shift_texture = texture;
        studio.style(Shading::from(mtoon.clone()));
        assert_ball(studio, what, |spot, uv| {
            let (base, shade) = (0.5 * PASTEL.color(uv), vec3(0.6, 0.5, 0.7) * DEEP.color(uv));
            let lights = [SUN, LAMP].map(|lamp| lamp.reaching(spot.position));
            let direct = lights.map(|(l, e)| {
                e * shade.lerp(
                    base,
                    lit_share(spot.normal.dot(l) - 0.4 + 0.5 * shift.numbers(uv).x, 0.5),
                )
            });
            let fresnel = (1.3 - spot.normal.dot(spot.to_eye)).min(1.0).powi(2);
            let shine = vec3(1.0, 0.5, 0.8) * matcap.color(matcap_uv(spot))
                + fresnel * vec3(0.1, 0.2, 0.05);
            direct[0]
                + direct[1]
                + 0.1 * base
                + vec3(0.1, 0.0, 0.05) * glow.color(uv)
                + shine * rim.color(uv) * Vec3::ONE.lerp(lights[0].1 + lights[1].1 + 0.1, 0.5)
        });
        studio.use_perspective();
    }
    assert_eq!(studio.warnings(), [""; 0]);
}

#[test]
fn every_texture_and_factor_follows_the_formula() {
    assert_every_texture(&mut Studio::sized(128, 128));
}

#[test]
fn every_texture_fits_in_the_limits_of_webgl2() {
    if !passes_under_webgl2_limits("every_texture_fits_in_the_limits_of_webgl2") {
        assert_every_texture(&mut Studio::sized(128, 128));
    }
}

#[test]
fn a_texture_that_cannot_be_bound_is_left_out_with_a_warning() {
    use bevy::render::render_resource::{TextureDimension::D2, TextureFormat::R16Uint};
    let mut studio = Studio::new();
    studio.add_plain(meshes::square(4.0), CLAY);
    studio.light(Lamp::sun(0.0, 0.0, 1.0));
    let image = Image::new_fill(default(), D2, &[0, 0], R16Uint, default());
    let shift_texture = Some(studio.asset(image));
    studio.style(Shading::from(MToon {
        shift_texture,
        ..default()
    }));
    studio.shoot().assert_center("without it", encode(CLAY));
    let warnings = studio.warnings();
    assert!(
        matches!(&warnings[..], [only] if only.contains("shift_texture")),
        "{warnings:?}"
    );
}

#[test]
fn a_cast_shadow_has_the_shade_colour_unless_it_is_refused() {
    let mut studio = Studio::new();
    studio.add_plain(meshes::square(4.0), CLAY);
    let screen = studio.add_plain(Cuboid::new(1.0, 1.0, 0.1), CLAY);
    studio.set(screen, Transform::from_xyz(1.0, 0.0, 1.0));
    studio.light_with_shadows(Lamp::sun(1.0, 0.0, 1.0));
    let shade = Color::linear_rgb(0.2, 0.3, 0.5);
    for (receives_shadows, color) in [(true, CLAY * rgb(shade)), (false, CLAY)] {
        studio.style(Shading::from(MToon {
            shade,
            receives_shadows,
            ..default()
        }));
        studio
            .shoot()
            .assert_center("mtoon's shadow", encode(color));
        studio.style(Shading::from(Toon {
            shade,
            receives_shadows,
            ..toon::plain()
        }));
        studio.shoot().assert_center("toon's shadow", encode(color));
    }
}

#[test]
fn textures_turn_and_scroll_where_the_mask_lets_them_and_are_then_placed() {
    let mut studio = Studio::sized(128, 128);
    let mask = Quarters([[9, 9, 255], [9, 9, 255], [9, 9, 0], [9, 9, 128]]);
    let material = StandardMaterial {
        base_color: linear(Vec3::splat(0.5)),
        base_color_texture: PASTEL.add(&mut studio),
        uv_transform: Affine2::from_translation(vec2(-0.1, 0.05)),
        emissive: LinearRgba::gray(0.4),
        emissive_texture: DEEP.add(&mut studio),
        ..default()
    };
    let mesh = ball();
    let swapped: Vec<_> = meshes::positions(&mesh)
        .into_iter()
        .map(|it| uv_at(it).yx())
        .collect();
    studio.add(
        mesh.with_inserted_attribute(Mesh::ATTRIBUTE_UV_1, swapped),
        material,
    );
    studio.ambient(1.0);
    let mtoon = MToon {
        uv_animation: Some(UvAnimation {
            scroll: vec2(0.1, 0.2),
            rotation: FRAC_PI_2,
            mask: mask.add(&mut studio),
        }),
        placements: MToonPlacements {
            mask: Some(default()),
            emissive: Some(TexturePlacement {
                channel: UvChannel::Uv1,
                scale: vec2(0.8, 1.2),
                rotation: 0.3,
                offset: vec2(0.0, 0.1),
            }),
            ..default()
        },
        ..default()
    };
    studio.style(Shading::from(mtoon));
    pass_time(&mut studio, 1.0);
    let moved = |uv: Vec2, share: f32| {
        let (q, (sin, cos)) = (uv - 0.5, (FRAC_PI_2 * share).sin_cos());
        vec2(q.x * cos + q.y * sin, q.y * cos - q.x * sin) + 0.5 + vec2(0.1, 0.2) * share
    };
    assert!(moved(vec2(0.75, 0.5), 1.0).abs_diff_eq(vec2(0.6, 0.45), 1e-6));
    assert_ball(&mut studio, "animated UVs", |_, uv| {
        let share = mask.numbers(uv).z;
        let (scaled, (sin, cos)) = (moved(uv.yx(), share) * vec2(0.8, 1.2), 0.3_f32.sin_cos());
        let placed = vec2(
            cos * scaled.x + sin * scaled.y,
            cos * scaled.y - sin * scaled.x + 0.1,
        );
        0.5 * PASTEL.color(moved(uv, share) + vec2(-0.1, 0.05)) + 0.4 * DEEP.color(placed)
    });
}

#[test]
fn a_normal_map_is_scaled() {
    let mut studio = Studio::new();
    let map = Quarters([[191, 128, 238]; 4]);
    let normal_map_texture = map.add_linear(&mut studio);
    studio.add(
        meshes::square(4.0).with_generated_tangents().unwrap(),
        StandardMaterial {
            normal_map_texture,
            ..default()
        },
    );
    studio.light(Lamp::sun(1.0, 0.0, 0.0));
    for normal_scale in [1.0, -0.5] {
        studio.style(Shading::from(MToon {
            shade: Color::BLACK,
            toony: 0.0,
            normal_scale,
            ..default()
        }));
        let normal = ((map.numbers(Vec2::ZERO) * 2.0 - 1.0)
            * vec3(normal_scale, normal_scale, 1.0))
        .normalize();
        (studio.shoot()).assert_center(
            "a scaled normal",
            encode(Vec3::splat(lit_share(normal.x, 0.0))),
        );
    }
}

#[test]
fn blended_materials_are_drawn_in_their_order_and_can_write_depth() {
    let mut studio = Studio::new();
    let [near, far] = [(Vec3::X, 1.0), (Vec3::Z, -1.0)].map(|(color, z)| {
        let pane = studio.add(meshes::square(4.0), linear(color).with_alpha(0.5).into());
        studio.set(
            pane,
            (
                Transform::from_xyz(0.0, 0.0, z),
                Shading::from(flat_mtoon()),
            ),
        );
        pane
    });
    let over = |colors: &[Vec3]| {
        encode(
            colors
                .iter()
                .fold(decode(BACKGROUND), |below, it| below.midpoint(*it)),
        )
    };
    studio
        .shoot()
        .assert_center("by distance", over(&[Vec3::Z, Vec3::X]));
    studio.set(
        near,
        Shading::from(MToon {
            render_order: -1,
            ..flat_mtoon()
        }),
    );
    studio
        .shoot()
        .assert_center("by order", over(&[Vec3::X, Vec3::Z]));
    studio.set(
        near,
        Shading::from(MToon {
            render_order: 9,
            writes_depth: true,
            ..flat_mtoon()
        }),
    );
    studio.set(
        far,
        Shading::from(MToon {
            render_order: -9,
            ..flat_mtoon()
        }),
    );
    studio
        .shoot()
        .assert_center("depth first", over(&[Vec3::X]));
}
