//! Seeded property tests of each step.

use core::f32::consts::TAU;

use bevy::{math::DVec2, mesh::PrimitiveTopology, prelude::*};
use fastrand::Rng;

use super::{
    clip_line,
    clip_polygon::{VIEW, clip, to_screen},
    line,
    scanline::Filler,
};
use crate::prelude::*;

const SIDE: u32 = 24;

fn seeds() -> impl Iterator<Item = Rng> {
    (0..400).map(Rng::with_seed)
}

/// In and round the picture. Half are on a grid of half pixels, where ties happen.
fn point(rng: &mut Rng) -> Vec2 {
    let point = vec2(rng.f32(), rng.f32()) * (SIDE as f32 + 16.0) - 8.0;
    if rng.bool() {
        (point * 2.0).round() / 2.0
    } else {
        point
    }
}

fn centres() -> impl Iterator<Item = Vec2> {
    (0..SIDE * SIDE).map(|index| uvec2(index % SIDE, index / SIDE).as_vec2() + 0.5)
}

fn sides(polygon: &[Vec2]) -> impl Iterator<Item = (Vec2, Vec2)> {
    (0..polygon.len()).map(|at| (polygon[at], polygon[(at + 1) % polygon.len()]))
}

/// How many of the polygons cover each pixel.
fn coverage(polygons: &[Vec<Vec2>]) -> Vec<u32> {
    let mut counts = vec![0; (SIDE * SIDE) as usize];
    for polygon in polygons {
        // In two bands, as the renderer does it.
        for rows in [0..7, 7..SIDE] {
            Filler::default().fill(polygon, SIDE, rows, |y, span| {
                span.for_each(|x| counts[(y * SIDE + x) as usize] += 1)
            });
        }
    }
    counts
}

#[test]
fn a_line_is_connected_hits_both_ends_and_stays_within_half_a_pixel() {
    let lines = seeds().map(|mut rng| [(); 2].map(|()| point(&mut rng).as_ivec2()));
    for [from, to] in lines.chain([[IVec2::ONE; 2]]) {
        let pixels: Vec<_> = line::pixels(from, to).collect();
        let last = pixels.len() - 1;
        assert_eq!((pixels[0], pixels[last]), (from, to));
        for pair in pixels.windows(2) {
            assert_eq!(pair[0].chebyshev_distance(pair[1]), 1);
        }
        for (step, pixel) in pixels.iter().enumerate() {
            let share = step as f64 / last.max(1) as f64;
            let error = pixel.as_dvec2() - from.as_dvec2().lerp(to.as_dvec2(), share);
            assert!(error.abs().max_element() <= 0.5 + 1e-9, "{from} to {to}");
        }
    }
}

#[test]
fn a_clipped_line_stays_in_the_box_and_keeps_what_was_inside() {
    let max = DVec2::new(20.0, 13.0);
    let is_within = |point: DVec2, margin: f64| {
        point.min_element() >= margin && point.cmple(max - margin).all()
    };
    for ends in seeds().map(|mut rng| [(); 2].map(|()| point(&mut rng).as_dvec2())) {
        let clipped = clip_line::clip(ends, max);
        for end in clipped.into_iter().flatten() {
            assert!(is_within(end, 0.0));
            assert!((end - ends[0]).perp_dot(ends[1] - ends[0]).abs() < 1e-9);
        }
        let along = (0..=100).map(|step| ends[0].lerp(ends[1], f64::from(step) / 100.0));
        for inside in along.filter(|&point| is_within(point, 1e-6)) {
            let [from, to] = clipped.unwrap();
            let by_way_of_it = from.distance(inside) + inside.distance(to);
            assert!(by_way_of_it < from.distance(to) + 1e-9, "{ends:?}");
        }
    }
}

#[test]
fn a_clipped_triangle_stays_in_view_and_keeps_what_was_inside() {
    let projection = Mat4::perspective_infinite_reverse_rh(1.0, 1.0, 0.5);
    let mut kept = 0;
    for mut rng in seeds() {
        // Some corners are behind the eye.
        let corners =
            [(); 3].map(|()| vec3(rng.f32(), rng.f32(), rng.f32()) * 6.0 - vec3(3.0, 3.0, 4.0));
        let projected = corners.map(|corner| projection * corner.extend(1.0));
        let mut polygon = Vec::new();
        clip(&mut polygon, &projected, &VIEW);
        for &corner in &polygon {
            assert!(VIEW.iter().all(|plane| plane.dot(corner) > -1e-5));
        }

        let size = Vec2::splat(SIDE as f32);
        let outline = polygon.iter().map(|&corner| to_screen(corner, size));
        for (centre, count) in centres().zip(coverage(&[outline.collect()])) {
            // Where the pixel's ray meets the triangle, as a mix of its corners.
            let ray = ((centre / size * 2.0 - 1.0) * vec2(1.0, -1.0) * 0.5_f32.tan()).extend(-1.0);
            let mix = Mat3::from_cols(corners[0], corners[1], corners[2]).inverse() * ray;
            let margin = mix.min_element().min(1.0 / 0.5 - mix.element_sum());
            let is_right = margin.abs() < 1e-3 || count == u32::from(margin > 0.0);
            assert!(is_right, "{corners:?} at {centre}");
            kept += count;
        }
    }
    assert!(kept > 10_000);
}

