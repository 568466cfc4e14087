//! Records a camera's passes. Each stage is a system in `Core3d` or `Core2d`, ordered among Bevy's own passes.

use core::sync::atomic::Ordering::Relaxed;

use bevy::{
    core_pipeline::{
        Core2d, Core2dSystems, Core3d, Core3dSystems,
        core_2d::main_transparent_pass_2d,
        core_3d::{main_opaque_pass_3d, main_transparent_pass_3d},
        prepass::ViewPrepassTextures,
        tonemapping::tonemapping,
    },
    ecs::system::SystemParam,
    pbr::main_transmissive_pass_3d,
    prelude::*,
    render::{
        RenderApp,
        camera::ExtractedCamera,
        diagnostic::RecordDiagnostics,
        render_phase::TrackedRenderPass,
        render_resource::*,
        renderer::{CurrentView, RenderContext, ViewQuery},
        view::{ViewDepthTexture, ViewTarget, ViewUniform, ViewUniformOffset, ViewUniforms},
    },
};

use super::{
    Graph, Graphs, Pass, Stage,
    bind_groups::{BindGroups, Bound},
    draw::{Binding, Call, Draw},
    prepare::Prepared,
    texture::{Source, Texture},
};
use crate::render::{
    display,
    engine::{
        canvas::{Canvas, CanvasSystems},
        order::AfterSky,
        sync_pipelines::ReadyPipelines,
    },
    sets::NprSystems,
};

pub(super) fn plugin(app: &mut App) {
    use {Core3dSystems::*, Stage::*};
    let effects = || {
        (draw::<{ Effects as u8 }>, draw::<{ AfterEffects as u8 }>)
            .chain()
            .in_set(NprSystems::DrawEffects)
            .after(tonemapping)
    };
    let lines = (
        (draw::<{ AfterOpaque as u8 }>.in_set(AfterSky))
            .after(main_opaque_pass_3d)
            .before(main_transmissive_pass_3d)
            .before(main_transparent_pass_3d),
        draw::<{ AfterTransparent as u8 }>.after(main_transparent_pass_3d),
    );
    let in_3d = (
        (draw::<{ BeforeOpaque as u8 }>.in_set(MainPass)).before(main_opaque_pass_3d),
        lines.in_set(NprSystems::DrawLines).in_set(MainPass),
        (draw::<{ AfterMainPass as u8 }>.after(MainPass)).before(EarlyPostProcess),
        (switch_off_tonemapping.after(MainPass)).before(EarlyPostProcess),
        draw::<{ Tonemapping as u8 }>.in_set(NprSystems::Tonemap),
        effects(),
    );
    let last = (NprSystems::Tonemap, NprSystems::DrawEffects).chain();
    let restore = (CanvasSystems::Restore.in_set(NprSystems::DrawEffects))
        .after(draw::<{ AfterEffects as u8 }>);
    let last_in_2d = NprSystems::DrawEffects.in_set(Core2dSystems::PostProcess);
    let sprites = draw::<{ AfterTransparent as u8 }>.after(main_transparent_pass_2d);
    app.sub_app_mut(RenderApp)
        .configure_sets(Core3d, last.after(tonemapping).in_set(PostProcess))
        .configure_sets(Core3d, restore)
        .add_systems(Core3d, in_3d)
        .configure_sets(Core2d, last_in_2d)
        .add_systems(Core2d, (sprites.in_set(Core2dSystems::MainPass), effects()));
}

/// Disables Bevy's tonemapping pass, but only once our replacement's pipeline is ready.
fn switch_off_tonemapping(
    (view, graphs, pipelines): (Res<CurrentView>, Res<Graphs>, ReadyPipelines),
    mut methods: Query<&mut bevy::core_pipeline::tonemapping::Tonemapping>,
) {
    let is_ours = |it: &Pass| it.stage == Stage::Tonemapping && it.is_ready(&pipelines);
    if let (Some(graph), Ok(mut method)) = (graphs.get(&view.0), methods.get_mut(view.0))
        && graph.passes.iter().any(is_ours)
    {
        // This changes only the render world's copy, which Bevy extracts again in each frame.
        *method = bevy::core_pipeline::tonemapping::Tonemapping::None;
    }
}

impl Pass {
    fn is_ready(&self, pipelines: &ReadyPipelines) -> bool {
        let mut ids = self.draws.iter().filter_map(|draw| draw.pipeline);
        ids.all(|id| pipelines.get(id).is_some())
    }
}

