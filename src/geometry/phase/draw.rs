//! Draws a selection of the render phase's meshes into a pass, with specialized pipelines.

use std::sync::{Arc, PoisonError, RwLock};

use bevy::{
    ecs::system::{SystemParam, SystemParamItem, lifetimeless::*},
    pbr::{DrawMesh, MeshViewBindGroup, SetMeshBindGroup},
    platform::collections::HashMap,
    prelude::*,
    render::{
        GpuResourceAppExt, Render, RenderApp, RenderSystems,
        render_phase::*,
        render_resource::*,
        renderer::{RenderDevice, RenderQueue},
        view::ExtractedView,
    },
};

use super::{
    item::{RedrawBatchSetKey, RedrawPhaseItem},
    queue::Queued,
    shape::Shape,
    variants::{Output, Variant, role_layout},
};
use crate::render::{
    compiling::Compiler,
    engine::{draw::SetMaterial, sync_pipelines::ReadyPipelines},
    graph::{Call, Draw, Graph, Targets},
    resources::texture_2d_descriptor,
};

/// The depth between consecutive highlight ranks.
const RANK_STEP: f32 = 1.0 / 1024.0;

pub(super) fn plugin(app: &mut App) {
    let drop_unused =
        |mut it: ResMut<Redrawing>| it.roles.retain(|_, it| core::mem::take(&mut it.1));
    app.sub_app_mut(RenderApp)
        .init_resource::<DrawFunctions<RedrawPhaseItem>>()
        .init_gpu_resource::<Redrawing>()
        .add_render_command::<RedrawPhaseItem, DrawAgain>()
        .add_systems(Render, drop_unused.in_set(RenderSystems::Cleanup));
}

#[derive(Resource, Default)]
pub(super) struct Redrawing {
    /// Specialized pipelines, by variant and main-pass pipeline. Several main-pass pipelines may map to one.
    pipelines: HashMap<Variant, HashMap<CachedRenderPipelineId, CachedRenderPipelineId>>,
    descriptors: Vec<(RenderPipelineDescriptor, CachedRenderPipelineId)>,
    /// Each role's bind group, keyed by its texel, and whether this frame has used it.
    roles: HashMap<[u32; 4], (BindGroup, bool)>,
    /// Bevy can only render a whole phase, so the render commands skip the items outside this selection.
    current: RwLock<Option<Arc<Selection>>>,
}

struct Selection {
    output: Output,
    viewport: Option<Vec4>,
    /// Each batch set's pipelines: for the surface, and for the material's own outline.
    sets: HashMap<RedrawBatchSetKey, [Option<CachedRenderPipelineId>; 2]>,
}

#[derive(SystemParam)]
pub(crate) struct Redrawer<'w> {
    queued: Res<'w, Queued>,
    known: ResMut<'w, Redrawing>,
    compiler: Compiler<'w>,
    assets: Res<'w, AssetServer>,
    pub(super) device: Res<'w, RenderDevice>,
    queue: Res<'w, RenderQueue>,
}

