//! A small game that uses the plugin as yours would. Collect the stars, and mind the crabs.

#[path = "../common/mod.rs"]
mod common;
mod crabs;
mod day;
mod hud;
mod island;
mod nature;
mod player;
mod stars;

use bevy::prelude::*;
use bevy_stylize::prelude::*;

use player::Player;

const LOOKS: [&str; 7] = [
    "anime",
    "comic",
    "oil",
    "watercolor",
    "pixel-art",
    "pencil",
    "standard",
];

fn main() -> AppExit {
    let mut app = App::new();
    #[cfg(target_arch = "wasm32")]
    app.add_plugins(common::address::plugin);
    app.add_plugins(DefaultPlugins.set(common::window("bevy_stylize: game")))
        .add_plugins((NprPlugin, common::diorama::plugin))
        .add_plugins((
            crabs::plugin,
            day::plugin,
            hud::plugin,
            island::plugin,
            nature::plugin,
            player::plugin,
            stars::plugin,
        ))
        .add_systems(Startup, spawn_camera)
        .add_systems(Update, (change_look, spare_player))
        .run()
}

fn spawn_camera(mut commands: Commands) {
    let weather = (Sky::default(), CloudShadows::default());
    commands.spawn((Camera3d::default(), Stylize(Look::anime()), weather));
}

fn change_look(keys: Res<ButtonInput<KeyCode>>, mut look: Single<&mut Stylize>) {
    if keys.just_pressed(KeyCode::KeyL) {
        let next = LOOKS
            .iter()
            .position(|&name| Some(name) == look.name())
            .map_or(0, |index| index + 1);
        look.0 = Look::named(LOOKS[next % LOOKS.len()]).unwrap_or_default();
    }
}

/// A crisp hero in a painted world.
fn spare_player(
    keys: Res<ButtonInput<KeyCode>>,
    player: Single<(Entity, Has<Unfiltered>), With<Player>>,
    mut commands: Commands,
) {
    if keys.just_pressed(KeyCode::KeyH) {
        match *player {
            (player, true) => commands.entity(player).remove::<Unfiltered>(),
            (player, false) => commands.entity(player).insert(Unfiltered),
        };
    }
}
