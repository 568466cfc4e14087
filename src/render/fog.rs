//! The shape of a camera's fogs. Lines fade out in fog, and do not take its colour.

use core::ops::Range;

use bevy::{prelude::*, render::render_resource::ShaderType};

/// Where a fog lies. Return it from [`Backdrop::fog`](crate::effect::Backdrop::fog) to fade lines in it.
///
/// A shader reads it as the `FogShape` of `bevy_stylize::fog`. The default is no fog.
#[derive(ShaderType, Clone, Copy, Debug, Default)]
pub struct FogShape {
    /// The slope and the offset of its ramp, its steps, and its opacity.
    span: Vec4,
    /// The top of its layer, the height over which it thins above that, and 1 if it has a layer.
    layer: Vec4,
}

impl FogShape {
    /// A fog that thickens to `opacity` between two distances from the camera, in flat `steps` unless that is 0.
    pub fn new(distances: Range<f32>, steps: u32, opacity: f32) -> Self {
        let span = (ramp(distances.start, distances.end), steps as f32, opacity);
        Self {
            span: span.into(),
            layer: Vec4::ZERO,
        }
    }

    /// Makes it a height fog, which is dense below `top` and thins exponentially above.
    #[must_use]
    pub fn with_layer(self, top: f32, thinning: f32) -> Self {
        let layer = vec4(top, thinning, 1.0, 0.0);
        Self { layer, ..self }
    }

    /// Its two fields, as the parameters of a surface modifier.
    pub fn to_array(self) -> [Vec4; 2] {
        [self.span, self.layer]
    }
}

/// Bevy's `DistanceFog` and a backdrop's fog together. Mirrors `Fogs` in `fog.wgsl`.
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