impl Redrawer<'_> {
    /// The batch sets in a camera's phase.
    pub fn sets(
        &self,
        graph: &Graph,
    ) -> impl Iterator<Item = &RedrawBatchSetKey> + Clone + use<'_> {
        let queue = self.queued.get(&graph.view.id);
        queue.into_iter().flat_map(|it| it.sets.keys())
    }

    /// Returns a draw of the chosen batch sets, or `None` if there are none.
    pub fn draw(
        &mut self,
        graph: &Graph,
        output: Output,
        targets: impl Into<Targets>,
        is_chosen: impl Fn(&RedrawBatchSetKey) -> bool,
    ) -> Option<Draw> {
        self.draw_with(graph, (output, default()), &targets.into(), is_chosen)
    }

    /// Like `draw`, with the shader defs and bindings of `base`.
    pub(super) fn draw_with(
        &mut self,
        graph: &Graph,
        (output, base): (Output, Draw),
        targets: &Targets,
        is_chosen: impl Fn(&RedrawBatchSetKey) -> bool,
    ) -> Option<Draw> {
        let chosen = Vec::from_iter(self.sets(graph).copied().filter(is_chosen));
        let variant = (!chosen.is_empty()).then(|| Variant::new(graph, output, &base, targets))?;
        // Other outputs omit the outline: lines are detected round the surface, and a blended outline lies under it.
        let has_outline = matches!(output, Output::Layers { .. } | Output::Ranks);
        let sets = chosen.into_iter().map(|set| {
            if output.role_group().is_some() {
                self.upload(set.texel());
            }
            let outline = set.passes.outline.filter(|_| has_outline);
            let mut own = |main| self.pipeline(&variant, main, set.shape);
            (set, [Some(own(set.passes.surface)), outline.map(own)])
        });
        let selection = Arc::new(Selection {
            output,
            viewport: targets.depth.and_then(|it| graph.viewport_of(it)),
            sets: sets.collect(),
        });
        let id = graph.view.id;
        Some(base.calling(Call::Phase(Arc::new(move |world, view, pass| {
            let current = &world.resource::<Redrawing>().current;
            *current.write().unwrap_or_else(PoisonError::into_inner) = Some(selection.clone());
            if let Some(phase) = world
                .resource::<ViewBinnedRenderPhases<RedrawPhaseItem>>()
                .get(&id)
                && let Err(error) = phase.render(pass, world, view)
            {
                error_once!("some meshes are not drawn for lines and effects: {error}");
            }
        }))))
    }

    pub(super) fn pipeline(
        &mut self,
        variant: &Variant,
        main: CachedRenderPipelineId,
        shape: Shape,
    ) -> CachedRenderPipelineId {
        let known = &mut *self.known;
        if let Some(&id) = known.pipelines.get(variant).and_then(|it| it.get(&main)) {
            return id;
        }
        let descriptor = variant.of(self.compiler.descriptor(main), shape, &self.assets);
        let same = known.descriptors.iter().find(|it| it.0 == descriptor);
        let id = same.map(|it| it.1).unwrap_or_else(|| {
            let id = self.compiler.compile(descriptor.clone());
            known.descriptors.push((descriptor, id));
            id
        });
        (known.pipelines.entry(variant.clone()).or_default()).insert(main, id);
        id
    }

    fn upload(&mut self, texel: [u32; 4]) {
        let (device, queue) = (&self.device, &self.queue);
        let (_, is_used) = self.known.roles.entry(texel).or_insert_with(|| {
            let descriptor = TextureDescriptor {
                usage: TextureUsages::TEXTURE_BINDING,
                ..texture_2d_descriptor("role", UVec2::ONE, TextureFormat::Rgba32Uint)
            };
            let bytes = bytemuck::cast_slice(&texel);
            let texture = device.create_texture_with_data(queue, &descriptor, default(), bytes);
            let view = texture.create_view(&default());
            let layout = self.compiler.cache.get_bind_group_layout(&role_layout());
            let entries = BindGroupEntries::single(&view);
            (device.create_bind_group("role", &layout, &entries), true)
        });
        *is_used = true;
    }
}

pub(super) type DrawAgain = (Begin<0>, SetMeshBindGroup<2>, DrawMesh, Begin<1>, DrawMesh);

/// Sets the pipeline and every bind group but the mesh's, for the surface (`PASS` 0) or the outline (1).
pub(super) struct Begin<const PASS: usize>;

impl<const PASS: usize> RenderCommand<RedrawPhaseItem> for Begin<PASS> {
    type Param = (
        SRes<Redrawing>,
        ReadyPipelines<'static>,
        <SetMaterial<true> as RenderCommand<RedrawPhaseItem>>::Param,
    );
    type ViewQuery = (Read<ExtractedView>, Read<MeshViewBindGroup>);
    type ItemQuery = ();

    fn render<'w>(
        item: &RedrawPhaseItem,
        (view, bevys): (&'w ExtractedView, &'w MeshViewBindGroup),
        _: Option<()>,
        (known, pipelines, material): SystemParamItem<'w, '_, Self::Param>,
        pass: &mut TrackedRenderPass<'w>,
    ) -> RenderCommandResult {
        let known = known.into_inner();
        let current = known.current.read().unwrap_or_else(PoisonError::into_inner);
        let pipeline = |it: &Selection| pipelines.get(it.sets.get(&item.set)?[PASS]?);
        let Some((selection, Some(pipeline))) = current.as_ref().map(|it| (it, pipeline(it)))
        else {
            return RenderCommandResult::Skip;
        };
        pass.set_render_pipeline(pipeline);
        if let (Output::Ranks, Some(area)) = (selection.output, selection.viewport) {
            // A collapsed depth range forces the rank's depth, whatever the material's shaders output.
            let depth = f32::from(item.set.role.highlight) * RANK_STEP;
            pass.set_viewport(area.x, area.y, area.z, area.w, depth, depth);
        }
        let role = known.roles.get(&item.set.texel());
        match selection.output.role_group().zip(role) {
            Some((index, (role, _))) => pass.set_bind_group(index, role, &[]),
            None => pass.set_bind_group(1, &bevys.binding_array, &[]),
        }
        if selection.output == Output::Anchors {
            return RenderCommandResult::Success;
        }
        pass.set_bind_group(0, &bevys.main, &bevys.main_offsets);
        SetMaterial::<true>::render(item, view, None, material, pass)
    }
}
