use super::*;

/// With nothing that a hand would add.
fn ruled() -> LineStrokes {
    LineStrokes {
        taper: 0.0,
        overshoot: 0.0,
        scatter: 0.0,
        pressure: 0.0,
        ..default()
    }
}

fn draw(studio: &mut Studio, width: f32, strokes: LineStrokes) -> Picture {
    studio.style(FeatureLines {
        style: wide(width),
        strokes: Some(strokes),
        ..default()
    });
    studio.shoot()
}

/// From pixel 20 to 100, with each side in so many edges.
fn sheet(edges: u32) -> Mesh {
    Plane3d::new(Vec3::Z, Vec2::splat(0.8))
        .mesh()
        .subdivisions(edges - 1)
        .build()
}

#[test]
fn with_nothing_added_strokes_are_the_plain_lines() {
    let mut studio = blank();
    studio.use_perspective();
    place_white(
        &mut studio,
        Torus::default(),
        Transform::from_rotation(Quat::from_rotation_x(0.8)),
    );
    place_white(
        &mut studio,
        Cuboid::default(),
        Transform::from_rotation(Quat::from_rotation_y(0.5)),
    );
    studio.style(FeatureLines {
        style: wide(3.0),
        ..default()
    });
    let plain = studio.shoot();
    let picture = draw(&mut studio, 3.0, ruled());
    assert_near("ruled", picture.share_unlike(&plain), 0.0, 0.002, &picture);
}

#[test]
fn a_stroke_tapers_from_corner_to_corner_over_many_edges() {
    let mut studio = blank();
    add_white(&mut studio, sheet(10));
    let picture = draw(
        &mut studio,
        8.0,
        LineStrokes {
            taper: 30.0,
            ..ruled()
        },
    );
    for x in 26..94 {
        let from_end = (x as f32 + 0.5 - 20.0).min(99.5 - x as f32);
        let expected = 8.0 * (std::f32::consts::FRAC_PI_2 * (from_end / 30.0).min(1.0)).sin();
        assert_near(
            "taper",
            ink_down(&picture, x, 10..26),
            expected,
            0.4,
            &picture,
        );
    }
}

#[test]
fn a_stroke_overshoots_a_corner_and_a_hidden_one_does_not() {
    let mut studio = blank();
    let square = add_white(&mut studio, sheet(4));
    let strokes = LineStrokes {
        overshoot: 14.0,
        ..ruled()
    };
    let picture = draw(&mut studio, 2.0, strokes.clone());
    for edge in [20, 99] {
        for beyond in [0..18, 102..120] {
            for found in [
                ink_across(&picture, beyond.clone(), edge),
                ink_down(&picture, edge, beyond),
            ] {
                // From half of the most to all of it, less the two pixels that are not counted.
                assert_near("overshoot", found, 9.5, 4.1, &picture);
            }
        }
    }
    studio.despawn(square);

    let turn = Quat::from_euler(EulerRot::XYZ, 0.5, 0.6, 0.0);
    place_white(
        &mut studio,
        Cuboid::default(),
        Transform::from_rotation(turn),
    );
    let picture = draw(&mut studio, 2.0, strokes);
    let corners = (0..8).map(|i| turn * (uvec3(i & 1, i >> 1 & 1, i >> 2).as_vec3() - 0.5));
    let back = corners.min_by(|a, b| a.z.total_cmp(&b.z)).unwrap();
    for axis in Vec3::AXES.map(|it| turn * it) {
        let way = -axis * axis.dot(back).signum();
        let past = studio.pixel_of(back + way * 1.09);
        assert_near("hidden overshoot", ink(&picture, past), 0.0, 0.05, &picture);
    }
}

#[test]
fn strokes_are_the_same_beside_a_camera_with_plain_lines() {
    let strokes = LineStrokes {
        overshoot: 14.0,
        ..ruled()
    };
    let [alone, first, second] = [None, Some(0), Some(1)].map(|plain| {
        let mut studio = blank();
        add_white(&mut studio, sheet(4));
        let target = studio.app.target(UVec2::splat(SIDE)).unwrap();
        let other = studio.add_camera(target.clone());
        studio.set(other, Msaa::Sample4);
        let lines = |strokes| FeatureLines {
            style: wide(2.0),
            strokes,
            ..default()
        };
        for (index, camera) in [studio.camera, other].into_iter().enumerate() {
            studio.set(
                camera,
                lines((plain != Some(index)).then(|| strokes.clone())),
            );
        }
        let own = studio.shoot();
        if plain == Some(0) {
            studio.read(&target)
        } else {
            own
        }
    });
    first.assert_same("after the plain camera", &alone);
    second.assert_same("before the plain camera", &alone);
}

#[test]
fn a_line_is_drawn_up_to_three_times_within_its_scatter() {
    let mut studio = blank();
    add_white(&mut studio, sheet(1));
    for count in 1..=3 {
        let picture = draw(
            &mut studio,
            1.0,
            LineStrokes {
                count,
                scatter: 9.0,
                ..ruled()
            },
        );
        let crossings = |x| {
            (9..31)
                .filter(|&y| {
                    ink(&picture, ivec2(x, y)) > 0.2 && ink(&picture, ivec2(x, y - 1)) <= 0.2
                })
                .count()
        };
        let both = (35..85).flat_map(|x| {
            [
                crossings(x),
                (89..111)
                    .filter(|&y| {
                        ink(&picture, ivec2(x, y)) > 0.2 && ink(&picture, ivec2(x, y - 1)) <= 0.2
                    })
                    .count(),
            ]
        });
        assert_near(
            "count",
            both.max().unwrap() as f32,
            count as f32,
            0.0,
            &picture,
        );
        assert_eq!(total_ink(&picture.crop(uvec2(31, 31), uvec2(58, 58))), 0.0);
    }
}

