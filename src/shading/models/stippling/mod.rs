use bevy::{
    ecs::system::{SystemParamItem, lifetimeless::SRes},
    pbr::ExtendedMaterial,
    prelude::*,
    render::{render_resource::*, renderer::RenderDevice},
    shader::load_shader_library,
};

use crate::{
    shading::{
        restyle::{ShaderVariant, material_extension},
        shared::{
            medium::{Medium, MediumUniform},
            pixel_scale::{PixelScales, follow_pixel_scales},
        },
        textures::patterns::{self, PatternTextures},
    },
};

/// [`Stippling`] as an ordinary Bevy material.
pub type StipplingMaterial = ExtendedMaterial<StandardMaterial, Stippling>;

/// Draws light and shade as dots: the darker, the more.
#[derive(Asset, Reflect, Clone, Debug, PartialEq)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub struct Stippling {
    /// How the dots are arranged. Default `Dots`.
    pub pattern: StipplePattern,
    /// Scales the amount of ink. 0 to 3, default 1.
    #[reflect(@0.0..=3.0_f32)]
    pub density: f32,
    /// The diameter of a dot of the `Dots` pattern, in logical pixels. 1 to 24, default 2.
    #[reflect(@1.0..=24.0_f32)]
    pub dot_size: f32,
    /// How much the edges and grain of the texture add dots, so that eyes and seams survive.
    /// 0 to 4, default 1.
    #[reflect(@0.0..=4.0_f32)]
    pub detail: f32,
    /// Ink, paper and tone.
    pub medium: Medium,
}

/// How the dots of [`Stippling`] are arranged.
#[derive(Reflect, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[reflect(Default, Clone, Debug, PartialEq)]
pub enum StipplePattern {
    /// Round and irregular, as from a pen. They stay on the surface and keep their size on screen.
    #[default]
    Dots,
    /// Single logical pixels in a 4×4 pattern that is fixed to the screen.
    Ordered,
}

impl Default for Stippling {
    fn default() -> Self {
        Self {
            pattern: default(),
            density: 1.0,
            dot_size: 2.0,
            detail: 1.0,
            medium: default(),
        }
    }
}

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "stippling.wgsl");
    app.add_plugins(follow_pixel_scales::<StipplingMaterial>);
}

material_extension!(
    Stippling,
    "stippling/stippling.wgsl",
    [vertex_shader, fragment_shader]
);

#[derive(ShaderType)]
struct StipplingUniform {
    pixel_scales: Mat4,
    medium: MediumUniform,
    density: f32,
    dot_size: f32,
    detail: f32,
}

impl AsBindGroup for Stippling {
    type Data = ShaderVariant;
    type Param = (SRes<PatternTextures>, SRes<PixelScales>);

    fn label() -> &'static str {
        "stippling"
    }

    fn bind_group_data(&self) -> ShaderVariant {
        self.medium
            .variant((self.pattern == StipplePattern::Ordered).then_some("ORDERED"))
    }

    fn unprepared_bind_group(
        &self,
        _: &BindGroupLayout,
        _: &RenderDevice,
        (patterns, pixel_scales): &mut SystemParamItem<Self::Param>,
        _: bool,
    ) -> Result<UnpreparedBindGroup, AsBindGroupError> {
        let texture = match self.pattern {
            StipplePattern::Dots => patterns.dot_map(),
            StipplePattern::Ordered => patterns.blank(),
        };
        let uniform = StipplingUniform {
            pixel_scales: pixel_scales.0,
            medium: (&self.medium).into(),
            density: self.density,
            dot_size: self.dot_size,
            detail: self.detail,
        };
        Ok(patterns.bind(&uniform, texture))
    }

    fn bind_group_layout_entries(_: &RenderDevice, _: bool) -> Vec<BindGroupLayoutEntry> {
        patterns::layout::<StipplingUniform>()
    }
}
