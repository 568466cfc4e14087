//! Cameras that draw over another camera's picture.

use bevy::{
    camera::MsaaWriteback,
    prelude::*,
    render::{
        Render, RenderApp, RenderSystems, camera::ExtractedCamera, sync_world::MainEntity,
        view::prepare_view_targets,
    },
};

use super::camera_needs::CameraNeeds;

pub(super) fn plugin(app: &mut App) {
    app.sub_app_mut(RenderApp).add_systems(
        Render,
        clear_separate_overlays
            .in_set(RenderSystems::PrepareViews)
            .before(prepare_view_targets),
    );
}

/// An overlay with another `Msaa` than the cameras below has a texture of its own, which Bevy
/// blends over theirs and never clears. That goes unnoticed while the texture stays empty. But when
/// a look adds or removes a prepass, the cameras swap textures, and an old frame covers the picture.
fn clear_separate_overlays(
    mut views: Query<(&MainEntity, &mut ExtractedCamera, &Msaa)>,
    needs: Res<CameraNeeds>,
) {
    let all: Vec<_> = (views.iter())
        .map(|(main, view, &msaa)| {
            let is_styled = needs.depth.contains(&main.id()) || needs.mask.contains(&main.id());
            (view.target.clone(), view.order, msaa, is_styled)
        })
        .collect();
    for (_, mut view, msaa) in &mut views {
        let below = (all.iter()).filter(|it| it.0 == view.target && it.1 < view.order);
        if matches!(view.clear_color, ClearColorConfig::None)
            && below.clone().any(|it| it.3)
            && below.clone().all(|it| it.2 != *msaa)
        {
            view.clear_color = Color::NONE.into();
            view.msaa_writeback = MsaaWriteback::Off;
        }
    }
}
