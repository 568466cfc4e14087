//! Draws meshes into a depth buffer with their own materials' pipelines.
//!
//! Only the material knows the shape of a cut-out, or of a mesh that its vertex shader moves; and
//! only the GPU has a mesh that is kept in the render world. Their lines are found in that depth.

use core::{
    ops::Range,
    sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed},
};

use bevy::{
    ecs::{
        entity::EntityHashMap,
        system::{
            SystemParamItem,
            lifetimeless::{Read, SRes},
        },
    },
    material::labels::DrawFunctionId,
    pbr::*,
    platform::collections::{HashMap, HashSet},
    prelude::*,
    render::{
        Render, RenderApp, RenderStartup, RenderSystems,
        batching::gpu_preprocessing::{GpuPreprocessingMode, GpuPreprocessingSupport},
        erased_render_asset::ErasedRenderAssets,
        mesh::allocator::{MeshAllocator, MeshSlabs},
        render_phase::*,
        render_resource::*,
        sync_world::{MainEntity, MainEntityHashMap},
        view::{ExtractedView, NoIndirectDrawing, RetainedViewEntity},
    },
};

use crate::render::{
    camera_needs::has_passes,
    compiling::Compiler,
    engine::{
        draw::{OUTLINE_DISCARDS, Passes, SetMaterial, Versions},
        stand_ins::ReadyPipelines,
    },
};

/// The systems that call [`Traces::add`].
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct AddTraces;

pub(super) fn plugin(app: &mut App) {
    let reset = |mut commands: Commands| commands.insert_resource(Traces::default());
    let clear = |mut traces: ResMut<Traces>| traces.cameras.clear();
    app.add_plugins(BinnedRenderPhasePlugin::<Traced, MeshPipeline>::new(
        default(),
    ))
    .sub_app_mut(RenderApp)
    .init_resource::<DrawFunctions<Traced>>()
    .add_render_command::<Traced, DrawTraced>()
    .add_systems(RenderStartup, reset)
    .configure_sets(
        Render,
        AddTraces
            .in_set(RenderSystems::QueueMeshes)
            .run_if(has_passes),
    )
    .add_systems(
        Render,
        (clear.before(AddTraces), queue.after(AddTraces))
            .in_set(RenderSystems::QueueMeshes)
            .run_if(has_passes),
    );
}

/// Some of a camera's meshes. Each set that was begun is one bit.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Trace(u64);

