//! The straight pieces of an object's lines.

use bevy::{platform::collections::HashMap, prelude::*};

use super::{
    point::{Point, presence},
    sight::Sight,
};
use crate::{
    geometry::{Fold, MeshData, for_each_edge, weld},
    lines::api::FeatureLines,
    software::{
        object::Object,
        vertices::{Posed, Vertex},
    },
};

/// The most steps in which a side of a cut-out's triangle is searched.
const FINEST: f32 = 512.0;

#[derive(Default)]
pub struct Segments {
    /// Each one's two points. Those that share a point have the same number for it.
    pub ends: Vec<[u32; 2]>,
    pub points: Vec<Point>,
}

fn surface_of(vertex: &Vertex) -> Vec3 {
    vertex.uv.extend(vertex.color.w)
}

/// The outlines and the inner lines. If they are drawn alike, all are among the first.
pub fn of(object: &Object, posed: &Posed, lines: &FeatureLines, sight: &Sight) -> [Segments; 2] {
    let mut kinds = <[Segments; 2]>::default();
    let is_invisible = object.is_blended() && object.material.base_color.is_fully_transparent();
    let Some(source) = MeshData::read(object.mesh, false)
        .ok()
        .filter(|_| !is_invisible)
    else {
        return kinds;
    };
    let welded = weld(&source);
    let vertices = Vec::from_iter(
        welded
            .vertices
            .iter()
            .map(|&it| &posed.vertices[it as usize]),
    );
    let positions = Vec::from_iter(vertices.iter().map(|it| Vec3::from(it.position)));
    let cos_crease = lines.crease_angle.to_radians().cos();
    let mut numbers = [HashMap::new(), HashMap::new()];
    for_each_edge(&welded.triangles, positions.len(), |edge @ [a, b, ..]| {
        let fold = Fold::new(edge, &positions);
        let ([one, other], to_eye) = (fold.normals(), sight.to_eye(positions[a as usize]));
        // A face that is exactly edge-on counts as turned away, whichever way it is wound.
        let looks = |normal: Vec3| {
            Some(normal.dot(to_eye))
                .filter(|it| it.abs() >= 1e-5)
                .map(f32::signum)
        };
        let is_outline = match fold.is_border {
            true => lines.borders,
            false => lines.silhouettes && looks(one) != looks(other),
        };
        if is_outline || !fold.is_border && lines.creases && one.dot(other) < cos_crease {
            let kind = usize::from(!is_outline && lines.style.weight.is_some());
            let ends = [a, b].map(|end| {
                let vertex = vertices[end as usize];
                *(numbers[kind].entry(end))
                    .or_insert_with(|| kinds[kind].add(vertex.clip, Some(surface_of(vertex))))
            });
            kinds[kind].ends.push(ends);
        }
    });
    if object.alpha_cutoff().is_some()
        && object.texture.is_some()
        && (lines.silhouettes || lines.borders)
    {
        for triangle in &posed.triangles {
            kinds[0].trace(
                triangle.map(|it| &posed.vertices[it as usize]),
                object,
                sight,
            );
        }
    }
    kinds
}

impl Segments {
    fn add(&mut self, clip: Vec4, surface: Option<Vec3>) -> u32 {
        self.points.push(Point { clip, surface });
        self.points.len() as u32 - 1
    }

    /// Adds where a cut-out ends within a triangle, by marching through a grid of smaller ones.
    fn trace(&mut self, corners: [&Vertex; 3], object: &Object, sight: &Sight) {
        let steps = sight.steps(corners.map(|it| it.clip)).min(FINEST) as u32;
        let shares = |at: UVec2| {
            (at.as_vec2() / steps as f32).extend(1.0 - at.element_sum() as f32 / steps as f32)
        };
        let surfaces = Mat3::from_cols(
            surface_of(corners[0]),
            surface_of(corners[1]),
            surface_of(corners[2]),
        );
        let row = |y: u32| {
            Vec::from_iter(
                (0..=steps - y).map(|x| presence(object, surfaces * shares(uvec2(x, y)))),
            )
        };
        let mut numbers = HashMap::new();
        let mut upper = row(0);
        for y in 0..steps {
            let lower = row(y + 1);
            // A strip of triangles zigzags between the two rows.
            let node = |index: u32| {
                let values = if index.is_multiple_of(2) {
                    &upper
                } else {
                    &lower
                };
                (uvec2(index / 2, y + index % 2), values[index as usize / 2])
            };
            for first in 0..2 * (steps - y) - 1 {
                let sides = [[0, 1], [1, 2], [0, 2]].map(|ends| ends.map(|end| node(first + end)));
                let crossed = sides
                    .into_iter()
                    .filter(|[a, b]| (a.1 < 0.0) != (b.1 < 0.0));
                let mut ends = crossed.map(|[(a, at_a), (b, at_b)]| {
                    // A side is known by its middle.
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
