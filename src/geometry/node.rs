//! Draws the passes that were planned for a camera.

use bevy::{
    camera::MainPassResolutionOverride,
    core_pipeline::{
        Core3d, Core3dSystems,
        core_3d::{main_opaque_pass_3d, main_transparent_pass_3d},
        prepass::ViewPrepassTextures,
    },
    pbr::main_transmissive_pass_3d,
    prelude::*,
    render::{
        RenderApp,
        diagnostic::RecordDiagnostics,
        render_phase::TrackedRenderPass,
        render_resource::*,
        renderer::{RenderContext, ViewQuery},
        view::{
            ExtractedView, ViewDepthTexture, ViewTarget, ViewUniform, ViewUniformOffset,
            ViewUniforms,
        },
    },
};

use super::{
    draw::{Stage, ViewTexture},
    pipelines::{POSES_BINDING, view_layout},
    planner::{PreparedDraw, PreparedPass, PreparedPasses, UNIFORM_SIZE},
    trace::Traces,
};
use crate::render::{
    bind_groups::{BindGroups, Bound},
    camera_needs::{DrawEffects, has_passes},
    display,
    engine::{sky::sky, stand_ins::ReadyPipelines},
    sets::NprSystems,
};

pub(super) struct NodePlugin;

impl Plugin for NodePlugin {
    fn build(&self, _: &mut App) {}

    /// Bevy adds its sky no earlier.
    fn finish(&self, app: &mut App) {
        let app = app.sub_app_mut(RenderApp);
        let early = (draw_passes::<{ Stage::AfterOpaque as u8 }>.after(main_opaque_pass_3d))
            .before(main_transmissive_pass_3d)
            .before(main_transparent_pass_3d);
        let skies = app
            .get_schedule(Core3d)
            .map_or(Vec::new(), |it| sky(it.graph()));
        let early = skies.into_iter().fold(early, |early, sky| early.after(sky));
        let late = draw_passes::<{ Stage::AfterTransparent as u8 }>.after(main_transparent_pass_3d);
        let lines = (early, late)
            .in_set(NprSystems::DrawLines)
            .in_set(Core3dSystems::MainPass);
        let last = (draw_passes::<{ Stage::AfterEffects as u8 }>.after(DrawEffects))
            .in_set(NprSystems::DrawEffects)
            .in_set(Core3dSystems::PostProcess);
        app.add_systems(Core3d, (lines, last).run_if(has_passes));
    }
}

