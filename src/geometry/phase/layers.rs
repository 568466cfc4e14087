//! Draws the layers: per-pixel data such as ids, normals and masks, which lines and effects read. The opaque meshes
//! take one pass, with a render target for each layer that is needed.

use bevy::{
    core_pipeline::core_3d::{CORE_3D_DEPTH_FORMAT, Transparent3d},
    ecs::system::SystemParam,
    pbr::SpecializedMaterialPipelineCache,
    prelude::*,
    render::{
        Render, RenderApp, render_phase::ViewSortedRenderPhases, render_resource::TextureFormat,
        renderer::RenderAdapter, sync_world::MainEntity,
    },
};

use super::{
    draw::Redrawer,
    item::RedrawBatchSetKey,
    variants::{ANCHORS, Output},
};
use crate::{
    geometry::unfiltered::UnfilteredEntities,
    render::{
        anchor::rest_step,
        graph::{
            DepthTest, Draw, Graph, Graphs, PlanPasses, Program, Targets, Texture, fullscreen,
        },
    },
};

/// A full-screen draw at the far plane, so the depth test passes only where no mesh was drawn.
const FROM_DEPTH: Program = fullscreen(ANCHORS, "from_depth", None).testing(DepthTest::Again);

pub(super) fn plugin(app: &mut App) {
    (app.sub_app_mut(RenderApp)).add_systems(Render, plan.in_set(PlanPasses::Layers));
}

fn plan(
    mut graphs: ResMut<Graphs>,
    mut redrawer: Redrawer,
    others: Others,
    adapter: Res<RenderAdapter>,
) {
    for graph in graphs.in_3d() {
        plan_opaque(graph, &mut redrawer, &adapter);
        plan_blended(graph, &mut redrawer, &others);
        if graph.view.needs.meshes.anchors {
            plan_anchors(graph, &mut redrawer);
        }
    }
}

fn plan_opaque(graph: &mut Graph, redrawer: &mut Redrawer, adapter: &RenderAdapter) {
    use TextureFormat::*;
    let (wants, sets) = (graph.view.needs.meshes, redrawer.sets(graph).copied());
    let opaque = Vec::from_iter(sets.filter(|it| !it.shape.is_blended));
    let any = |is_it: fn(&RedrawBatchSetKey) -> bool| opaque.iter().any(is_it);
    let lacks_edges = |it: &RedrawBatchSetKey| {
        it.role.has_no_edges || it.role.has_no_inner_edges || it.shape.is_wireframe
    };
    let ids = match () {
        _ if any(|it| it.role.own_line > 0) => Some(Rgba16Uint),
        _ if wants.ids => Some(Rg16Uint),
        _ => (wants.edges && any(lacks_edges)).then_some(R16Uint),
    };
    let samples = graph.view.samples;
    let mut layers = graph.layers;
    let is_supported = |&format: &TextureFormat| {
        let flags = adapter.get_texture_format_features(format).flags;
        let is_supported = flags.sample_count_supported(samples);
        if !is_supported {
            warn_once!(
                "lines cannot tell objects apart: this device has no integer textures of {samples} samples. Lower the camera's Msaa"
            );
        }
        is_supported
    };
    layers.ids = (ids.filter(is_supported)).map(|format| graph.samples(format, samples));
    layers.normals = wants.normals.then(|| graph.samples(Rgb10a2Unorm, samples));
    layers.tags = any(|it| it.role.tag > 0).then(|| graph.samples(R8Unorm, samples));
    layers.unfiltered = any(|it| it.role.is_unfiltered).then(|| graph.mask());
    layers.highlighted = any(|it| it.role.highlight > 0).then(|| graph.mask());
    layers.veil = (wants.veil && any(|it| it.shape.is_wireframe)).then(|| graph.mask());
    graph.layers = layers;

    let outputs = [
        ("IDS_TARGET", layers.ids),
        ("NORMALS_TARGET", layers.normals),
        ("TAGS_TARGET", layers.tags),
        ("UNFILTERED_TARGET", layers.unfiltered),
        ("HIGHLIGHTED_TARGET", layers.highlighted),
        ("VEIL_TARGET", layers.veil),
    ];
    let outputs = Vec::from_iter(outputs.into_iter().filter_map(|it| Some((it.0, it.1?))));
    // WebGL2 may allow as few as four colour attachments.
    for outputs in outputs.chunks(redrawer.device.limits().max_color_attachments as usize) {
        let (mut base, mut targets) = (Draw::default(), Targets::from((None, Texture::DEPTH)));
        for &(name, layer) in outputs {
            base = base.number(name, targets.colors.len() as u32);
            targets.colors.push(layer);
        }
        let with_normals = (layers.normals).is_some_and(|it| targets.colors.contains(&it));
        let output = Output::Layers { with_normals };
        let draw = redrawer.draw_with(graph, (output, base), &targets, |it| {
            let role = &it.role;
            let is_marked =
                role.is_unfiltered || (role.own_line, role.highlight, role.tag) != (0, 0, 0);
            !it.shape.is_blended && (wants.ids || with_normals || is_marked || lacks_edges(it))
        });
        graph.pass("mesh_layers", targets, draw);
    }
}

