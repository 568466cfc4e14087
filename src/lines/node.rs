//! The render graph's node that draws a camera's lines.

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
    gpu::Prepared,
    passes::{Draw, Pass, Slot},
    pipelines::{shared_layout, texture_layout},
};
use crate::gpu::{DEPTH_SAMPLER_BINDING, numbered};

pub(super) fn plugin(app: &mut App) {
    app.sub_app_mut(RenderApp).add_systems(
        Core3d,
        draw_lines
            .in_set(Core3dSystems::MainPass)
            .after(main_opaque_pass_3d)
            .before(main_transparent_pass_3d),
    );
}

fn draw_lines(
    view: ViewQuery<(
        &ExtractedView,
        &ViewTarget,
        &ViewDepthTexture,
        &ViewUniformOffset,
        &Msaa,
        Option<&ViewPrepassTextures>,
    )>,
    prepared: Res<Prepared>,
    view_uniforms: Res<ViewUniforms>,
    cache: Res<PipelineCache>,
    mut context: RenderContext,
) {
    let (
        Some(passes),
        Some(views),
        Some(pens),
        Some(poses),
        Some([linear, nearest]),
        Some(instances),
    ) = (
        prepared.views.get(&view.entity()),
        view_uniforms.uniforms.binding(),
        prepared.pens.binding(),
        &prepared.poses,
        &prepared.samplers,
        &prepared.instances,
    )
    else {
        return;
    };
    let (view, target, depth, view_offset, msaa, prepass) = view.into_inner();
    let device = context.render_device().clone();
    let entries = BindGroupEntries::with_indices((
        (0, views),
        (1, pens),
        (2, poses),
        (3, linear),
        (DEPTH_SAMPLER_BINDING, nearest),
    ));
    let shared = device.create_bind_group(
        "lines",
        &cache.get_bind_group_layout(&shared_layout()),
        &entries,
    );

    let bind_textures = |draw: &Draw| {
        let textures = draw.textures.iter().map(|slot| match slot {
            Slot::Own(texture) | Slot::Resolved(_, texture) => Some(texture),
            Slot::Color => Some(target.main_texture_view()),
            Slot::Depth => Some(depth.view()),
            Slot::Normals => prepass?.normal_view(),
        });
        let textures: Option<Vec<_>> = textures
            .map(|texture| Some(texture?.into_binding()))
            .collect();
        let layout = cache.get_bind_group_layout(&texture_layout(draw.step, msaa.samples()));
        Some(device.create_bind_group("line_textures", &layout, &numbered(textures?)))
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
            drawing.set_bind_group(0, &shared, &[view_offset.offset, draw.pen]);
            drawing.set_bind_group(1, &textures, &[]);
            if !draw.instances.is_empty() {
                // WebGL2 cannot begin at a later instance, so the buffer begins there instead.
                drawing
                    .set_vertex_buffer(0, *instances.slice(u64::from(draw.instances.start) * 4..));
            }
            let count = draw.instances.len().max(1) as u32;
            match &draw.indices {
                Some(indices) => {
                    drawing.set_index_buffer(*indices.slice(..), IndexFormat::Uint32);
                    drawing.draw_indexed(0..draw.vertices, 0, 0..count);
                }
                None => drawing.draw(0..draw.vertices, 0..count),
            }
        }
        span.end(&mut drawing);
    }
}

fn color_attachment<'a>(
    pass: &'a Pass,
    target: &'a ViewTarget,
) -> Option<RenderPassColorAttachment<'a>> {
    let (view, resolve_target) = match pass.color.as_ref()? {
        Slot::Own(view) => (view, None),
        Slot::Resolved(view, resolved) => (view, Some(&**resolved)),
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
    pass: &'a Pass,
    depth: &'a ViewDepthTexture,
) -> Option<RenderPassDepthStencilAttachment<'a>> {
    Some(match pass.depth.as_ref()? {
        Slot::Own(view) => {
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
