//! Chooses the resolution at which each camera draws its scene, from how much detail its effects keep.

use bevy::{
    anti_alias::smaa::Smaa,
    camera::{Camera3dDepthLoadOp, MainPassResolutionOverride, visibility::VisibilityClass},
    core_pipeline::{Core3d, prepass::MotionVectorPrepass},
    ecs::schedule::ScheduleLabel,
    gizmos::GizmoHandles,
    prelude::*,
    render::{
        Extract, Render, RenderApp, RenderSystems, camera::ExtractedCamera, sync_world::MainEntity,
        view::ExtractedView,
    },
};

use super::{extract::Stacks, plan::Effect};
use crate::{
    geometry::{Roles, UnfilteredEntities},
    render::{
        camera_needs::CameraNeeds,
        engine::{
            canvas::{CanvasSystems, FullSizeView},
            order::HasLatePass,
        },
        resolution::Resolution,
    },
};

pub(super) fn plugin(app: &mut App) {
    let choose = (choose.after(RenderSystems::ExtractCommands)).before(CanvasSystems::Shrink);
    app.sub_app_mut(RenderApp)
        .init_resource::<FineDetail>()
        .add_systems(ExtractSchedule, extract.after(UnfilteredEntities::extract))
        .add_systems(Render, choose);
}

/// Whether something other than a 3D mesh needs full resolution: a gizmo, whose width is in pixels,
/// or an `Unfiltered` entity.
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
    cameras: Query<
        (
            (&MainEntity, &Camera3d, &ExtractedCamera, &ExtractedView),
            (Has<Smaa>, Has<MotionVectorPrepass>),
        ),
        Without<MainPassResolutionOverride>,
    >,
    subviews: Query<&ExtractedView, (Without<ExtractedCamera>, Without<FullSizeView>)>,
    (stacks, roles, detail): (Res<Stacks>, Res<Roles>, Res<FineDetail>),
    // A game's pass after the effects rules out a canvas, since its bind groups would refer to the canvas's textures.
    late_pass: Option<Res<HasLatePass>>,
    mut needs: ResMut<CameraNeeds>,
) {
    // During a fade, some of the effect's unfiltered input shows.
    let asked = |it: &Effect| match it.strength {
        1.0.. => it.resolution,
        _ => Resolution::Full,
    };
    for ((main, _, camera, view), (has_smaa, has_motion)) in &cameras {
        let (Some(effects), needs) = (stacks.get(&main.id()), needs.of(main.id())) else {
            continue;
        };
        needs.blocks = effects.iter().find_map(|it| match asked(it) {
            Resolution::Blocks(blocks) => Some(blocks),
            _ => None,
        });
        let shares_depth = cameras.iter().any(|((_, other, its, _), _)| {
            matches!(other.depth_load_op, Camera3dDepthLoadOp::Load) && its.target == camera.target
        });
        // Bevy's UI is subview 1. Another library's UI view might be prepared at the canvas's smaller size.
        let has_other_ui = (subviews.iter().map(|it| it.retained_view_entity))
            .any(|it| it.main_entity == *main && it.subview_index > 1);
        let can_have_canvas = !needs.is_over_another
            && !has_other_ui
            && late_pass.is_none()
            && !shares_depth
            && camera.schedule == Core3d.intern()
            && view.viewport.zw().min_element() > 0;
        let first = effects.iter().map(asked).find(|&it| it != Resolution::Any);
        let first = first.filter(|_| can_have_canvas).unwrap_or_default();
        needs.keeps_samples = matches!(first, Resolution::Blocks(_));

        // Anti-aliasing that runs on a canvas blurs more, and blends blocks.
        let would_blur = has_motion || has_smaa && needs.keeps_samples;
        if !(detail.0 || needs.has_marks || would_blur || roles.has_unfiltered(main.id())) {
            needs.resolution = first;
        }
    }
}
