//! Plans each camera's effects, and adds their passes to its graph.

use bevy::{
    ecs::{entity::EntityHashMap, system::SystemParam},
    prelude::*,
    render::{
        Render, RenderApp, RenderStartup,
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
    graph::{Call, DepthTest, Draw, Graph, Graphs, Key, PlanPasses, Program, Stage, Targets, fill},
};

pub(super) fn plugin(app: &mut App) {
    let reset = |mut commands: Commands| commands.insert_resource(MarkIndices::default());
    let plan = (plan.in_set(PlanPasses::Effects)).before(prepare_view_uniforms);
    (app.sub_app_mut(RenderApp).add_systems(RenderStartup, reset)).add_systems(Render, plan);
}

fn plan(
    stacks: Res<Stacks>,
    mut graphs: ResMut<Graphs>,
    (images, assets): (Res<RenderAssets<GpuImage>>, Res<AssetServer>),
    mut views: Query<&mut ExtractedView>,
    mut support: Support,
    mut resources: Resources,
    mut last_keys: Local<EntityHashMap<Vec<Key>>>,
) {
    resources.merged.write(&mut resources.compiler);
    let mut earlier = core::mem::take(&mut *last_keys);
    for (entity, stack) in stacks.iter() {
        let (Some(graph), Ok(mut view)) = (graphs.get_mut(entity), views.get_mut(*entity)) else {
            continue;
        };
        let mut planned = |graph: &mut Graph, spares_meshes, is_contrary| {
            let mut plan = Plan::new(stack, &view, graph, &images, &assets)?;
            plan.is_contrary = is_contrary;
            compose(&mut plan, &mut support, spares_meshes);
            merge(&mut plan);
            let mut lower = |all: &[Pass], graph: &mut Graph| {
                Vec::from_iter(
                    all.iter()
                        .filter_map(|it| resources.lower(it, graph, &support)),
                )
            };
            for (_, targets, draw) in lower(&plan.precompiled, plan.graph) {
                plan.graph.precompile(targets, &draw);
            }
            Some((
                lower(&plan.passes, plan.graph),
                plan.has_choice,
                plan.camera_shift,
            ))
        };
        let Some((passes, has_choice, shift)) = planned(graph, true, false) else {
            continue;
        };
        // Once a slider moves or spared meshes leave the view, other passes merge, and must not wait
        // for their shaders.
        let keys = Vec::from_iter(
            passes
                .iter()
                .map(|(_, targets, draw)| graph.key(draw, targets)),
        );
        if earlier.remove(entity).as_ref() != Some(&keys) {
            for (spares_meshes, is_contrary) in
                [(false, false), (false, has_choice), (true, has_choice)]
            {
                let others = planned(graph, spares_meshes, is_contrary)
                    .into_iter()
                    .flat_map(|it| it.0);
                others.for_each(|(_, targets, draw)| graph.precompile(targets, &draw));
            }
        }
        last_keys.insert(*entity, keys);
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
        let (mut program, mut targets) = (fill("", entry_point, None), Targets::from(pass.output));
        if let Some(marks) = pass.marks {
            program = Program {
                vertex: Some(if marks.is_anchored {
                    "place_anchored"
                } else {
                    "place"
                }),
                blend: Some(BlendState::PREMULTIPLIED_ALPHA_BLENDING),
                depth: DepthTest::AndWrite,
                ..program
            };
            let size = graph.size_of(pass.output);
            targets.depth =
                (marks.is_anchored).then(|| graph.sized(size, TextureFormat::Depth16Unorm, None));
        }
        let mut draw = Draw::unbound(program, Some(shader));
        for step in &pass.steps {
            draw = draw.bytes(step.first_binding, step.uniform.clone());
            for (binding, &input) in (step.first_binding + 1..).zip(&step.inputs) {
                draw = draw.read_in(0, binding, Some(input));
            }
        }
        if let Some(marks) = pass.marks {
            draw = draw.calling(Call::Vertices(
                self.mark_indices.bundles(marks, &support.device),
            ));
        }
        Some((pass.name(), targets, draw))
    }
}
