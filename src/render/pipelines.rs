//! The plugin's own pipelines, each compiled when it is first asked for.

use bevy::{
    core_pipeline::FullscreenShader,
    ecs::system::SystemParam,
    platform::collections::HashMap,
    prelude::*,
    render::{RenderApp, RenderStartup, render_resource::*},
};

use super::compiling::Compiler;

/// All that tells one pipeline from another. No number of a look is part of it, so dragging a
/// slider compiles nothing.
pub(crate) trait PipelineKey: Clone + Eq + core::hash::Hash + Send + Sync + 'static {
    fn descriptor(&self, assets: &AssetServer, fullscreen: VertexState)
    -> RenderPipelineDescriptor;
}

#[derive(Resource)]
struct PipelineIds<K: PipelineKey>(HashMap<K, CachedRenderPipelineId>);

pub(crate) fn plugin<K: PipelineKey>(app: &mut App) {
    let init = |mut commands: Commands| commands.insert_resource(PipelineIds::<K>(default()));
    app.sub_app_mut(RenderApp).add_systems(RenderStartup, init);
}

#[derive(SystemParam)]
pub(crate) struct Pipelines<'w, K: PipelineKey> {
    ids: ResMut<'w, PipelineIds<K>>,
    pub compiler: Compiler<'w>,
    fullscreen: Res<'w, FullscreenShader>,
    assets: Res<'w, AssetServer>,
}

impl<K: PipelineKey> Pipelines<'_, K> {
    pub fn get(&mut self, key: &K) -> CachedRenderPipelineId {
        if let Some(&id) = self.ids.0.get(key) {
            return id;
        }
        let descriptor = key.descriptor(&self.assets, self.fullscreen.to_vertex_state());
        let id = self.compiler.compile(descriptor);
        self.ids.0.insert(key.clone(), id);
        id
    }
}

/// How a pass binds a texture that it reads.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Input {
    sample_type: TextureSampleType,
    pub is_multisampled: bool,
}

impl Input {
    pub fn new(format: TextureFormat, samples: u32) -> Self {
        let is_multisampled = samples > 1;
        // GLSL cannot load from a depth texture, so depth is bound as a plain float.
        let sample_type = match format.sample_type(None, None) {
            Some(TextureSampleType::Uint) => TextureSampleType::Uint,
            Some(sample_type) if !is_multisampled && !format.has_depth_aspect() => sample_type,
            _ => TextureSampleType::Float { filterable: false },
        };
        Self {
            sample_type,
            is_multisampled,
        }
    }

    pub fn entry(self, binding: u32) -> BindGroupLayoutEntry {
        let texture = match self.is_multisampled {
            true => binding_types::texture_2d_multisampled(self.sample_type),
            false => binding_types::texture_2d(self.sample_type),
        };
        texture.build(binding, ShaderStages::VERTEX_FRAGMENT)
    }
}
