//! Leaves and grass that are lit as one mass.

mod leaves;

use bevy::prelude::*;
use smart_default::SmartDefault;

pub use self::leaves::Foliage;
use self::leaves::Leaves;
pub(super) use self::leaves::plugin;
use crate::{KeySetting, model::*};

/// How [`Foliage`] is drawn. Put it on a plant, on an ancestor or on a camera; the nearest wins.
#[derive(Component, Reflect, Clone, Debug, PartialEq, SmartDefault)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
pub struct FoliageStyle {
    /// At 1 the leaves are lit wholly as their mass, and at 0 each by itself. 0 to 1, default 0.9.
    #[reflect(@0.0..=1.0_f32, @KeySetting)]
    #[default(0.9)]
    pub unity: f32,
    /// How much light comes through, most of all against the sun. 0 to 1, default 0.5.
    #[reflect(@0.0..=1.0_f32, @KeySetting)]
    #[default(0.5)]
    pub translucency: f32,
    /// Multiplies the leaves' colour where it does. Default a warm white.
    #[default(Color::srgb(1.0, 1.0, 0.7))]
    #[reflect(@KeySetting)]
    pub glow: Color,
}

impl SurfaceModifier for FoliageStyle {
    type Marker = Leaves;
    const HOOKS: &[Hook] = &[Hook::Material];

    fn shader() -> ShaderRef {
        "embedded://bevy_stylize/world/foliage/foliage.wgsl".into()
    }

    fn inputs(&self, leaves: &Leaves, _: f32) -> ModelInputs {
        let is_field = leaves.foliage == Foliage::Field;
        let rows = [0, 1, 2].map(|row| leaves.mass_from_mesh.row(row));
        let own = [
            vec4(self.unity, self.translucency, is_field.into(), 0.0),
            self.glow.to_linear().to_vec4(),
        ];
        ModelInputs::new(own.into_iter().chain(rows))
    }
}
