//! Replaces Bevy's `DrawMaterial` and `DrawPrepass` draw functions, through `DrawFunctions::add_with`.
//!
//! The replacements do the same work, and also handle stand-in pipelines, the bindless slabs of styled materials,
//! per-camera versions of a material, and a second draw for a material's own outline.

use bevy::{
    core_pipeline::{core_3d::*, deferred::*, prepass::*},
    ecs::system::{ReadOnlySystemParam, SystemParam, SystemParamItem, lifetimeless::Read},
    pbr::*,
    platform::collections::HashMap,
    prelude::*,
    render::{
        GpuResourceAppExt, RenderApp, render_phase::*, render_resource::CachedRenderPipelineId,
        sync_world::MainEntity, view::ExtractedView,
    },
};

use super::{slabs::Slabs, sync_pipelines::ReadyPipelines};
use crate::render::display;

/// The shader def of an outline that needs its fragment shader to have the right shape.
pub(crate) const OUTLINE_DISCARDS: &str = "OUTLINE_DISCARDS";

/// The shader def of a lighting model's fragment shader that reads a `StandardMaterial` as Bevy's does.
pub(crate) const STANDARD_SURFACE: &str = "STANDARD_SURFACE";

/// The shader def of a vertex stage in which a surface modifier moves the vertices.
pub(crate) const MOVES_VERTICES: &str = "MOVES_VERTICES";

/// The shader def of a material that reads the depth of the other opaque meshes.
pub(crate) const READS_DEPTH: &str = "READS_DEPTH";

pub(super) struct DrawPlugin;

impl Plugin for DrawPlugin {
    fn build(&self, app: &mut App) {
        app.sub_app_mut(RenderApp)
            .init_gpu_resource::<StyledPasses>();
    }

    /// Runs in `finish`, when Bevy has registered its own draw functions.
    fn finish(&self, app: &mut App) {
        let world = app.sub_app_mut(RenderApp).world_mut();
        replace::<Opaque3d, DrawMaterial, DrawMain>(world);
        replace::<AlphaMask3d, DrawMaterial, DrawMain>(world);
        replace::<Transmissive3d, DrawMaterial, DrawMain>(world);
        replace::<Transparent3d, DrawMaterial, DrawMain>(world);
        replace::<Shadow, DrawPrepass, DrawShape>(world);
        replace::<Shadow, DrawDepthOnlyPrepass, DrawDepth>(world);
        replace::<Opaque3dPrepass, DrawPrepass, DrawShape>(world);
        replace::<Opaque3dPrepass, DrawDepthOnlyPrepass, DrawDepth>(world);
        replace::<AlphaMask3dPrepass, DrawPrepass, DrawShape>(world);
        replace::<Opaque3dDeferred, DrawPrepass, DrawShape>(world);
        replace::<AlphaMask3dDeferred, DrawPrepass, DrawShape>(world);
    }
}

fn replace<P: PhaseItem, Old: 'static, New>(world: &mut World)
where
    New: RenderCommand<P, Param: ReadOnlySystemParam> + Send + Sync + 'static,
{
    let new = RenderCommandState::<P, New>::new(world);
    if let Some(functions) = world.get_resource::<DrawFunctions<P>>() {
        functions.write().add_with::<Old, _>(new);
    }
}

type DrawMain = (
    SetPipeline<0>,
    SetMeshViewBindGroup<0>,
    SetMeshViewBindingArrayBindGroup<1>,
    SetMeshBindGroup<2>,
    SetMaterial<true>,
    DrawMesh,
    SetPipeline<1>,
    DrawMesh,
);

type DrawShape<Material = SetMaterial<false>> = (
    SetPipeline<0>,
    SetPrepassViewBindGroup<0>,
    SetPrepassViewEmptyBindGroup<1>,
    SetMeshBindGroup<2>,
    Material,
    DrawMesh,
);

type DrawDepth = DrawShape<SetPrepassEmptyMaterialBindGroup<MATERIAL_BIND_GROUP_INDEX>>;

/// The pipelines of one version of a material.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Passes {
    pub surface: CachedRenderPipelineId,
    pub outline: Option<CachedRenderPipelineId>,
}

impl Passes {
    pub fn iter(self) -> impl Iterator<Item = CachedRenderPipelineId> {
        [self.surface].into_iter().chain(self.outline)
    }
}

