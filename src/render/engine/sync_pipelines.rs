//! Compiles a pipeline on this thread, to stand in until Bevy's own is ready.
//!
//! `PipelineCache::block_on_render_pipeline` waits for a task in `AsyncComputeTaskPool`, and so for every game task
//! queued ahead of it. A second, synchronous cache avoids that wait. Both caches push a wgpu error scope for each
//! shader, so this relies on error scopes being thread-local.

use bevy::{
    ecs::system::SystemParam,
    platform::collections::HashMap,
    prelude::*,
    render::{
        Extract, RenderApp, RenderStartup,
        render_resource::*,
        renderer::{RenderAdapter, RenderDevice},
    },
    shader::{ShaderDefVal, Source},
};

use crate::render::resources::with_imports;

pub(super) fn plugin(app: &mut App) {
    let forget_device = |mut it: ResMut<SyncPipelines>| (it.cache, it.pipelines) = default();
    (app.sub_app_mut(RenderApp).init_resource::<SyncPipelines>())
        .add_systems(RenderStartup, forget_device)
        .add_systems(ExtractSchedule, extract_shaders);
}

#[derive(Resource, Default)]
pub(crate) struct SyncPipelines {
    shaders: HashMap<AssetId<Shader>, Shader>,
    /// Created on first use, so never on platforms where Bevy compiles synchronously.
    cache: Option<PipelineCache>,
    /// Keyed by the id of the pipeline in Bevy's cache.
    pub pipelines: HashMap<CachedRenderPipelineId, RenderPipeline>,
}

fn extract_shaders(
    mut events: Extract<MessageReader<AssetEvent<Shader>>>,
    assets: Extract<Res<Assets<Shader>>>,
    mut sync_pipelines: ResMut<SyncPipelines>,
) {
    for event in events.read() {
        if let AssetEvent::Added { id } | AssetEvent::Modified { id } = *event
            && let Some(shader) = assets.get(id)
        {
            sync_pipelines.set_shader(id, shader.clone());
        }
    }
}

impl SyncPipelines {
    pub fn shader(&self, id: AssetId<Shader>) -> Option<&Shader> {
        self.shaders.get(&id)
    }

    /// Whether a custom shader, or a custom file that it imports, contains `discard`. Bevy has no way for an opaque
    /// material to declare that. `None` until the files have loaded.
    pub fn discards(&self, id: AssetId<Shader>) -> Option<bool> {
        let files = with_imports(self.shader(id)?, || self.shaders.values())?;
        let texts = (files.iter()).filter(|it| !matches!(it.source, Source::SpirV(_)));
        let mut words = (texts.flat_map(|it| it.source.as_str().lines()))
            .filter_map(|line| line.split("//").next())
            .flat_map(|code| code.split(|it: char| !it.is_alphanumeric() && it != '_'));
        Some(words.any(|it| it == "discard"))
    }

    pub fn set_shader(&mut self, id: AssetId<Shader>, shader: Shader) {
        if let Some(cache) = &mut self.cache {
            cache.set_shader(id, shader.clone());
        }
        self.shaders.insert(id, shader);
    }

    pub fn compile(
        &mut self,
        id: CachedRenderPipelineId,
        mut descriptor: RenderPipelineDescriptor,
        (device, adapter): (&RenderDevice, &RenderAdapter),
    ) {
        let cache = self.cache.get_or_insert_with(|| {
            let mut cache = PipelineCache::new(device.clone(), adapter.clone(), true);
            for (&id, shader) in &self.shaders {
                cache.set_shader(id, shader.clone());
            }
            cache
        });
        // Bevy's `PipelineCache::extract_shaders` adds this shader def to every shader.
        let buffers = device.limits().max_storage_buffers_per_shader_stage;
        let def = ShaderDefVal::UInt("AVAILABLE_STORAGE_BUFFER_BINDINGS".into(), buffers);
        if let Some(fragment) = &mut descriptor.fragment {
            fragment.shader_defs.push(def.clone());
        }
        descriptor.vertex.shader_defs.push(def);
        let own = cache.queue_render_pipeline(descriptor);
        cache.process_queue();
        (self.pipelines).extend(cache.get_render_pipeline(own).map(|it| (id, it.clone())));
    }
}

/// Bevy's pipelines, and the stand-ins of those that are not ready.
#[derive(SystemParam)]
pub(crate) struct ReadyPipelines<'w> {
    pub cache: Res<'w, PipelineCache>,
    sync_pipelines: Res<'w, SyncPipelines>,
}

impl<'w> ReadyPipelines<'w> {
    pub fn get(&self, id: CachedRenderPipelineId) -> Option<&'w RenderPipeline> {
        let own = Res::clone(&self.cache).into_inner().get_render_pipeline(id);
        own.or_else(|| {
            Res::clone(&self.sync_pipelines)
                .into_inner()
                .pipelines
                .get(&id)
        })
    }
}
