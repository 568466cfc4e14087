//! Draws the edges of triangles.

use bevy::prelude::*;

use super::{
    clip_line,
    clip_polygon::{FAR, NEAR, clip, to_screen},
    line,
    vertices::Posed,
};

pub(super) fn draw(posed: &Posed, color: [u8; 4], size: UVec2, pixels: &mut [[u8; 4]]) {
    let edges = |&[a, b, c]: &[u32; 3]| [[a, b], [b, c], [c, a]];
    let mut polygon = Vec::new();
    for [a, b] in posed.triangles.iter().flat_map(edges) {
        // Both triangles along an edge draw it the same way round, and so on the same pixels.
        let edge = [a.min(b), a.max(b)].map(|index| posed.vertices[index as usize].clip);
        // Clip the edge as a polygon of two corners. The first two corners of the result are the clipped edge.
        clip(&mut polygon, &edge, &[NEAR, FAR]);
        if let Some(&ends) = polygon.first_chunk()
            && let ends = ends.map(|end| to_screen(end, size.as_vec2()).as_dvec2() - 0.5)
            && let Some(ends) = clip_line::clip(ends, (size - 1).as_dvec2())
        {
            let [from, to] = ends.map(|end| end.round().as_ivec2());
            for pixel in line::pixels(from, to) {
                pixels[pixel.y as usize * size.x as usize + pixel.x as usize] = color;
            }
        }
    }
}