/// The pipelines of each version of a material, keyed by the one pipeline that Bevy specialized. A material that needs
/// no other pipeline has no entry.
#[derive(Resource, Default)]
pub(crate) struct StyledPasses(pub HashMap<CachedRenderPipelineId, Vec<Passes>>);

/// Looks up which version of a mesh's material a camera draws.
#[derive(SystemParam)]
pub(crate) struct Versions<'w> {
    passes: Res<'w, StyledPasses>,
    slabs: Res<'w, Slabs>,
    instances: Res<'w, RenderMaterialInstances>,
    bindings: Res<'w, RenderMaterialBindings>,
}

impl Versions<'_> {
    fn of(&self, mesh: MainEntity, camera: Entity) -> Option<(MaterialBindGroupIndex, usize)> {
        let material = self.instances.instances.get(&mesh)?.asset_id;
        let group = self.bindings.get(&material)?.group;
        Some((group, self.slabs.version(group, camera)?))
    }

    /// `surface` is the pipeline that Bevy chose for the mesh.
    pub fn passes(
        &self,
        surface: CachedRenderPipelineId,
        mesh: MainEntity,
        camera: Entity,
    ) -> Passes {
        let all = self.passes.0.get(&surface);
        let own = all.and_then(|all| all.get(self.of(mesh, camera)?.1).copied());
        let outline = None;
        own.unwrap_or(Passes { surface, outline })
    }
}

/// Sets the pipeline of a mesh's first or second draw. The outline comes second, when the depth test rejects most of
/// it. But a blended mesh writes no depth, so its outline comes first.
struct SetPipeline<const PASS: usize>;

impl<P: CachedRenderPipelinePhaseItem, const PASS: usize> RenderCommand<P> for SetPipeline<PASS> {
    type Param = (Versions<'static>, ReadyPipelines<'static>);
    type ViewQuery = Read<ExtractedView>;
    type ItemQuery = ();

    fn render<'w>(
        item: &P,
        view: &ExtractedView,
        _: Option<()>,
        (versions, pipelines): SystemParamItem<'w, '_, Self::Param>,
        pass: &mut TrackedRenderPass<'w>,
    ) -> RenderCommandResult {
        let camera = view.retained_view_entity.main_entity.id();
        let ids = versions.passes(item.cached_pipeline(), item.main_entity(), camera);
        let surface = pipelines.get(ids.surface);
        let outline = surface.and(ids.outline).and_then(|id| pipelines.get(id));
        let descriptor = || pipelines.cache.get_render_pipeline_descriptor(ids.surface);
        let writes_depth =
            || (descriptor().depth_stencil.iter()).any(|it| it.depth_write_enabled == Some(true));
        let order = match outline.is_none() || writes_depth() {
            true => [surface, outline],
            false => [outline, surface],
        };
        let Some(pipeline) = order[PASS] else {
            return RenderCommandResult::Skip;
        };
        pass.set_render_pipeline(pipeline);
        if display::is_marking(descriptor()) {
            pass.set_blend_constant(display::LIT);
        }
        RenderCommandResult::Success
    }
}

/// Sets the material bind group. Prepasses and shadows use the first version, since all have the same shape.
pub(crate) struct SetMaterial<const IS_MAIN_PASS: bool>;

type SetBevys = SetMaterialBindGroup<MATERIAL_BIND_GROUP_INDEX>;

impl<P: PhaseItem, const IS_MAIN_PASS: bool> RenderCommand<P> for SetMaterial<IS_MAIN_PASS> {
    type Param = (Versions<'static>, <SetBevys as RenderCommand<P>>::Param);
    type ViewQuery = Read<ExtractedView>;
    type ItemQuery = ();

    fn render<'w>(
        item: &P,
        view: &ExtractedView,
        _: Option<()>,
        (versions, bevys): SystemParamItem<'w, '_, Self::Param>,
        pass: &mut TrackedRenderPass<'w>,
    ) -> RenderCommandResult {
        let camera = view.retained_view_entity.main_entity.id();
        let Some((group, version)) = versions.of(item.main_entity(), camera) else {
            return SetBevys::render(item, (), None, bevys, pass);
        };
        let version = if IS_MAIN_PASS { version } else { 0 };
        let Some(group) = versions.slabs.into_inner().bind_group(group, version) else {
            return RenderCommandResult::Skip;
        };
        pass.set_bind_group(MATERIAL_BIND_GROUP_INDEX, group, &[]);
        RenderCommandResult::Success
    }
}
