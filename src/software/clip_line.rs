//! The line clipping of Danny Cohen and Ivan Sutherland (1967).

use bevy::math::DVec2;

const RIGHT: u8 = 1;
const LEFT: u8 = 2;
const BOTTOM: u8 = 4;
const TOP: u8 = 8;

/// A bit for each side of the box that `point` lies beyond. The top is at y = 0.
fn outcode(point: DVec2, max: DVec2) -> u8 {
    let bit = |side: u8, is_beyond: bool| if is_beyond { side } else { 0 };
    let across = bit(LEFT, point.x < 0.0) | bit(RIGHT, point.x > max.x);
    across | bit(TOP, point.y < 0.0) | bit(BOTTOM, point.y > max.y)
}

/// The part of a line that lies in the box from the origin to `max`.
pub(super) fn clip(mut ends: [DVec2; 2], max: DVec2) -> Option<[DVec2; 2]> {
    // Each end crosses at most two sides. The limit stops rounding from going on for ever.
    for _ in 0..=4 {
        let codes = ends.map(|end| outcode(end, max));
        if codes[0] & codes[1] != 0 || !ends.iter().all(|end| end.is_finite()) {
            return None;
        }
        let Some(outside) = codes.iter().position(|&code| code != 0) else {
            return Some(ends);
        };
        let (axis, limit) = match codes[outside] {
            code if code & TOP != 0 => (1, 0.0),
            code if code & BOTTOM != 0 => (1, max.y),
            code if code & LEFT != 0 => (0, 0.0),
            _ => (0, max.x),
        };
        let (kept, moved) = (ends[1 - outside], ends[outside]);
        ends[outside] = kept.lerp(moved, (limit - kept[axis]) / (moved[axis] - kept[axis]));
        ends[outside][axis] = limit;
    }
    None
}
