//! Marks a colour in an HDR camera's picture as final, as `display.wgsl` does.

use bevy::{prelude::*, render::render_resource::*};

const ALPHA_STEP: f32 = 1.0 / 32.0;

/// The alpha of a styled colour, and of ink.
pub(crate) const LIT: LinearRgba = LinearRgba::new(1.0, 1.0, 1.0, 1.0 + ALPHA_STEP);
pub(crate) const INK: LinearRgba = LinearRgba::new(1.0, 1.0, 1.0, 1.0 + 2.0 * ALPHA_STEP);

/// What is blended needs its own alpha to cover with, so it takes its mark from the blend constant.
pub(crate) const MARKING: BlendComponent = BlendComponent {
    src_factor: BlendFactor::Constant,
    ..BlendComponent::OVER
};

/// In fog it takes the mark of what is behind it, so that both fade to the same colour.
pub(crate) const KEEPING: BlendComponent = BlendComponent {
    src_factor: BlendFactor::DstAlpha,
    ..BlendComponent::OVER
};

/// What is no styled colour leaves the mark behind it, unless it is opaque and has one of its own.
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
