//! The panel inside someone's game. `showcase_window` drives it with a mouse.

use bevy::{anti_alias::taa::TemporalAntiAliasing, core_pipeline::prepass::*};
use bevy_egui::{EguiPlugin, egui, input::EguiInputEvent};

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

#[test]
fn the_debug_views_show_depth_normals_objects_and_flow() {
    let mut studio = game(|app| _ = app.add_plugins(NprInspectorPlugin::default()));
    studio.world().resource_mut::<NprInspector>().visible = false;
    let turn = Quat::from_rotation_y(0.5);
    let places = [vec3(-0.7, 0.0, 0.0), vec3(0.7, 0.0, -4.0)];
    for place in places {
        let card = studio.add_unlit(meshes::square(1.0), Vec3::ONE);
        studio.set(card, Transform::from_translation(place).with_rotation(turn));
    }
    let mut show = |view: DebugView, places: [Vec3; 2]| {
        studio.style(view);
        let picture = studio.shoot();
        places.map(|it| picture.at(studio.pixel_of(it)))
    };
    let [near, far] = show(DebugView::Depth, places.map(|it| it + 0.1 * Vec3::X));
    assert!(near.x > far.x + 0.08 && far.x > 0.5, "{near}, {far}");
    let [normal, _] = show(DebugView::Normals, places);
    assert!(
        normal.distance(0.5 + 0.5 * (turn * Vec3::Z)) < 0.02,
        "{normal}"
    );
    let [one, other] = show(DebugView::Ids, places);
    assert!(one.distance(other) > 0.05 && one.min_element() > 0.15);
    let [level, flat] = show(DebugView::Flow, [places[0] + 0.5 * Vec3::Y, places[0]]);
    assert!(
        level.distance(vec3(1.0, 0.25, 0.25)) < 0.1 && flat.distance(Vec3::splat(0.5)) < 0.02,
        "{level}, {flat}"
    );
}

fn click(studio: &mut Studio, x: f32, y: f32) {
    let pos = egui::pos2(x, y);
    let (button, modifiers) = (egui::PointerButton::Primary, default());
    let press = |pressed| egui::Event::PointerButton {
        pos,
        button,
        pressed,
        modifiers,
    };
    for event in [egui::Event::PointerMoved(pos), press(true), press(false)] {
        let context = studio.camera;
        studio
            .world()
            .write_message(EguiInputEvent { context, event });
        (0..2).for_each(|_| studio.app.frame().unwrap());
    }
}

#[test]
fn thumbnails_show_the_scene_in_each_look_while_the_picture_keeps_its_own() {
    let mut studio = Studio::with(uvec2(1060, 720), |app| {
        _ = app.add_plugins(NprInspectorPlugin::default())
    });
    studio.style(Stylize(Look::toon()));
    title_bar(&mut studio);
    click(&mut studio, 180.0, 78.0);
    click(&mut studio, 100.0, 101.0);
    // The fourth is `blueprint`, whose paper is blue.
    let fourth = ivec2(930, 90);
    let is_blue = |color: Vec3| color.z > color.x + 0.25 && color.z > color.y + 0.1;
    let mut pictures = (0..100).map(|_| studio.next_frame());
    let found = pictures.find(|it| {
        it.assert_at("the game's picture", ivec2(100, 700), BACKGROUND);
        is_blue(it.at(fourth))
    });
    let picture =
        found.unwrap_or_else(|| panic!("see {:?}", studio.next_frame().keep("thumbnails")));
    picture.assert_at("the first", ivec2(420, 90), BACKGROUND);
    click(&mut studio, fourth.x as f32, fourth.y as f32);
    assert_eq!(
        studio.get_mut::<Stylize>(studio.camera).0,
        Look::blueprint()
    );
    assert!(is_blue(studio.shoot().at(ivec2(1000, 700))));
}
