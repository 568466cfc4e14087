//! A post effect of your own, as a part of a look. The shader is `assets/shaders/scanlines.wgsl`.

use bevy::{prelude::*, shader::ShaderRef};
use bevy_stylize::prelude::*;

/// The dark gaps between the lines of an old television.
#[derive(Component, Reflect, Clone)]
pub struct Scanlines {
    /// From one line to the next, in logical pixels.
    #[reflect(@2.0..=32.0_f32)]
    pub spacing: f32,
    /// How dark the gaps are.
    #[reflect(@0.0..=1.0_f32)]
    pub darkness: f32,
}

impl Default for Scanlines {
    fn default() -> Self {
        let (spacing, darkness) = (4.0, 0.4);
        Self { spacing, darkness }
    }
}

impl CustomEffect for Scanlines {
    type Uniform = Vec4;

    fn fragment_shader() -> ShaderRef {
        "shaders/scanlines.wgsl".into()
    }

    fn uniform(&self, scale_factor: f32) -> Vec4 {
        vec4(self.spacing * scale_factor, self.darkness, 0.0, 0.0)
    }
}

fn main() -> AppExit {
    App::new()
        .add_plugins((DefaultPlugins, NprPlugin))
        .add_plugins(PostEffectPlugin::<Scanlines>::default())
        .add_systems(Startup, setup)
        .run()
}

fn setup(mut commands: Commands, assets: Res<AssetServer>) {
    commands.spawn((
        Camera3d::default(),
        Transform::from_xyz(0.0, 2.0, 3.0).looking_at(Vec3::ZERO, Vec3::Y),
        Stylize(Look::pixel_art().with(Scanlines::default())),
    ));
    commands.spawn((
        DirectionalLight::default(),
        Transform::from_xyz(-2.0, 2.0, 1.0).looking_at(Vec3::ZERO, Vec3::Y),
    ));
    commands.spawn((
        Mesh3d(assets.add(Torus::default().into())),
        MeshMaterial3d::<StandardMaterial>(assets.add(Color::srgb(0.95, 0.5, 0.2).into())),
    ));
}
