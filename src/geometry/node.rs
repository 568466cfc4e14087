//! Draws the passes that were planned for a camera.

use bevy::{
    core_pipeline::{
        Core3d, Core3dSystems,
        core_3d::{main_opaque_pass_3d, main_transparent_pass_3d},
        prepass::ViewPrepassTextures,
    },
    prelude::*,
    render::{
        RenderApp,
        diagnostic::RecordDiagnostics,
        render_resource::*,
        renderer::{RenderContext, ViewQuery},
        view::{ExtractedView, ViewDepthTexture, ViewTarget, ViewUniformOffset, ViewUniforms},
    },
};

use super::{
    draw::ViewTexture,
    pipelines::{POSES_BINDING, view_layout},
    planner::{PreparedDraw, PreparedPass, PreparedPasses, UNIFORM_SIZE},
};
use crate::render::samplers::Samplers;

pub(super) fn plugin(app: &mut App) {
    app.sub_app_mut(RenderApp).add_systems(
        Core3d,
        draw_passes
            .in_set(Core3dSystems::MainPass)
            .after(main_opaque_pass_3d)
            .before(main_transparent_pass_3d),
    );
}

fn draw_passes(
    view: ViewQuery<(
        &ExtractedView,
        &ViewTarget,
        &ViewDepthTexture,
        &ViewUniformOffset,
        Option<&ViewPrepassTextures>,
    )>,
    prepared: Res<PreparedPasses>,
    samplers: Res<Samplers>,
    view_uniforms: Res<ViewUniforms>,
    cache: Res<PipelineCache>,
    mut context: RenderContext,
) {
    let (Some(passes), Some(views), Some(buffer)) = (
        prepared.views.get(&view.entity()),
        view_uniforms.uniforms.binding(),
        prepared.uniforms.buffer(),
    ) else {
        return;
    };
    let (view, target, depth, view_offset, prepass) = view.into_inner();
    let device = context.render_device().clone();
    let own = BindingResource::Buffer(BufferBinding {
        buffer,
        offset: 0,
        size: BufferSize::new(UNIFORM_SIZE as u64),
    });
    let entries = samplers.after([views, own.clone(), own.clone(), own]);
    let layout = cache.get_bind_group_layout(&view_layout());
    let shared = device.create_bind_group("redraw_view", &layout, &entries);

    let bind_textures = |draw: &PreparedDraw| {
        let inputs = draw.inputs.iter().map(|input| match input {
            ViewTexture::Own(texture) | ViewTexture::Resolved(_, texture) => Some(texture),
            ViewTexture::Color => Some(target.main_texture_view()),
            ViewTexture::Depth => Some(depth.view()),
            ViewTexture::Normals => prepass?.normal_view(),
        });
        let meshes = draw.meshes.iter();
        let geometry = meshes.clone().map(|meshes| Some(&meshes.geometry.texture));
        let poses = meshes.map(|meshes| (POSES_BINDING, Some(&meshes.instances.texture)));
        let entries = ((0..).zip(geometry.chain(inputs)).chain(poses)).map(|(binding, texture)| {
            let resource = texture?.into_binding();
            Some(BindGroupEntry { binding, resource })
        });
        let entries = entries.collect::<Option<Vec<_>>>()?;
        let layout = cache.get_bind_group_layout(&draw.layout);
        Some(device.create_bind_group("redraw_textures", &layout, &entries))
    };

    let diagnostics = context.diagnostic_recorder();
    let diagnostics = diagnostics.as_deref();
    for pass in passes {
        let mut drawing = context
            .command_encoder()
            .begin_render_pass(&RenderPassDescriptor {
                label: Some(pass.name),
                color_attachments: color_attachment(pass, target).map(Some).as_slice(),
                depth_stencil_attachment: depth_attachment(pass, depth),
                ..default()
            });
        let span = diagnostics.pass_span(&mut drawing, pass.name);
        let [x, y, width, height] = view.viewport.as_vec4().to_array();
        drawing.set_viewport(x, y, width, height, 0.0, 1.0);
        for draw in &pass.draws {
            let (Some(pipeline), Some(textures)) = (
                cache.get_render_pipeline(draw.pipeline),
                bind_textures(draw),
            ) else {
                continue;
            };
            drawing.set_pipeline(pipeline);
            let [first, second, layout] = draw.uniforms;
            drawing.set_bind_group(0, &shared, &[view_offset.offset, first, second, layout]);
            drawing.set_bind_group(1, &textures, &[]);
            let Some(meshes) = &draw.meshes else {
                drawing.draw(0..3, 0..1);
                continue;
            };
            // WebGL2 cannot begin at a later instance, so the buffer begins there instead.
            let start = u64::from(meshes.range.start) * 4;
            drawing.set_vertex_buffer(0, *meshes.instances.buffer.slice(start..));
            let instances = 0..meshes.range.len() as u32;
            if meshes.is_indexed {
                drawing.set_index_buffer(*meshes.geometry.buffer.slice(..), IndexFormat::Uint32);
                drawing.draw_indexed(0..meshes.vertices, 0, instances);
            } else {
                drawing.draw(0..meshes.vertices, instances);
            }
        }
        span.end(&mut drawing);
    }
}

fn color_attachment<'a>(
    pass: &'a PreparedPass,
    target: &'a ViewTarget,
) -> Option<RenderPassColorAttachment<'a>> {
    let (view, resolve_target) = match pass.color.as_ref()? {
        ViewTexture::Own(view) => (view, None),
        ViewTexture::Resolved(view, resolved) => (view, Some(&**resolved)),
        _ => return Some(target.get_color_attachment()),
    };
    Some(RenderPassColorAttachment {
        view,
        depth_slice: None,
        resolve_target,
        ops: default(),
    })
}

fn depth_attachment<'a>(
    pass: &'a PreparedPass,
    depth: &'a ViewDepthTexture,
) -> Option<RenderPassDepthStencilAttachment<'a>> {
    Some(match pass.depth.as_ref()? {
        ViewTexture::Own(view) => {
            // A pass that draws no colour is the one that fills this buffer.
            let load = if pass.color.is_none() {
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
