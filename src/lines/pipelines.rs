//! The pipelines that lines are drawn with.

use bevy::{
    core_pipeline::{FullscreenShader, core_3d::CORE_3D_DEPTH_FORMAT},
    ecs::system::SystemParam,
    mesh::VertexBufferLayout,
    platform::collections::HashMap,
    prelude::*,
    render::{
        RenderApp, RenderStartup,
        render_resource::{binding_types::*, *},
        view::ViewUniform,
    },
    shader::ShaderDefVal,
};

use super::uniform::Pen;
use crate::gpu::DEPTH_SAMPLER_BINDING;

/// What the passes of `Edges` hand on.
pub(super) const SEED_FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;

pub(super) const MASK_FORMAT: TextureFormat = TextureFormat::R8Unorm;

pub(super) fn plugin(app: &mut App) {
    let init = |mut commands: Commands| commands.insert_resource(Known::default());
    app.sub_app_mut(RenderApp).add_systems(RenderStartup, init);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Step {
    /// A mesh's own shape, into depth alone.
    Body,
    Hull,
    Features,
    FindEdges,
    SpreadEdges,
    DrawThinEdges,
    DrawWideEdges,
    DrawFeatures,
    Mask,
    HullMask,
}

impl Step {
    /// Whether it draws back faces alone.
    pub fn is_hull(self) -> bool {
        matches!(self, Self::Hull | Self::HullMask)
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub step: Step,
    pub format: TextureFormat,
    pub samples: u32,
    pub is_mirrored: bool,
    pub defs: Vec<&'static str>,
}

/// Group 0 is the same for every step. Group 1 holds the step's textures.
pub(super) fn shared_layout() -> BindGroupLayoutDescriptor {
    let entries = (
        (0, uniform_buffer::<ViewUniform>(true)),
        (1, uniform_buffer::<Pen>(true)),
        (
            2,
            texture_2d(TextureSampleType::Float { filterable: false }),
        ),
        (3, sampler(SamplerBindingType::Filtering)),
        (
            DEPTH_SAMPLER_BINDING,
            sampler(SamplerBindingType::NonFiltering),
        ),
    );
    BindGroupLayoutDescriptor::new(
        "lines",
        &BindGroupLayoutEntries::with_indices(ShaderStages::VERTEX_FRAGMENT, entries),
    )
}

pub(super) fn texture_layout(step: Step, samples: u32) -> BindGroupLayoutDescriptor {
    let geometry = texture_2d(TextureSampleType::Uint);
    let flat = texture_2d(TextureSampleType::Float { filterable: true });
    let unfiltered = TextureSampleType::Float { filterable: false };
    let sampled = if samples > 1 {
        texture_2d_multisampled(unfiltered)
    } else {
        texture_2d(unfiltered)
    };
    let textures = match step {
        Step::Body | Step::Hull => vec![geometry],
        Step::Features | Step::Mask | Step::HullMask => vec![geometry, sampled],
        Step::FindEdges => vec![flat, sampled, sampled, sampled],
        Step::SpreadEdges | Step::DrawThinEdges | Step::DrawWideEdges | Step::DrawFeatures => {
            vec![flat]
        }
    };
    let entries: Vec<_> = (0..)
        .zip(textures)
        .map(|(binding, texture)| texture.build(binding, ShaderStages::VERTEX_FRAGMENT))
        .collect();
    BindGroupLayoutDescriptor::new("line_textures", &entries)
}

#[derive(Resource, Default)]
struct Known(HashMap<Key, CachedRenderPipelineId>);

#[derive(SystemParam)]
pub(super) struct Pipelines<'w> {
    known: ResMut<'w, Known>,
    pub cache: ResMut<'w, PipelineCache>,
    fullscreen: Res<'w, FullscreenShader>,
    assets: Res<'w, AssetServer>,
}

impl Pipelines<'_> {
    pub fn get(&mut self, key: Key) -> CachedRenderPipelineId {
        if let Some(&id) = self.known.0.get(&key) {
            return id;
        }
        let id = self.cache.queue_render_pipeline(self.describe(&key));
        // One long frame is better than a few without lines.
        self.cache.block_on_render_pipeline(id);
        self.known.0.insert(key, id);
        id
    }

    fn describe(&self, key: &Key) -> RenderPipelineDescriptor {
        use Step::*;
        const OVER: Option<BlendState> = Some(BlendState::PREMULTIPLIED_ALPHA_BLENDING);
        // Where segments overlap, the stronger one counts, so joins are no darker than the line.
        const STRONGER: BlendComponent = BlendComponent {
            src_factor: BlendFactor::One,
            dst_factor: BlendFactor::One,
            operation: BlendOperation::Max,
        };
        let (file, entry_point, format, blend, samples) = match key.step {
            Body | Hull => ("outline", "fragment", key.format, OVER, key.samples),
            Features => (
                "feature_lines",
                "fragment",
                key.format,
                Some(BlendState {
                    color: STRONGER,
                    alpha: STRONGER,
                }),
                1,
            ),
            FindEdges => ("edges_find", "fragment", SEED_FORMAT, None, 1),
            SpreadEdges => ("ink", "spread_edges", SEED_FORMAT, None, 1),
            DrawThinEdges => ("ink", "thin_edges", key.format, OVER, key.samples),
            DrawWideEdges => ("ink", "wide_edges", key.format, OVER, key.samples),
            DrawFeatures => ("ink", "features", key.format, OVER, key.samples),
            Mask | HullMask => ("mask", "fragment", MASK_FORMAT, None, key.samples),
        };
        let load = |file| -> Handle<Shader> {
            (self.assets).load(format!("embedded://bevy_stylize/lines/{file}.wgsl"))
        };
        let multisampled = (key.samples > 1).then_some("MULTISAMPLED");
        let mut shader_defs: Vec<_> = key
            .defs
            .iter()
            .copied()
            .chain(multisampled)
            .map(Into::into)
            .collect();
        shader_defs.push(ShaderDefVal::Int("SAMPLES".into(), key.samples as i32));

        let vertex = match key.step {
            Body | Hull | Features | Mask | HullMask => VertexState {
                shader: load(if key.step == Features {
                    file
                } else {
                    "outline"
                }),
                shader_defs: shader_defs.clone(),
                entry_point: Some(
                    if matches!(key.step, Body | Mask) {
                        "body"
                    } else {
                        "vertex"
                    }
                    .into(),
                ),
                buffers: vec![VertexBufferLayout::from_vertex_formats(
                    VertexStepMode::Instance,
                    [VertexFormat::Uint32],
                )],
            },
            _ => self.fullscreen.to_vertex_state(),
        };
        let fragment = FragmentState {
            shader: load(file),
            shader_defs,
            entry_point: Some(entry_point.into()),
            targets: vec![Some(ColorTargetState {
                format,
                blend,
                write_mask: ColorWrites::ALL,
            })],
        };
        RenderPipelineDescriptor {
            label: Some(file.into()),
            layout: vec![shared_layout(), texture_layout(key.step, key.samples)],
            vertex,
            fragment: (key.step != Body).then_some(fragment),
            primitive: PrimitiveState {
                cull_mode: key.step.is_hull().then_some(if key.is_mirrored {
                    Face::Back
                } else {
                    Face::Front
                }),
                ..default()
            },
            depth_stencil: matches!(key.step, Body | Hull).then(|| DepthStencilState {
                format: CORE_3D_DEPTH_FORMAT,
                depth_write_enabled: Some(true),
                depth_compare: Some(CompareFunction::Greater),
                stencil: default(),
                bias: default(),
            }),
            multisample: MultisampleState {
                count: samples,
                ..default()
            },
            ..default()
        }
    }
}
