//! Plans each view's effects, and finds the pipelines, textures and uniforms that they need.

use std::sync::{Arc, atomic::AtomicBool};

use bevy::{
    core_pipeline::FullscreenShader,
    ecs::{entity::EntityHashMap, system::SystemParam},
    platform::collections::HashMap,
    prelude::*,
    render::{
        Render, RenderApp, RenderStartup, RenderSystems,
        render_asset::RenderAssets,
        render_resource::{binding_types::*, *},
        renderer::RenderDevice,
        texture::{GpuImage, TextureCache},
        view::{ExtractedView, prepare_view_uniforms},
    },
};

use super::{
    custom::CustomShaders,
    plan::{Marks, Pass, Plan, Texture},
    stack::Stacks,
    support::Support,
};
use crate::{
    camera_needs::{Masks, PrepareMasks},
    gpu::{DEPTH_SAMPLER_BINDING, flat_texture},
};

/// The samplers of `depth.wgsl` and `picture.wgsl`.
pub(super) const SAMPLERS: [(u32, FilterMode, AddressMode); 3] = [
    (
        DEPTH_SAMPLER_BINDING,
        FilterMode::Nearest,
        AddressMode::ClampToEdge,
    ),
    (14, FilterMode::Linear, AddressMode::ClampToEdge),
    (15, FilterMode::Linear, AddressMode::Repeat),
];

pub(super) fn plugin(app: &mut App) {
    app.sub_app_mut(RenderApp)
        .add_systems(RenderStartup, init)
        .add_systems(
            Render,
            prepare
                .in_set(RenderSystems::PrepareResources)
                .after(PrepareMasks)
                .before(prepare_view_uniforms),
        );
}

/// The passes of each view, ready to draw.
#[derive(Resource)]
pub(super) struct Prepared {
    pub views: EntityHashMap<Vec<PreparedPass>>,
    pub samplers: [Sampler; SAMPLERS.len()],
}

/// A [`Pass`] with its GPU objects.
pub(super) struct PreparedPass {
    pub name: String,
    pub pipeline: CachedRenderPipelineId,
    pub layout: BindGroupLayout,
    pub uniform: Buffer,
    pub inputs: Vec<Slot>,
    pub output: Slot,
    pub marks: Option<Marks>,
    /// For a constant pass, whether it has been drawn.
    pub is_drawn: Option<Arc<AtomicBool>>,
}

/// The camera's own textures are known only when it draws.
#[derive(Clone)]
pub(super) enum Slot {
    Own(TextureView),
    Camera,
    Depth,
}

/// No setting is part of this, so dragging a slider compiles nothing.
#[derive(Clone, PartialEq, Eq, Hash)]
struct PipelineKey {
    shader: &'static str,
    entry_point: &'static str,
    /// Each input's type, and whether it is multisampled.
    inputs: Vec<(TextureSampleType, bool)>,
    output: TextureFormat,
    has_marks: bool,
}

#[derive(Resource, Default)]
struct Pipelines(HashMap<PipelineKey, (CachedRenderPipelineId, BindGroupLayout)>);

/// The results of constant passes, by the pass's name.
#[derive(Resource, Default)]
struct Constants(HashMap<String, (TextureView, Arc<AtomicBool>)>);

fn init(mut commands: Commands, device: Res<RenderDevice>) {
    let sampler = |(_, filter, address_mode)| {
        device.create_sampler(&SamplerDescriptor {
            label: Some("post_effect"),
            address_mode_u: address_mode,
            address_mode_v: address_mode,
            mag_filter: filter,
            min_filter: filter,
            ..default()
        })
    };
    commands.insert_resource(Pipelines::default());
    commands.insert_resource(Constants::default());
    commands.insert_resource(Prepared {
        views: default(),
        samplers: SAMPLERS.map(sampler),
    });
}

fn prepare(
    stacks: Res<Stacks>,
    masks: Res<Masks>,
    images: Res<RenderAssets<GpuImage>>,
    mut views: Query<(&mut ExtractedView, &Msaa)>,
    mut prepared: ResMut<Prepared>,
    mut support: Support,
    mut gpu: Gpu,
) {
    // What no pass of the last frame held is not needed any more.
    (gpu.constants.0).retain(|_, (_, is_drawn)| Arc::strong_count(is_drawn) > 1);
    prepared.views.clear();
    for (&entity, stack) in stacks.iter() {
        let Ok((mut view, &msaa)) = views.get_mut(entity) else {
            continue;
        };
        let mut plan = Plan::new(stack, &view, &images);
        stack.plan(&mut plan, masks.get(&entity), &mut support);
        prepared.views.insert(entity, gpu.prepare(&plan, msaa));
        let shift = GlobalTransform::from_translation(plan.camera_shift);
        view.world_from_view = shift * view.world_from_view;
    }
}

#[derive(SystemParam)]
struct Gpu<'w> {
    device: Res<'w, RenderDevice>,
    textures: ResMut<'w, TextureCache>,
    constants: ResMut<'w, Constants>,
    pipelines: ResMut<'w, Pipelines>,
    pipeline_cache: ResMut<'w, PipelineCache>,
    fullscreen: Res<'w, FullscreenShader>,
    assets: Res<'w, AssetServer>,
    custom: Res<'w, CustomShaders>,
}

