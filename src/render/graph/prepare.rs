//! Prepares this frame's passes: specializes pipelines, uploads uniforms and allocates textures.

use std::sync::{Arc, atomic::AtomicBool};

use bevy::{
    core_pipeline::FullscreenShader,
    platform::collections::HashMap,
    prelude::*,
    render::{
        render_resource::*,
        renderer::{RenderDevice, RenderQueue},
        texture::TextureCache,
    },
};
use smart_default::SmartDefault;

use super::{
    Graph, Graphs, Pass,
    draw::Binding,
    pipelines::Key,
    texture::{Allocation, Texture},
};
use crate::render::{compiling::Compiler, resources::texture_2d_descriptor};

/// The largest uniform offset alignment that a device can require.
const UNIFORM_ALIGNMENT: usize = 256;

#[derive(Resource, SmartDefault)]
pub(super) struct Prepared {
    /// One buffer for the uniforms of all draws.
    #[default(RawBufferVec::new(BufferUsages::UNIFORM))]
    pub uniforms: RawBufferVec<u8>,
    pipelines: HashMap<Key, (Option<CachedRenderPipelineId>, Vec<BindGroupLayout>)>,
    kept: Kept,
}

/// The textures that persist across frames, by name and size, with whether each has been drawn.
type Kept = HashMap<(Vec<u8>, UVec2), (TextureView, Arc<AtomicBool>)>;

pub(super) fn prepare(
    mut graphs: ResMut<Graphs>,
    prepared: ResMut<Prepared>,
    mut compiler: Compiler,
    mut cache: ResMut<TextureCache>,
    (assets, fullscreen): (Res<AssetServer>, Res<FullscreenShader>),
    (device, queue): (Res<RenderDevice>, Res<RenderQueue>),
) {
    let prepared = prepared.into_inner();
    let (uniforms, kept) = (&mut prepared.uniforms, &mut prepared.kept);
    uniforms.clear();
    let mut pipeline = |key: Key| {
        let known = prepared.pipelines.entry(key).or_insert_with_key(|key| {
            let descriptor = || key.descriptor(&assets, fullscreen.to_vertex_state());
            let id = (!key.is_phase).then(|| compiler.compile(descriptor()));
            let layout = |it| compiler.cache.get_bind_group_layout(it);
            (id, key.layouts().iter().map(layout).collect())
        });
        known.clone()
    };
    // Cameras render in turn, so they share one pool. Bevy's `TextureCache` keeps the textures for the next frame.
    let mut pool = Vec::new();
    for graph in graphs.values_mut() {
        let mut passes = core::mem::take(&mut graph.passes);
        passes.sort_by_key(|pass| pass.stage);
        for pass in &mut passes {
            for draw in &mut pass.draws {
                (draw.pipeline, draw.layouts) = pipeline(graph.key(draw, &pass.targets));
                (draw.groups.iter_mut().flatten()).for_each(|it| upload(&mut it.1, uniforms));
            }
        }
        graph.passes = passes;
        (graph.precompiled.drain(..)).for_each(|key| _ = pipeline(key));
        allocate(graph, &mut pool, kept, &mut cache, &device);
    }
    kept.retain(|_, (_, is_drawn)| Arc::strong_count(is_drawn) > 1);
    uniforms.write_buffer(&device, &queue);
}

fn upload(binding: &mut Binding, uniforms: &mut RawBufferVec<u8>) {
    if let Binding::Uniform(bytes) = binding {
        let all = uniforms.values_mut();
        let start = all.len();
        all.extend(&*bytes);
        all.resize(all.len().next_multiple_of(UNIFORM_ALIGNMENT), 0);
        *binding = Binding::Uploaded(start as u64..all.len() as u64);
    }
}

/// Takes each texture from the pool at its first use, and frees it for reuse after its last.
fn allocate(
    graph: &mut Graph,
    pool: &mut Vec<TextureView>,
    kept: &mut Kept,
    cache: &mut TextureCache,
    device: &RenderDevice,
) {
    let own = |pass: &Pass| Vec::from_iter(pass.textures().filter_map(Texture::own_index));
    let uses = Vec::from_iter(graph.passes.iter().map(own));
    let (mut free, mut taken) = (pool.clone(), Vec::new());
    for (now, used) in uses.iter().enumerate() {
        for &index in used {
            let it = &mut graph.textures[index];
            if !it.views.is_empty() {
                continue;
            }
            for descriptor in descriptors(it, graph.view.can_read_samples) {
                if let Some(name) = it.name.clone() {
                    let create = || device.create_texture(&descriptor).create_view(&default());
                    let entry = kept.entry((name, it.size));
                    let (view, is_drawn) = entry.or_insert_with(|| (create(), default()));
                    it.views.push(view.clone());
                    it.is_drawn = Some(is_drawn.clone());
                } else if let Some(place) = free.iter().position(|it| is_like(it, &descriptor)) {
                    it.views.push(free.remove(place));
                } else {
                    let new = cache.get(device, descriptor).default_view;
                    pool.push(new.clone());
                    it.views.push(new);
                }
            }
            taken.extend(it.name.is_none().then_some(index));
        }
        let is_done = |index: &mut usize| !uses[now + 1..].iter().any(|it| it.contains(index));
        for index in taken.extract_if(.., is_done) {
            free.extend_from_slice(&graph.textures[index].views);
        }
    }
}

fn descriptors(it: &Allocation, can_read_samples: bool) -> Vec<TextureDescriptor<'static>> {
    let flat = texture_2d_descriptor("stylize", it.size, it.format);
    let mut drawn = flat.clone();
    drawn.sample_count = it.samples;
    // WebGL2 can render to a multisampled texture only if it lacks `TEXTURE_BINDING`.
    let is_read = it.samples == 1 || !it.resolves && can_read_samples;
    drawn.usage.set(TextureUsages::TEXTURE_BINDING, is_read);
    Vec::from_iter([drawn].into_iter().chain(it.resolves.then_some(flat)))
}

fn is_like(view: &TextureView, wanted: &TextureDescriptor) -> bool {
    let it = view.texture();
    (it.size(), it.format()) == (wanted.size, wanted.format)
        && (it.sample_count(), it.usage()) == (wanted.sample_count, wanted.usage)
}
