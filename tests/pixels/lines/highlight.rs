use bevy::{
    camera::MainPassResolutionOverride,
    render::{RenderApp, sync_world::RenderEntity},
};

use super::{
    what_is_seen::{add_cut_out, sheared_ball},
    *,
};
use crate::harness::programs::passes_under_webgl2_limits;

const RED: Vec3 = Vec3::X;
const BLUE: Vec3 = Vec3::Z;

fn black(width: f32) -> Highlight {
    Highlight {
        width,
        ..Highlight::new(Color::BLACK)
    }
}

fn from_center(p: IVec2) -> Vec2 {
    p.as_vec2() + 0.5 - CENTER
}

/// `distance` is from the shape, and below 0 within it. Ink is all that is up to `width` from it.
#[track_caller]
fn assert_band(what: &str, picture: &Picture, width: f32, distance: impl Fn(IVec2) -> f32) {
    picture.assert_is(what, |p| {
        let distance = distance(p);
        let is_clear = distance.abs() > 1.0 && (distance - width).abs() > 1.3;
        is_clear.then(|| Vec3::splat(f32::from(!(0.0..width).contains(&distance))))
    });
}

fn distance_to(corners: &[Vec2], point: Vec2) -> f32 {
    let sides = (0..corners.len()).map(|i| (corners[i], corners[(i + 1) % corners.len()]));
    let is_inside = sides
        .clone()
        .all(|(a, b)| (b - a).perp_dot(point - a) > 0.0);
    let distances = sides.map(|(a, b)| Segment2d::new(a, b).closest_point(point).distance(point));
    distances.fold(f32::MAX, f32::min) * if is_inside { -1.0 } else { 1.0 }
}

#[test]
fn one_round_cornered_line_rings_a_whole_hierarchy_at_any_width() {
    let mut studio = whiten(Studio::sized(240, 240));
    studio.style(Studio::orthographic(4.8));
    let root = studio.spawn((Transform::default(), Visibility::default()));
    let roof = Cone {
        radius: 0.4,
        height: 0.8,
    };
    // The left half of the house is in front of the right, and one part keeps out of any look.
    let parts = [
        place_white(&mut studio, roof, Transform::from_xyz(0.0, 0.4, 0.0)),
        place_white(
            &mut studio,
            Cuboid::new(0.31, 0.6, 0.2),
            Transform::from_xyz(-0.145, -0.3, 1.0),
        ),
        place_white(
            &mut studio,
            Cuboid::new(0.29, 0.6, 0.2),
            Transform::from_xyz(0.155, -0.3, 0.0),
        ),
    ];
    parts
        .into_iter()
        .for_each(|part| studio.set(part, ChildOf(root)));
    studio.set(parts[2], Unstyled);
    let roof = [vec2(0.0, -40.0), vec2(20.0, 0.0), vec2(-20.0, 0.0)];
    let walls = &rectangle(vec2(0.0, 15.0), Vec2::splat(15.0))[..4];
    for msaa in [Msaa::Sample4, Msaa::Off] {
        studio.style(msaa);
        for width in [3.0, 4.0, 17.0, 32.0, 64.0] {
            studio.set(root, black(width));
            assert_band(
                &format!("house {width} {msaa:?}"),
                &studio.shoot(),
                width,
                |p| {
                    let point = p.as_vec2() + 0.5 - 120.0;
                    let (a, b) = (distance_to(&roof, point), distance_to(walls, point));
                    // Where roof and walls meet is inside too.
                    if a.max(b) < 1.0 && point.x.abs() < 13.0 {
                        -2.0
                    } else {
                        a.min(b)
                    }
                },
            );
        }
    }
    studio.remove::<Highlight>(root);
    assert_eq!(total_ink(&studio.shoot()), 0.0);
}

#[test]
fn its_width_is_exact_and_smooth_with_or_without_msaa() {
    let mut studio = blank();
    let ball = add_white(&mut studio, meshes::sphere().scaled_by(Vec3::splat(0.5)));
    for (msaa, scale) in [(Msaa::Sample4, 1.0), (Msaa::Off, 1.0), (Msaa::Off, 2.0)] {
        studio.style(msaa);
        studio.scale_factor(scale);
        studio.set(ball, black(6.0));
        let (picture, outer) = (studio.shoot(), 25.0 + 6.0 * scale);
        let rim = picture
            .points()
            .filter(|&p| (from_center(p).length() - outer).abs() < 1.0);
        let misses = Vec::from_iter(rim.map(|p| {
            (ink(&picture, p) - (outer + 0.5 - from_center(p).length()).clamp(0.0, 1.0)).abs()
        }));
        let mean = misses.iter().sum::<f32>() / misses.len() as f32;
        assert_near(&format!("rim {msaa:?} {scale}"), mean, 0.0, 0.1, &picture);
    }
}