#[test]
fn no_tool_shows_where_one_edge_ends() {
    for tool in [StrokeTool::Pen, StrokeTool::Pencil, StrokeTool::Brush] {
        let mut studio = blank();
        // An edge ends at every fifth pixel.
        add_white(&mut studio, sheet(16));
        let picture = draw(
            &mut studio,
            10.0,
            LineStrokes {
                tool,
                pressure: 0.5,
                scatter: 2.0,
                ..ruled()
            },
        );
        let change = |x: i32| {
            (10..30)
                .chain(90..110)
                .map(|y| (ink(&picture, ivec2(x, y)) - ink(&picture, ivec2(x - 1, y))).abs())
                .sum::<f32>()
        };
        let mean = |phase: i32| (7..17).map(|edge| change(5 * edge + phase)).sum::<f32>() / 10.0;
        let (at_joints, between) = (mean(0), (mean(2) + mean(3)) / 2.0);
        assert!(
            between > 0.05 && at_joints < 1.4 * between,
            "{tool:?}: {at_joints} and {between}; see {:?}",
            picture.keep("seams")
        );
        let is_broken =
            (35..85).any(|x| ink(&picture, ivec2(x, 20)).min(ink(&picture, ivec2(x, 99))) < 0.9);
        assert_eq!(
            is_broken,
            tool != StrokeTool::Pen,
            "{tool:?}; see {:?}",
            picture.keep("tool")
        );
    }
}

#[test]
fn a_games_image_repeats_along_a_stroke_and_round_a_silhouette() {
    let mut studio = blank();
    // Ink in the second half: dark on white, and then white on nothing.
    let dark = Picture::from_fn(uvec2(64, 8), |p| Vec3::splat(f32::from(p.x < 32)));
    let mut opaque = Picture::from_fn(uvec2(64, 8), |_| Vec3::ONE);
    (opaque.0.enumerate_pixels_mut()).for_each(|(x, _, texel)| texel[3] = 255 * u8::from(x >= 32));
    let square = add_white(&mut studio, sheet(7));
    let mut strokes = LineStrokes {
        period: 19.0,
        ..ruled()
    };
    for source in [dark, opaque] {
        strokes.image = Some(studio.asset(meshes::texture(&source)));
        let picture = draw(&mut studio, 4.0, strokes.clone());
        // Four whole periods fit, and either end may be the start.
        let is_inked = |x: i32| ink(&picture, ivec2(x, 20)) > 0.5;
        for x in (24..96).filter(|x| (2..8).contains(&(x % 10))) {
            assert_eq!(
                is_inked(x),
                is_inked(25) == (x / 10 % 2 == 0),
                "{x}; see {:?}",
                picture.keep("dashes")
            );
        }
    }
    studio.despawn(square);

    add_white(&mut studio, ball(0.9));
    let picture = draw(&mut studio, 4.0, strokes);
    let ring = Vec::from_iter(
        circle(CENTER, 45.0)
            .into_iter()
            .map(|it| ink(&picture, it.as_ivec2()) > 0.5),
    );
    let dashes = ring.windows(2).filter(|pair| pair[0] && !pair[1]).count();
    assert_near(
        "dashes in a ring",
        dashes as f32,
        std::f32::consts::TAU * 45.0 / 19.0,
        2.5,
        &picture,
    );
}

/// The most that the ink of any tile of 12 pixels changes from one picture to the next.
fn largest_change(before: &Picture, after: &Picture) -> f32 {
    let tiles = (0..100).map(|tile| {
        let tile = |picture: &Picture| {
            total_ink(&picture.crop(uvec2(tile % 10, tile / 10) * 12, UVec2::splat(12)))
        };
        (tile(before) - tile(after)).abs()
    });
    tiles.fold(0.0, f32::max)
}

#[test]
fn strokes_hold_still_and_do_not_flicker_as_an_object_turns() {
    let mut studio = blank();
    studio.use_perspective();
    studio
        .app
        .insert_resource(bevy::time::TimeUpdateStrategy::ManualDuration(
            std::time::Duration::from_millis(100),
        ));
    let shapes: [Mesh; 4] = [
        Cuboid::from_length(1.4).into(),
        Sphere::new(1.1).mesh().uv(24, 16),
        Cylinder::new(0.8, 1.6).into(),
        Torus::new(0.5, 1.2).into(),
    ];
    for (index, shape) in shapes.into_iter().enumerate() {
        let object = add_white(&mut studio, shape);
        for name in ["sketch", "sumi-e"] {
            let lines = Look::named(name).unwrap().feature_lines.unwrap();
            let plain = FeatureLines {
                strokes: None,
                ..lines.clone()
            };
            let [styled, plain] = [lines, plain].map(|lines| {
                studio.style(lines);
                studio.shoot().assert_same("still", &studio.next_frame());
                let frames = Vec::from_iter((0..50).map(|step| {
                    let turn = Quat::from_euler(EulerRot::XYZ, 0.5, 0.006 * step as f32 - 0.1, 0.3);
                    studio.set(object, Transform::from_rotation(turn));
                    studio.next_frame()
                }));
                (frames
                    .windows(2)
                    .map(|pair| largest_change(&pair[0], &pair[1])))
                .fold(0.0, f32::max)
            });
            // A stroke that was drawn anew would change a tile by its width times 12.
            println!("{name} on shape {index}: {styled} against {plain}");
            assert!(
                styled < 1.5 * plain + 3.0,
                "{name} on shape {index}: {styled} against {plain}"
            );
        }
        studio.despawn(object);
    }
}
