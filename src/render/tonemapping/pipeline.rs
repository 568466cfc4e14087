//! The pipelines of `tonemapping.wgsl`.

use bevy::{
    core_pipeline::tonemapping::{DebandDither, Tonemapping, get_lut_bind_group_layout_entries},
    prelude::*,
    render::{
        render_resource::{binding_types::*, *},
        view::{ColorGrading, ViewUniform},
    },
    shader::ShaderDefVal,
};

use crate::render::pipelines::PipelineKey;

const SHADER: &str = "embedded://bevy_stylize/render/tonemapping/tonemapping.wgsl";

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub entry_point: &'static str,
    pub defs: Vec<&'static str>,
    pub target: ColorTargetState,
    pub samples: u32,
}

pub(super) fn layout() -> BindGroupLayoutDescriptor {
    let texture = texture_2d(TextureSampleType::Float { filterable: false });
    let [table, sampler] = get_lut_bind_group_layout_entries();
    let entries = (
        uniform_buffer::<ViewUniform>(true),
        texture,
        texture,
        table,
        sampler,
    );
    let entries = BindGroupLayoutEntries::sequential(ShaderStages::FRAGMENT, entries);
    BindGroupLayoutDescriptor::new("stylize_tonemapping", &entries)
}

/// Those that Bevy's own pass would have.
pub(super) fn defs(
    method: Tonemapping,
    dither: Option<&DebandDither>,
    grading: &ColorGrading,
) -> Vec<&'static str> {
    let method = match method {
        Tonemapping::None => "TONEMAP_METHOD_NONE",
        Tonemapping::Reinhard => "TONEMAP_METHOD_REINHARD",
        Tonemapping::ReinhardLuminance => "TONEMAP_METHOD_REINHARD_LUMINANCE",
        Tonemapping::AcesFitted => "TONEMAP_METHOD_ACES_FITTED",
        Tonemapping::AgX => "TONEMAP_METHOD_AGX",
        Tonemapping::SomewhatBoringDisplayTransform => {
            "TONEMAP_METHOD_SOMEWHAT_BORING_DISPLAY_TRANSFORM"
        }
        Tonemapping::TonyMcMapface => "TONEMAP_METHOD_TONY_MC_MAPFACE",
        Tonemapping::BlenderFilmic => "TONEMAP_METHOD_BLENDER_FILMIC",
        Tonemapping::KhronosPbrNeutral => "TONEMAP_METHOD_PBR_NEUTRAL",
    };
    let global = &grading.global;
    let has_sections = grading.all_sections().any(|it| *it != default());
    let all = [
        (method, true),
        ("DEBAND_DITHER", dither == Some(&DebandDither::Enabled)),
        ("HUE_ROTATE", global.hue != 0.0),
        (
            "WHITE_BALANCE",
            (global.temperature, global.tint) != (0.0, 0.0),
        ),
        ("SECTIONAL_COLOR_GRADING", has_sections),
    ];
    all.iter().filter(|it| it.1).map(|it| it.0).collect()
}

impl PipelineKey for Key {
    fn descriptor(&self, assets: &AssetServer, vertex: VertexState) -> RenderPipelineDescriptor {
        let table = [
            ShaderDefVal::UInt("TONEMAPPING_LUT_TEXTURE_BINDING_INDEX".into(), 3),
            ShaderDefVal::UInt("TONEMAPPING_LUT_SAMPLER_BINDING_INDEX".into(), 4),
        ];
        RenderPipelineDescriptor {
            label: Some(self.entry_point.into()),
            layout: vec![layout()],
            vertex,
            fragment: Some(FragmentState {
                shader: assets.load(SHADER),
                shader_defs: self.defs.iter().map(|&it| it.into()).chain(table).collect(),
                entry_point: Some(self.entry_point.into()),
                targets: vec![Some(self.target.clone())],
            }),
            multisample: MultisampleState {
                count: self.samples,
                ..default()
            },
            ..default()
        }
    }
}
