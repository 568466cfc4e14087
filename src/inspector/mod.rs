//! The egui panel for tuning a look while the game runs.

mod compare;
mod components;
mod debug_view;
#[cfg_attr(target_arch = "wasm32", path = "browser.rs")]
mod files;
mod gallery;
mod host;
mod palette;
mod panel;
mod search;
mod sections;
mod selection;
#[cfg(test)]
mod tests;
mod timing;
mod tweaks;
mod widgets;

use bevy::{
    core_pipeline::{Core2d, Core2dSystems, Core3d, Core3dSystems},
    prelude::*,
    render::{Render, RenderApp, RenderSystems, diagnostic::RenderDiagnosticsPlugin},
};
use bevy_egui::{
    EguiContext, EguiGlobalSettings, EguiPlugin, EguiPrimaryContextPass, PrimaryEguiContext,
    render::{EguiViewTarget, egui_pass, systems::prepare_egui_transforms_system},
};
use smart_default::SmartDefault;

pub use self::debug_view::DebugView;
use crate::render::{
    compiling::QuietFrames,
    engine::canvas::{Canvas, FullSizeView, exchange},
};

/// Shows a panel that edits the look of any camera or styled entity, live. F1 hides it.
///
/// If the game does not add `EguiPlugin`, before or after, this plugin does, and keeps input
/// that is meant for the panel from reaching the game. It does the same for
/// `RenderDiagnosticsPlugin`, which times the passes.
#[derive(Default)]
pub struct NprInspectorPlugin {}

/// The settings of [`NprInspectorPlugin`]'s panel.
#[derive(Resource, Clone, Debug, SmartDefault)]
pub struct NprInspector {
    /// Whether the panel shows. Default true.
    #[default(true)]
    pub visible: bool,
    /// The key that hides and shows it. Default F1.
    #[default(Some(KeyCode::F1))]
    pub toggle_key: Option<KeyCode>,
}

impl Plugin for NprInspectorPlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<NprInspector>()
            .add_systems(Update, toggle)
            .add_systems(EguiPrimaryContextPass, show);
    }

    // Only in `finish` is it certain that the game will not add these plugins itself.
    fn finish(&self, app: &mut App) {
        #[cfg(not(target_arch = "wasm32"))]
        if let Some(assets) = app.get_added_plugins::<AssetPlugin>().first() {
            app.insert_resource(files::AssetFolder::new(&assets.file_path));
        }
        if app.get_sub_app(RenderApp).is_none() {
            return;
        }
        if app.world().contains_resource::<QuietFrames>() {
            compare::plugin(app);
            debug_view::plugin(app);
            gallery::plugin(app);
        }
        add_late(app, || RenderDiagnosticsPlugin);
        if add_late(app, EguiPlugin::default)
            && let Some(mut settings) = app.world_mut().get_resource_mut::<EguiGlobalSettings>()
        {
            settings.enable_absorb_bevy_input_system = true;
            settings.auto_create_primary_context = false;
            app.add_systems(First, host::choose_host);
        }
    }
}

/// Adds and finishes a plugin if it is missing, and returns whether it was.
fn add_late<P: Plugin>(app: &mut App, plugin: fn() -> P) -> bool {
    let is_missing = !app.is_plugin_added::<P>();
    if is_missing {
        app.add_plugins(plugin());
        // Bevy does not call `finish` on plugins that are added during `finish`.
        plugin().finish(app);
    }
    is_missing
}

fn toggle(keys: If<Res<ButtonInput<KeyCode>>>, mut inspector: ResMut<NprInspector>) {
    if keys.any_just_pressed(inspector.toggle_key) {
        inspector.visible ^= true;
    }
}

fn show(
    world: &mut World,
    contexts: &mut QueryState<&mut EguiContext, With<PrimaryEguiContext>>,
    mut panel: Local<panel::Panel>,
) {
    #[cfg(not(target_arch = "wasm32"))]
    panel.follow_file(world);
    if world.resource::<NprInspector>().visible
        && let Ok(context) = (contexts.single_mut(world)).map(|mut egui| egui.get_mut().clone())
    {
        panel.show(&context, world);
    } else {
        panel.hide(world);
    }
}

/// egui does not order itself against post-processing, and would be filtered with the scene.
pub(crate) fn draw_egui_after_effects(app: &mut App) {
    let resize = (resize_egui.after(RenderSystems::Prepare)).before(RenderSystems::Render);
    let render_app = app.sub_app_mut(RenderApp);
    (render_app.world_mut()).register_required_components::<EguiViewTarget, FullSizeView>();
    render_app
        .add_systems(Render, resize.run_if(any_with_component::<Canvas>))
        .configure_sets(Core2d, Core2dSystems::PostProcess.before(egui_pass))
        .configure_sets(Core3d, Core3dSystems::PostProcess.before(egui_pass));
}

/// Prepares egui's transforms again at full size, since they were prepared while a camera had its canvas's size.
fn resize_egui(world: &mut World) {
    _ = world.run_system_cached(exchange);
    // It fails only if the game has no egui.
    _ = world.run_system_cached::<Result, _, _>(prepare_egui_transforms_system);
    _ = world.run_system_cached(exchange);
}
