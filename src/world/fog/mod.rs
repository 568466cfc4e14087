//! Painted fog. It is a modifier of meshes, and a backdrop for the haze over the horizon.

mod settings;

use bevy::{asset::embedded_asset, prelude::*, shader::load_shader_library};

pub use self::settings::{Fog, FogLayer};
use crate::{
    effect::*,
    model::{Hook, ModelInputs, SurfaceModifier},
};

const MAX_COLORS: usize = 8;

pub(super) fn plugin(app: &mut App) {
    embedded_asset!(app, "haze.wgsl");
    embedded_asset!(app, "on_meshes.wgsl");
    load_shader_library!(app, "colors.wgsl");
}

impl Fog {
    fn shape(&self, strength: f32) -> FogShape {
        let even = FogShape::new(self.start..self.end, self.steps, self.opacity * strength);
        (self.layer.as_ref()).map_or(even, |it| even.with_layer(it.top, it.thinning))
    }

    /// Its shape, its colours at dusk and by night, the number of its colours by day, and those colours.
    fn parameters(&self, strength: f32) -> [Vec4; 5 + MAX_COLORS] {
        let count = self.colors.len();
        if count > MAX_COLORS {
            warn_once!("Fog::colors has {count} colours; using the first {MAX_COLORS}");
        }
        let linear = |color: Color| color.to_linear().to_vec4();
        let count = Vec4::splat(count.clamp(1, MAX_COLORS) as f32);
        let mut values = (self.shape(strength).to_array().into_iter())
            .chain([linear(self.dusk), linear(self.night), count])
            .chain(self.colors.iter().copied().map(linear));
        core::array::from_fn(|_| values.next().unwrap_or(Vec4::ONE))
    }
}

impl SurfaceModifier for Fog {
    type Marker = Self;
    const HOOKS: &[Hook] = &[Hook::Color];
    const IS_SCENE_WIDE: bool = true;

    fn shader() -> ShaderRef {
        "embedded://bevy_stylize/world/fog/on_meshes.wgsl".into()
    }

    fn inputs(&self, _: &Self, strength: f32) -> ModelInputs {
        ModelInputs::new(self.parameters(strength))
    }
}

/// As `haze.wgsl` declares it.
#[derive(ShaderType)]
pub struct HazeUniform {
    parameters: [Vec4; 5 + MAX_COLORS],
    sun: Vec4,
}

impl Backdrop for Fog {
    type Uniform = HazeUniform;
    const IS_OVERLAY: bool = true;

    fn shader() -> ShaderRef {
        "embedded://bevy_stylize/world/fog/haze.wgsl".into()
    }

    fn uniform(&self, view: &BackdropView) -> HazeUniform {
        let sun = (view.sun).unwrap_or((Vec3::Y, view.has_environment_map.into()));
        HazeUniform {
            parameters: self.parameters(view.strength),
            sun: sun.into(),
        }
    }

    fn fog(&self, strength: f32) -> Option<FogShape> {
        Some(self.shape(strength))
    }
}
