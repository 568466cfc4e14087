//! Constants and blend states that mark an HDR pixel as final (not to be tonemapped) in alpha. See `display.wgsl`.

use bevy::{prelude::*, render::render_resource::*};

const ALPHA_STEP: f32 = 1.0 / 32.0;

/// The alpha values that mark a styled colour, and ink.
pub(crate) const LIT: LinearRgba = LinearRgba::new(1.0, 1.0, 1.0, 1.0 + ALPHA_STEP);
pub(crate) const INK: LinearRgba = LinearRgba::new(1.0, 1.0, 1.0, 1.0 + 2.0 * ALPHA_STEP);

/// A blended fragment needs its alpha for coverage, so its mark comes from the blend constant.
pub(crate) const MARKING: BlendComponent = BlendComponent {
    src_factor: BlendFactor::Constant,
    ..BlendComponent::OVER
};

/// In fog, a blended fragment keeps the destination's mark, so that both fade to the same colour.
pub(crate) const KEEPING: BlendComponent = BlendComponent {
    src_factor: BlendFactor::DstAlpha,
    ..BlendComponent::OVER
};

/// An unstyled fragment keeps the destination's mark, unless it is opaque and has a mark of its own.
pub(crate) const HIGHEST: BlendComponent = BlendComponent {
    src_factor: BlendFactor::One,
    dst_factor: BlendFactor::One,
    operation: BlendOperation::Max,
};

pub(crate) fn is_marking(descriptor: &RenderPipelineDescriptor) -> bool {
    let targets = (descriptor.fragment.iter()).flat_map(|it| it.targets.iter().flatten());
    targets
        .flat_map(|it| it.blend)
        .any(|it| it.alpha == MARKING)
}
