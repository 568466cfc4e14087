//! Lines follow the shape that is drawn, which is not always the mesh's.

use bevy::{
    camera::{MainPassResolutionOverride, visibility::VisibilityRange},
    post_process::{
        dof::{DepthOfField, DepthOfFieldMode},
        motion_blur::MotionBlur,
    },
    render::{RenderApp, sync_world::RenderEntity},
};

use super::*;
use crate::web_cases::own_materials::{self, Shear, extend};

/// The ink in a line two pixels wide round a circle.
fn ring_ink(radius: f32) -> f32 {
    2.0 * std::f32::consts::TAU * radius
}

pub(super) fn sheared_ball<const IN_PREPASS: bool>() -> (Studio, Entity) {
    let mut studio = whiten(Studio::with(UVec2::splat(SIDE), |app| {
        _ = app.add_plugins(own_materials::plugin)
    }));
    let mesh = add_white(&mut studio, ball(0.8));
    extend(
        studio.world(),
        mesh,
        Shear::<IN_PREPASS> {
            slope: Vec4::splat(0.6),
        },
    );
    (studio, mesh)
}

fn check_sheared<const IN_PREPASS: bool>() {
    let (mut studio, _) = sheared_ball::<IN_PREPASS>();
    for method in METHODS {
        let on_ellipse = |round: Vec2| {
            let normal = vec2(round.x, round.y - 0.6 * round.x).normalize();
            let point = 40.0 * vec2(round.x + 0.6 * round.y, round.y) + method.offset() * normal;
            CENTER + point * vec2(1.0, -1.0)
        };
        let ellipse = circle(Vec2::ZERO, 1.0)
            .into_iter()
            .map(on_ellipse)
            .collect();
        assert_lines(
            &format!("{method:?} sheared {IN_PREPASS}"),
            &method.shoot(&mut studio),
            &[ellipse],
        );
    }
}

#[test]
fn lines_follow_vertices_that_a_shader_moves() {
    check_sheared::<true>();
}

#[test]
fn lines_follow_vertices_that_move_in_the_main_pass_alone() {
    check_sheared::<false>();
}

/// A white disc, 0.6 of the texture across.
fn disc() -> Picture {
    let mut disc = Picture::from_fn(UVec2::splat(400), |_| Vec3::ONE);
    for (x, y, texel) in disc.0.enumerate_pixels_mut() {
        texel[3] = 255 * u8::from(uvec2(x, y).as_vec2().distance(Vec2::splat(199.5)) < 120.0);
    }
    disc
}

pub(super) fn add_cut_out(studio: &mut Studio, alpha_mode: AlphaMode) -> Entity {
    let texture = studio.asset(meshes::texture(&disc()));
    let material = StandardMaterial {
        unlit: true,
        alpha_mode,
        ..texture.into()
    };
    studio.add(meshes::square(2.0), material)
}

#[test]
fn a_cut_outs_line_is_faint_or_dashed_behind_a_wall() {
    let mut studio = blank();
    let card = add_cut_out(&mut studio, AlphaMode::Mask(0.5));
    let wall = add_white(&mut studio, Rectangle::new(1.2, 2.4));
    studio.set(wall, Transform::from_xyz(0.6, 0.0, 1.0));
    // A dash is 0.6 of its period.
    for (hidden, share) in [
        (HiddenLines::Omitted, 0.0),
        (HiddenLines::Faint, 0.5),
        (HiddenLines::Dashed, 0.3),
    ] {
        studio.set(
            card,
            FeatureLines {
                hidden,
                ..default()
            },
        );
        let picture = studio.shoot();
        let [seen, behind] = [0, 60].map(|x| total_ink(&picture.crop(uvec2(x, 0), uvec2(60, 120))));
        assert!(
            (behind / seen - share).abs() < 0.06,
            "{hidden:?}: {behind} of {seen}; see {:?}",
            picture.keep("hidden cut-out")
        );
    }
    assert_eq!(studio.warnings(), [""; 0]);
}

