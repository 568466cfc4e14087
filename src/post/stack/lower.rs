//! Plans each camera's effects, and adds their passes to its graph.

use bevy::{
    ecs::{entity::EntityHashMap, system::SystemParam},
    prelude::*,
    render::{
        GpuResourceAppExt, Render, RenderApp,
        render_asset::RenderAssets,
        render_resource::*,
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
    graph::{Call, DepthTest, Draw, Graph, Graphs, Key, PlanPasses, Stage, Targets, fill},
};

pub(super) fn plugin(app: &mut App) {
    let plan = (plan.in_set(PlanPasses::Effects)).before(prepare_view_uniforms);
    (app.sub_app_mut(RenderApp)
        .init_gpu_resource::<MarkIndices>())
    .init_gpu_resource::<MergedShaders>()
    .add_systems(Render, plan);
}

fn plan(
    mut stacks: ResMut<Stacks>,
    mut graphs: ResMut<Graphs>,
    (images, assets): (Res<RenderAssets<GpuImage>>, Res<AssetServer>),
    mut views: Query<&mut ExtractedView>,
    mut support: Support,
    mut resources: Resources,
    mut last_keys: Local<EntityHashMap<Vec<Key>>>,
) {
    resources.merged.write(&mut resources.compiler);
    let mut earlier = core::mem::take(&mut *last_keys);
    for (&entity, graph) in graphs.iter_mut() {
        let (Some(stack), Ok(mut view)) =
            (stacks.get_mut(&graph.view.camera), views.get_mut(entity))
        else {
            continue;
        };
        // What is below an overlay must not be bent twice.
        let (is_overlay, has_size) = (
            graph.view.needs.is_overlay,
            graph.view.scale_factor.is_normal(),
        );
        (stack.effects).retain(|it| has_size && !(it.bends && is_overlay));
        let mut planned = |graph: &mut Graph, spares_meshes, is_contrary| {
            let mut plan = Plan::new(stack, &view, graph, &images, &assets)?;
            plan.is_contrary = is_contrary;
            compose(&mut plan, &mut support, spares_meshes);
            merge(&mut plan);
            let [unused, passes] = [&plan.precompiled, &plan.passes].map(|all| {
                Vec::from_iter(
                    (all.iter()).filter_map(|it| resources.lower(it, plan.graph, &support)),
                )
            });
            (unused.into_iter()).for_each(|it| plan.graph.precompile(it.1, &it.2));
            Some((passes, plan.has_choice, plan.camera_shift))
        };
        let Some((passes, has_choice, shift)) = planned(graph, true, false) else {
            continue;
        };
        // Once a slider moves or spared meshes leave the view, other passes merge, and must not wait
        // for their shaders.
        let keys = Vec::from_iter(passes.iter().map(|it| graph.key(&it.2, &it.1)));
        if earlier.remove(&entity).as_ref() != Some(&keys) {
            for (spares, is_contrary) in [(false, false), (false, has_choice), (true, has_choice)] {
                let others = planned(graph, spares, is_contrary).unwrap_or_default().0;
                (others.into_iter()).for_each(|it| graph.precompile(it.1, &it.2));
            }
        }
        last_keys.insert(entity, keys);
        for (name, targets, draw) in passes {
            graph.pass_at(Stage::Effects, name, targets, [draw]);
        }
        view.world_from_view = GlobalTransform::from_translation(shift) * view.world_from_view;
    }
}

#[derive(SystemParam)]
struct Resources<'w> {
    mark_indices: ResMut<'w, MarkIndices>,
    merged: ResMut<'w, MergedShaders>,
    compiler: Compiler<'w>,
}

impl Resources<'_> {
    /// `None` if it has been merged into a later one.
    fn lower(
        &mut self,
        pass: &Pass,
        graph: &mut Graph,
        support: &Support,
    ) -> Option<(String, Targets, Draw)> {
        let (shader, entry_point) = match &pass.steps[..] {
            [] => return None,
            [only] => (only.shader.clone(), only.entry_point),
            _ => (self.merged.get(pass, &mut self.compiler), "fragment"),
        };
        let mut targets = Targets::from(pass.output);
        let program = match pass.marks {
            None => fill("", entry_point, None),
            Some(marks) => {
                let (size, format) = (graph.size_of(pass.output), TextureFormat::Depth16Unorm);
                targets.depth = marks.is_anchored.then(|| graph.sized(size, format, None));
                fill(
                    "",
                    entry_point,
                    Some(BlendState::PREMULTIPLIED_ALPHA_BLENDING),
                )
                .with_vertex(targets.depth.map_or("place", |_| "place_anchored"))
                .testing(DepthTest::AndWrite)
            }
        };
        let mut draw = Draw::unbound(program, Some(shader));
        for step in &pass.steps {
            draw = draw.bytes(step.first_binding, step.uniform.clone());
            for (binding, &input) in (step.first_binding + 1..).zip(&step.inputs) {
                draw = draw.read_in(0, binding, Some(input));
            }
        }
        if let Some(marks) = pass.marks {
            let bundles = self.mark_indices.bundles(marks, &support.device);
            draw = draw.calling(Call::Vertices(bundles));
        }
        Some((pass.name(), targets, draw))
    }
}
