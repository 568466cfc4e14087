//! Draws the coverage and rank of highlighted entities under a 2D camera.
//!
//! A sprite's own shader gives us only its alpha. So the highlighted items are drawn once for their coverage, and once
//! more for each bit of their ranks.

use bevy::{
    core_pipeline::core_2d::{CORE_2D_DEPTH_FORMAT, Transparent2d},
    math::FloatOrd,
    prelude::*,
    render::{
        Extract, RenderApp,
        render_phase::ViewSortedRenderPhases,
        render_resource::{BlendComponent, BlendFactor, BlendState, TextureFormat},
    },
    shader::load_shader_library,
};

use super::{flood, settings::Highlight};
use crate::{
    geometry::{HighlightRanks2d, Output, Redrawer},
    lines::shared::table::{MOST_ENTRIES, place},
    render::graph::{Draw, Graph, Graphs, Targets, Texture, fullscreen},
    style::{Inherited, Style},
};

const SHADER: &str = "embedded://bevy_stylize/lines/highlight/flat.wgsl";
const SUM: BlendComponent = BlendComponent {
    dst_factor: BlendFactor::One,
    ..BlendComponent::REPLACE
};
const ADD: Option<BlendState> = Some(BlendState {
    color: SUM,
    alpha: SUM,
});

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "flat.wgsl");
    (app.sub_app_mut(RenderApp).init_resource::<Ranked>()).add_systems(ExtractSchedule, extract);
}

/// The distinct highlights, from the lowest rank to the highest.
#[derive(Resource, Default)]
pub(crate) struct Ranked(Vec<Style<Highlight>>);

fn extract(
    all: Extract<Res<Inherited<Highlight>>>,
    cameras: Extract<Query<(), With<Camera2d>>>,
    tree: Extract<Query<(Option<&Children>, Has<Highlight>), Without<Mesh3d>>>,
    places: Extract<Query<&GlobalTransform>>,
    (mut ranks, mut ranked): (ResMut<HighlightRanks2d>, ResMut<Ranked>),
) {
    ranks.clear();
    ranked.0.clear();
    let holders = all.holders().take_while(|_| !cameras.is_empty());
    let mut holders = Vec::from_iter(holders.filter(|it| tree.contains(it.0)));
    holders.sort_by_key(|(_, it)| it.key);
    let mut groups = Vec::from_iter(holders.chunk_by(|a, b| a.1 == b.1));
    groups.sort_by_cached_key(|equal| {
        let places = places.iter_many(equal.iter().map(|it| it.0));
        let nearest = places.map(|it| FloatOrd(it.translation().z)).max();
        (equal[0].1.priority, nearest)
    });
    for (index, equal) in groups.into_iter().enumerate() {
        let (rank, mut open) = (
            place(index, "highlights"),
            Vec::from_iter(equal.iter().map(|it| it.0)),
        );
        while let Some(entity) = open.pop() {
            ranks.insert(entity.into(), rank);
            let children = tree
                .get(entity)
                .ok()
                .and_then(|it| it.0)
                .into_iter()
                .flatten();
            open.extend(children.filter(|&&it| tree.get(it).is_ok_and(|(_, has_own)| !has_own)));
        }
        ranked.0.push(equal[0].1.clone());
    }
    ranked.0.truncate(MOST_ENTRIES);
}

pub(crate) fn plan(
    phases: Res<ViewSortedRenderPhases<Transparent2d>>,
    (ranks, ranked): (Res<HighlightRanks2d>, Res<Ranked>),
    mut graphs: ResMut<Graphs>,
    mut redrawer: Redrawer,
) {
    let rank_of = |item: &Transparent2d| ranks.get(&item.entity.1).copied();
    for graph in graphs
        .values_mut()
        .filter(|it| it.view.is_2d && !ranks.is_empty())
    {
        let items = phases
            .get(&graph.view.id)
            .into_iter()
            .flat_map(|it| it.items.values());
        let Some(highest) = items.filter_map(rank_of).max() else {
            continue;
        };
        let ((stage, target), view) = (flood::destination(graph), graph.view);
        // Draws items in phase order. `is_set` says if each adds to the layer's alpha, erases it, or is skipped.
        let mut draw =
            |graph: &mut Graph, depth, is_set: &mut dyn FnMut(Option<u16>) -> Option<bool>| {
                let layer = graph.layer(TextureFormat::Rgba8Unorm, view.samples);
                let targets = Targets::from((layer, depth));
                let items =
                    redrawer.draw_sorted(graph, (Output::Alpha, &targets), &phases, |item| {
                        Some(LinearRgba::from_vec4(Vec4::splat(
                            is_set(rank_of(item))?.into(),
                        )))
                    });
                graph.pass_at(stage, "highlight_sprites", targets, items);
                layer
            };

        let mut has_begun = false;
        let shown = draw(graph, Texture::DEPTH, &mut |rank| {
            has_begun |= rank.is_some();
            has_begun.then_some(rank.is_some())
        });
        let unseen = graph.layer(TextureFormat::R8Unorm, 1);
        let invert = Draw::new(fullscreen(SHADER, "invert", None)).read(0, shown);
        graph.pass_at(stage, "highlight_unseen", unseen, [invert]);

        let nothing = graph.samples(CORE_2D_DEPTH_FORMAT, view.samples);
        let whole = draw(graph, nothing, &mut |rank| rank.map(|_| true));
        let shapes = graph.layer(TextureFormat::Rgba8Unorm, 1);
        for bit in 0..=highest.ilog2() {
            let with_bit = match highest {
                1 => whole,
                _ => draw(graph, nothing, &mut |rank| Some(rank? >> bit & 1 == 1)),
            };
            // As `flood.wgsl` packs a rank: five bits in green and five in blue.
            let mut weights = Vec4::X * f32::from(bit == 0);
            weights[1 + bit as usize / 5] = (8 << (bit % 5)) as f32 / 255.0;
            let add = Draw::new(fullscreen(SHADER, "add_bit", ADD)).uniform(2, &weights);
            graph.pass_at(
                stage,
                "highlight_shapes",
                shapes,
                [add.read(0, whole).read(1, with_bit)],
            );
        }
        flood::plan(graph, stage, &ranked.0, [shapes, unseen], target);
    }
}
