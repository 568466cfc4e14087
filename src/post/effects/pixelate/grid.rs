//! The grid of blocks, and snapping the camera to it.

use bevy::{math::DVec2, prelude::*};

use crate::effect::*;

/// How [`Pixelate`](crate::Pixelate) ties its blocks to the world, so that they do not crawl as an
/// orthographic camera pans. The camera's `Transform` is not changed.
#[derive(Reflect, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub enum CameraSnap {
    /// Blocks are counted from the viewport's top left, wherever the camera is.
    #[default]
    Off,
    /// The view moves by whole blocks, as on an old console.
    Blocks,
    /// The view moves by whole pixels, and the blocks slide with it.
    Smooth,
}

/// The side of Bayer's pattern, and of the blue noise, in blocks.
pub(super) const PATTERN: i32 = 4;
const LONGEST_PATTERN: f64 = 64.0;

#[derive(ShaderType, Clone, Copy)]
pub(super) struct Grid {
    pub count: UVec2,
    /// As in [`Blocks`].
    pub origin: Vec2,
    /// The first block's place in the dither pattern.
    pub phase: UVec2,
    pub size: f32,
}

impl Grid {
    /// Lays out the grid for a viewport, and returns the world-space shift that snaps the camera to it.
    pub fn new(
        (pixels, projection, place): (UVec2, Mat4, &GlobalTransform),
        size: f32,
        snap: CameraSnap,
    ) -> (Self, Vec3) {
        let (is_orthographic, block) = (projection.w_axis.w == 1.0, f64::from(size));
        let step = match snap {
            CameraSnap::Off => None,
            CameraSnap::Blocks => Some(block),
            CameraSnap::Smooth => Some(1.0),
        };
        let scale = vec2(projection.x_axis.x, -projection.y_axis.y) * pixels.as_vec2() / 2.0;
        let snapped = (step.filter(|_| is_orthographic)).and_then(|it| snapped(place, scale, it));
        let (way, shift) = snapped.unwrap_or_default();
        // Rounding must not leave a whole number of blocks just short.
        let passed = (way / block + 1e-6).floor();
        let blocks = Blocks {
            origin: (passed * block - way).as_vec2(),
            size,
        };
        let grid = Self {
            count: blocks.count(pixels),
            origin: blocks.origin,
            phase: passed.rem_euclid(DVec2::splat(LONGEST_PATTERN)).as_uvec2(),
            size,
        };
        (grid, shift)
    }
}

/// Returns the camera's offset from the world's origin, in pixels right and down and rounded to a multiple of `step`,
/// and the world-space shift that this rounding needs.
fn snapped(place: &GlobalTransform, pixels_per_unit: Vec2, step: f64) -> Option<(DVec2, Vec3)> {
    let (place, pixels_per_unit) = (place.affine(), pixels_per_unit.as_dvec2());
    let pixels = -place.inverse().translation.xy().as_dvec2() * pixels_per_unit;
    let snapped = (pixels / step).round() * step;
    let shift = ((snapped - pixels) / pixels_per_unit).as_vec2();
    (shift.is_finite()).then(|| (snapped, place.transform_vector3(shift.extend(0.0))))
}
