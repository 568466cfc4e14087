//! Other people's materials and passes, under every kind of line.

use bevy::{
    camera::Hdr,
    core_pipeline::{
        fullscreen_material::{FullscreenMaterial, FullscreenMaterialPlugin},
        prepass::{DepthPrepass, NormalPrepass},
        tonemapping::Tonemapping,
    },
    ecs::{schedule::ScheduleConfigs, system::BoxedSystem},
    render::{extract_component::ExtractComponent, render_resource::ShaderType},
    shader::ShaderRef,
};

use super::*;
use crate::web_cases::hazards::{self, *};

fn hazardous() -> Studio {
    whiten(Studio::with(UVec2::splat(SIDE), hazards::plugin))
}

fn add_raw<const KIND: u8>(studio: &mut Studio, mesh: impl Into<Mesh>, color: Color) -> Entity {
    let bundle = raw::<KIND>(studio.world(), mesh, color);
    studio.spawn(bundle)
}

/// Makes all that is filtered black.
fn blackout() -> ColorGrade {
    ColorGrade {
        gain: Color::BLACK,
        ..default()
    }
}

#[test]
fn a_material_with_its_own_vertex_layout_is_outlined_and_no_look_adds_a_prepass() {
    let mut studio = hazardous();
    add_raw::<HAS_OWN_LAYOUT>(&mut studio, with_shade(ball(0.8)), Color::WHITE);
    for method in METHODS {
        let ring = circle(CENTER, 40.0 + method.offset());
        assert_lines(
            &format!("own layout {method:?}"),
            &method.shoot(&mut studio),
            &[ring],
        );
    }
    studio.style(Stylize(Look::default().with(Edges {
        normal_maps: true,
        objects: true,
        ..default()
    })));
    assert_lines(
        "own layout with normal maps",
        &studio.shoot(),
        &[circle(CENTER, 40.0)],
    );
    for name in Look::names().take_while(|&it| it != "standard") {
        studio.style(Stylize(Look::named(name).unwrap()));
        studio.shoot();
        let camera = studio.app.world().entity(studio.camera);
        assert!(
            !camera.contains::<NormalPrepass>() && !camera.contains::<DepthPrepass>(),
            "{name}"
        );
    }
}

#[test]
fn a_games_own_pass_comes_before_the_effects() {
    let mut studio = hazardous();
    studio.app.insert_resource(ClearColor(Color::BLACK));
    studio.style((
        Negative::default(),
        ColorGrade {
            gain: linear(Vec3::X),
            ..default()
        },
    ));
    studio.shoot().assert_center("white, and then red", Vec3::X);
    studio.style((Hdr, Tonemapping::Reinhard));
    studio
        .shoot()
        .assert_center("and tonemapped in between", encode(Vec3::X / 2.0));
}

/// A [`Negative`] that is ordered after the effects, or after the tonemapping.
#[derive(Component, ExtractComponent, ShaderType, Clone, Copy, Default)]
struct Later<const IS_LAST: bool> {
    unused: Vec4,
}

impl<const IS_LAST: bool> FullscreenMaterial for Later<IS_LAST> {
    fn fragment_shader() -> ShaderRef {
        Negative::fragment_shader()
    }

    fn schedule_configs(system: ScheduleConfigs<BoxedSystem>) -> ScheduleConfigs<BoxedSystem> {
        Negative::schedule_configs(system).after(match IS_LAST {
            true => NprSystems::DrawEffects,
            false => NprSystems::Tonemap,
        })
    }
}

#[test]
fn a_games_own_pass_can_be_ordered_after_the_tonemapping_or_the_effects() {
    fn negative_of_black<const IS_LAST: bool>() -> Picture {
        let mut studio = Studio::with(UVec2::splat(SIDE), |app| {
            app.add_plugins((
                hazards::plugin,
                FullscreenMaterialPlugin::<Later<IS_LAST>>::default(),
            ));
        });
        studio.app.insert_resource(ClearColor(Color::BLACK));
        let red = ColorGrade {
            gain: linear(Vec3::X),
            ..default()
        };
        let toon = Shading::from(Toon::default());
        studio.style((
            Hdr,
            Tonemapping::Reinhard,
            toon,
            red,
            // Without the later pass, this has the scene drawn small.
            Pixelate {
                color: BlockColor::Center,
                ..default()
            },
            Later::<IS_LAST>::default(),
        ));
        studio.shoot()
    }
    negative_of_black::<false>().assert_center("graded, but not tonemapped", Vec3::X);
    negative_of_black::<true>().assert_center("neither", Vec3::ONE);
}

