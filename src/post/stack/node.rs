//! Draws every post effect of a camera.

use std::sync::atomic::Ordering;

use bevy::{
    anti_alias::{contrast_adaptive_sharpening::cas, fxaa::fxaa, smaa::smaa},
    core_pipeline::{
        Core3d, Core3dSystems, prepass::ViewPrepassTextures, tonemapping::tonemapping,
    },
    prelude::*,
    render::{
        RenderApp,
        diagnostic::RecordDiagnostics,
        render_resource::*,
        renderer::{RenderContext, ViewQuery},
        view::{ExtractedView, ViewDepthTexture, ViewTarget},
    },
};

use super::prepare::{PreparedPasses, PreparedTexture};
use crate::render::{camera_needs::DrawEffects, samplers::Samplers};

pub(super) fn plugin(app: &mut App) {
    // Last of all that changes the picture, and before the UI.
    app.sub_app_mut(RenderApp).add_systems(
        Core3d,
        draw_post_effects
            .in_set(DrawEffects)
            .in_set(Core3dSystems::PostProcess)
            .after(tonemapping)
            .after(fxaa)
            .after(smaa)
            .after(cas),
    );
}

fn draw_post_effects(
    view: ViewQuery<(
        &ViewTarget,
        &ViewDepthTexture,
        &ExtractedView,
        Option<&ViewPrepassTextures>,
    )>,
    prepared: Res<PreparedPasses>,
    samplers: Res<Samplers>,
    pipeline_cache: Res<PipelineCache>,
    mut context: RenderContext,
) {
    let Some(passes) = prepared.get(&view.entity()) else {
        return;
    };
    let pipelines = passes
        .iter()
        .map(|pass| pipeline_cache.get_render_pipeline(pass.pipeline));
    let Some(pipelines) = pipelines.collect::<Option<Vec<_>>>() else {
        return;
    };
    let (target, depth, view, prepass) = view.into_inner();
    let texture = |texture: &PreparedTexture| match texture {
        PreparedTexture::Own(texture) => Some(texture.clone()),
        PreparedTexture::Camera => Some(target.main_texture_view().clone()),
        PreparedTexture::Depth => Some(depth.view().clone()),
        PreparedTexture::Normals => prepass?.normal_view().cloned(),
    };
    let diagnostics = context.diagnostic_recorder();
    let diagnostics = diagnostics.as_deref();

    for (pass, pipeline) in passes.iter().zip(pipelines) {
        let inputs: Option<Vec<_>> = pass.inputs.iter().map(texture).collect();
        let (Some(inputs), Some(output)) = (inputs, texture(&pass.output)) else {
            return;
        };
        if (pass.is_drawn.as_ref()).is_some_and(|is_drawn| is_drawn.swap(true, Ordering::Relaxed)) {
            continue;
        }
        let inputs = inputs.iter().map(IntoBinding::into_binding);
        let entries = samplers.after([pass.uniform.as_entire_binding()].into_iter().chain(inputs));
        let bind_group = (context.render_device()).create_bind_group(None, &pass.layout, &entries);

        // Other viewports of the camera's texture must stay as they are.
        let is_shared = matches!(pass.output, PreparedTexture::Camera);
        let mut drawing = context
            .command_encoder()
            .begin_render_pass(&RenderPassDescriptor {
                label: Some(&pass.name),
                color_attachments: &[Some(RenderPassColorAttachment {
                    view: &output,
                    depth_slice: None,
                    resolve_target: None,
                    ops: Operations {
                        load: if is_shared { LoadOp::Load } else { default() },
                        store: StoreOp::Store,
                    },
                })],
                depth_stencil_attachment: pass.depth.as_deref().map(|view| {
                    RenderPassDepthStencilAttachment {
                        view,
                        depth_ops: Some(Operations {
                            load: LoadOp::Clear(0.0),
                            store: StoreOp::Discard,
                        }),
                        stencil_ops: None,
                    }
                }),
                ..default()
            });
        let span = diagnostics.pass_span(&mut drawing, pass.name.clone());
        if is_shared {
            let [x, y, width, height] = view.viewport.to_array();
            drawing.set_scissor_rect(x, y, width, height);
        }
        drawing.set_pipeline(pipeline);
        drawing.set_bind_group(0, &bind_group, &[]);
        match pass.marks {
            Some(marks) if marks.is_list() => drawing.draw(0..3 * marks.count, 0..1),
            Some(marks) => drawing.draw(0..marks.vertices, 0..marks.count),
            None => drawing.draw(0..3, 0..1),
        }
        span.end(&mut drawing);
    }
}
