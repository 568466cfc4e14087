//! Marks where a 2D camera shows `Unfiltered` sprites.
//!
//! What Bevy has sorted is drawn once more, into alpha alone: an `Unfiltered` item adds to it, and
//! any other covers it. Nothing here knows what a sprite is, so it needs no 2D crate, and serves
//! text and blended meshes as well.

use bevy::{
    core_pipeline::core_2d::{AlphaMask2d, Opaque2d, Transparent2d},
    prelude::*,
    render::{
        Render, RenderApp, RenderSystems, render_phase::*, sync_world::MainEntity,
        view::ExtractedView,
    },
};

use crate::{
    geometry::{Output, Redrawer, UnfilteredEntities},
    render::{
        camera_needs::CameraNeeds,
        graph::{Graphs, PlanPasses, Stage, Targets, Texture},
    },
};

pub(super) fn plugin(app: &mut App) {
    let systems = (
        (split_batches.in_set(RenderSystems::PhaseSort)).after(sort_phase_system::<Transparent2d>),
        plan.in_set(PlanPasses::Layers),
        remove_gaps.in_set(RenderSystems::Cleanup),
    );
    (app.sub_app_mut(RenderApp))
        .add_systems(Render, systems.run_if(any_with_component::<Camera2d>));
}

/// Bevy draws neighbours that share an image at once. An empty item between two keeps them apart.
fn split_batches(
    views: Query<(Entity, &ExtractedView), With<Camera2d>>,
    (needs, unfiltered): (Res<CameraNeeds>, Res<UnfilteredEntities>),
    mut phases: ResMut<ViewSortedRenderPhases<Transparent2d>>,
) {
    for (entity, view) in views.iter().filter(|_| !unfiltered.is_empty()) {
        let id = view.retained_view_entity;
        let Some(phase) = (phases.get_mut(&id)).filter(|_| needs.get(id.main_entity.id()).mask)
        else {
            continue;
        };
        // Items are hashed by their main entities, so each gap has one that no game reaches.
        let mut unused = (0..u32::MAX - 1).rev().filter_map(Entity::from_raw_u32);
        let mut earlier = None;
        for (key, item) in Vec::from_iter(phase.items.drain(..)) {
            let is_unfiltered = unfiltered.contains(&key.1);
            if earlier.replace(is_unfiltered) == Some(!is_unfiltered)
                && let Some(unique) = unused.next()
            {
                phase.add_retained(Transparent2d {
                    entity: (entity, unique.into()),
                    batch_range: 0..0,
                    extracted_index: usize::MAX,
                    extra_index: PhaseItemExtraIndex::None,
                    ..item
                });
            }
            phase.items.insert(key, item);
        }
    }
}

/// Bevy's own removal would reorder the meshes that stay, which shows where they are equally deep.
fn remove_gaps(
    views: Query<(Entity, &ExtractedView), With<Camera2d>>,
    unfiltered: Res<UnfilteredEntities>,
    mut phases: ResMut<ViewSortedRenderPhases<Transparent2d>>,
) {
    for (entity, view) in views.iter().filter(|_| !unfiltered.is_empty()) {
        if let Some(phase) = phases.get_mut(&view.retained_view_entity) {
            phase.items.retain(|key, _| key.0 != entity);
        }
    }
}

fn plan(
    phases: Res<ViewSortedRenderPhases<Transparent2d>>,
    opaque: Res<ViewBinnedRenderPhases<Opaque2d>>,
    cut_out: Res<ViewBinnedRenderPhases<AlphaMask2d>>,
    unfiltered: Res<UnfilteredEntities>,
    mut graphs: ResMut<Graphs>,
    mut redrawer: Redrawer,
) {
    let share = |is_full: bool| LinearRgba::from_vec4(Vec4::splat(is_full.into()));
    for graph in graphs.values_mut().filter(|it| it.view.is_2d) {
        let view = graph.view;
        // What is below an overlay has been filtered, so its mask is full to begin with.
        let is_overlay = view.needs.is_overlay;
        if !view.needs.mask || !is_overlay && unfiltered.is_empty() {
            continue;
        }
        let mut solid = binned(opaque.get(&view.id)).chain(binned(cut_out.get(&view.id)));
        if solid.any(|mesh| is_overlay != unfiltered.contains(&mesh)) {
            warn_once!(
                "effects treat an opaque 2D mesh as they do its background, though it is Unfiltered or on a camera that draws over other effects. Give its material AlphaMode2d::Blend"
            );
        }
        let mask = graph.layer(view.format, view.samples);
        // Opaque meshes hide what is behind them.
        let targets = Targets::from((graph.clear_to(mask, share(is_overlay)), Texture::DEPTH));
        let mut has_begun = is_overlay;
        let draw = redrawer.draw_sorted(graph, (Output::Alpha, &targets), &phases, |item| {
            let is_unfiltered = unfiltered.contains(&item.entity.1);
            has_begun |= is_unfiltered;
            has_begun.then(|| share(is_unfiltered))
        });
        if has_begun {
            graph.pass_at(Stage::AfterTransparent, "unfiltered_sprites", targets, draw);
            graph.layers.sprites = Some(mask);
        }
    }
}

fn binned<P: BinnedPhaseItem>(
    phase: Option<&BinnedRenderPhase<P>>,
) -> impl Iterator<Item = MainEntity> {
    let bins = (phase.into_iter()).flat_map(|it| it.batchable_meshes.values());
    bins.flat_map(|bin| bin.entities().keys().copied())
}
