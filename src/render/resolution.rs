//! How finely a camera's scene must be drawn.

use bevy::prelude::*;

/// How much of the scene's detail an effect keeps. Where it keeps little, a 3D camera draws its scene
/// small, and that is enlarged for the effects. The first effect that does not say `Any` decides.
///
/// The scene stays at full size while gizmos or [`Unfiltered`](crate::Unfiltered) things are in
/// view, during a fade, and with a lighting model whose marks are measured in pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Resolution {
    /// It treats each pixel by itself, and leaves the choice to the next effect.
    Any,
    /// It needs every pixel.
    #[default]
    Full,
    /// It blurs at least this many physical pixels a side into one.
    Reduced(u32),
    /// It keeps only the pixel at the middle of each block. The scene then has no MSAA.
    Blocks(Blocks),
}

impl Resolution {
    /// Half as many logical pixels each way if `is_enough`, and else all.
    pub fn half_if(is_enough: bool, camera: &Camera) -> Self {
        let unit = camera.target_scaling_factor().unwrap_or(1.0).round() as u32;
        match is_enough {
            true => Self::Reduced(2 * unit.clamp(1, 8)),
            false => Self::Full,
        }
    }
}

/// On a camera: draws its scene at full size, whatever its effects make do with. It is for a render pass
/// that takes its sizes from the `Camera`, and not from the render world's view.
#[derive(Component, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Component, Default, Clone, Debug)]
#[type_path = "bevy_stylize::resolution"]
pub struct FullResolution;

/// A grid of squares over a camera's viewport, in physical pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Blocks {
    /// The top left corner of the first: 0, or less than a block outside.
    pub origin: Vec2,
    /// The side of one, at least 1.
    pub size: f32,
}

impl Blocks {
    /// How many cover this many pixels, wherever the first begins.
    pub fn count(&self, pixels: UVec2) -> UVec2 {
        (pixels.as_vec2() / self.size).ceil().as_uvec2() + 1
    }
}
