//! Draws the edges of triangles.

use bevy::prelude::*;

use super::{
    clip_line,
    clip_polygon::{FAR, NEAR, crossing, to_screen},
    line,
    vertices::Posed,
};

pub(super) fn draw(posed: &Posed, color: [u8; 4], size: UVec2, pixels: &mut [[u8; 4]]) {
    let edges = posed
        .triangles
        .iter()
        .flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
    // Both triangles along an edge draw it the same way round, and so on the same pixels.
    let edges =
        edges.map(|[a, b]| [a.min(b), a.max(b)].map(|index| posed.vertices[index as usize].clip));
    for ends in edges.filter_map(|ends| within(within(ends, NEAR)?, FAR)) {
        let ends = ends.map(|end| to_screen(end, size.as_vec2()).as_dvec2() - 0.5);
        if let Some(ends) = clip_line::clip(ends, (size - 1).as_dvec2()) {
            let [from, to] = ends.map(|end| end.round().as_ivec2());
            for pixel in line::pixels(from, to) {
                pixels[pixel.y as usize * size.x as usize + pixel.x as usize] = color;
            }
        }
    }
}

fn within([a, b]: [Vec4; 2], plane: Vec4) -> Option<[Vec4; 2]> {
    match (plane.dot(a) >= 0.0, plane.dot(b) >= 0.0) {
        (true, true) => Some([a, b]),
        (true, false) => Some([a, crossing(a, b, plane)]),
        (false, true) => Some([crossing(b, a, plane), b]),
        (false, false) => None,
    }
}
