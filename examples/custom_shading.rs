//! A lighting model of your own, on the crate's light loop. The shader is `assets/shaders/wax.wgsl`.

use bevy::{prelude::*, shader::ShaderRef};
use bevy_stylize::prelude::*;

/// Wrap lighting: light creeps past the terminator, as it does in wax or skin.
#[derive(Reflect, Clone, Default)]
pub struct Wax {
    /// How far red, green and blue each creep, from 0 to 1.
    pub wrap: LinearRgba,
}

impl LightingModel for Wax {
    fn shader() -> ShaderRef {
        "shaders/wax.wgsl".into()
    }

    fn inputs(&self, _: f32) -> ModelInputs {
        ModelInputs::new([self.wrap.to_vec4()])
    }
}

fn main() -> AppExit {
    App::new()
        .add_plugins((DefaultPlugins, NprPlugin, ShadingPlugin::<Wax>::default()))
        .add_systems(Startup, setup)
        .run()
}

fn setup(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    // Like a built-in model, it can be on a camera, on a mesh or its ancestor, or in a look.
    commands.spawn((
        Camera3d::default(),
        Transform::from_xyz(0.0, 2.0, 3.0).looking_at(Vec3::ZERO, Vec3::Y),
        Shading::new(Wax {
            wrap: LinearRgba::rgb(0.9, 0.35, 0.1),
        }),
    ));
    commands.spawn((
        DirectionalLight::default(),
        Transform::from_xyz(-2.0, 1.0, 0.0).looking_at(Vec3::ZERO, Vec3::Y),
    ));
    commands.spawn((
        Mesh3d(meshes.add(Torus::default())),
        MeshMaterial3d(materials.add(Color::srgb(1.0, 0.92, 0.8))),
    ));
}