fn draw_passes<const STAGE: u8>(
    world: &World,
    view: ViewQuery<(
        &ExtractedView,
        &ViewTarget,
        &ViewDepthTexture,
        &ViewUniformOffset,
        Option<&ViewPrepassTextures>,
        Option<&MainPassResolutionOverride>,
    )>,
    prepared: Res<PreparedPasses>,
    bind_groups: BindGroups,
    view_uniforms: Res<ViewUniforms>,
    pipelines: ReadyPipelines,
    mut context: RenderContext,
) {
    let (Some(passes), Some(views), Some(buffer)) = (
        prepared.views.get(&view.entity()),
        view_uniforms.uniforms.buffer(),
        prepared.uniforms.buffer(),
    ) else {
        return;
    };
    let mut passes = passes
        .iter()
        .filter(|pass| pass.stage as u8 == STAGE)
        .peekable();
    if passes.peek().is_none() {
        return;
    }
    let (entity, cache) = (view.entity(), &pipelines.cache);
    let (view, target, depth, view_offset, prepass, resolution) = view.into_inner();
    let [x, y, ..] = view.viewport.as_vec4().to_array();
    let main_size = resolution.map_or(view.viewport.zw(), |it| it.0);
    let device = context.render_device().clone();
    let views = Bound::Uniform(views, 0, ViewUniform::min_size().get());
    let own = Bound::Uniform(buffer, 0, UNIFORM_SIZE as u64);
    let layout = cache.get_bind_group_layout(&view_layout());
    let shared = bind_groups.get(&layout, &[(0, views), (1, own), (2, own), (3, own)], true);

    let bind_textures = |draw: &PreparedDraw| {
        let inputs = draw.inputs.iter().map(|input| match input {
            ViewTexture::Own(texture) | ViewTexture::Resolved(_, texture) => Some(texture),
            ViewTexture::Color | ViewTexture::Picture => Some(target.main_texture_view()),
            ViewTexture::Spare => Some(target.main_texture_other_view()),
            ViewTexture::Depth => Some(depth.view()),
            ViewTexture::Normals => prepass?.normal_view(),
            ViewTexture::Motion => prepass?.motion_vectors_view(),
        });
        let meshes = draw.meshes.iter();
        let geometry = meshes.clone().map(|meshes| Some(&meshes.geometry.texture));
        let poses = meshes.map(|meshes| (POSES_BINDING, Some(&meshes.instances.texture)));
        let entries = ((0..).zip(geometry.chain(inputs)).chain(poses))
            .map(|(binding, texture)| Some((binding, Bound::Texture(texture?))));
        let entries = entries.collect::<Option<Vec<_>>>()?;
        Some(bind_groups.get(&cache.get_bind_group_layout(&draw.layout), &entries, false))
    };

    let diagnostics = context.diagnostic_recorder();
    let diagnostics = diagnostics.as_deref();
    for pass in passes {
        let color = color_attachment(pass, target, prepass);
        if color.is_some() != pass.color.is_some() {
            continue;
        }
        let drawing = context
            .command_encoder()
            .begin_render_pass(&RenderPassDescriptor {
                label: Some(pass.name),
                color_attachments: color.map(Some).as_slice(),
                depth_stencil_attachment: depth_attachment(pass, depth),
                ..default()
            });
        let mut tracked = TrackedRenderPass::new(&device, drawing);
        let span = diagnostics.pass_span(&mut tracked, pass.name);
        tracked.set_blend_constant(display::INK);
        let drawing = tracked.wgpu_pass();
        if !pass.is_reduced {
            let size = match pass.color {
                Some(ViewTexture::Picture) => view.viewport.zw(),
                _ => main_size,
            };
            drawing.set_viewport(x, y, size.x as f32, size.y as f32, 0.0, 1.0);
        }
        for draw in &pass.draws {
            let (Some(pipeline), Some(textures)) =
                (pipelines.get(draw.pipeline), bind_textures(draw))
            else {
                continue;
            };
            drawing.set_pipeline(pipeline);
            let [first, second, layout] = draw.uniforms;
            drawing.set_bind_group(0, &shared, &[view_offset.offset, first, second, layout]);
            drawing.set_bind_group(1, &textures, &[]);
            let Some(meshes) = &draw.meshes else {
                drawing.draw(0..draw.vertices, 0..1);
                continue;
            };
            // WebGL2 cannot begin at a later instance, so the buffer begins there instead.
            let start = u64::from(meshes.range.start) * 4;
            drawing.set_vertex_buffer(0, *meshes.instances.buffer.slice(start..));
            let instances = 0..meshes.range.len() as u32;
            if meshes.is_indexed {
                drawing.set_index_buffer(*meshes.geometry.buffer.slice(..), IndexFormat::Uint32);
                drawing.draw_indexed(0..draw.vertices, 0, instances);
            } else {
                drawing.draw(0..draw.vertices, instances);
            }
        }
        if let Some(trace) = pass.trace {
            (world.resource::<Traces>()).draw(trace, (entity, view), &mut tracked, world);
        }
        span.end(&mut tracked);
    }
}

fn color_attachment<'a>(
    pass: &'a PreparedPass,
    target: &'a ViewTarget,
    prepass: Option<&'a ViewPrepassTextures>,
) -> Option<RenderPassColorAttachment<'a>> {
    let (view, resolve_target) = match pass.color.as_ref()? {
        ViewTexture::Own(view) => (view, None),
        ViewTexture::Resolved(view, resolved) => (view, Some(&**resolved)),
        ViewTexture::Motion => (prepass?.motion_vectors_view()?, None),
        ViewTexture::Picture => (target.main_texture_view(), None),
        ViewTexture::Spare => (target.main_texture_other_view(), None),
        _ => return Some(target.get_color_attachment()),
    };
    Some(RenderPassColorAttachment {
        view,
        depth_slice: None,
        resolve_target,
        ops: Operations {
            load: if pass.is_new[0] {
                default()
            } else {
                LoadOp::Load
            },
            store: StoreOp::Store,
        },
    })
}

fn depth_attachment<'a>(
    pass: &'a PreparedPass,
    depth: &'a ViewDepthTexture,
) -> Option<RenderPassDepthStencilAttachment<'a>> {
    Some(match pass.depth.as_ref()? {
        ViewTexture::Own(view) => {
            let load = if pass.is_new[1] {
                LoadOp::Clear(0.0)
            } else {
                LoadOp::Load
            };
            RenderPassDepthStencilAttachment {
                view,
                depth_ops: Some(Operations {
                    load,
                    store: StoreOp::Store,
                }),
                stencil_ops: None,
            }
        }
        _ => depth.get_attachment(StoreOp::Store),
    })
}
