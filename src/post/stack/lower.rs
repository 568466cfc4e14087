//! Plans each camera's effects in the render world, and turns their passes into draws in the camera's `Graph`.

use bevy::{
    ecs::{entity::EntityHashMap, system::SystemParam},
    prelude::*,
    render::{
        GpuResourceAppExt, Render, RenderApp,
        render_asset::RenderAssets,
        render_resource::*,
        renderer::RenderDevice,
        texture::GpuImage,
        view::{ExtractedView, prepare_view_uniforms},
    },
};

use super::{
    compose::compose,
    extract::Stacks,
    marks::MarkIndices,
    merge::merge,
    merged_shaders::MergedShaders,
    plan::{Pass, Plan},
    support::Support,
};
use crate::render::{
    compiling::Compiler,
    engine::canvas::Canvas,
    graph::{Call, DepthTest, Draw, Graph, Graphs, Key, PlanPasses, Stage, Targets, fullscreen},
};

pub(super) fn plugin(app: &mut App) {
    let plan = (plan.in_set(PlanPasses::Effects)).before(prepare_view_uniforms);
    app.sub_app_mut(RenderApp)
        .init_gpu_resource::<MarkIndices>()
        .init_gpu_resource::<MergedShaders>()
        .add_systems(Render, plan);
}

fn plan(
    mut stacks: ResMut<Stacks>,
    mut graphs: ResMut<Graphs>,
    (images, assets): (Res<RenderAssets<GpuImage>>, Res<AssetServer>),
    mut views: Query<(&mut ExtractedView, Option<&Canvas>)>,
    mut support: Support,
    mut resources: Resources,
    mut last_keys: Local<EntityHashMap<Vec<Key>>>,
) {
    resources.merged.write(&mut resources.compiler);
    let mut earlier = core::mem::take(&mut *last_keys);
    for (&entity, graph) in graphs.iter_mut() {
        let (Some(effects), Ok((mut view, canvas))) =
            (stacks.get_mut(&graph.view.camera), views.get_mut(entity))
        else {
            continue;
        };
        let has_size = graph.view.scale_factor.is_normal();
        // An overlay camera drops its distortions, or the picture below it would be distorted twice.
        effects.retain(|it| has_size && !(it.bends && graph.view.needs.is_overlay));
        let shown = canvas.map_or(&*view, |it| &it.view);
        let mut add = |spares_meshes, inverts_choice, stage| {
            let mut plan = Plan::new(effects, shown, graph, &images, &assets)?;
            plan.inverts_choice = inverts_choice;
            compose(&mut plan, &mut support, spares_meshes);
            merge(&mut plan);
            for pass in &plan.precompiled {
                resources.lower(pass, plan.graph, None);
            }
            let lower = |pass| resources.lower(pass, plan.graph, stage);
            let keys = Vec::from_iter(plan.passes.iter().filter_map(lower));
            Some((keys, plan.has_choice, plan.camera_shift))
        };
        let Some((keys, has_choice, shift)) = add(true, false, Some(Stage::Effects)) else {
            continue;
        };
        // Passes merge differently once a slider moves or unfiltered meshes leave the view. Precompile those variants,
        // so that no frame waits for their shaders.
        let is_new = earlier.remove(&entity).as_ref() != Some(&keys);
        if is_new {
            for (spares, inverts_choice) in
                [(false, false), (false, has_choice), (true, has_choice)]
            {
                add(spares, inverts_choice, None);
            }
        }
        last_keys.insert(entity, keys);
        // A canvas must be upscaled even while effects are not ready. With no canvas, precompile that
        // pass anyway, since a slider can switch the camera to one.
        let stage = canvas.map(|_| Stage::WithoutEffects);
        if (is_new || stage.is_some())
            && let Some(mut plain) = Plan::new(effects, shown, graph, &images, &assets)
        {
            let picture = plain.copy_in();
            plain.copy_out(picture);
            merge(&mut plain);
            for pass in &plain.passes {
                resources.lower(pass, plain.graph, stage);
            }
        }
        view.world_from_view = GlobalTransform::from_translation(shift) * view.world_from_view;
    }
}

#[derive(SystemParam)]
struct Resources<'w> {
    mark_indices: ResMut<'w, MarkIndices>,
    merged: ResMut<'w, MergedShaders>,
    compiler: Compiler<'w>,
    device: Res<'w, RenderDevice>,
}

impl Resources<'_> {
    /// Adds a pass to the graph, or only precompiles it if `stage` is `None`. Returns `None` for a pass that has been
    /// merged into a later one.
    fn lower(&mut self, pass: &Pass, graph: &mut Graph, stage: Option<Stage>) -> Option<Key> {
        let (shader, entry_point) = match &pass.steps[..] {
            [] => return None,
            [only] => (only.shader.clone(), only.entry_point),
            _ => (self.merged.get(pass, &mut self.compiler), "fragment"),
        };
        let mut targets = Targets::from(pass.output);
        let (mut program, mut call) = (fullscreen("", entry_point, None), Call::default());
        if let Some(marks) = pass.marks {
            let (size, format) = (graph.size_of(pass.output), TextureFormat::Depth16Unorm);
            targets.depth = marks.is_anchored.then(|| graph.sized(size, format, None));
            program.vertex = Some(targets.depth.map_or("place", |_| "place_anchored"));
            program.blend = Some(BlendState::PREMULTIPLIED_ALPHA_BLENDING);
            program.depth = DepthTest::AndWrite;
            call = Call::Vertices(self.mark_indices.bundles(marks, &self.device));
        }
        let mut draw = Draw::unbound(program, Some(shader)).calling(call);
        for step in &pass.steps {
            draw = draw.bytes(step.first_binding, step.uniform.clone());
            for (binding, &input) in (step.first_binding + 1..).zip(&step.inputs) {
                draw = draw.read_in(0, binding, Some(input));
            }
        }
        let key = graph.key(&draw, &targets);
        match stage {
            Some(stage) => graph.pass_at(stage, pass.name(), targets, [draw]),
            None => graph.precompile(targets, &draw),
        }
        Some(key)
    }
}
