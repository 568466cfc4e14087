//! Draws a material's own outline along with its mesh, with the same bindings.
//!
//! Unlike a `MeshOutline`, it can then read the material's textures and the lights, and it keeps
//! its mesh's place among blended ones. Its pipeline is the mesh's, turned inside out.

use bevy::{
    core_pipeline::core_3d::{AlphaMask3d, Opaque3d, Transparent3d},
    ecs::system::{SystemParamItem, lifetimeless::SRes},
    material::{
        MaterialProperties,
        labels::{DrawFunctionId, DrawFunctionLabel},
    },
    pbr::*,
    platform::collections::HashMap,
    prelude::*,
    render::{
        Render, RenderApp, RenderStartup, RenderSystems, render_phase::*, render_resource::*,
    },
};

use super::{
    camera_needs::CameraNeeds,
    compiling::{Compiler, SwitchedMeshes},
};

/// The shader def of the pipelines that need a second one.
pub(crate) const OUTLINED: &str = "OUTLINED";

/// Has the pipelines of this frame ready, before meshes are queued.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PrepareSecondPass;

/// The shader def of a second pass that needs its fragment shader to have the right shape.
pub(crate) const DISCARDS: &str = "OUTLINE_DISCARDS";

type DrawOutlined = (
    SetPassPipeline<0>,
    SetMeshViewBindGroup<0>,
    SetMeshViewBindingArrayBindGroup<1>,
    SetMeshBindGroup<2>,
    SetMaterialBindGroup<MATERIAL_BIND_GROUP_INDEX>,
    DrawMesh,
    SetPassPipeline<1>,
    DrawMesh,
);

#[derive(Resource, Default)]
pub(crate) struct OutlinePipelines {
    pub is_used: bool,
    /// By the mesh's pipeline.
    ids: HashMap<CachedRenderPipelineId, CachedRenderPipelineId>,
    /// How many of Bevy's pipelines have been looked at.
    known: usize,
}

impl OutlinePipelines {
    /// The one that goes with a mesh's `main` pipeline.
    pub fn of(&self, main: CachedRenderPipelineId) -> Option<CachedRenderPipelineId> {
        self.ids.get(&main).copied()
    }
}

pub(super) fn plugin(app: &mut App) {
    let prepare = prepare.run_if(|outlines: Res<OutlinePipelines>| outlines.is_used);
    app.sub_app_mut(RenderApp)
        .add_render_command::<Opaque3d, DrawOutlined>()
        .add_render_command::<AlphaMask3d, DrawOutlined>()
        .add_render_command::<Transparent3d, DrawOutlined>()
        .init_resource::<OutlinePipelines>()
        .add_systems(RenderStartup, |mut outlines: ResMut<OutlinePipelines>| {
            *outlines = default()
        })
        .configure_sets(Render, PrepareSecondPass.in_set(RenderSystems::QueueMeshes))
        .add_systems(Render, prepare.in_set(PrepareSecondPass));
}

/// For every styled material, since another camera may draw its mesh with one that has an outline.
pub(crate) fn allow(material: &mut MaterialProperties, world: &World) {
    fn id<P: PhaseItem>(world: &World) -> DrawFunctionId {
        let functions = world.resource::<DrawFunctions<P>>();
        functions.read().id::<DrawOutlined>()
    }
    let own = [
        (MainPassOpaqueDrawFunction.intern(), id::<Opaque3d>(world)),
        (
            MainPassAlphaMaskDrawFunction.intern(),
            id::<AlphaMask3d>(world),
        ),
        (
            MainPassTransparentDrawFunction.intern(),
            id::<Transparent3d>(world),
        ),
    ];
    for (label, function) in &mut material.draw_functions {
        if let Some(&(_, new)) = own.iter().find(|(it, _)| it == label) {
            *function = new;
        }
    }
}

fn prepare(
    mut outlines: ResMut<OutlinePipelines>,
    switched: Res<SwitchedMeshes>,
    needs: Res<CameraNeeds>,
    mut compiler: Compiler,
) {
    // A descriptor cannot be read while it is queued.
    compiler.cache.process_queue();
    let count = compiler.cache.pipelines().count();
    let known = core::mem::replace(&mut outlines.known, count);
    let new = compiler.cache.pipelines().enumerate().skip(known);
    let new = new.filter_map(|(id, it)| Some((id, inside_out(&it.descriptor)?)));
    for (id, descriptor) in Vec::from_iter(new) {
        let outline = match switched.0.is_empty() && needs.switched.is_empty() {
            true => compiler.cache.queue_render_pipeline(descriptor),
            false => compiler.compile(descriptor),
        };
        (outlines.ids).insert(CachedRenderPipelineId::new(id), outline);
    }
}

/// `None` for all but an outlined material's main pass.
fn inside_out(pipeline: &PipelineDescriptor) -> Option<RenderPipelineDescriptor> {
    let PipelineDescriptor::RenderPipelineDescriptor(main) = pipeline else {
        return None;
    };
    let mut fragment = main.fragment.clone()?;
    let defs = &mut fragment.shader_defs;
    defs.remove(defs.iter().position(|def| *def == OUTLINED.into())?);
    if fragment.targets.is_empty()
        || defs.contains(&"PREPASS_PIPELINE".into())
        || !main.primitive.topology.is_triangles()
    {
        return None;
    }
    let mut outline = RenderPipelineDescriptor::clone(main);
    defs.push("OUTLINE".into());
    outline.primitive.cull_mode = match main.primitive.cull_mode {
        Some(Face::Back) => Some(Face::Front),
        Some(Face::Front) => Some(Face::Back),
        // Only the shader knows whether a double-sided mesh is mirrored.
        None => {
            defs.push(DISCARDS.into());
            None
        }
    };
    outline.vertex.shader = fragment.shader.clone();
    outline.vertex.shader_defs = fragment.shader_defs.clone();
    outline.fragment = Some(fragment);
    outline.label = Some("material_outline".into());
    Some(outline)
}

/// The outline comes second, when the mesh's depth hides most of it. But a blended mesh leaves no
/// depth, and must be drawn over it.
struct SetPassPipeline<const PASS: usize>;

impl<P: CachedRenderPipelinePhaseItem, const PASS: usize> RenderCommand<P>
    for SetPassPipeline<PASS>
{
    type Param = (SRes<OutlinePipelines>, SRes<PipelineCache>);
    type ViewQuery = ();
    type ItemQuery = ();

    fn render<'w>(
        item: &P,
        _: (),
        _: Option<()>,
        (outlines, cache): SystemParamItem<'w, '_, Self::Param>,
        pass: &mut TrackedRenderPass<'w>,
    ) -> RenderCommandResult {
        let (cache, id) = (cache.into_inner(), item.cached_pipeline());
        let main = cache.get_render_pipeline(id);
        let outline = main
            .and(outlines.of(id))
            .and_then(|id| cache.get_render_pipeline(id));
        let writes_depth = || {
            let depth = &cache.get_render_pipeline_descriptor(id).depth_stencil;
            depth
                .as_ref()
                .is_some_and(|it| it.depth_write_enabled == Some(true))
        };
        let order = match outline.is_none() || writes_depth() {
            true => [main, outline],
            false => [outline, main],
        };
        let Some(pipeline) = order[PASS] else {
            return RenderCommandResult::Skip;
        };
        pass.set_render_pipeline(pipeline);
        RenderCommandResult::Success
    }
}
