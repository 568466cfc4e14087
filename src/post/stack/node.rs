//! Draws every post effect of a camera.

use std::sync::atomic::Ordering;

use bevy::{
    anti_alias::{contrast_adaptive_sharpening::cas, fxaa::fxaa, smaa::smaa},
    core_pipeline::{
        Core2d, Core2dSystems, Core3d, Core3dSystems, prepass::ViewPrepassTextures,
        tonemapping::tonemapping,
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

use super::prepare::{PreparedPasses, PreparedTexture, Uniforms};
use crate::render::{
    bind_groups::{BindGroups, Bound},
    camera_needs::{DrawEffects, has_passes},
    engine::stand_ins::ReadyPipelines,
    sets::NprSystems,
};

pub(super) fn plugin(app: &mut App) {
    // Last of all that changes the picture, and before the UI.
    let draw = || {
        (draw_post_effects.in_set(DrawEffects).after(tonemapping))
            .after(fxaa)
            .after(smaa)
            .after(cas)
            .in_set(NprSystems::DrawEffects)
            .run_if(has_passes)
    };
    (app.sub_app_mut(RenderApp))
        .add_systems(Core2d, draw().in_set(Core2dSystems::PostProcess))
        .add_systems(Core3d, draw().in_set(Core3dSystems::PostProcess));
}

fn draw_post_effects(
    view: ViewQuery<(
        &ViewTarget,
        &ViewDepthTexture,
        &ExtractedView,
        Option<&ViewPrepassTextures>,
    )>,
    prepared: Res<PreparedPasses>,
    uniforms: Res<Uniforms>,
    bind_groups: BindGroups,
    pipelines: ReadyPipelines,
    mut context: RenderContext,
) {
    let (Some(passes), Some(uniforms)) = (prepared.get(&view.entity()), uniforms.buffer()) else {
        return;
    };
    let pipelines = passes.iter().map(|pass| pipelines.get(pass.pipeline));
    let Some(pipelines) = pipelines.collect::<Option<Vec<_>>>() else {
        return;
    };
    let (target, depth, view, prepass) = view.into_inner();
    let normals = prepass.and_then(ViewPrepassTextures::normal_view);
    let cameras = (target.main_texture_view(), depth.view(), normals);
    let diagnostics = context.diagnostic_recorder();
    let diagnostics = diagnostics.as_deref();

    for (pass, pipeline) in passes.iter().zip(pipelines) {
        let entries = pass.steps.iter().flat_map(|step| {
            let uniform = Bound::Uniform(
                uniforms,
                step.uniform.start as u64,
                step.uniform.len() as u64,
            );
            let inputs = step
                .inputs
                .iter()
                .map(|input| input.view(cameras).map(Bound::Texture));
            (step.first_binding..)
                .zip([Some(uniform)].into_iter().chain(inputs))
                .map(|(binding, it)| Some((binding, it?)))
        });
        let (Some(entries), Some(mut output)) = (
            entries.collect::<Option<Vec<_>>>(),
            pass.output.view(cameras),
        ) else {
            return;
        };
        if (pass.is_drawn.as_ref()).is_some_and(|is_drawn| is_drawn.swap(true, Ordering::Relaxed)) {
            continue;
        }
        let bind_group = bind_groups.get(&pass.layout, &entries, true);

        // Other viewports of the camera's texture must stay as they are. A pass that also reads it
        // has none to spare.
        let is_camera = |texture: &PreparedTexture| matches!(texture, PreparedTexture::Camera);
        let mut is_shared = is_camera(&pass.output);
        if is_shared
            && pass
                .steps
                .iter()
                .flat_map(|step| &step.inputs)
                .any(is_camera)
        {
            (output, is_shared) = (target.post_process_write().destination, false);
        }
        let mut drawing = context
            .command_encoder()
            .begin_render_pass(&RenderPassDescriptor {
                label: Some(&pass.name),
                color_attachments: &[Some(RenderPassColorAttachment {
                    view: output,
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
        if let Some(bundles) = &pass.marks {
            drawing.set_index_buffer(*bundles.indices.slice(..), IndexFormat::Uint32);
            drawing.draw_indexed(0..bundles.index_count, 0, 0..bundles.count);
        } else {
            drawing.draw(0..3, 0..1);
        }
        span.end(&mut drawing);
    }
}
