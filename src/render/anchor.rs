//! What marks hold on to.

use bevy::prelude::*;

/// Where strokes, dabs and the unevenness of paint stay while the picture moves.
#[derive(Reflect, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub enum MarkAnchor {
    /// On the screen, as on a painted pane with the scene behind it.
    #[default]
    Screen,
    /// On what they depict, and at the same size near and far. For an effect, the meshes in view are
    /// drawn once more, and on WebGL2 FXAA takes the place of MSAA.
    Surface,
}

/// The side of a texel of the rest positions, in physical pixels.
pub(crate) fn rest_step(scale_factor: f32) -> u32 {
    2 * (scale_factor.round() as u32).clamp(1, 8)
}