#[test]
fn lines_ring_a_cut_out_and_not_its_card() {
    let mut studio = blank();
    for alpha_mode in [AlphaMode::Mask(0.5), AlphaMode::AlphaToCoverage] {
        let card = add_cut_out(&mut studio, alpha_mode);
        for method in METHODS {
            let ring = circle(CENTER, 30.0 + method.offset());
            assert_lines(
                &format!("{method:?} {alpha_mode:?}"),
                &method.shoot(&mut studio),
                &[ring],
            );
        }
        studio.despawn(card);
    }
}

#[test]
fn lines_fade_with_a_blended_mesh() {
    let mut studio = blank();
    for alpha in [0.6, 0.15, 0.0] {
        let material = StandardMaterial {
            unlit: true,
            alpha_mode: AlphaMode::Blend,
            ..Color::WHITE.with_alpha(alpha).into()
        };
        let glass = studio.add(ball(0.8), material);
        for method in METHODS {
            match method {
                Method::Edges => studio.style(Stylize(Look::default().with(Edges {
                    blended: true,
                    ..default()
                }))),
                _ => method.apply(&mut studio, default()),
            }
            // Outside the ball, whose own white covers the inner half of its line.
            let picture = studio.shoot();
            let outside = picture
                .points()
                .filter(|p| (p.as_vec2() + 0.5).distance(CENTER) > 40.0);
            let darkest = outside.map(|p| ink(&picture, p)).fold(0.0, f32::max);
            assert!(
                (darkest - alpha).abs() <= 0.15 * alpha,
                "{method:?} at {alpha}: {darkest}"
            );
            let within = picture.crop(UVec2::splat(36), UVec2::splat(48));
            assert_eq!(total_ink(&within), 0.0, "{method:?} fills the glass");
        }
        studio.despawn(glass);
    }
}

#[test]
fn two_levels_of_detail_keep_their_colour_and_share_the_line_as_they_cross_fade() {
    let mut studio = blank();
    let range = |start_margin, end_margin| VisibilityRange {
        start_margin,
        end_margin,
        use_aabb: false,
    };
    // The camera is 4 away, so the first has three quarters of its pixels left.
    for (x, range) in [
        (-0.6, range(0.0..0.0, 3.0..7.0)),
        (0.6, range(3.0..7.0, 50.0..60.0)),
    ] {
        let level = add_white(&mut studio, ball(0.4));
        let place = Transform::from_xyz(x, 0.0, 4.0 - (16.0_f32 - x * x).sqrt());
        studio.set(level, (range, place));
    }
    for method in METHODS {
        let picture = method.shoot(&mut studio);
        for (x, share) in [(0, 0.75), (60, 0.25)] {
            let half = picture.crop(uvec2(x, 30), UVec2::splat(60));
            let inside = total_ink(&half.crop(UVec2::splat(18), UVec2::splat(24)));
            let drawn = total_ink(&half) / ring_ink(20.0);
            assert!(
                inside == 0.0 && (drawn - share).abs() < 0.2 * share,
                "{method:?}: {drawn} of the line for {share}, and {inside} within; see {:?}",
                picture.keep("cross-fade")
            );
        }
    }
}

#[test]
fn a_mirror_camera_shows_the_mirror_image() {
    let mut studio = Studio::sized(SIDE, SIDE);
    studio.light(crate::shading::SUN);
    let ball = studio.add_plain(ball(0.5), crate::shading::CLAY);
    studio.set(ball, Transform::from_xyz(0.5, 0.2, 0.0));
    for name in ["hull", "feature-lines", "edges", "anime"] {
        let mut look = Look::named(name).unwrap();
        look.shading.get_or_insert(Toon::default().into());
        let [usual, mirrored] = [1.0, -1.0].map(|x| {
            let place = Transform::from_xyz(0.0, 0.0, 4.0).with_scale(vec3(x, 1.0, 1.0));
            studio.get_mut::<Camera>(studio.camera).invert_culling = x < 0.0;
            studio.style((place, Stylize(look.clone())));
            studio.shoot()
        });
        let flipped = |p: IVec2| usual.at(ivec2(SIDE as i32 - 1 - p.x, p.y));
        let wrong = mirrored
            .points()
            .filter(|&p| !mirrored.at(p).abs_diff_eq(flipped(p), 0.2));
        // A tenth of the line's pixels.
        assert!(wrong.count() < 32, "{name}: see {:?}", mirrored.keep(name));
    }
}