#[test]
fn lines_highlights_and_the_mask_follow_what_a_games_shader_discards() {
    let mut studio = hazardous();
    let wall = studio.add_unlit(meshes::square(4.0), vec3(0.0, 1.0, 1.0));
    studio.set(wall, (Transform::from_xyz(0.0, 0.0, -1.0), Unstyled));
    let card = add_raw::<DISSOLVES>(&mut studio, Rectangle::from_length(1.6), Color::WHITE);
    let left = CENTER - 20.0 * Vec2::X;
    for method in METHODS {
        let picture = method.shoot(&mut studio);
        let half = rectangle(left, vec2(20.0, 40.0) + method.offset());
        assert_lines(&format!("dissolving {method:?}"), &picture, &[half]);
        picture.assert_at("the wall shows", ivec2(80, 60), vec3(0.0, 1.0, 1.0));
    }
    studio.unstyle::<Stylize>();
    studio.set(
        card,
        Highlight {
            width: 2.0,
            ..Highlight::new(Color::BLACK)
        },
    );
    assert_lines(
        "dissolving highlight",
        &studio.shoot(),
        &[rectangle(left, vec2(20.7, 40.7))],
    );

    studio.remove::<Highlight>(card);
    studio.set(card, Unfiltered);
    studio.style(blackout());
    let is_left = |p: IVec2| (20..60).contains(&p.x) && (20..100).contains(&p.y);
    (studio.shoot()).assert_is("dissolving mask", |p| Some(Vec3::splat(is_left(p).into())));
}

#[test]
fn a_card_that_no_prepass_draws_hides_the_lines_behind_it() {
    let mut studio = hazardous();
    studio.style(Msaa::Off);
    place_white(&mut studio, ball(0.5), Transform::from_xyz(0.0, 0.0, -1.0));
    add_raw::<HAS_NO_PREPASS>(&mut studio, Rectangle::from_length(1.6), Color::WHITE);
    let frame = [rectangle(CENTER, Vec2::splat(40.0))];
    assert_lines("card", &Method::Edges.shoot(&mut studio), &frame);
    studio.style((NormalPrepass, DepthPrepass));
    assert_lines("card, with the game's prepass", &studio.shoot(), &frame);
}

#[test]
fn smoke_and_sparks_get_no_frame() {
    let mut studio = hazardous();
    for (x, mode) in [(-0.7, AlphaMode::Blend), (0.0, AlphaMode::Add)] {
        let smoke = puff(studio.world(), Srgba::WHITE, mode);
        let card = studio.add(Rectangle::from_length(0.6), smoke);
        studio.set(card, Transform::from_xyz(x, 0.0, 0.0));
    }
    let own = add_raw::<BLENDS>(
        &mut studio,
        Rectangle::from_length(0.6),
        Color::WHITE.with_alpha(0.1),
    );
    studio.set(own, Transform::from_xyz(0.7, 0.0, 0.0));
    for name in ["hull", "feature-lines", "sketch", "sumi-e", "comic"] {
        studio.style(lines_of(name));
        assert_eq!(total_ink(&studio.shoot()), 0.0, "{name}");
    }
}

#[test]
fn a_force_field_of_the_games_own_gets_a_ring() {
    let mut studio = hazardous();
    add_raw::<BLENDS>(&mut studio, ball(0.8), Color::WHITE.with_alpha(0.1));
    for method in [Method::Hull, Method::Features] {
        let ring = circle(CENTER, 40.0 + method.offset());
        assert_lines(
            &format!("field {method:?}"),
            &method.shoot(&mut studio),
            &[ring],
        );
    }
}

