//! Lets effects declare the resolution at which a camera's scene must be rendered.

use bevy::prelude::*;

/// How much of the scene's detail an effect keeps. If it keeps little, a 3D camera renders its scene at a lower
/// resolution, which is upscaled for the effects. The first effect that does not say `Any` decides.
///
/// The scene stays at full size while gizmos or [`Unfiltered`](crate::Unfiltered) things are in
/// view, during a fade, and with a lighting model whose marks are measured in pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Resolution {
    /// The effect treats each pixel independently, and leaves the choice to the next effect.
    Any,
    /// The effect needs every pixel.
    #[default]
    Full,
    /// The effect blurs a square of at least this many physical pixels a side into one.
    Reduced(u32),
    /// The effect keeps only the middle pixel of each block. The scene then has no MSAA.
    Blocks(Blocks),
}

impl Resolution {
    /// Half the logical resolution on each axis if `is_enough`, and otherwise `Full`.
    pub fn half_if(is_enough: bool, camera: &Camera) -> Self {
        let unit = camera.target_scaling_factor().unwrap_or(1.0).round() as u32;
        match is_enough {
            true => Self::Reduced(2 * unit.clamp(1, 8)),
            false => Self::Full,
        }
    }
}

/// Makes a camera render its scene at full size, even if its effects need less. Use it with a custom render pass that
/// takes its sizes from the `Camera` rather than from the extracted view.
#[derive(Component, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Component, Default, Clone, Debug)]
#[type_path = "bevy_stylize::resolution"]
pub struct FullResolution;

/// A grid of squares over a camera's viewport, in physical pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Blocks {
    /// The top left corner of the first block: 0, or less than a block outside the viewport.
    pub origin: Vec2,
    /// The side of a block, at least 1.
    pub size: f32,
}

impl Blocks {
    /// How many blocks cover this many pixels, for any `origin`.
    pub fn count(&self, pixels: UVec2) -> UVec2 {
        (pixels.as_vec2() / self.size).ceil().as_uvec2() + 1
    }
}