impl Trace {
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    fn intersects(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

#[derive(Resource, Default)]
pub(super) struct Traces {
    cameras: EntityHashMap<CameraTraces>,
    /// What is in each view's phase.
    queued: HashMap<RetainedViewEntity, MainEntityHashMap<Queued>>,
    /// By the main pass's pipeline and the number of samples.
    pipelines: HashMap<(CachedRenderPipelineId, u32), CachedRenderPipelineId>,
    /// The trace and the samples of the pass that is being drawn. A phase can only be drawn whole.
    drawing: (AtomicU64, AtomicU32),
}

#[derive(Default)]
struct CameraTraces {
    count: u32,
    meshes: MainEntityHashMap<Trace>,
    pipelines: HashSet<(Trace, CachedRenderPipelineId)>,
}

#[derive(PartialEq)]
struct Queued(BatchSetKey, AssetId<Mesh>, u32);

impl Traces {
    pub fn begin(&mut self, camera: Entity) -> Option<Trace> {
        let count = &mut self.cameras.entry(camera).or_default().count;
        let bit = 1u64.checked_shl(*count);
        if bit.is_none() {
            warn_once!(
                "some lines are not drawn: a camera sees more than 64 styles of them on cut-outs and on meshes that a shader moves. Let those share styles"
            );
        }
        *count += 1;
        bit.map(Trace)
    }

    pub fn add(&mut self, camera: Entity, trace: Trace, meshes: &[Entity]) {
        let known = &mut self.cameras.entry(camera).or_default().meshes;
        for &mesh in meshes {
            known.entry(mesh.into()).or_default().0 |= trace.0;
        }
    }

    /// Compiles what drawing `trace` takes.
    pub fn prepare(&mut self, camera: Entity, trace: Trace, samples: u32, compiler: &mut Compiler) {
        let used = self
            .cameras
            .get(&camera)
            .into_iter()
            .flat_map(|it| &it.pipelines);
        for &(_, main) in used.filter(|(of, _)| of.intersects(trace)) {
            self.pipelines.entry((main, samples)).or_insert_with(|| {
                // A descriptor cannot be read while it is queued.
                compiler.cache.process_queue();
                let main = compiler.cache.get_render_pipeline_descriptor(main);
                compiler.compile(depth_only(main, samples))
            });
        }
    }

    pub fn draw<'w>(
        &self,
        (trace, samples): (Trace, u32),
        (entity, view): (Entity, &ExtractedView),
        pass: &mut TrackedRenderPass<'w>,
        world: &'w World,
    ) {
        self.drawing.0.store(trace.0, Relaxed);
        self.drawing.1.store(samples, Relaxed);
        let phases = world.resource::<ViewBinnedRenderPhases<Traced>>();
        if let Some(phase) = phases.get(&view.retained_view_entity)
            && let Err(error) = phase.render(pass, world, entity)
        {
            error_once!("some lines are not drawn: {error}");
        }
    }
}

fn depth_only(main: &RenderPipelineDescriptor, samples: u32) -> RenderPipelineDescriptor {
    let mut descriptor = main.clone();
    let (discards, dithers) = ("MAY_DISCARD".into(), "VISIBILITY_RANGE_DITHER".into());
    let has_coverage = descriptor.multisample.alpha_to_coverage_enabled;
    // With no target, all that is left of a fragment shader is its `discard`.
    descriptor.fragment = (descriptor.fragment)
        .filter(|fragment| {
            let defs = &fragment.shader_defs;
            has_coverage || defs.contains(&discards) || defs.contains(&OUTLINE_DISCARDS.into())
        })
        .map(|mut fragment| {
            fragment.targets.clear();
            (fragment.shader_defs).retain(|def| *def != dithers);
            fragment
                .shader_defs
                .extend(has_coverage.then_some(discards));
            fragment
        });
    if let Some(depth) = &mut descriptor.depth_stencil {
        depth.depth_write_enabled = Some(true);
    }
    descriptor.multisample = MultisampleState {
        count: samples,
        ..default()
    };
    descriptor.label = Some("trace".into());
    descriptor
}

fn queue(
    views: Query<(&MainEntity, &ExtractedView, Has<NoIndirectDrawing>), With<Camera3d>>,
    pipelines: Res<SpecializedMaterialPipelineCache>,
    (meshes, allocator): (Res<RenderMeshInstances>, Res<MeshAllocator>),
    (instances, materials): (
        Res<RenderMaterialInstances>,
        Res<ErasedRenderAssets<PreparedMaterial>>,
    ),
    functions: Res<DrawFunctions<Traced>>,
    (support, versions): (Res<GpuPreprocessingSupport>, Versions),
    mut phases: ResMut<ViewBinnedRenderPhases<Traced>>,
    traces: ResMut<Traces>,
) {
    let Traces {
        cameras, queued, ..
    } = traces.into_inner();
    let mut earlier = core::mem::take(queued);
    for (camera, view, is_direct) in &views {
        let view = view.retained_view_entity;
        let (Some(traces), Some(pipelines)) = (cameras.get_mut(&camera.id()), pipelines.get(&view))
        else {
            continue;
        };
        let mode = match is_direct {
            true => GpuPreprocessingMode::PreprocessingOnly,
            false => GpuPreprocessingMode::Culling,
        };
        phases.prepare_for_new_frame(view, support.min(mode));
        let Some(phase) = phases.get_mut(&view) else {
            continue;
        };
        let (mut old, new) = (
            earlier.remove(&view).unwrap_or_default(),
            queued.entry(view).or_default(),
        );
        let draw_function = functions.read().id::<DrawTraced>();
        for (&entity, &trace) in &traces.meshes {
            if let Some(mesh) = meshes.render_mesh_queue_data(entity)
                && let Some(slabs) = allocator.mesh_slabs(&mesh.mesh_asset_id())
                && let Some(instance) = instances.instances.get(&entity)
                && let Some(material) = materials.get(instance.asset_id)
                && let Some(&pipeline) = pipelines.get(&entity)
            {
                let key = BatchSetKey {
                    trace,
                    pipeline,
                    draw_function,
                    material: material.binding.group.0,
                    lightmap: mesh.shared.lightmap_slab_index().map(|index| index.get()),
                    slabs,
                };
                let (asset, index) = (mesh.mesh_asset_id(), mesh.current_uniform_index);
                let now = Queued(key, asset, index.0);
                if old.remove(&entity).as_ref() != Some(&now) {
                    let kind = BinnedRenderPhaseType::mesh(mesh.should_batch(), &support);
                    phase.remove(entity);
                    phase.add(key, asset, (Entity::PLACEHOLDER, entity), index, kind);
                }
                new.insert(entity, now);
                let passes = versions.passes(pipeline, entity, camera.id()).iter();
                traces.pipelines.extend(passes.map(|pass| (trace, pass)));
            }
        }
        old.into_keys().for_each(|entity| phase.remove(entity));
    }
    phases.retain(|view, _| queued.contains_key(view));
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct BatchSetKey {
    trace: Trace,
    /// Of the main pass.
    pipeline: CachedRenderPipelineId,
    draw_function: DrawFunctionId,
    material: u32,
    lightmap: Option<u32>,
    slabs: MeshSlabs,
}

impl PhaseItemBatchSetKey for BatchSetKey {
    fn indexed(&self) -> bool {
        self.slabs.index_slab_id.is_some()
    }
}

struct Traced {
    key: BatchSetKey,
    entity: (Entity, MainEntity),
    range: Range<u32>,
    extra_index: PhaseItemExtraIndex,
}

impl PhaseItem for Traced {
    fn entity(&self) -> Entity {
        self.entity.0
    }

    fn main_entity(&self) -> MainEntity {
        self.entity.1
    }

    fn draw_function(&self) -> DrawFunctionId {
        self.key.draw_function
    }

    fn batch_range(&self) -> &Range<u32> {
        &self.range
    }

    fn batch_range_mut(&mut self) -> &mut Range<u32> {
        &mut self.range
    }

    fn extra_index(&self) -> PhaseItemExtraIndex {
        self.extra_index.clone()
    }

    fn batch_range_and_extra_index_mut(&mut self) -> (&mut Range<u32>, &mut PhaseItemExtraIndex) {
        (&mut self.range, &mut self.extra_index)
    }
}

impl BinnedPhaseItem for Traced {
    type BinKey = AssetId<Mesh>;
    type BatchSetKey = BatchSetKey;

    fn new(
        key: BatchSetKey,
        _: AssetId<Mesh>,
        entity: (Entity, MainEntity),
        range: Range<u32>,
        extra_index: PhaseItemExtraIndex,
    ) -> Self {
        Self {
            key,
            entity,
            range,
            extra_index,
        }
    }
}

type DrawTraced = (
    SetTracePipeline<false>,
    SetMeshViewBindGroup<0>,
    SetMeshViewBindingArrayBindGroup<1>,
    SetMeshBindGroup<2>,
    SetMaterial<true>,
    DrawMesh,
    SetTracePipeline<true>,
    DrawMesh,
);

/// Skips the meshes of other passes.
struct SetTracePipeline<const IS_OUTLINE: bool>;

impl<const IS_OUTLINE: bool> RenderCommand<Traced> for SetTracePipeline<IS_OUTLINE> {
    type Param = (SRes<Traces>, Versions<'static>, ReadyPipelines<'static>);
    type ViewQuery = Read<ExtractedView>;
    type ItemQuery = ();

    fn render<'w>(
        item: &Traced,
        view: &ExtractedView,
        _: Option<()>,
        (traces, versions, pipelines): SystemParamItem<'w, '_, Self::Param>,
        pass: &mut TrackedRenderPass<'w>,
    ) -> RenderCommandResult {
        let (trace, samples) = (
            traces.drawing.0.load(Relaxed),
            traces.drawing.1.load(Relaxed),
        );
        let camera = view.retained_view_entity.main_entity.id();
        let Passes { surface, outline } = versions.passes(item.key.pipeline, item.entity.1, camera);
        if item.key.trace.intersects(Trace(trace))
            && let Some(source) = if IS_OUTLINE { outline } else { Some(surface) }
            && let Some(&id) = traces.pipelines.get(&(source, samples))
            && let Some(pipeline) = pipelines.get(id)
        {
            pass.set_render_pipeline(pipeline);
            return RenderCommandResult::Success;
        }
        RenderCommandResult::Skip
    }
}