#[test]
fn a_glow_falls_off_beyond_the_line_and_a_fill_tints_the_shape() {
    let mut studio = blank();
    let ball = add_white(&mut studio, ball(0.4));
    studio.set(
        ball,
        Highlight {
            glow: 30.0,
            fill: 0.25,
            ..black(5.0)
        },
    );
    let picture = studio.shoot();
    for p in picture.points() {
        let expected = match from_center(p).length() - 20.0 {
            ..-1.5 => 0.25,
            1.5..3.5 => 1.0,
            beyond @ 6.5.. => 0.6 * (1.0 - (beyond - 5.0) / 30.0).max(0.0).powi(3),
            _ => continue,
        };
        assert_near("glow", ink(&picture, p), expected, 0.035, &picture);
    }
}

fn half_hidden_ball() -> (Studio, Entity) {
    let mut studio = blank();
    let ball = add_white(&mut studio, ball(0.6));
    place_white(
        &mut studio,
        Rectangle::new(1.2, 2.4),
        Transform::from_xyz(0.6, 0.0, 1.0),
    );
    (studio, ball)
}

fn check_hidden_styles(studio: &mut Studio, ball: Entity) {
    let half_blue = encode(Vec3::ONE.lerp(BLUE, 0.4));
    for (hidden, line, shape) in [
        (HiddenHighlight::Omitted, Vec3::ONE, Vec3::ONE),
        (HiddenHighlight::Line, half_blue, Vec3::ONE),
        (HiddenHighlight::Filled, half_blue, half_blue),
    ] {
        let highlight = Highlight {
            width: 8.0,
            hidden,
            hidden_color: Some(linear(BLUE)),
            hidden_opacity: 0.4,
            ..Highlight::new(linear(RED))
        };
        studio.set(ball, highlight);
        studio
            .shoot()
            .assert_is(&format!("hidden {hidden:?}"), |p| {
                let place = from_center(p);
                let [seen, behind] = match place.length() - 30.0 {
                    _ if place.x.abs() < 4.0 => return None,
                    ..-1.5 => [Vec3::ONE, shape],
                    1.5..6.5 => [RED, line],
                    9.5.. => [Vec3::ONE; 2],
                    _ => return None,
                };
                Some(if place.x < 0.0 { seen } else { behind })
            });
    }
}

#[test]
fn what_is_hidden_has_a_style_of_its_own() {
    let (mut studio, ball) = half_hidden_ball();
    for msaa in [Msaa::Sample4, Msaa::Off] {
        studio.style(msaa);
        check_hidden_styles(&mut studio, ball);
    }
}

#[test]
fn on_webgl2_a_highlight_keeps_msaa() {
    if passes_under_webgl2_limits("on_webgl2_a_highlight_keeps_msaa") {
        return;
    }
    let (mut studio, ball) = half_hidden_ball();
    check_hidden_styles(&mut studio, ball);
    studio.despawn(ball);
    let card = add_cut_out(&mut studio, AlphaMode::Mask(0.5));
    check_hidden_styles(&mut studio, card);
    assert_eq!(studio.warnings(), [""; 0]);
}

#[test]
fn on_webgl2_it_is_drawn_on_the_widest_canvas_and_beside_every_other_layer() {
    if passes_under_webgl2_limits("on_webgl2_it_is_drawn_on_the_widest_canvas") {
        return;
    }
    let mut studio = whiten(Studio::sized(2048, 120));
    let ball = add_white(&mut studio, ball(0.6));
    studio.set(ball, black(8.0));
    let check = |picture: Picture| {
        assert_near("line", ink_down(&picture, 1024, 0..60), 8.0, 1.0, &picture);
    };
    check(studio.shoot());

    let wire = Mesh::from(Segment3d::new(Vec3::X, 2.0 * Vec3::X));
    let wire = add_white(&mut studio, wire);
    studio.set(wire, Unfiltered);
    studio.style((
        Edges {
            objects: true,
            normal_maps: true,
            style: wide(0.0),
            ..default()
        },
        Pixelate {
            size: 2,
            edges: Some(BlockEdges::default()),
            ..default()
        },
    ));
    let tag = move |mut tags: ResMut<bevy_stylize::effect::EffectTags>| _ = tags.insert(ball, 1);
    studio.app.add_systems(Last, tag);
    studio.get_mut::<Highlight>(ball).color = linear(RED);
    assert_eq!(studio.shoot().at(ivec2(1024, 26)), RED);
}

