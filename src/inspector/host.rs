//! Chooses the camera that draws the panel, in a game that has no egui of its own.
//!
//! bevy_egui would take the first camera that it finds, even one that draws a minimap or is despawned with a menu.

use bevy::{camera::RenderTarget, prelude::*};
use bevy_egui::{EguiContext, EguiMultipassSchedule, PrimaryEguiContext};

/// Prefers a camera that is active, then one that draws to a window, fills it, and draws last.
pub(super) fn choose_host(
    cameras: Query<(Entity, &Camera, &RenderTarget, Has<PrimaryEguiContext>)>,
    mut commands: Commands,
) {
    // Before a camera has a size, egui would push the panel into a corner.
    let sized = cameras
        .iter()
        .filter(|(_, camera, ..)| camera.physical_viewport_size().is_some());
    let best = sized.max_by_key(|&(_, camera, target, is_host)| {
        let is_on_screen = matches!(target, RenderTarget::Window(_));
        (
            camera.is_active,
            is_on_screen,
            camera.viewport.is_none(),
            camera.order,
            is_host,
        )
    });
    let Some((best, .., false)) = best else {
        return;
    };
    for (host, ..) in cameras.iter().filter(|&(.., is_host)| is_host) {
        commands
            .entity(host)
            .try_remove::<(PrimaryEguiContext, EguiContext, EguiMultipassSchedule)>();
    }
    commands.entity(best).try_insert(PrimaryEguiContext);
}
