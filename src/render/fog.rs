//! A camera's fogs as lines need them, which fade and take no colour.

use bevy::{prelude::*, render::render_resource::ShaderType};

/// Where a painted fog lies, as `fog.wgsl` declares it. The default is none.
#[derive(ShaderType, Clone, Copy, Default)]
pub(crate) struct FogShape {
    /// The slope and the offset of its [`ramp`], its steps, and its opacity.
    pub span: Vec4,
    /// The top of its layer, the height over which it thins above that, and 1 if it has a layer.
    pub layer: Vec4,
}

/// As `fog.wgsl` declares it.
#[derive(ShaderType, Clone, Copy, Default)]
pub(crate) struct Fogs {
    /// Of Bevy's fog, x and y give the share that linear fog takes at a distance; z and w the optical
    /// depth of exponential and squared fog.
    falloff: Vec4,
    opacity: Vec4,
    painted: FogShape,
    /// Times a position in view space, this is its height in the world.
    height: Vec4,
}

impl Fogs {
    pub fn new(bevys: Option<&DistanceFog>, painted: FogShape, camera: &GlobalTransform) -> Self {
        let falloff = bevys.map(|fog| match fog.falloff {
            FogFalloff::Linear { start, end } => ramp(start, end).extend(0.0).extend(0.0),
            FogFalloff::Exponential { density } => Vec4::Z * density,
            FogFalloff::ExponentialSquared { density } => Vec4::W * density * density,
            FogFalloff::Atmospheric { extinction, .. } => Vec4::Z * extinction.element_sum() / 3.0,
        });
        Self {
            falloff: falloff.unwrap_or_default(),
            opacity: Vec4::splat(bevys.map_or(0.0, |it| it.color.alpha())),
            painted,
            height: camera.to_matrix().row(1),
        }
    }
}

/// The slope and offset of a line that rises from 0 at `start` to 1 at `end`.
pub(crate) fn ramp(start: f32, end: f32) -> Vec2 {
    vec2(1.0, -start) / (end - start).max(1e-3)
}