#[test]
fn occlusion_culling_leaves_what_is_drawn_of_a_hidden_mesh() {
    use bevy::{core_pipeline::prepass::DepthPrepass, render::occlusion_culling::OcclusionCulling};
    let mut studio = blank();
    studio.use_perspective();
    let card = add_cut_out(&mut studio, AlphaMode::Mask(0.5));
    studio.get_mut::<Transform>(card).scale = Vec3::splat(0.4);
    place_white(
        &mut studio,
        meshes::square(9.0),
        Transform::from_xyz(0.0, 0.0, 1.0),
    );
    let check = |studio: &mut Studio| {
        studio.unstyle::<OcclusionCulling>();
        let expected = total_ink(&studio.shoot());
        studio.style((DepthPrepass, OcclusionCulling));
        let picture = studio.shoot();
        assert!(expected > 50.0, "{expected}");
        assert_near("culled", total_ink(&picture), expected, 1.0, &picture);
    };
    studio.set(card, black(4.0));
    check(&mut studio);
    studio.remove::<Highlight>(card);
    studio.set(
        card,
        MeshOutline {
            style: wide(4.0),
            see_through: true,
        },
    );
    check(&mut studio);
}

#[test]
fn where_two_overlap_priority_decides_and_then_distance() {
    let mut studio = blank();
    let [red, blue] = [(-0.3, RED), (0.3, BLUE)].map(|(x, color)| {
        let ball = place_white(&mut studio, ball(0.2), Transform::from_xyz(x, 0.0, 0.0));
        studio.set(
            ball,
            Highlight {
                width: 9.0,
                ..Highlight::new(linear(color))
            },
        );
        ball
    });
    for (nearer, priority, expected) in [
        (red, 0, RED),
        (blue, 0, BLUE),
        (red, 1, BLUE),
        (blue, -1, RED),
    ] {
        for ball in [red, blue] {
            studio.get_mut::<Transform>(ball).translation.z = f32::from(ball == nearer);
        }
        studio.get_mut::<Highlight>(blue).priority = priority;
        let picture = studio.shoot();
        picture.assert_center("between", expected);
        picture.assert_at("left", ivec2(30, 60), RED);
        picture.assert_at("right", ivec2(89, 60), BLUE);
    }
}

#[test]
fn it_follows_joints_cut_outs_and_a_games_vertex_shader() {
    let mut studio = blank();
    let skinned = add_white(&mut studio, meshes::skinned(ball(0.4), |_| 1.0));
    meshes::add_joints(&mut studio, skinned, Transform::from_xyz(0.4, 0.0, 0.0));
    studio.set(skinned, black(6.0));
    assert_band("skinned", &studio.shoot(), 6.0, |p| {
        from_center(p).distance(vec2(20.0, 0.0)) - 20.0
    });
    studio.despawn(skinned);

    let card = add_cut_out(&mut studio, AlphaMode::Mask(0.5));
    studio.set(card, black(6.0));
    assert_band("cut out", &studio.shoot(), 6.0, |p| {
        from_center(p).length() - 30.0
    });

    let (mut studio, sheared) = sheared_ball::<false>();
    studio.set(sheared, black(6.0));
    let ellipse = circle(Vec2::ZERO, 40.0)
        .into_iter()
        .map(|it| vec2(it.x - 0.6 * it.y, it.y));
    let ellipse = Vec::from_iter(ellipse.take(96));
    assert_band("sheared", &studio.shoot(), 6.0, |p| {
        distance_to(&ellipse, from_center(p))
    });
}

#[test]
fn it_stays_crisp_and_true_in_colour_over_every_effect() {
    let mut studio = blank();
    let ball = studio.add_unlit(ball(0.6), Vec3::splat(0.3));
    let color = vec3(1.0, 0.2, 0.6);
    studio.set(
        ball,
        Highlight {
            width: 8.0,
            ..Highlight::new(Srgba::from_vec3(color))
        },
    );
    for name in ["oil", "watercolor", "pixelate", "newsprint", "sobel"] {
        studio.style(Stylize(Look::named(name).unwrap()));
        let picture = studio.shoot();
        for p in picture.points() {
            match from_center(p).length() - 30.0 {
                1.2..6.8 => picture.assert_at(name, p, color),
                ..-1.2 | 9.2.. => assert!(picture.at(p).distance(color) > 0.2, "{name}: {p}"),
                _ => {}
            }
        }
    }
}

