//! Jack Bresenham's line, "Algorithm for computer control of a digital plotter" (1965).

use bevy::prelude::*;

/// The pixels from `from` to `to`, both included.
///
/// Each step goes one pixel along the longer axis. `error` is how far the true line has then
/// drifted along the shorter one, times twice the length so that it is a whole number. When that
/// passes half a pixel, the step goes sideways too.
pub(super) fn pixels(from: IVec2, to: IVec2) -> impl Iterator<Item = IVec2> {
    let (extent, way) = ((to - from).abs(), (to - from).signum());
    let (long, short) = (extent.max_element(), extent.min_element());
    let straight = if extent.x >= extent.y {
        way.with_y(0)
    } else {
        way.with_x(0)
    };
    let (mut next, mut error) = (from, 0);
    (0..=long).map(move |_| {
        let pixel = next;
        error += 2 * short;
        if error > long {
            error -= 2 * long;
            next += way;
        } else {
            next += straight;
        }
        pixel
    })
}