#[test]
fn triangles_that_share_edges_cover_each_pixel_once() {
    for mut rng in seeds() {
        // Splitting at a point inside keeps the whole covered.
        let mut triangles = vec![vec![vec2(-40.0, -1.0), vec2(64.0, -1.0), vec2(12.0, 70.0)]];
        for _ in 0..30 {
            let split = point(&mut rng);
            let is_inside = |(from, to): (Vec2, Vec2)| (to - from).perp_dot(split - from) > 1.0;
            let holds = |corners: &Vec<Vec2>| sides(corners).all(is_inside);
            if let Some(found) = triangles.iter().position(holds) {
                let corners = triangles.swap_remove(found);
                triangles.extend(sides(&corners).map(|(from, to)| vec![from, to, split]));
            }
        }
        assert!(coverage(&triangles).iter().all(|&count| count == 1));
    }
    let square = [[0.5, 0.5], [1.5, 0.5], [1.5, 1.5], [0.5, 1.5]].map(Vec2::from);
    let counts = coverage(&[square.into()]);
    let (first, all) = (counts[0], counts.iter().sum());
    assert_eq!((first, all), (1, 1), "the top left rule");
}

#[test]
fn a_concave_or_crossed_polygon_fills_by_the_even_odd_rule() {
    for mut rng in seeds() {
        let polygon: Vec<_> = (0..rng.usize(4..12)).map(|_| point(&mut rng)).collect();
        for (centre, count) in centres().zip(coverage(core::slice::from_ref(&polygon))) {
            let around = || sides(&polygon).map(|(from, to)| (from - centre, to - centre));
            // The angles that the sides take up add to a whole number of turns.
            let turns = around().map(|(from, to)| from.angle_to(to)).sum::<f32>() / TAU;
            let is_on_a_side = around().any(|(from, to)| from.perp_dot(to).abs() < 0.3);
            let is_right = is_on_a_side || count == turns.round().abs() as u32 % 2;
            assert!(is_right, "{polygon:?} at {centre}");
        }
    }
}

#[test]
fn wild_coordinates_do_not_stop_the_rest_from_being_drawn() {
    let numbers = [0.0, 1.0, -1.0, 5.0, 1e-40, 1e9, -1e30];
    let limits = [f32::MAX, f32::INFINITY, f32::NEG_INFINITY, f32::NAN];
    let choices = [&numbers[..], &limits].concat();
    let texture = Image::default();
    let material = StandardMaterial {
        cull_mode: None,
        ..default()
    };
    let red = StandardMaterial {
        unlit: true,
        ..Color::srgb(1.0, 0.0, 0.0).into()
    };
    let marker = Mesh::from(Rectangle::new(0.02, 0.02));
    for mut rng in seeds().take(100) {
        let mut wild = || choices[rng.usize(..choices.len())];
        let positions: Vec<_> = (0..60).map(|_| vec3(wild(), wild(), wild())).collect();
        let uvs: Vec<_> = positions.iter().map(|position| position.xy()).collect();
        let mesh = Mesh::new(PrimitiveTopology::TriangleList, default())
            .with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, uvs)
            .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, positions);
        let mut scene =
            SoftwareScene::new(Transform::from_xyz(0.0, 0.0, 3.0), Projection::default());
        scene.add_mesh(&mesh, &material, Some(&texture), Transform::IDENTITY);
        scene.add_point_light(&default(), Transform::from_xyz(wild(), wild(), wild()));
        let size = UVec2::splat(SIDE);
        for mode in [
            SoftwareMode::Wireframe(Color::WHITE),
            SoftwareMode::Flat(default()),
            SoftwareMode::Gouraud(default()),
        ] {
            assert_eq!(scene.render(&mode, size).unwrap().size(), size);
        }
        // It is just behind the near plane, in front of all the rest.
        scene.add_mesh(&marker, &red, None, Transform::from_xyz(0.0, 0.0, 2.8999));
        let picture = scene.render(&SoftwareMode::Phong(default()), size).unwrap();
        let middle = picture.get_color_at(SIDE / 2, SIDE / 2).unwrap();
        assert_eq!(middle, Color::srgb(1.0, 0.0, 0.0));
    }
}
