//! Handles overlays: cameras that draw over another camera's image.

use bevy::{
    camera::{Hdr, MsaaWriteback, RenderTarget},
    core_pipeline::tonemapping::Tonemapping,
    ecs::system::{SystemParam, lifetimeless::Read},
    prelude::*,
    render::{
        Render, RenderApp, RenderSystems, camera::ExtractedCamera, sync_world::MainEntity,
        view::prepare_view_targets,
    },
    window::PrimaryWindow,
};

use super::camera_needs::{CameraNeeds, NoteNeeds};

pub(super) fn plugin(app: &mut App) {
    app.add_systems(PostUpdate, note_overlays.after(NoteNeeds));
    let clear = clear_separate_overlays.in_set(RenderSystems::PrepareViews);
    (app.sub_app_mut(RenderApp)).add_systems(Render, clear.before(prepare_view_targets));
}

#[derive(SystemParam)]
pub(crate) struct Overlays<'w, 's> {
    cameras: Query<'w, 's, (Entity, Read<Camera>, Read<RenderTarget>, Read<Msaa>)>,
    primary: Query<'w, 's, Entity, With<PrimaryWindow>>,
}

impl Overlays<'_, '_> {
    /// The cameras whose images show through this overlay, from the highest `order` down.
    pub fn below(&self, overlay: Entity) -> Vec<(Entity, &Camera)> {
        let Ok((_, camera, target, &msaa)) = self.cameras.get(overlay) else {
            return Vec::new();
        };
        // With MSAA writeback, Bevy copies in the earlier image instead of clearing.
        let keeps = matches!(camera.clear_color, ClearColorConfig::None)
            || msaa != Msaa::Off && camera.msaa_writeback != MsaaWriteback::Off;
        let area = |camera: &Camera| match &camera.viewport {
            Some(it) => {
                let corner = it.physical_position;
                URect::from_corners(corner, corner.saturating_add(it.physical_size))
            }
            None => URect::from_corners(UVec2::ZERO, UVec2::MAX),
        };
        let primary = self.primary.single().ok();
        let mut below: Vec<_> = (self.cameras.iter())
            .filter(|&(_, other, its_target, _)| {
                keeps
                    && camera.is_active
                    && other.is_active
                    && other.order < camera.order
                    && its_target.normalize(primary) == target.normalize(primary)
                    && !area(other).intersect(area(camera)).is_empty()
            })
            .map(|(entity, other, ..)| (entity, other))
            .collect();
        below.sort_by_key(|(_, other)| core::cmp::Reverse(other.order));
        below
    }

    /// The cameras from `below` that have exactly the overlay's viewport, as under a first-person weapon camera.
    pub fn wholly_below(&self, overlay: Entity) -> Vec<Entity> {
        let area = |camera: &Camera| {
            (camera.viewport.as_ref()).map(|it| (it.physical_position, it.physical_size))
        };
        let own = self.cameras.get(overlay).ok().and_then(|it| area(it.1));
        let below = self.below(overlay).into_iter();
        (below.filter(|it| area(it.1) == own).map(|it| it.0)).collect()
    }
}

fn note_overlays(
    overlays: Overlays,
    hdr: Query<&Tonemapping, With<Hdr>>,
    mut needs: ResMut<CameraNeeds>,
) {
    for (camera, ..) in &overlays.cameras {
        let below = overlays.below(camera);
        let is_filtered = below.iter().any(|it| needs.get(it.0).mask);
        let is_tonemapped =
            (below.iter()).any(|it| hdr.get(it.0).is_ok_and(Tonemapping::is_enabled));
        let needs = needs.of(camera);
        needs.is_over_another = !below.is_empty();
        needs.is_over_finished = is_filtered || is_tonemapped;
        needs.is_overlay = is_filtered && needs.mask;
    }
}

/// An overlay whose `Msaa` differs from the cameras below has its own main texture, which Bevy blends over theirs and
/// never clears. That goes unnoticed while the texture stays empty. But when a look changes their textures' usage
/// flags, the cameras swap textures and a stale frame covers the image. So such an overlay is cleared here.
fn clear_separate_overlays(
    mut views: Query<(&MainEntity, &mut ExtractedCamera, &Msaa)>,
    needs: Res<CameraNeeds>,
) {
    let all: Vec<_> = (views.iter())
        .map(|(main, view, &msaa)| {
            let is_styled = needs.get(main.id()).depth || needs.get(main.id()).mask;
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
