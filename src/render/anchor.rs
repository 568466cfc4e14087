//! Whether an effect's strokes and other marks are anchored in screen space or to surfaces.

use bevy::prelude::*;

/// Where strokes, dabs and the unevenness of paint stay while the picture moves.
#[derive(Reflect, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub enum MarkAnchor {
    /// Fixed in screen space, as on a painted pane with the scene behind it.
    #[default]
    Screen,
    /// Fixed to the surfaces that they depict, at the same size on screen near and far. For an effect, the visible
    /// meshes are drawn once more, and on WebGL2 FXAA replaces MSAA.
    Surface,
}

/// The width of a texel of the rest position layer, in physical pixels.
pub(crate) fn rest_step(scale_factor: f32) -> u32 {
    2 * (scale_factor.round() as u32).clamp(1, 8)
}
