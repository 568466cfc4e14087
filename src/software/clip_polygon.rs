//! Ivan Sutherland and Gary Hodgman, "Reentrant Polygon Clipping" (1974).
//!
//! Clipping happens in clip space, before the perspective divide, which would mirror points behind
//! the eye to the front.

use bevy::prelude::*;

/// A point is inside a plane where their dot product is not negative. Depth is 1 at the near plane.
pub(super) const NEAR: Vec4 = vec4(0.0, 0.0, -1.0, 1.0);
pub(super) const FAR: Vec4 = Vec4::Z;
pub(super) const VIEW: [Vec4; 6] = [
    NEAR,
    FAR,
    vec4(1.0, 0.0, 0.0, 1.0),
    vec4(-1.0, 0.0, 0.0, 1.0),
    vec4(0.0, 1.0, 0.0, 1.0),
    vec4(0.0, -1.0, 0.0, 1.0),
];

/// Clips the polygon with these `corners` against all `planes`, and writes the result to `polygon`.
pub(super) fn clip(polygon: &mut Vec<Vec4>, corners: &[Vec4], planes: &[Vec4]) {
    corners.clone_into(polygon);
    planes.iter().for_each(|&plane| cut(polygon, plane));
}

/// Cuts away what is outside `plane`.
fn cut(polygon: &mut Vec<Vec4>, plane: Vec4) {
    if polygon.iter().all(|&corner| plane.dot(corner) >= 0.0) {
        return;
    }
    // The new corners go after the old ones, which saves a second buffer.
    let count = polygon.len();
    for at in 0..count {
        let (from, to) = (polygon[at], polygon[(at + 1) % count]);
        match (plane.dot(from) >= 0.0, plane.dot(to) >= 0.0) {
            (true, true) => polygon.push(from),
            (true, false) => polygon.extend([from, crossing(from, to, plane)]),
            (false, true) => polygon.push(crossing(to, from, plane)),
            (false, false) => {}
        }
    }
    polygon.drain(..count);
}

/// Always interpolates from the inside point, so that two triangles cut their shared edge at the same point.
fn crossing(inside: Vec4, outside: Vec4, plane: Vec4) -> Vec4 {
    let (inside, outside, plane) = (inside.as_dvec4(), outside.as_dvec4(), plane.as_dvec4());
    let share = plane.dot(inside) / plane.dot(inside - outside);
    inside.lerp(outside, share).as_vec4()
}

/// From clip space to pixels, counted from the top left corner.
pub(super) fn to_screen(point: Vec4, size: Vec2) -> Vec2 {
    (vec2(point.x, -point.y) / point.w + 1.0) * 0.5 * size
}
