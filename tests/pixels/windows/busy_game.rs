//! A game with Bevy's defaults, which switches its look while its own jobs fill the task pool.

use std::{path::Path, process::Command};

use bevy::winit::WinitPlugin;

use super::desktop::Desktop;
use crate::{busy_pool::queue_endless_jobs, harness::*};

const NAME: &str = "a_look_and_a_highlight_show_while_the_games_jobs_never_end";
const IS_THE_GAME: &str = "BEVY_STYLIZE_TEST_IS_THE_GAME";

fn play() {
    // A test has no main thread.
    let plugins = DefaultPlugins.set(WinitPlugin {
        run_on_any_thread: true,
    });
    (App::new().add_plugins((plugins, NprPlugin)))
        // An opaque window ignores alpha, and so must the effects.
        .insert_resource(ClearColor(Color::srgba(0.0, 0.0, 1.0, 0.0)))
        .add_systems(Startup, spawn)
        .add_systems(Update, switch.run_if(|| Path::new("switch").exists()))
        .run();
}

fn spawn(mut commands: Commands, assets: Res<AssetServer>) {
    commands.spawn((Camera3d::default(), Transform::from_xyz(0.0, 0.0, 6.0)));
    commands.spawn(DirectionalLight::default());
    let cube = |x, color: Color| {
        let material = MeshMaterial3d::<StandardMaterial>(assets.add(color.into()));
        (
            Mesh3d(assets.add(Cuboid::default().into())),
            material,
            Transform::from_xyz(x, 0.0, 0.0),
        )
    };
    commands.spawn(cube(0.0, Color::srgb(1.0, 0.0, 0.0)));
    commands.spawn((cube(2.0, Color::srgb(0.0, 0.5, 0.0)), Unstyled));
}

fn switch(
    camera: Single<Entity, (With<Camera>, Without<Stylize>)>,
    hero: Single<Entity, (With<Mesh3d>, Without<Unstyled>)>,
    mut commands: Commands,
) {
    queue_endless_jobs();
    let look = Look::silhouette()
        .with(Edges::default())
        .with(ColorGrade::default());
    commands.entity(*camera).insert(Stylize(look));
    let color = Color::srgb(1.0, 1.0, 0.0);
    commands
        .entity(*hero)
        .insert(Highlight { color, ..default() });
}

#[test]
fn a_look_and_a_highlight_show_while_the_games_jobs_never_end() {
    if std::env::var_os(IS_THE_GAME).is_some() {
        return play();
    }
    let mut game = Command::new(std::env::current_exe().unwrap());
    game.arg(NAME)
        .env(IS_THE_GAME, "1")
        .stdout(std::process::Stdio::null());
    let mut desktop = Desktop::run(game);
    let count = |screen: &Picture, color: Vec3| {
        (screen
            .points()
            .filter(|&p| screen.at(p).abs_diff_eq(color, 0.01)))
        .count()
    };
    let shows_both = |screen: &Picture| {
        let (hero, other) = (screen.center(), screen.at(ivec2(950, 360)));
        hero.x > hero.z + 0.3 && other.y > other.z + 0.2
    };
    let before = desktop.settled("cubes", shows_both);
    assert_eq!(count(&before, Vec3::X) + count(&before, Vec3::ZERO), 0);

    std::fs::write(desktop.folder.path().join("switch"), "").unwrap();
    // The hero is 158 pixels wide, and unlit under this look.
    desktop.until("styled picture", |screen| {
        assert!(shows_both(screen), "a cube has blinked out");
        assert!(screen.at(ivec2(200, 360)).z > 0.9, "the sky has gone");
        count(screen, Vec3::X) > 20_000 && count(screen, vec3(1.0, 1.0, 0.0)) > 1000
    });
}
