//! Decides when a frame blocks on pipeline compilation, and on which pipelines.
//!
//! Bevy compiles pipelines in the background and skips their meshes meanwhile. When a style changes on screen, one long
//! frame is better than a few without a mesh, a line or a filter. That frame compiles the missing pipelines on its own
//! thread, so it never waits for a task pool that the game keeps busy.

use core::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::Arc;

use bevy::{
    ecs::system::SystemParam,
    pbr::{
        SpecializedMaterialPipelineCache, SpecializedPrepassMaterialPipelineCache,
        SpecializedShadowMaterialPipelineCache,
    },
    platform::collections::HashSet,
    prelude::*,
    render::{
        Extract, Render, RenderApp, RenderSystems,
        camera::{DirtySpecializations, ExtractedCamera},
        render_resource::*,
        renderer::{RenderAdapter, RenderDevice},
        sync_world::{MainEntity, MainEntityHashSet},
        view::RetainedViewEntity,
    },
};

use super::{
    background::NprProgress,
    camera_needs::CameraNeeds,
    engine::{draw::StyledPasses, sync_pipelines::SyncPipelines},
};

/// Whether a frame may wait for the plugin's shaders to compile. To compile them ahead of time, use
/// [`WarmLooks`](crate::WarmLooks).
///
/// A browser has no thread to compile on, so there a frame waits either way.
#[derive(Resource, Reflect, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[reflect(Resource, Default, Clone, Debug, PartialEq)]
pub enum ShaderWait {
    /// The first frame of a new style is long, and shows all of it.
    #[default]
    OnSwitch,
    /// No frame is long. Meshes, lines and effects are missing until their shaders are ready.
    Never,
}

/// Counts consecutive frames in which no pipeline was compiling. Both worlds share the counter.
#[derive(Resource, Clone, Default)]
pub(crate) struct QuietFrames(Arc<AtomicU32>);

impl QuietFrames {
    /// A mesh takes three frames to request its last pipeline, and the render world may be one frame behind.
    pub fn is_settled(&self) -> bool {
        self.0.load(Relaxed) >= 4
    }

    pub fn reset(&self) {
        self.0.store(0, Relaxed);
    }
}

/// The visible meshes whose style changed in this frame.
#[derive(Resource, Default)]
pub(crate) struct SwitchedMeshes(pub MainEntityHashSet);

#[derive(Resource, Default)]
struct Frame {
    may_wait: bool,
    /// The previous frame's pipeline count, and its cameras.
    known: usize,
    cameras: MainEntityHashSet,
}

pub(super) fn plugin(app: &mut App) {
    let quiet = QuietFrames::default();
    let wait = (wait_for_meshes.after(RenderSystems::Prepare)).before(RenderSystems::Render);
    app.insert_resource(quiet.clone())
        .sub_app_mut(RenderApp)
        .insert_resource(quiet)
        .init_resource::<Frame>()
        .init_resource::<SwitchedMeshes>()
        .add_systems(ExtractSchedule, extract)
        .add_systems(Render, (wait, end_frame.in_set(RenderSystems::Cleanup)));
}

fn extract(
    wait: Extract<Option<Res<ShaderWait>>>,
    progress: Extract<Res<NprProgress>>,
    mut frame: ResMut<Frame>,
) {
    // Never block during a warm-up, so that a loading screen keeps animating.
    frame.may_wait = wait.as_deref() != Some(&ShaderWait::Never) && !progress.is_warming_up();
}

#[derive(SystemParam)]
pub(crate) struct Compiler<'w> {
    pub cache: ResMut<'w, PipelineCache>,
    pub sync_pipelines: ResMut<'w, SyncPipelines>,
    gpu: (Res<'w, RenderDevice>, Res<'w, RenderAdapter>),
    frame: Res<'w, Frame>,
}

