//! Chooses how finely each camera draws its scene.

use bevy::{
    camera::visibility::VisibilityClass,
    gizmos::GizmoHandles,
    prelude::*,
    render::{Extract, Render, RenderApp, RenderSystems},
};

use super::{extract::Stacks, plan::Effect};
use crate::{
    geometry::{Roles, UnfilteredEntities},
    render::{camera_needs::CameraNeeds, engine::canvas::CanvasSystems, resolution::Resolution},
};

pub(super) fn plugin(app: &mut App) {
    let choose = (choose.after(RenderSystems::ExtractCommands)).before(CanvasSystems::Shrink);
    app.sub_app_mut(RenderApp)
        .init_resource::<FineDetail>()
        .add_systems(ExtractSchedule, extract.after(UnfilteredEntities::extract))
        .add_systems(Render, choose);
}

/// Whether something that is no mesh needs every pixel: a gizmo, whose width is in pixels, or
/// what is `Unfiltered`.
#[derive(Resource, Default)]
struct FineDetail(bool);

fn extract(
    immediate: Extract<Option<Res<GizmoHandles>>>,
    retained: Extract<Query<(), With<Gizmo>>>,
    others: Extract<Query<&ViewVisibility, (With<VisibilityClass>, Without<Mesh3d>)>>,
    unfiltered: Res<UnfilteredEntities>,
    mut detail: ResMut<FineDetail>,
) {
    let mut groups = immediate.iter().flat_map(|it| it.handles().values());
    detail.0 = groups.any(Option::is_some)
        || !retained.is_empty()
        || (unfiltered.iter()).any(|it| others.get(it.id()).is_ok_and(|it| it.get()));
}

fn choose(
    (stacks, roles, detail): (Res<Stacks>, Res<Roles>, Res<FineDetail>),
    mut needs: ResMut<CameraNeeds>,
) {
    // A fade shows some of the picture that an effect was given.
    let asked = |it: &Effect| match it.strength {
        1.0.. => it.resolution,
        _ => Resolution::Full,
    };
    for (&camera, effects) in stacks.iter() {
        let is_fine = detail.0 || needs.has_marks || roles.has_unfiltered(camera);
        let needs = needs.of(camera);
        let first = effects.iter().map(asked).find(|&it| it != Resolution::Any);
        needs.resolution = first.filter(|_| !is_fine).unwrap_or_default();
        needs.keeps_samples = matches!(first, Some(Resolution::Blocks(_)));
        needs.blocks = effects.iter().find_map(|it| match asked(it) {
            Resolution::Blocks(blocks) => Some(blocks),
            _ => None,
        });
    }
}
