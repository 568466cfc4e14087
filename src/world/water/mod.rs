//! Drawn water.

use bevy::prelude::*;
use smart_default::SmartDefault;

use crate::{KeySetting, NoFade, model::*};

/// Draws this entity's mesh and its descendants' as water: bands of colour by depth, foam along shores and round
/// floating objects, ripples and glints. The mesh should be about level.
///
/// The mesh's material gives the colour of deep water, and [`WaterStyle`] all else. Water works with every look.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_stylize::prelude::*;
/// fn flood(mut commands: Commands, mut meshes: ResMut<Assets<Mesh>>, mut materials: ResMut<Assets<StandardMaterial>>) {
///     let sea = Mesh3d(meshes.add(Plane3d::new(Vec3::Y, Vec2::splat(500.0))));
///     commands.spawn((sea, MeshMaterial3d(materials.add(Color::srgb(0.15, 0.5, 0.8))), Water));
/// }
/// ```
#[derive(Component, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Component, Default, Clone, Debug)]
pub struct Water;

/// How [`Water`] is drawn. Put it on the water, on an ancestor or on a camera; the nearest wins.
#[derive(Component, Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
pub struct WaterStyle {
    /// The colour at the shore; its alpha is how much it hides of the bottom. Default turquoise, at 0.85.
    #[reflect(@KeySetting)]
    #[default(Color::srgba_u8(0x5c, 0xd4, 0xe0, 0xd9))]
    pub shallow: Color,
    /// At which the material's own colour is reached, in world units. 0.001 to 1000, default 1.
    #[reflect(@0.001..=1000.0_f32, @KeySetting)]
    #[default(1.0)]
    pub depth: f32,
    /// The number of flat bands before that; 0 leaves it smooth. 0 to 16, default 2.
    #[reflect(@0..=16_u32, @KeySetting)]
    #[default(2)]
    pub bands: u32,
    /// The colour of foam, ripples and glints. Default white.
    #[default(Color::WHITE)]
    pub foam: Color,
    /// How far foam reaches from a shore, in world units. 0 to 100, default 0.25.
    #[reflect(@0.0..=100.0_f32, @KeySetting)]
    #[default(0.25)]
    pub foam_width: f32,
    /// How many ripples there are. 0 to 1, default 0.4.
    #[reflect(@0.0..=1.0_f32)]
    #[default(0.4)]
    pub ripples: f32,
    /// How long one is, in world units. 0.01 to 1000, default 1.6.
    #[reflect(@0.01..=1000.0_f32, @NoFade)]
    #[default(1.6)]
    pub ripple_size: f32,
    /// How many glints there are, towards the sun. 0 to 1, default 0.5.
    #[reflect(@0.0..=1.0_f32)]
    #[default(0.5)]
    pub glints: f32,
    /// How fast it all moves. 0 to 10, default 1.
    #[reflect(@0.0..=10.0_f32, @NoFade)]
    #[default(1.0)]
    pub speed: f32,
}

impl SurfaceModifier for WaterStyle {
    type Marker = Water;
    const HOOKS: &[Hook] = &[Hook::Material];

    fn shader() -> ShaderRef {
        "embedded://bevy_stylize/world/water/water.wgsl".into()
    }

    fn inputs(&self, _: &Water, _: f32) -> ModelInputs {
        let parameters = [
            self.shallow.to_linear().to_vec4(),
            self.foam.to_linear().to_vec4(),
            vec4(self.depth, self.bands as f32, self.foam_width, self.speed),
            vec4(self.ripples, self.ripple_size, self.glints, 0.0),
        ];
        ModelInputs {
            reads_depth: true,
            ..ModelInputs::new(parameters)
        }
    }
}
