//! Draws the mask of `Unfiltered` sprites for a 2D camera.
//!
//! Bevy's sorted `Transparent2d` phase is drawn a second time, into alpha only: an `Unfiltered` item adds to the mask,
//! and any other item erases what it covers.

use bevy::{
    core_pipeline::core_2d::Transparent2d,
    prelude::*,
    render::{Render, RenderApp, render_phase::ViewSortedRenderPhases},
};

use crate::{
    geometry::{Output, Redrawer, UnfilteredEntities},
    render::graph::{Graphs, PlanPasses, Stage, Targets, Texture},
};

pub(super) fn plugin(app: &mut App) {
    let plan = (plan.in_set(PlanPasses::Layers)).run_if(any_with_component::<Camera2d>);
    app.sub_app_mut(RenderApp).add_systems(Render, plan);
}

fn plan(
    phases: Res<ViewSortedRenderPhases<Transparent2d>>,
    unfiltered: Res<UnfilteredEntities>,
    mut graphs: ResMut<Graphs>,
    mut redrawer: Redrawer,
) {
    let share = |is_full: bool| LinearRgba::from_vec4(Vec4::splat(is_full.into()));
    for graph in graphs.values_mut().filter(|it| it.view.is_2d) {
        let view = graph.view;
        // The picture below an overlay camera is already filtered, so the overlay's mask starts full.
        let is_overlay = view.needs.is_overlay;
        if !view.needs.mask || !is_overlay && unfiltered.is_empty() {
            continue;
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