#[derive(SystemParam)]
struct Resources<'w> {
    graphs: Res<'w, Graphs>,
    prepared: Res<'w, Prepared>,
    view_uniforms: Res<'w, ViewUniforms>,
    bind_groups: Res<'w, BindGroups>,
    pipelines: ReadyPipelines<'w>,
}

/// The textures and the view uniform offset of the camera that is being rendered.
struct Frame<'a> {
    graph: &'a Graph,
    target: &'a ViewTarget,
    shown: Option<&'a ViewTarget>,
    is_first: bool,
    depth: &'a ViewDepthTexture,
    prepass: Option<&'a ViewPrepassTextures>,
    view_offset: u32,
}

fn draw<const STAGE: u8>(
    world: &World,
    view: ViewQuery<(
        &ViewTarget,
        &ViewDepthTexture,
        Option<&ViewPrepassTextures>,
        &ViewUniformOffset,
        (&ExtractedCamera, Option<&Canvas>),
    )>,
    resources: Resources,
    mut context: RenderContext,
) {
    let entity = view.entity();
    let Some(graph) = resources.graphs.get(&entity) else {
        return;
    };
    let of = |stage| (graph.passes.iter().enumerate()).filter(move |it| it.1.stage as u8 == stage);
    let is_ready = || of(STAGE).all(|it| it.1.is_ready(&resources.pipelines));
    let passes = match STAGE {
        _ if STAGE == Stage::Tonemapping as u8 && !is_ready() => return,
        _ if STAGE == Stage::Effects as u8 && !is_ready() => of(Stage::WithoutEffects as u8),
        _ => of(STAGE),
    };
    let (target, depth, prepass, view_offset, (camera, canvas)) = view.into_inner();
    let frame = Frame {
        graph,
        target,
        shown: canvas.and_then(|it| it.target.as_ref()),
        is_first: camera.sorted_camera_index_for_target == 0,
        depth,
        prepass,
        view_offset: view_offset.offset,
    };
    let diagnostics = context.diagnostic_recorder();
    let diagnostics = diagnostics.as_deref();
    for (index, pass) in passes {
        let kept = (pass.targets.all()).find_map(|it| graph.allocation(it)?.is_drawn.as_ref());
        if kept.is_some_and(|is_drawn| is_drawn.swap(true, Relaxed)) {
            continue;
        }
        // Bind the inputs before `post_process_write` swaps the camera's main textures.
        let groups = Vec::from_iter(pass.draws.iter().map(|it| frame.bind(it, &resources)));
        let is_new = |it| {
            !(graph.passes[..index].iter()).any(|pass| pass.targets.all().any(|own| own == it))
        };
        let colors = (pass.targets.colors.iter()).map(|&it| frame.color(it, pass, is_new(it)));
        let colors = Vec::from_iter(colors);
        if colors.iter().any(Option::is_none) {
            continue;
        }
        let depth = (pass.targets.depth).and_then(|it| frame.depth(it, is_new(it)));
        let mut drawing = context.begin_tracked_render_pass(RenderPassDescriptor {
            label: Some(&pass.name),
            color_attachments: &colors,
            depth_stencil_attachment: depth,
            ..default()
        });
        let span = diagnostics.pass_span(&mut drawing, pass.name.clone());
        drawing.set_blend_constant(display::INK);
        // Bevy's tonemapping ignores viewports, so ours does too.
        let first = (pass.targets.all().next()).filter(|_| pass.stage != Stage::Tonemapping);
        if let Some(area) = first.and_then(|it| graph.viewport_of(it)) {
            drawing.set_viewport(area.x, area.y, area.z, area.w, 0.0, 1.0);
        }
        for (draw, groups) in pass.draws.iter().zip(groups) {
            let pipeline = draw.pipeline.and_then(|id| resources.pipelines.get(id));
            if let Some(groups) = groups {
                call(draw, pipeline, &groups, (world, entity), &mut drawing);
            }
        }
        span.end(&mut drawing);
    }
}

