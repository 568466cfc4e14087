//! The render graph's node that draws every post effect of a camera.

use bevy::{
    anti_alias::{contrast_adaptive_sharpening::cas, fxaa::fxaa, smaa::smaa},
    core_pipeline::{Core3d, Core3dSystems, tonemapping::tonemapping},
    prelude::*,
    render::{
        RenderApp,
        diagnostic::RecordDiagnostics,
        render_resource::*,
        renderer::{RenderContext, ViewQuery},
        view::{ExtractedView, ViewTarget},
    },
};

use super::gpu::Prepared;
use crate::gpu::numbered;

pub(super) fn plugin(app: &mut App) {
    // Last of all that changes the picture, and before the UI.
    app.sub_app_mut(RenderApp).add_systems(
        Core3d,
        draw_post_effects
            .in_set(Core3dSystems::PostProcess)
            .after(tonemapping)
            .after(fxaa)
            .after(smaa)
            .after(cas),
    );
}

fn draw_post_effects(
    view: ViewQuery<(&ViewTarget, &ExtractedView)>,
    prepared: Res<Prepared>,
    pipeline_cache: Res<PipelineCache>,
    mut context: RenderContext,
) {
    let Some(passes) = prepared.views.get(&view.entity()) else {
        return;
    };
    let pipelines = passes
        .iter()
        .map(|pass| pipeline_cache.get_render_pipeline(pass.pipeline));
    let Some(pipelines) = pipelines.collect::<Option<Vec<_>>>() else {
        return;
    };
    let (target, view) = view.into_inner();
    let camera = target.main_texture_view();
    let diagnostics = context.diagnostic_recorder();
    let diagnostics = diagnostics.as_deref();

    for (pass, pipeline) in passes.iter().zip(pipelines) {
        let inputs = pass
            .inputs
            .iter()
            .map(|input| input.as_ref().unwrap_or(camera));
        let shared = [
            pass.uniform.as_entire_binding(),
            prepared.sampler.into_binding(),
        ];
        let entries = numbered(
            shared
                .into_iter()
                .chain(inputs.map(IntoBinding::into_binding)),
        );
        let bind_group = (context.render_device()).create_bind_group(None, &pass.layout, &entries);

        let mut drawing = context
            .command_encoder()
            .begin_render_pass(&RenderPassDescriptor {
                label: Some(&pass.name),
                color_attachments: &[Some(RenderPassColorAttachment {
                    view: pass.output.as_ref().unwrap_or(camera),
                    depth_slice: None,
                    resolve_target: None,
                    ops: match pass.output {
                        Some(_) => Operations::default(),
                        // Other viewports of the camera's texture must stay as they are.
                        None => Operations {
                            load: LoadOp::Load,
                            store: StoreOp::Store,
                        },
                    },
                })],
                ..default()
            });
        let span = diagnostics.pass_span(&mut drawing, pass.name.clone());
        if pass.output.is_none() {
            let [x, y, width, height] = view.viewport.to_array();
            drawing.set_scissor_rect(x, y, width, height);
        }
        drawing.set_pipeline(pipeline);
        drawing.set_bind_group(0, &bind_group, &[]);
        drawing.draw(0..3, 0..1);
        span.end(&mut drawing);
    }
}
