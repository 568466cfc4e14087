//! A camera's `DistanceFog`, as `left_by_fog` in `depth.wgsl` takes it.

use bevy::{prelude::*, render::render_resource::ShaderType};

#[derive(ShaderType, Clone, Copy, Default)]
pub(crate) struct Fog {
    /// x and y give the share that linear fog takes at a distance; z and w the optical depth of
    /// exponential and squared fog.
    falloff: Vec4,
    opacity: Vec4,
}

impl Fog {
    pub fn new(fog: &DistanceFog) -> Self {
        let falloff = match fog.falloff {
            FogFalloff::Linear { start, end } => ramp(start, end).extend(0.0).extend(0.0),
            FogFalloff::Exponential { density } => Vec4::Z * density,
            FogFalloff::ExponentialSquared { density } => Vec4::W * density * density,
            FogFalloff::Atmospheric { extinction, .. } => Vec4::Z * extinction.element_sum() / 3.0,
        };
        let opacity = Vec4::splat(fog.color.alpha());
        Self { falloff, opacity }
    }
}

/// The slope and offset of a line that rises from 0 at `start` to 1 at `end`.
pub(crate) fn ramp(start: f32, end: f32) -> Vec2 {
    vec2(1.0, -start) / (end - start).max(1e-3)
}