/// Finds the items of the transparent phase that are not meshes with a material, such as sprites and gizmos.
#[derive(SystemParam)]
struct Others<'w, 's> {
    phases: Res<'w, ViewSortedRenderPhases<Transparent3d>>,
    meshes: Res<'w, SpecializedMaterialPipelineCache>,
    /// A gizmo's item does not name its entity in the main world.
    owners: Query<'w, 's, &'static MainEntity>,
    unfiltered: Res<'w, UnfilteredEntities>,
}

/// On WebGL2 all render targets of a pass share one blend state, so each mask gets its own pass.
fn plan_blended(graph: &mut Graph, redrawer: &mut Redrawer, others: &Others) {
    let meshes = others.meshes.get(&graph.view.id);
    let wants = graph.view.needs.meshes;
    let spares = graph.view.needs.mask && !others.unfiltered.is_empty();
    let mut layers = graph.layers;
    let masks = [
        (Output::Cover, &mut layers.unfiltered),
        (Output::Shown, &mut layers.highlighted),
    ];
    let veil = wants.veil.then_some((Output::Veil, &mut layers.veil));
    for (output, mask) in masks.into_iter().chain(veil) {
        let own = mask.unwrap_or_else(|| graph.mask());
        let targets = Targets::from((own, Texture::DEPTH));
        let first = redrawer.draw(graph, output, (own, Texture::DEPTH), |it| match output {
            Output::Cover => it.shape.is_blended && it.role.is_unfiltered,
            Output::Shown => it.shape.is_blended && it.role.highlight > 0,
            _ => it.shape.is_blended,
        });
        let mut draws = Vec::from_iter(first);
        let choose = |item: &Transparent3d| {
            let (entity, main) = item.entity;
            let owner = others.owners.get(entity).unwrap_or(&main);
            let is_chosen = output == Output::Veil || others.unfiltered.contains(owner);
            let is_mesh = || meshes.is_some_and(|it| it.contains_key(&main));
            (is_chosen && !is_mesh()).then_some(LinearRgba::NONE)
        };
        if output == Output::Veil || output == Output::Cover && spares {
            draws.extend(redrawer.draw_sorted(graph, (output, &targets), &others.phases, choose));
        }
        if !draws.is_empty() {
            graph.pass("blended_layer", targets, draws);
            *mask = Some(own);
        }
    }
    graph.layers = layers;
}

/// This layer takes 16 bytes a texel, so it is drawn at reduced resolution and without MSAA.
fn plan_anchors(graph: &mut Graph, redrawer: &mut Redrawer) {
    let step = rest_step(graph.view.scale_factor);
    let anchors = graph.reduced(step, TextureFormat::Rgba32Uint);
    let targets = Targets::from((anchors, graph.reduced(step, CORE_3D_DEPTH_FORMAT)));
    let steps = graph.view.shown.zzw().with_x(step).as_vec3();
    let rest = (Draw::new(FROM_DEPTH).uniform(2, &steps.extend(0.0))).read(1, Texture::DEPTH);
    let meshes = redrawer.draw_with(graph, (Output::Anchors, rest.clone()), &targets, |it| {
        !it.shape.is_blended && !it.shape.is_moved
    });
    graph.pass("anchors", targets, meshes.into_iter().chain([rest]));
    graph.layers.anchors = Some(anchors);
}
