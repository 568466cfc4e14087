//! The straight pieces of an object's lines.

use bevy::{platform::collections::HashMap, prelude::*};

use crate::{
    geometry::{Fold, for_each_edge, weld},
    lines::api::FeatureLines,
    software::{
        clip_polygon::{VIEW, clip, to_screen},
        object::Object,
        vertices::{Posed, Vertex},
        view::View,
    },
};

/// The most subdivisions of a triangle's side when tracing an alpha mask's contour.
const FINEST: f32 = 512.0;

#[derive(Clone, Copy)]
pub struct Point {
    pub clip: Vec4,
    /// For a mesh's own edge: the UV and vertex alpha, with which the alpha mask is tested.
    pub surface: Option<Vec3>,
}

#[derive(Default)]
pub struct Segments {
    /// Each segment's two indices into `points`. Segments that meet share an index.
    pub ends: Vec<[u32; 2]>,
    pub points: Vec<Point>,
}

fn surface_of(vertex: &Vertex) -> Vec3 {
    vertex.uv.extend(vertex.color.w)
}

/// Returns the outlines and the inner lines. If both have the same style, all are returned as outlines.
pub fn of(posed: &Posed, lines: &FeatureLines, view: &View) -> [Segments; 2] {
    let (object, mut kinds) = (posed.object, <[Segments; 2]>::default());
    if object.is_blended() && object.material.base_color.is_fully_transparent() {
        return kinds;
    }
    let welded = weld(&posed.at_rest);
    let vertex = |index: u32| &posed.vertices[index as usize];
    let positions = Vec::from_iter(welded.vertices.iter().map(|&it| vertex(it).position.into()));
    let cos_crease = lines.crease_angle.to_radians().cos();
    let mut numbers = [HashMap::new(), HashMap::new()];
    for_each_edge(&welded.triangles, positions.len(), |edge @ [a, b, ..]| {
        let fold = Fold::new(edge, &positions);
        let [one, other] = fold.normals();
        let to_eye = Vec3::from(view.to_eye(positions[a as usize].into()));
        // A face that is exactly edge-on counts as turned away, whichever way it is wound.
        let looks = |normal: Vec3| {
            let facing = normal.dot(to_eye);
            (facing.abs() >= 1e-5).then_some(facing > 0.0)
        };
        let is_outline = match fold.is_border {
            true => lines.borders,
            false => lines.silhouettes && looks(one) != looks(other),
        };
        if is_outline || !fold.is_border && lines.creases && one.dot(other) < cos_crease {
            let kind = usize::from(!is_outline && lines.style.weight.is_some());
            let ends = [a, b].map(|end| {
                let vertex = vertex(welded.vertices[end as usize]);
                *(numbers[kind].entry(end))
                    .or_insert_with(|| kinds[kind].add(vertex.clip, Some(surface_of(vertex))))
            });
            kinds[kind].ends.push(ends);
        }
    });
    let is_cut_out = object.alpha_cutoff().is_some() && object.texture.is_some();
    if is_cut_out && (lines.silhouettes || lines.borders) {
        for triangle in &posed.triangles {
            kinds[0].trace(triangle.map(vertex), object, view);
        }
    }
    kinds
}

/// Returns how many subdivisions give steps of about a pixel along a triangle's sides. A sliver gets fewer, and a
/// triangle that is out of view none.
fn steps(corners: [Vec4; 3], view: &View) -> f32 {
    let mut polygon = Vec::new();
    clip(&mut polygon, &corners, &VIEW);
    let [a, b, c] = corners.map(|it| to_screen(it, view.size.as_vec2()));
    let longest = a.distance(b).max(b.distance(c)).max(c.distance(a));
    let by_area = 3.0 * (b - a).perp_dot(c - a).abs().sqrt();
    match corners.iter().all(|it| it.w > 0.0) {
        _ if polygon.is_empty() => 0.0,
        true => longest.min(by_area).ceil(),
        false => f32::INFINITY,
    }
}

impl Segments {
    fn add(&mut self, clip: Vec4, surface: Option<Vec3>) -> u32 {
        self.points.push(Point { clip, surface });
        self.points.len() as u32 - 1
    }

    /// Adds the alpha mask's contour within a triangle, by marching triangles over a subdivision of it.
    fn trace(&mut self, corners: [&Vertex; 3], object: &Object, view: &View) {
        let steps = steps(corners.map(|it| it.clip), view).min(FINEST) as u32;
        let shares = |at: UVec2| {
            (at.as_vec2() / steps as f32).extend(1.0 - at.element_sum() as f32 / steps as f32)
        };
        let [a, b, c] = corners.map(surface_of);
        let presence = |x, y| object.presence(Mat3::from_cols(a, b, c) * shares(uvec2(x, y)));
        let row = |y: u32| Vec::from_iter((0..=steps - y).map(|x| presence(x, y)));
        let mut numbers = HashMap::new();
        let mut upper = row(0);
        for y in 0..steps {
            let lower = row(y + 1);
            // A strip of triangles zigzags between the two rows.
            let node = |index: u32| {
                let (x, down) = (index / 2, index % 2);
                let values = [&upper, &lower][down as usize];
                (uvec2(x, y + down), values[x as usize])
            };
            for first in 0..2 * (steps - y) - 1 {
                let sides = [[0, 1], [1, 2], [0, 2]].map(|ends| ends.map(|end| node(first + end)));
                let is_crossed = |[a, b]: &[(UVec2, f32); 2]| (a.1 < 0.0) != (b.1 < 0.0);
                let crossed = sides.into_iter().filter(is_crossed);
                let mut ends = crossed.map(|[(a, at_a), (b, at_b)]| {
                    // The sum of a side's ends identifies it, so neighbouring triangles share the crossing.
                    *numbers.entry(a + b).or_insert_with(|| {
                        let shares = shares(a).lerp(shares(b), at_a / (at_a - at_b));
                        self.add((0..3).map(|it| corners[it].clip * shares[it]).sum(), None)
                    })
                });
                if let (Some(a), Some(b)) = (ends.next(), ends.next()) {
                    self.ends.push([a, b]);
                }
            }
            upper = lower;
        }
    }
}
