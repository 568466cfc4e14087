//! The panel inside someone's game. `showcase_window` drives it with a mouse.

use bevy::{anti_alias::taa::TemporalAntiAliasing, core_pipeline::prepass::*};
use bevy_egui::EguiPlugin;

use crate::harness::*;

/// The panel's title bar, which is the same whatever the look.
fn title_bar(studio: &mut Studio) -> Picture {
    // egui fades a new window in.
    studio
        .app
        .insert_resource(bevy::time::TimeUpdateStrategy::ManualDuration(
            std::time::Duration::from_millis(100),
        ));
    studio.shoot();
    studio.shoot().crop(uvec2(20, 14), uvec2(240, 22))
}

fn game(configure: impl FnOnce(&mut App)) -> Studio {
    Studio::with(uvec2(400, 300), configure)
}

fn has_lettering(picture: &Picture) -> bool {
    picture
        .points()
        .filter(|&p| (picture.at(p) - picture.at(p + IVec2::X)).length() > 0.2)
        .count()
        > 50
}

#[test]
fn the_panel_shows_whoever_adds_egui_and_in_either_order() {
    let alone = title_bar(&mut game(|app| {
        _ = app.add_plugins(NprInspectorPlugin::default())
    }));
    assert!(has_lettering(&alone), "see {:?}", alone.keep("panel"));
    let mut before =
        game(|app| _ = app.add_plugins((EguiPlugin::default(), NprInspectorPlugin::default())));
    title_bar(&mut before).assert_same("egui first", &alone);
    let mut after =
        game(|app| _ = app.add_plugins((NprInspectorPlugin::default(), EguiPlugin::default())));
    title_bar(&mut after).assert_same("egui last", &alone);
}

#[test]
fn the_panel_stays_sharp_under_taa_and_effects() {
    let mut studio = game(|app| _ = app.add_plugins(NprInspectorPlugin::default()));
    let sharp = title_bar(&mut studio);
    assert!(has_lettering(&sharp));
    studio.style((
        TemporalAntiAliasing::default(),
        DepthPrepass,
        MotionVectorPrepass,
    ));
    studio.style((Pixelate::default(), Kuwahara::default()));
    title_bar(&mut studio).assert_same("panel under effects", &sharp);
}

#[test]
fn the_panel_can_be_hidden() {
    let mut studio = game(|app| _ = app.add_plugins(NprInspectorPlugin::default()));
    assert!(has_lettering(&title_bar(&mut studio)));
    studio.world().resource_mut::<NprInspector>().visible = false;
    studio.shoot().assert_is("hidden", |_| Some(BACKGROUND));
}

#[test]
fn the_panel_moves_to_the_camera_that_is_in_use() {
    let mut studio = game(|app| _ = app.add_plugins(NprInspectorPlugin::default()));
    let first = title_bar(&mut studio);
    let menu = studio.camera;
    studio.get_mut::<Camera>(menu).is_active = false;
    let level = studio.add_camera(studio.target.clone());
    title_bar(&mut studio).assert_same("on the next camera", &first);
    studio.despawn(level);
    studio.get_mut::<Camera>(menu).is_active = true;
    title_bar(&mut studio).assert_same("back on the first", &first);
}
