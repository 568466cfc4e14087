//! Finds the pipelines, textures and uniforms that the plans need.

use bevy::{
    core_pipeline::FullscreenShader,
    ecs::{entity::EntityHashMap, system::SystemParam},
    platform::collections::HashMap,
    prelude::*,
    render::{
        Render, RenderApp, RenderStartup, RenderSystems,
        render_resource::{binding_types::*, *},
        renderer::RenderDevice,
        texture::TextureCache,
        view::ExtractedView,
    },
};

use super::plan::{Pass, Plan, Plans, Texture};
use crate::gpu::flat_texture;

pub(super) fn plugin(app: &mut App) {
    app.sub_app_mut(RenderApp)
        .add_systems(RenderStartup, init)
        .add_systems(Render, prepare.in_set(RenderSystems::PrepareResources));
}

/// The passes of each view, ready to draw.
#[derive(Resource)]
pub(super) struct Prepared {
    pub views: EntityHashMap<Vec<PreparedPass>>,
    pub sampler: Sampler,
}

/// A [`Pass`] with its GPU objects. A texture that is `None` is the camera's own, which
/// depends on how many of Bevy's passes come before.
pub(super) struct PreparedPass {
    pub name: String,
    pub pipeline: CachedRenderPipelineId,
    pub layout: BindGroupLayout,
    pub uniform: Buffer,
    pub inputs: Vec<Option<TextureView>>,
    pub output: Option<TextureView>,
}

/// No setting is part of this, so dragging a slider compiles nothing.
#[derive(Clone, PartialEq, Eq, Hash)]
struct PipelineKey {
    shader: &'static str,
    entry_point: &'static str,
    inputs: Vec<TextureSampleType>,
    output: TextureFormat,
}

#[derive(Resource, Default)]
struct Pipelines(HashMap<PipelineKey, (CachedRenderPipelineId, BindGroupLayout)>);

fn init(mut commands: Commands, device: Res<RenderDevice>) {
    commands.insert_resource(Pipelines::default());
    commands.insert_resource(Prepared {
        views: default(),
        sampler: device.create_sampler(&SamplerDescriptor {
            label: Some("post_effect"),
            mag_filter: FilterMode::Linear,
            min_filter: FilterMode::Linear,
            ..default()
        }),
    });
}

fn prepare(
    mut plans: ResMut<Plans>,
    views: Query<&ExtractedView>,
    mut prepared: ResMut<Prepared>,
    mut gpu: Gpu,
) {
    prepared.views.clear();
    for (&entity, plan) in plans.iter_mut() {
        plan.finish();
        if let Ok(view) = views.get(entity)
            && gpu.fits(plan)
        {
            let passes = gpu.prepare(plan, view.target_format);
            prepared.views.insert(entity, passes);
        }
    }
}

#[derive(SystemParam)]
struct Gpu<'w> {
    device: Res<'w, RenderDevice>,
    textures: ResMut<'w, TextureCache>,
    pipelines: ResMut<'w, Pipelines>,
    pipeline_cache: ResMut<'w, PipelineCache>,
    fullscreen: Res<'w, FullscreenShader>,
    assets: Res<'w, AssetServer>,
}

impl Gpu<'_> {
    /// Some passes pad the picture, which can take it past what the device allows.
    fn fits(&self, plan: &Plan) -> bool {
        let limit = self.device.limits().max_texture_dimension_2d;
        plan.passes.iter().all(|pass| match pass.output {
            Texture::Pass { size, .. } if size.max_element() > limit => {
                let name = pass.shader;
                warn_once!("post effects are off: {name} needs a texture of {size}, and this device allows {limit}");
                false
            }
            _ => true,
        })
    }

    fn prepare(&mut self, plan: &Plan, camera_format: TextureFormat) -> Vec<PreparedPass> {
        let mut prepared: Vec<PreparedPass> = Vec::new();
        for pass in &plan.passes {
            let (pipeline, layout) = self.pipeline(pass, camera_format);
            let inputs = pass.inputs.iter().map(|input| match *input {
                Texture::Camera => None,
                Texture::Pass { index, .. } => prepared[index].output.clone(),
            });
            prepared.push(PreparedPass {
                name: format!("{}_{}", pass.shader, pass.entry_point),
                pipeline,
                layout,
                uniform: self.device.create_buffer_with_data(&BufferInitDescriptor {
                    label: Some(pass.shader),
                    contents: &pass.uniform,
                    usage: BufferUsages::UNIFORM,
                }),
                inputs: inputs.collect(),
                output: match pass.output {
                    Texture::Camera => None,
                    Texture::Pass { size, format, .. } => Some(self.texture(size, format)),
                },
            });
        }
        prepared
    }

    fn texture(&mut self, size: UVec2, format: TextureFormat) -> TextureView {
        let descriptor = flat_texture("post_effect", size, format);
        self.textures.get(&self.device, descriptor).default_view
    }

    fn pipeline(
        &mut self,
        pass: &Pass,
        camera_format: TextureFormat,
    ) -> (CachedRenderPipelineId, BindGroupLayout) {
        let format = |texture: &Texture| match *texture {
            Texture::Camera => camera_format,
            Texture::Pass { format, .. } => format,
        };
        let inputs = pass.inputs.iter().map(format);
        let key = PipelineKey {
            shader: pass.shader,
            entry_point: pass.entry_point,
            inputs: inputs
                .filter_map(|format| format.sample_type(None, None))
                .collect(),
            output: format(&pass.output),
        };
        if let Some(known) = self.pipelines.0.get(&key) {
            return known.clone();
        }

        let layout = layout(&key.inputs);
        let shader = format!("embedded://bevy_stylize/post/{}.wgsl", key.shader);
        let id = self
            .pipeline_cache
            .queue_render_pipeline(RenderPipelineDescriptor {
                label: Some(key.shader.into()),
                layout: vec![layout.clone()],
                vertex: self.fullscreen.to_vertex_state(),
                fragment: Some(FragmentState {
                    shader: self.assets.load(shader),
                    entry_point: Some(key.entry_point.into()),
                    targets: vec![Some(key.output.into())],
                    ..default()
                }),
                ..default()
            });
        // One long frame is better than a flash of the unfiltered picture.
        self.pipeline_cache.block_on_render_pipeline(id);
        let pipeline = (id, self.pipeline_cache.get_bind_group_layout(&layout));
        self.pipelines.0.insert(key, pipeline.clone());
        pipeline
    }
}

fn layout(inputs: &[TextureSampleType]) -> BindGroupLayoutDescriptor {
    let shared = [
        uniform_buffer_sized(false, None),
        sampler(SamplerBindingType::Filtering),
    ];
    let entries: Vec<_> = (shared.into_iter())
        .chain(inputs.iter().copied().map(texture_2d))
        .zip(0..)
        .map(|(entry, binding)| entry.build(binding, ShaderStages::FRAGMENT))
        .collect();
    BindGroupLayoutDescriptor::new("post_effect", &entries)
}
