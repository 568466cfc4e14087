//! One look fading to another.

use std::time::Duration;

use bevy::{camera::visibility::RenderLayers, time::TimeUpdateStrategy};

use crate::{harness::*, post::flat};

/// Of a fade of one second.
const FRAMES: usize = 16;

fn studio() -> Studio {
    let mut studio = Studio::new();
    let step = Duration::from_secs(1) / FRAMES as u32;
    studio
        .app
        .insert_resource(TimeUpdateStrategy::ManualDuration(step));
    studio
}

/// Each frame, with how far the fade has come.
fn fade(studio: &mut Studio, from: Look, to: Look) -> Vec<(f32, Picture)> {
    studio.style(Stylize(from));
    studio.shoot();
    studio.style((Stylize(to.clone()), LookFade(Duration::from_secs(1))));
    let frames = (1..=FRAMES).map(|frame| {
        let time = frame as f32 / FRAMES as f32;
        (time * time * (3.0 - 2.0 * time), studio.next_frame())
    });
    let frames = frames.collect();
    let camera = studio.app.world().entity(studio.camera);
    assert!(!camera.contains::<LookFade>());
    assert_eq!(camera.get(), Some(&Stylize(to)));
    assert_eq!(studio.warnings(), [""; 0]);
    frames
}

fn color(encoded: Vec3) -> Color {
    Srgba::from_vec3(encoded).into()
}

#[test]
fn numbers_and_colours_move_evenly() {
    let mut studio = studio();
    let look = |background, gamma| Look {
        background,
        ..Look::default().with(ColorGrade { gamma, ..default() })
    };
    let dusk = vec3(0.9, 0.3, 0.5);
    for (share, picture) in fade(&mut studio, look(None, 1.0), look(Some(color(dusk)), 2.0)) {
        picture.assert_center(
            "there",
            BACKGROUND.lerp(dusk, share).powf(1.0 / (1.0 + share)),
        );
    }
    for (share, picture) in fade(&mut studio, look(Some(color(dusk)), 1.0), look(None, 1.0)) {
        picture.assert_center("back", dusk.lerp(BACKGROUND, share));
    }
    flat(&mut studio, Vec3::X);
    studio
        .shoot()
        .assert_center("the camera's own again", Vec3::X);
}

fn graded(lift: f32) -> ColorGrade {
    ColorGrade {
        lift: color(Vec3::splat(lift)),
        ..default()
    }
}

#[test]
fn an_effect_fades_in_and_out_or_into_the_cameras_own() {
    let mut studio = studio();
    flat(&mut studio, Vec3::ZERO);
    let pale = Look::default().with(graded(0.8));
    for (share, picture) in fade(&mut studio, default(), pale.clone()) {
        picture.assert_center("in", Vec3::splat(0.8 * share));
    }
    for (share, picture) in fade(&mut studio, pale.clone(), default()) {
        picture.assert_center("out", Vec3::splat(0.8 * (1.0 - share)));
    }
    assert!(
        !studio
            .app
            .world()
            .entity(studio.camera)
            .contains::<ColorGrade>()
    );
    studio.style(graded(0.2));
    for (share, picture) in fade(&mut studio, pale, default()) {
        picture.assert_center("to its own", Vec3::splat(0.8 - 0.6 * share));
    }
}

#[test]
fn a_line_fades_in_during_the_second_half() {
    let mut studio = studio();
    flat(&mut studio, Vec3::ONE);
    studio.add_unlit(Sphere::new(1.0), Vec3::ONE);
    let style = LineStyle {
        width: 6.0,
        ..default()
    };
    for (share, picture) in fade(
        &mut studio,
        default(),
        Look::default().with(MeshOutline { style, ..default() }),
    ) {
        let paper = 1.0 - (2.0 * share - 1.0).max(0.0);
        picture.assert_at("line", ivec2(90, 48), encode(Vec3::splat(paper)));
    }
}

#[test]
fn another_lighting_model_dissolves_in_halfway() {
    let mut studio = studio();
    // With no light, it is black until it is drawn flat.
    studio.add_plain(meshes::square(9.0), Vec3::ONE);
    let frames = fade(
        &mut studio,
        default(),
        Look::default().with(Shading::from(Silhouette::default())),
    );
    for (frame, (_, picture)) in (1..).zip(frames) {
        let seconds = frame as f32 / FRAMES as f32;
        picture.assert_center(
            "dissolve",
            Vec3::splat(((seconds - 0.5) / 0.3).clamp(0.0, 1.0)),
        );
    }
}

#[test]
fn a_new_fade_begins_at_what_is_on_screen_and_removing_one_ends_it() {
    let mut studio = studio();
    flat(&mut studio, Vec3::ZERO);
    studio.shoot();
    let second = LookFade(Duration::from_secs(1));
    studio.style((Stylize(Look::default().with(graded(1.0))), second));
    (1..FRAMES / 2).for_each(|_| _ = studio.next_frame());
    studio
        .next_frame()
        .assert_center("halfway", Vec3::splat(0.5));
    studio.style((Stylize::default(), second));
    (1..FRAMES / 2).for_each(|_| _ = studio.next_frame());
    studio
        .next_frame()
        .assert_center("halfway back", Vec3::splat(0.25));
    studio.unstyle::<LookFade>();
    studio.next_frame().assert_center("ended", Vec3::ZERO);

    studio.style((
        Stylize(Look::default().with(graded(1.0))),
        LookFade(Duration::ZERO),
    ));
    studio.next_frame().assert_center("in no time", Vec3::ONE);
}

#[test]
fn an_overlay_fades_with_the_camera_below() {
    let mut studio = studio();
    flat(&mut studio, Vec3::ZERO);
    let overlay = studio.add_camera(studio.target.clone());
    let camera = Camera {
        order: 1,
        clear_color: ClearColorConfig::None,
        ..default()
    };
    studio.set(overlay, (camera, RenderLayers::layer(1)));
    let weapon = studio.add_unlit(meshes::square(1.0), Vec3::ZERO);
    studio.set(weapon, RenderLayers::layer(1));
    for (share, picture) in fade(&mut studio, default(), Look::default().with(graded(0.8))) {
        picture.assert_is("both", |_| Some(Vec3::splat(0.8 * share)));
    }
}

#[test]
fn each_finished_look_fades_into_the_next_and_ends_as_itself() {
    let mut studio = studio();
    studio.light(Lamp::sun(1.0, 1.0, 1.0));
    studio.add_plain(meshes::sphere(), vec3(0.7, 0.3, 0.2));
    let looks: Vec<_> = Look::names().take(10).filter_map(Look::named).collect();
    for pair in looks.windows(2) {
        let (_, last) = fade(&mut studio, pair[0].clone(), pair[1].clone())
            .pop()
            .unwrap();
        studio.unstyle::<Stylize>();
        studio.style(Stylize(pair[1].clone()));
        last.assert_same(pair[1].name().unwrap(), &studio.shoot());
    }
}