impl Gpu<'_> {
    fn prepare(&mut self, plan: &Plan, msaa: Msaa) -> Vec<PreparedPass> {
        for spare in &plan.spares {
            self.pipeline(PipelineKey::new(spare, plan.view, msaa));
        }
        let mut prepared: Vec<PreparedPass> = Vec::new();
        for pass in &plan.passes {
            let name = format!("{}_{}", pass.shader.replace('/', "_"), pass.entry_point);
            let (pipeline, layout) = self.pipeline(PipelineKey::new(pass, plan.view, msaa));
            let inputs = pass.inputs.iter().map(|input| match *input {
                Texture::Camera => Slot::Camera,
                Texture::Depth => Slot::Depth,
                Texture::Given(index) => Slot::Own(plan.given[index].clone()),
                Texture::Pass { index, .. } => prepared[index].output.clone(),
            });
            let (output, is_drawn) = self.output(pass, &name);
            prepared.push(PreparedPass {
                name,
                pipeline,
                layout,
                uniform: self.device.create_buffer_with_data(&BufferInitDescriptor {
                    label: Some(pass.shader),
                    contents: &pass.uniform,
                    usage: BufferUsages::UNIFORM,
                }),
                inputs: inputs.collect(),
                output,
                marks: pass.marks,
                is_drawn,
            });
        }
        prepared
    }

    fn output(&mut self, pass: &Pass, name: &str) -> (Slot, Option<Arc<AtomicBool>>) {
        let Texture::Pass { size, format, .. } = pass.output else {
            return (Slot::Camera, None);
        };
        let descriptor = flat_texture("post_effect", size, format);
        if !pass.is_constant {
            let texture = self.textures.get(&self.device, descriptor);
            return (Slot::Own(texture.default_view), None);
        }
        let (view, is_drawn) = self.constants.0.entry(name.into()).or_insert_with(|| {
            let texture = self.device.create_texture(&descriptor);
            (texture.create_view(&default()), default())
        });
        (Slot::Own(view.clone()), Some(is_drawn.clone()))
    }

    fn pipeline(&mut self, key: PipelineKey) -> (CachedRenderPipelineId, BindGroupLayout) {
        if let Some(known) = self.pipelines.0.get(&key) {
            return known.clone();
        }
        let id = self
            .pipeline_cache
            .queue_render_pipeline(self.describe(&key));
        // One long frame is better than a flash of the unfiltered picture.
        self.pipeline_cache.block_on_render_pipeline(id);
        let pipeline = (id, self.pipeline_cache.get_bind_group_layout(&key.layout()));
        self.pipelines.0.insert(key, pipeline.clone());
        pipeline
    }

    fn describe(&self, key: &PipelineKey) -> RenderPipelineDescriptor {
        let shader = (self.custom.shader(key.shader)).unwrap_or_else(|| {
            (self.assets).load(format!("embedded://bevy_stylize/post/{}.wgsl", key.shader))
        });
        let is_multisampled = key.inputs.iter().any(|&(_, multisampled)| multisampled);
        let (vertex, topology) = if key.has_marks {
            let vertex = VertexState {
                shader: shader.clone(),
                entry_point: Some("place".into()),
                ..default()
            };
            (vertex, PrimitiveTopology::TriangleStrip)
        } else {
            (self.fullscreen.to_vertex_state(), default())
        };
        RenderPipelineDescriptor {
            label: Some(key.shader.into()),
            layout: vec![key.layout()],
            vertex,
            primitive: PrimitiveState {
                topology,
                ..default()
            },
            fragment: Some(FragmentState {
                shader,
                shader_defs: Vec::from_iter(is_multisampled.then(|| "MULTISAMPLED".into())),
                entry_point: Some(key.entry_point.into()),
                targets: vec![Some(ColorTargetState {
                    blend: key
                        .has_marks
                        .then_some(BlendState::PREMULTIPLIED_ALPHA_BLENDING),
                    ..key.output.into()
                })],
            }),
            ..default()
        }
    }
}

impl PipelineKey {
    fn new(pass: &Pass, view: &ExtractedView, msaa: Msaa) -> Self {
        let float = |filterable| TextureSampleType::Float { filterable };
        let inputs = pass.inputs.iter().map(|input| match input {
            Texture::Depth => (float(false), msaa != Msaa::Off),
            Texture::Camera => (float(false), false),
            Texture::Given(_) => (float(true), false),
            Texture::Pass { format, .. } => {
                (format.sample_type(None, None).unwrap_or_default(), false)
            }
        });
        Self {
            shader: pass.shader,
            entry_point: pass.entry_point,
            inputs: inputs.collect(),
            output: match pass.output {
                Texture::Pass { format, .. } => format,
                _ => view.target_format,
            },
            has_marks: pass.marks.is_some(),
        }
    }

    fn layout(&self) -> BindGroupLayoutDescriptor {
        let inputs = self.inputs.iter().map(|&(sample_type, multisampled)| {
            if multisampled {
                texture_2d_multisampled(sample_type)
            } else {
                texture_2d(sample_type)
            }
        });
        let samplers = SAMPLERS.map(|(binding, filter, _)| match filter {
            FilterMode::Nearest => (sampler(SamplerBindingType::NonFiltering), binding),
            FilterMode::Linear => (sampler(SamplerBindingType::Filtering), binding),
        });
        let entries: Vec<_> = ([uniform_buffer_sized(false, None)].into_iter())
            .chain(inputs)
            .zip(0..)
            .chain(samplers)
            .map(|(entry, binding)| entry.build(binding, ShaderStages::VERTEX_FRAGMENT))
            .collect();
        BindGroupLayoutDescriptor::new("post_effect", &entries)
    }
}
