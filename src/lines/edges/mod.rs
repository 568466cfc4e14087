//! Lines that are found in the picture's depth, normals and colour.

mod settings;
mod wobble;

use bevy::{
    ecs::{
        entity::EntityHashMap,
        system::{SystemParam, SystemParamItem},
    },
    prelude::*,
    render::{Extract, RenderApp},
    shader::load_shader_library,
};

pub use self::settings::Edges;
use super::shared::{
    search::{Search, Thresholds},
    view::LineViews,
};
use crate::{
    geometry::{Opacities, Opacity, Planner, Redraw, Redraws, Seen, Trace, redraw},
    render::camera_needs::{CameraNeeds, NoteNeeds},
    settings::clamp_components,
    style::{Inherited, NoEdges, StyleSystems, Unstyled, inherited_marker, tweakable_by},
};

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "wobble.wgsl");
    app.add_plugins((
        inherited_marker::<NoEdges>,
        inherited_marker::<Unstyled>,
        tweakable_by(|tweak, marker: &mut Option<NoEdges>, _| {
            *marker = marker.or(tweak.switches_off("edges").then_some(NoEdges));
        }),
        redraw::<Excluded>,
    ))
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
    mut extracted: ResMut<ExtractedEdges>,
) {
    let drawn = (cameras.iter())
        .filter(|(camera, edges)| edges.style.shows() && needs.normals.contains(camera));
    extracted.0 = drawn
        .map(|(camera, edges)| (camera, edges.clone()))
        .collect();
}

/// Which meshes have a camera's edges, and how.
#[derive(SystemParam)]
pub(super) struct EdgeOwners<'w, 's> {
    cameras: Query<'w, 's, Ref<'static, Edges>>,
    no_edges: Res<'w, Inherited<NoEdges>>,
    unstyled: Res<'w, Inherited<Unstyled>>,
    opacities: Opacities<'w, 's>,
}

impl EdgeOwners<'_, '_> {
    fn is_left_out(&self, &Seen { mesh, camera, .. }: &Seen) -> bool {
        self.no_edges.get(mesh, camera).is_some() || self.unstyled.get(mesh, camera).is_some()
    }

    /// The camera's edges, if the picture cannot give them for this mesh: a blended one leaves no
    /// depth, and a fading one has an edge at every pixel of its dither.
    pub fn missed(&self, seen: &Seen) -> Option<&Edges> {
        let edges = self.cameras.get(seen.camera).ok()?.into_inner();
        let is_missed = match seen.opacity {
            Opacity::Blended(_) => edges.blended,
            _ => seen.fade < 1.0,
        };
        (is_missed && !self.is_left_out(seen)).then_some(edges)
    }

    pub fn can_miss(&self, camera: Entity) -> bool {
        self.cameras.get(camera).is_ok_and(|edges| {
            self.opacities.any_ranges() || edges.blended && self.opacities.any_blended()
        })
    }

    pub fn has_changed(&self) -> bool {
        self.no_edges.has_changed()
            || self.unstyled.has_changed()
            || self.cameras.iter().any(|edges| edges.is_changed())
    }
}

/// A mesh whose edges are not looked for in the picture.
#[derive(Clone)]
pub(super) struct Excluded;

impl Redraw for Excluded {
    type Param = EdgeOwners<'static, 'static>;
    const COVERS_OUTLINE: bool = true;
    const READS_DEPTH: bool = false;

    fn is_used(owners: &SystemParamItem<Self::Param>, camera: Entity, _: &CameraNeeds) -> bool {
        owners.cameras.contains(camera)
            && (owners.no_edges.is_used(camera)
                || owners.unstyled.is_used(camera)
                || owners.opacities.any_ranges())
    }

    fn has_changed(owners: &SystemParamItem<Self::Param>) -> bool {
        owners.has_changed()
    }

    fn of(owners: &SystemParamItem<Self::Param>, seen: &Seen) -> [Option<(Self, u64)>; 2] {
        let is_excluded = seen.fade < 1.0 || owners.is_left_out(seen);
        [is_excluded.then_some((Self, 0)), None]
    }
}

pub(super) fn plan(
    mut planner: Planner,
    cameras: Res<ExtractedEdges>,
    excluded: Res<Redraws<Excluded>>,
    lines: Res<LineViews>,
) {
    for view in &planner.views() {
        let Some(edges @ Edges { style, .. }) = cameras.0.get(&view.camera) else {
            continue;
        };
        let posed = excluded.posed(view.camera).map(|(_, meshes)| meshes);
        let traced =
            (excluded.traced(view.camera)).fold(Trace::default(), |all, it| all.union(it.1));
        let excluded = planner.depth_of(view, (posed, traced), view.samples, true);
        let thresholds = Thresholds {
            depth: edges.depth.then_some(edges.depth_threshold),
            angle: edges.normals.then_some(edges.normal_threshold),
            color: edges.color.then_some(edges.color_threshold),
        };
        let lines = &lines;
        let wobble = wobble::plan(&mut planner, view, lines, edges);
        Search { view, lines, style }.scene(&mut planner, thresholds, excluded, wobble);
    }
}