impl Compiler<'_> {
    pub fn descriptor(&mut self, id: CachedRenderPipelineId) -> RenderPipelineDescriptor {
        // The cache has no descriptor for a pipeline that is still in its queue.
        self.cache.process_queue();
        self.cache.get_render_pipeline_descriptor(id).clone()
    }

    /// Queues a pipeline. If this frame may wait, the pipeline is usable at once.
    pub fn compile(&mut self, descriptor: RenderPipelineDescriptor) -> CachedRenderPipelineId {
        let id = self.cache.queue_render_pipeline(descriptor);
        self.wait_for(id);
        id
    }

    fn wait_for(&mut self, id: CachedRenderPipelineId) {
        self.cache.process_queue();
        let is_late = !self.sync_pipelines.pipelines.contains_key(&id)
            && matches!(
                self.cache.get_render_pipeline_state(id),
                CachedPipelineState::Creating(_)
            );
        if self.frame.may_wait && (is_late || id.id() >= self.frame.known) {
            let descriptor = self.cache.get_render_pipeline_descriptor(id);
            let label = descriptor.label.as_deref().unwrap_or("a pipeline");
            debug!("waiting for {label}");
            if is_late {
                (self.sync_pipelines).compile(id, descriptor.clone(), (&self.gpu.0, &self.gpu.1));
            }
        }
    }
}

/// Compiles the pipelines of restyled meshes. A look that changes tonemapping needs those of every mesh in its view.
fn wait_for_meshes(
    switched: Res<SwitchedMeshes>,
    needs: Res<CameraNeeds>,
    dirty: Res<DirtySpecializations>,
    main: Res<SpecializedMaterialPipelineCache>,
    prepass: Res<SpecializedPrepassMaterialPipelineCache>,
    shadows: Res<SpecializedShadowMaterialPipelineCache>,
    styled: Res<StyledPasses>,
    mut compiler: Compiler,
) {
    let was_drawn = compiler.frame.cameras.iter().copied();
    let cameras = Vec::from_iter(was_drawn.filter(|it| needs.get(it.id()).has_switched));
    if !compiler.frame.may_wait || switched.0.is_empty() && cameras.is_empty() {
        return;
    }
    let mut awaited = HashSet::new();
    let mut note = |view: &RetainedViewEntity, mesh: &MainEntity, id| {
        if switched.0.contains(mesh)
            || cameras.contains(&view.main_entity) && dirty.views.contains(view)
        {
            awaited.insert(id);
        }
    };
    for (view, meshes) in main.iter() {
        meshes.iter().for_each(|(mesh, &id)| note(view, mesh, id));
    }
    for (view, meshes) in prepass.iter() {
        meshes.iter().for_each(|(mesh, it)| note(view, mesh, it.1));
    }
    for (view, meshes) in shadows.iter() {
        meshes.iter().for_each(|(mesh, it)| note(view, mesh, it.0));
    }

    for id in awaited {
        let versions = styled.0.get(&id).into_iter().flatten();
        for id in versions.flat_map(|it| it.iter()).chain([id]) {
            compiler.wait_for(id);
        }
    }
}

fn end_frame(
    cache: Res<PipelineCache>,
    cameras: Query<&MainEntity, With<ExtractedCamera>>,
    quiet: Res<QuietFrames>,
    mut switched: ResMut<SwitchedMeshes>,
    mut frame: ResMut<Frame>,
    mut sync_pipelines: ResMut<SyncPipelines>,
) {
    (sync_pipelines.pipelines).retain(|&id, _| cache.get_render_pipeline(id).is_none());
    // On WebGL2, Bevy queues a compute pipeline that it never loads.
    let is_compiling = cache.waiting_pipelines().any(|id| {
        use PipelineDescriptor::RenderPipelineDescriptor as Drawing;
        (cache.pipelines().nth(id)).is_some_and(|it| matches!(it.descriptor, Drawing(_)))
    });
    let count = cache.pipelines().count();
    if is_compiling || count != frame.known {
        quiet.reset();
    } else {
        quiet.0.fetch_add(1, Relaxed);
    }
    frame.known = count;
    frame.cameras = cameras.iter().copied().collect();
    switched.0.clear();
}
