//! Where the blocks lie.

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

/// The side of the dither pattern, in blocks.
pub(super) const PATTERN: i32 = 4;

/// The picture is not linear, as the camera's texture is.
pub(super) const ENCODED: f32 = -1.0;

#[derive(ShaderType, Clone, Copy)]
pub(super) struct Grid {
    pub count: UVec2,
    /// The first block's top left corner in the picture: 0, or less than a block outside.
    pub origin: IVec2,
    /// The first block's place in the dither pattern.
    pub phase: UVec2,
    pub size: u32,
    /// Of the camera's own texture, whose alpha may mean nothing. Else [`ENCODED`].
    pub least_alpha: f32,
}

impl Grid {
    /// Also moves the plan's camera, if it is to snap.
    pub fn new(plan: &mut Plan, size: u32, snap: CameraSnap) -> Self {
        let is_orthographic = plan.view.clip_from_view.w_axis.w == 1.0;
        let block = f64::from(size);
        let (pixels, spare) = match snap {
            CameraSnap::Blocks if is_orthographic => (snap_camera(plan, block), 0),
            CameraSnap::Smooth if is_orthographic => (snap_camera(plan, 1.0), 1),
            _ => (DVec2::ZERO, 0),
        };
        Self {
            count: plan.reduced_size(size) + spare,
            origin: -pixels.rem_euclid(DVec2::splat(block)).as_ivec2(),
            phase: (pixels / block)
                .floor()
                .rem_euclid(DVec2::splat(PATTERN.into()))
                .as_uvec2(),
            size,
            least_alpha: ENCODED,
        }
    }
}

/// Moves the camera to a multiple of `step` pixels from the world's origin, and returns how many
/// pixels it then is to the right and down.
fn snap_camera(plan: &mut Plan, step: f64) -> DVec2 {
    let (place, projection) = (plan.view.world_from_view.affine(), plan.view.clip_from_view);
    let pixels_per_unit =
        (vec2(projection.x_axis.x, -projection.y_axis.y) * plan.size().as_vec2() / 2.0).as_dvec2();
    let pixels = -place.inverse().translation.xy().as_dvec2() * pixels_per_unit;
    let snapped = (pixels / step).round() * step;
    let shift = ((snapped - pixels) / pixels_per_unit).as_vec2();
    if !shift.is_finite() {
        return DVec2::ZERO;
    }
    plan.camera_shift = place.transform_vector3(shift.extend(0.0));
    snapped
}