fn call<'w>(
    draw: &Draw,
    pipeline: Option<&RenderPipeline>,
    groups: &[BindGroup],
    (world, view): (&'w World, Entity),
    tracked: &mut TrackedRenderPass<'w>,
) {
    let pass = tracked.wgpu_pass();
    for (index, group) in (0..).zip(groups) {
        pass.set_bind_group(index, group, &[]);
    }
    match (&draw.call, pipeline) {
        (Call::Phase(draw), _) => draw(world, view, tracked),
        (Call::Vertices(it), Some(pipeline)) => {
            pass.set_pipeline(pipeline);
            // WebGL2 has no base instance, so the instance buffer is bound at an offset instead.
            if let Some((buffer, start)) = &it.per_instance {
                pass.set_vertex_buffer(0, *buffer.slice(start..));
            }
            match &it.indices {
                Some(indices) => {
                    pass.set_index_buffer(*indices.slice(..), IndexFormat::Uint32);
                    pass.draw_indexed(0..it.count, 0, 0..it.instances);
                }
                None => pass.draw(0..it.count, 0..it.instances),
            }
        }
        (Call::Vertices(_), None) => {}
    }
}

impl<'a> Frame<'a> {
    /// The texture view that a shader reads: for a texture that is resolved, the resolve target.
    fn view(&self, texture: Texture) -> Option<&'a TextureView> {
        match texture.0 {
            Source::Color | Source::Picture => Some(self.target.main_texture_view()),
            Source::Shown => Some(self.shown?.main_texture_view()),
            Source::Spare => Some(self.target.main_texture_other_view()),
            Source::Depth => Some(self.depth.view()),
            Source::Normals => self.prepass?.normal_view(),
            Source::PrepassDepth => self.prepass?.depth_view(),
            Source::Motion => self.prepass?.motion_vectors_view(),
            Source::Own(index) => self.graph.textures[index].views.last(),
        }
    }

    fn bind(&self, draw: &Draw, resources: &Resources) -> Option<Vec<BindGroup>> {
        let groups = (draw.groups.iter().zip(&draw.layouts)).enumerate();
        let groups = groups.map(|(index, (bindings, layout))| {
            let entries = bindings.iter().map(|(binding, it)| {
                let bound = match it {
                    Binding::View => Bound::Uniform(
                        resources.view_uniforms.uniforms.buffer()?,
                        self.view_offset.into(),
                        ViewUniform::min_size().get(),
                    ),
                    Binding::Uploaded(range) => Bound::Uniform(
                        resources.prepared.uniforms.buffer()?,
                        range.start,
                        range.end - range.start,
                    ),
                    Binding::Texture(texture) => Bound::Texture(self.view(*texture)?),
                    Binding::Given(view) => Bound::Texture(view),
                    Binding::Uniform(_) => return None,
                };
                Some((*binding, bound))
            });
            let entries = entries.collect::<Option<Vec<_>>>()?;
            Some(resources.bind_groups.get(layout, &entries, index == 0))
        });
        groups.collect()
    }

    fn color(
        &self,
        it: Texture,
        pass: &Pass,
        is_new: bool,
    ) -> Option<RenderPassColorAttachment<'a>> {
        let is_read = || (pass.draws.iter().flat_map(Draw::inputs)).any(|own| own == it);
        let (view, resolved, load) = match it.0 {
            Source::Color => return Some(self.target.get_color_attachment()),
            Source::Shown => {
                // Taking the attachment marks it as cleared, which keeps the UI pass from clearing it.
                let cleared = self.shown?.get_unsampled_color_attachment().ops.load;
                let load = if self.is_first { cleared } else { LoadOp::Load };
                (self.view(it)?, None, load)
            }
            // A pass that reads the main texture must write to the other one of the ping-pong pair.
            Source::Picture if is_read() => (
                self.target.post_process_write().destination,
                None,
                default(),
            ),
            Source::Spare => (self.view(it)?, None, default()),
            Source::Own(index) => {
                let own = &self.graph.textures[index];
                let load = match is_new {
                    true => LoadOp::Clear(own.clear.into()),
                    false => LoadOp::Load,
                };
                (own.views.first()?, own.views.get(1), load)
            }
            _ => (self.view(it)?, None, LoadOp::Load),
        };
        Some(RenderPassColorAttachment {
            view,
            depth_slice: None,
            resolve_target: resolved.map(|it| &**it),
            ops: Operations { load, ..default() },
        })
    }

    fn depth(&self, it: Texture, is_new: bool) -> Option<RenderPassDepthStencilAttachment<'a>> {
        if it == Texture::DEPTH {
            return Some(self.depth.get_attachment(StoreOp::Store));
        }
        let load = if is_new { default() } else { LoadOp::Load };
        Some(RenderPassDepthStencilAttachment {
            view: self.view(it)?,
            depth_ops: Some(Operations { load, ..default() }),
            stencil_ops: None,
        })
    }
}
