//! Selection outlines: one line round the union of some meshes, drawn over the finished image.
//!
//! A camera's highlights are ranked, and each pixel takes the highest rank that covers it. One jump [`flood`] then
//! spreads all their boundaries at once.

mod flat;
mod flood;
mod settings;

use bevy::{
    ecs::entity::EntityHashMap,
    math::FloatOrd,
    platform::collections::HashMap,
    prelude::*,
    render::{Extract, RenderApp, render_resource::TextureFormat},
    shader::load_shader_library,
};

pub(super) use self::flat::plan as plan_2d;
pub use self::settings::{HiddenHighlight, Highlight};
use super::shared::table::place;
use crate::{
    geometry::{Output, Redrawer, Roles, Visible},
    render::graph::Graphs,
    style::{Inherited, Style, inherited_marker},
};

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "flood.wgsl");
    app.add_plugins((inherited_marker::<Highlight>, flat::plugin))
        .sub_app_mut(RenderApp)
        .init_resource::<Ranked>()
        .add_systems(ExtractSchedule, extract);
}

/// The distinct highlights that each camera sees, from the lowest rank to the highest.
#[derive(Resource, Default)]
pub(super) struct Ranked(EntityHashMap<Vec<Style<Highlight>>>);

fn extract(
    all: Extract<Res<Inherited<Highlight>>>,
    visible: Extract<Visible>,
    places: Extract<Query<&GlobalTransform>>,
    mut roles: ResMut<Roles>,
    mut ranked: ResMut<Ranked>,
) {
    ranked.0.clear();
    let at = |entity| places.get(entity).map_or(Vec3::ZERO, |it| it.translation());
    for (camera, meshes) in visible.under(|it| all.is_used(it)) {
        let mut distances = HashMap::new();
        for (holder, highlight) in all.holders() {
            let nearest = distances.entry(highlight.key).or_insert(f32::MAX);
            *nearest = nearest.min(at(camera).distance(at(holder)));
        }
        let seen = (meshes.iter()).filter_map(|&it| Some((it, all.get(it, camera)?)));
        let mut seen = Vec::from_iter(seen);
        let nearness = |key| distances.get(&key).map(|it| FloatOrd(-it));
        seen.sort_by_key(|(_, it)| (it.priority, nearness(it.key), it.key));
        for (index, equal) in seen.chunk_by(|a, b| a.1 == b.1).enumerate() {
            let rank = place(index, "highlights");
            (equal.iter()).for_each(|&(mesh, _)| roles.of(camera, mesh).highlight = rank);
            if equal[0].1.hidden != HiddenHighlight::Omitted {
                roles.sees_hidden.insert(camera);
            }
            ranked.0.entry(camera).or_default().push(equal[0].1.clone());
        }
    }
}

pub(super) fn plan(mut graphs: ResMut<Graphs>, mut redrawer: Redrawer, ranked: Res<Ranked>) {
    for graph in graphs.in_3d() {
        let camera = graph.view.camera;
        let (Some(highlights), Some(seen)) = (ranked.0.get(&camera), graph.layers.highlighted)
        else {
            continue;
        };
        let (stage, target) = flood::destination(graph);
        let ranks = match graph.view.needs.keeps_samples {
            true => graph.samples(TextureFormat::Depth16Unorm, 1),
            false => graph.four_samples(TextureFormat::Depth16Unorm),
        };
        let meshes = redrawer.draw(graph, Output::Ranks, (None, ranks), |it| {
            it.role.highlight > 0
        });
        graph.pass_at(stage, "highlight_ranks", (None, ranks), meshes);
        let shapes = flood::resolve(graph, stage, ranks);
        flood::plan(graph, stage, highlights, [shapes, seen], target);
    }
}
