//! Painted fog. It is a modifier of meshes, and a backdrop for the haze over the horizon.

mod settings;

use bevy::{asset::embedded_asset, prelude::*, shader::load_shader_library};

pub use self::settings::{Fog, FogLayer};
use crate::{
    NprSystems,
    effect::*,
    model::{Hook, ModelInputs, SurfaceModifier},
    render::{
        camera_needs::CameraNeeds,
        fog::{FogShape, ramp},
        strengths::Strengths,
    },
};

const MAX_COLORS: usize = 8;

pub(super) fn plugin(app: &mut App) {
    embedded_asset!(app, "haze.wgsl");
    embedded_asset!(app, "on_meshes.wgsl");
    load_shader_library!(app, "colors.wgsl");
    app.add_systems(PostUpdate, fade_lines.after(NprSystems::ApplyStyles));
}

fn fade_lines(cameras: Query<(Entity, &Fog, Option<&Strengths>)>, mut needs: ResMut<CameraNeeds>) {
    for (camera, fog, strengths) in cameras {
        needs.of(camera).fog = fog.shape(strengths.map_or(1.0, Strengths::of::<Fog>));
    }
}

impl Fog {
    fn shape(&self, strength: f32) -> FogShape {
        let layer = self.layer.as_ref();
        FogShape {
            span: (
                ramp(self.start, self.end),
                self.steps as f32,
                self.opacity * strength,
            )
                .into(),
            layer: layer.map_or(Vec4::ZERO, |it| vec4(it.top, it.thinning, 1.0, 0.0)),
        }
    }

    /// Its shape, its colours at dusk and by night, and then those by day, each with their number.
    fn parameters(&self, strength: f32) -> [Vec4; 4 + MAX_COLORS] {
        let count = self.colors.len();
        if count > MAX_COLORS {
            warn_once!("Fog::colors has {count} colours; using the first {MAX_COLORS}");
        }
        let FogShape { span, layer } = self.shape(strength);
        let linear = |color: Color| color.to_linear().to_vec4();
        let mut all = [Vec4::ONE; _];
        all[..4].copy_from_slice(&[span, layer, linear(self.dusk), linear(self.night)]);
        for (slot, &color) in all[4..].iter_mut().zip(&self.colors) {
            *slot = linear(color).with_w(count.min(MAX_COLORS) as f32);
        }
        all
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
    parameters: [Vec4; 4 + MAX_COLORS],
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
}