#[test]
fn a_hull_is_not_drawn_from_within_its_mesh_or_behind_a_one_sided_wall() {
    let mut studio = blank();
    studio.use_perspective();
    add_white(&mut studio, ball(0.8));
    let alone = Method::Hull.shoot(&mut studio);
    assert!(total_ink(&alone) > 300.0);
    let player = place_white(
        &mut studio,
        Capsule3d::new(0.4, 1.0),
        Transform::from_xyz(0.0, -0.4, 4.0),
    );
    studio.shoot().assert_same("from within", &alone);
    studio.despawn(player);
    let turned_away = Transform::from_xyz(0.0, 0.0, 2.0).looking_to(Vec3::Z, Vec3::Y);
    place_white(&mut studio, meshes::square(1.0), turned_away);
    studio.shoot().assert_same("through a wall's back", &alone);
}

#[test]
fn a_mesh_that_changes_in_every_frame_has_the_lines_of_that_frame() {
    let mut studio = blank();
    let cloth = add_white(&mut studio, meshes::sphere());
    let asset = studio.get_mut::<Mesh3d>(cloth).0.clone();
    for method in [Method::Hull, Method::Features] {
        method.shoot(&mut studio);
        for radius in [0.8, 0.4, 0.6] {
            let mut meshes = studio.world().resource_mut::<Assets<Mesh>>();
            *meshes.get_mut(&asset).unwrap() = meshes::sphere().scaled_by(Vec3::splat(radius));
            let ring = circle(CENTER, 50.0 * radius + method.offset());
            assert_lines(
                &format!("cloth {method:?} {radius}"),
                &studio.next_frame(),
                &[ring],
            );
            let progress = studio.world().resource::<NprProgress>();
            assert!(!progress.is_busy(), "a loading screen would never end");
        }
    }
}

#[test]
fn a_laser_keeps_its_colour() {
    let mut studio = blank();
    studio.style(Msaa::Off);
    let y = PIXEL / 2.0;
    studio.add_unlit(laser(vec3(-2.0, y, 0.0), vec3(2.0, y, 0.0)), Vec3::X);
    for name in ["anime", "comic", "hull", "sketch"] {
        studio.style(lines_of(name));
        let expected = |p: IVec2| Some(if p.y == 59 { Vec3::X } else { Vec3::ONE });
        studio.shoot().assert_is(&format!("laser {name}"), expected);
    }
}

#[test]
fn of_a_name_tag_and_a_gizmo_just_what_shows_is_spared() {
    let mut studio = blank();
    studio.style(blackout());
    for mode in [AlphaMode::Blend, AlphaMode::Add] {
        let letters = puff(studio.world(), Srgba::WHITE, mode);
        let tag = studio.add(Rectangle::from_length(2.0), letters);
        studio.set(tag, Unfiltered);
        studio.shoot().assert_is(&format!("tag {mode:?}"), |p| {
            let outside = (p.as_vec2() + 0.5).distance(CENTER) - 25.0;
            (outside.abs() > 2.0).then_some(Vec3::splat(f32::from(outside < 0.0)))
        });
        studio.despawn(tag);
    }
    for (y, is_spared) in [(0.6, true), (-0.6, false)] {
        let mut lines = GizmoAsset::new();
        lines.line(vec3(-2.0, y, 0.0), vec3(2.0, y, 0.0), linear(Vec3::X));
        let line_config = GizmoLineConfig {
            width: 6.0,
            ..default()
        };
        let handle = studio.asset(lines);
        let gizmo = studio.spawn(Gizmo {
            handle,
            line_config,
            ..default()
        });
        if is_spared {
            studio.set(gizmo, Unfiltered);
        }
    }
    studio.shoot().assert_is("gizmos", |p| {
        Some(Vec3::X * f32::from((27..33).contains(&p.y)))
    });
}

#[test]
fn a_highlight_does_not_take_the_clear_parts_of_a_games_shader_for_hidden() {
    let mut studio = hazardous();
    let field = add_raw::<BLENDS>(&mut studio, ball(0.6), Color::NONE);
    studio.set(field, Highlight::new(Color::BLACK));
    let picture = studio.shoot();
    picture.assert_at("within", CENTER.as_ivec2(), Vec3::ONE);
    picture.assert_at("the line", CENTER.as_ivec2() + IVec2::X * 31, Vec3::ZERO);
}
