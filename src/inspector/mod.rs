//! The egui panel for tuning a look while the game runs.

mod panel;
mod widgets;

use bevy::{
    core_pipeline::{Core3d, Core3dSystems},
    prelude::*,
    render::RenderApp,
};
use bevy_egui::{EguiGlobalSettings, EguiPlugin, EguiPrimaryContextPass, render::egui_pass};

/// Shows a panel that edits the look of any camera or styled entity, live.
///
/// If the game does not add `EguiPlugin`, before or after, this plugin does, and keeps input
/// that is meant for the panel from reaching the game.
#[derive(Default)]
#[non_exhaustive]
pub struct NprInspectorPlugin {}

impl Plugin for NprInspectorPlugin {
    fn build(&self, app: &mut App) {
        app.add_systems(EguiPrimaryContextPass, panel::show);
    }

    // Only now is it certain that the game will not add egui itself.
    fn finish(&self, app: &mut App) {
        if app.is_plugin_added::<EguiPlugin>() || app.get_sub_app(RenderApp).is_none() {
            return;
        }
        app.add_plugins(EguiPlugin::default());
        // Bevy finishes only the plugins that it had when it began to.
        EguiPlugin::default().finish(app);
        if let Some(mut settings) = app.world_mut().get_resource_mut::<EguiGlobalSettings>() {
            settings.enable_absorb_bevy_input_system = true;
        }
    }
}

/// egui does not order itself against post-processing, and would be filtered with the scene.
pub(crate) fn draw_egui_after_effects(app: &mut App) {
    app.sub_app_mut(RenderApp)
        .configure_sets(Core3d, Core3dSystems::PostProcess.before(egui_pass));
}