#[test]
fn a_line_against_the_sky_blurs_with_its_object() {
    let mut studio = blank();
    studio.use_perspective();
    add_white(&mut studio, ball(0.8));
    // The sky is in focus, and the ball far out of it.
    studio.style(DepthOfField {
        mode: DepthOfFieldMode::Gaussian,
        focal_distance: 50.0,
        max_depth: 50.0,
        aperture_f_stops: 0.001,
        max_circle_of_confusion_diameter: 12.0,
        ..default()
    });
    for method in METHODS {
        let picture = method.shoot(&mut studio);
        let darkest = picture
            .points()
            .map(|p| ink(&picture, p))
            .fold(0.0, f32::max);
        assert!(
            (0.1..0.6).contains(&darkest),
            "{method:?}: {darkest}; see {:?}",
            picture.keep("blurred line")
        );
    }
}

#[test]
fn a_line_against_the_sky_smears_with_its_moving_object() {
    let mut studio = blank();
    let mover = add_white(&mut studio, ball(0.6));
    studio.style(MotionBlur {
        shutter_angle: 1.0,
        samples: 8,
    });
    for method in METHODS {
        studio.set(mover, Transform::from_xyz(-12.0 * PIXEL, 0.0, 0.0));
        method.shoot(&mut studio);
        studio.set(mover, Transform::IDENTITY);
        let picture = studio.next_frame();
        // Sharp, the line would be solid where it crosses the way of the motion.
        let darkest = (0..SIDE as i32)
            .map(|x| ink(&picture, ivec2(x, 60)))
            .fold(0.0, f32::max);
        assert!(
            (0.1..0.6).contains(&darkest),
            "{method:?}: {darkest}; see {:?}",
            picture.keep("smeared line")
        );
    }
}

#[test]
fn the_mask_follows_vertices_that_a_shader_moves() {
    let (mut studio, mesh) = sheared_ball::<true>();
    studio.set(mesh, Unfiltered);
    studio.style(ColorGrade {
        gain: Color::BLACK,
        ..default()
    });
    studio.shoot().assert_is("white in black", |p| {
        let at = (p.as_vec2() + 0.5 - CENTER) * vec2(1.0, -1.0);
        let outside = vec2(at.x - 0.6 * at.y, at.y).length() - 40.0;
        (outside.abs() > 2.0).then_some(Vec3::splat(f32::from(outside < 0.0)))
    });
}

#[test]
fn lines_keep_to_a_main_pass_of_lower_resolution() {
    let mut studio = blank();
    add_white(&mut studio, ball(0.8));
    studio.shoot();
    let view = studio.get_mut::<RenderEntity>(studio.camera).id();
    let world = studio.app.sub_app_mut(RenderApp).world_mut();
    world
        .entity_mut(view)
        .insert(MainPassResolutionOverride(UVec2::splat(SIDE / 2)));
    for method in METHODS {
        let ring = circle(CENTER / 2.0, 20.0 + method.offset());
        method.apply(&mut studio, wide(4.0));
        assert_lines(
            &format!("{method:?} at half size"),
            &studio.shoot(),
            &[ring],
        );
    }
}

#[test]
fn a_line_behind_transmissive_glass_shows_through_it() {
    let mut studio = blank();
    let behind = add_white(&mut studio, ball(0.5));
    studio.set(
        behind,
        MeshOutline {
            style: wide(6.0),
            ..default()
        },
    );
    let glass = StandardMaterial {
        specular_transmission: 1.0,
        perceptual_roughness: 0.0,
        reflectance: 0.0,
        ior: 1.0,
        ..default()
    };
    let pane = studio.add(Rectangle::new(1.2, 2.4), glass);
    studio.set(pane, Transform::from_xyz(0.6, 0.0, 1.0));
    let picture = studio.shoot();
    for x in [32, 88] {
        assert!(
            ink(&picture, ivec2(x, 60)) > 0.8,
            "see {:?}",
            picture.keep("line behind glass")
        );
    }
    assert!(ink(&picture, ivec2(105, 60)) < 0.2);
}
