//! Lines that are found in the picture's depth, normals and colour, and where its meshes meet.

mod ids;
mod owners;
mod settings;
mod wires;
mod wobble;

use bevy::{
    ecs::entity::EntityHashMap,
    prelude::*,
    render::{Extract, RenderApp},
    shader::load_shader_library,
};

pub(super) use self::owners::EdgeOwners;
pub use self::settings::{EdgeGroup, Edges};
use self::{ids::Identified, owners::Excluded, wires::Wired};
use super::shared::{
    search::{Search, Sources, Thresholds},
    view::LineViews,
};
use crate::{
    geometry::{Planner, Redraws, Trace, ViewTexture},
    render::camera_needs::{CameraNeeds, NoteNeeds},
    settings::clamp_components,
    style::StyleSystems,
};

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "wobble.wgsl");
    app.add_plugins((owners::plugin, ids::plugin, wires::plugin))
        .add_systems(
            PostUpdate,
            (clamp_components::<Edges>, note_needs.in_set(NoteNeeds)).in_set(StyleSystems::Inherit),
        )
        .sub_app_mut(RenderApp)
        .init_resource::<ExtractedEdges>()
        .add_systems(ExtractSchedule, extract);
}

/// Even with no line to draw, so that dragging the width from 0 compiles no prepass.
fn note_needs(cameras: Query<(Entity, &Edges), With<Camera3d>>, mut needs: ResMut<CameraNeeds>) {
    for (camera, edges) in &cameras {
        needs.depth.insert(camera);
        needs.normals.insert(camera);
        (needs.rest_positions).extend(edges.wobbles_on_surfaces().then_some(camera));
    }
}

#[derive(Resource, Default, Deref)]
pub(super) struct ExtractedEdges(EntityHashMap<Edges>);

fn extract(
    cameras: Extract<Query<(Entity, &Edges)>>,
    needs: Extract<Res<CameraNeeds>>,
    owners: Extract<EdgeOwners>,
    mut extracted: ResMut<ExtractedEdges>,
) {
    let drawn = (cameras.iter()).filter(|(camera, edges)| {
        (edges.style.shows() || owners.any_own_lines()) && needs.normals.contains(camera)
    });
    extracted.0 = drawn
        .map(|(camera, edges)| (camera, edges.clone()))
        .collect();
}

pub(super) fn plan(
    mut planner: Planner,
    cameras: Res<ExtractedEdges>,
    (excluded, identified, wired): (
        Res<Redraws<Excluded>>,
        Res<Redraws<Identified>>,
        Res<Redraws<Wired>>,
    ),
    lines: Res<LineViews>,
) {
    for view in &planner.views() {
        let Some(edges) = cameras.0.get(&view.camera) else {
            continue;
        };
        let posed = excluded.posed(view.camera).map(|(_, meshes)| meshes);
        let traced =
            (excluded.traced(view.camera)).fold(Trace::default(), |all, it| all.union(it.1));
        let mut search = Search::new(view, &lines, &edges.style);
        search.own_width = ids::widest_own_line(&identified, view, edges);
        search.has_wires = edges.wires;
        let sources = Sources {
            normals: view.has_normals.then_some(ViewTexture::Normals),
            excluded: planner.depth_of(view, (posed, traced), view.samples, true),
            ids: ids::plan(&mut planner, &identified, &search, edges),
        };
        let thresholds = Thresholds {
            depth: edges.depth.then_some(edges.depth_threshold),
            angle: edges.normals.then_some(edges.normal_threshold),
            color: edges.color.then_some(edges.color_threshold),
            paint: edges.vertex_colors.then_some(edges.color_threshold),
        };
        let wobble = wobble::plan(&mut planner, view, &lines, edges);
        let seeds = search.find(&mut planner, thresholds, ViewTexture::Depth, sources);
        if edges.wires {
            wires::plan_seeds(&mut planner, &wired, (&search, &lines), &seeds);
        }
        search.draw_scene(&mut planner, &seeds, wobble);
    }
}