#[test]
fn a_lens_bends_it_with_its_mesh_and_no_filter_touches_it() {
    let mut studio = blank();
    let ball = studio.add_unlit(ball(0.4), BLUE);
    studio.set(ball, Transform::from_xyz(0.3, 0.2, 0.0));
    studio.style(Fisheye {
        zoom: 0.9,
        border: Color::srgb(0.0, 1.0, 0.0),
        ..default()
    });
    let plain = studio.shoot();
    let grade = ColorGrade {
        saturation: 0.0,
        ..default()
    };
    studio.style(grade);
    let grey = studio.shoot();
    studio.set(
        ball,
        Highlight {
            width: 0.0,
            fill: 1.0,
            ..Highlight::new(linear(RED))
        },
    );
    let is_all = |p: IVec2, is_it: bool| {
        [IVec2::X, IVec2::Y, -IVec2::X, -IVec2::Y]
            .iter()
            .all(|&step| (plain.at(p + 2 * step).y < 0.9) == is_it)
    };
    studio.shoot().assert_is("bent", |p| match () {
        _ if is_all(p, true) && plain.at(p) == BLUE => Some(RED),
        _ => is_all(p, false).then(|| grey.at(p)),
    });
}

#[test]
fn it_keeps_its_place_and_width_when_the_main_pass_is_drawn_small() {
    let mut studio = blank();
    studio.style(Msaa::Off);
    let ball = add_white(&mut studio, ball(0.6));
    studio.set(ball, black(10.0));
    studio.shoot();
    let view = **studio.get_mut::<RenderEntity>(studio.camera);
    let small = MainPassResolutionOverride(UVec2::splat(SIDE / 2));
    (studio
        .app
        .sub_app_mut(RenderApp)
        .world_mut()
        .entity_mut(view))
    .insert(small);
    let picture = studio.shoot();
    picture.assert_is("small main pass", |p| {
        match from_center(p).length() - 30.0 {
            ..-2.5 | 12.0.. => Some(Vec3::ONE),
            2.5..8.0 => Some(Vec3::ZERO),
            _ => None,
        }
    });
}

#[test]
fn its_own_outline_does_not_hide_it() {
    let mut studio = blank();
    let body = add_white(&mut studio, ball(0.8));
    let hand = place_white(&mut studio, ball(0.3), Transform::from_xyz(0.0, 0.0, 1.5));
    studio.set(hand, ChildOf(body));
    studio.style(MeshOutline {
        style: wide(4.0),
        ..default()
    });
    let inside = |picture: Picture| picture.crop(UVec2::splat(35), UVec2::splat(50));
    for is_blurred in [false, true] {
        if is_blurred {
            studio.style(bevy::post_process::motion_blur::MotionBlur::default());
        }
        studio.remove::<Highlight>(body);
        let plain = inside(studio.shoot());
        studio.set(body, Highlight::new(linear(RED)));
        let picture = studio.shoot();
        picture.assert_at("line", ivec2(18, 60), RED);
        inside(picture).assert_same("within", &plain);
    }
}

#[test]
fn many_that_differ_each_keep_their_colour_and_width() {
    let mut studio = blank();
    studio.style(Studio::orthographic(SIDE as f32));
    let style = |index: i32| {
        (
            ivec2(index % 6, index / 6) * 20 + 10,
            vec3(index as f32 / 35.0, 0.0, 0.5),
            2 + index % 3,
        )
    };
    for (center, color, width) in (0..36).map(style) {
        let place = (center.as_vec2() - CENTER) * vec2(1.0, -1.0);
        let tile = place_white(
            &mut studio,
            Rectangle::from_length(8.0),
            Transform::from_translation(place.extend(0.0)),
        );
        studio.set(
            tile,
            Highlight {
                width: width as f32,
                ..Highlight::new(Srgba::from_vec3(color))
            },
        );
    }
    let picture = studio.shoot();
    for (center, color, width) in (0..36).map(style) {
        picture.assert_at("line", center + IVec2::X * (3 + width), color);
        picture.assert_at("beyond", center + IVec2::X * (5 + width), Vec3::ONE);
    }
}

#[test]
fn it_follows_the_alpha_of_a_blended_card() {
    let mut studio = blank();
    let card = add_cut_out(&mut studio, AlphaMode::Blend);
    studio.set(card, black(6.0));
    assert_band("blended", &studio.shoot(), 6.0, |p| {
        from_center(p).length() - 30.0
    });
}
