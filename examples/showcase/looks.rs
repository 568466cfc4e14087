//! The keys that change the look, and a look file that is followed as it is edited.

use std::{
    path::{Path, PathBuf},
    time::{Duration, SystemTime},
};

use bevy::{prelude::*, time::common_conditions::on_real_timer};
use bevy_panorbit_camera::PanOrbitCamera;
use bevy_stylize::prelude::*;

use crate::controls::{Notices, Topic};

/// The key, its label, and its look.
pub const NUMBER_KEYS: [(KeyCode, &str, &str); 10] = [
    (KeyCode::Digit1, "1 Phong", "phong"),
    (KeyCode::Digit2, "2 Blinn-Phong", "blinn-phong"),
    (KeyCode::Digit3, "3 silhouette", "silhouette"),
    (KeyCode::Digit4, "4 toon", "toon"),
    (KeyCode::Digit5, "5 stippling", "stippling"),
    (KeyCode::Digit6, "6 painterly", "oil"),
    (KeyCode::Digit7, "7 pixel", "pixel-art"),
    (KeyCode::Digit8, "8 Gooch", "gooch"),
    (KeyCode::Digit9, "9 hatching", "hatching"),
    (KeyCode::Digit0, "0 Sobel", "sobel"),
];

const FADE: LookFade = LookFade(Duration::from_millis(600));

type Camera<'w, 's> = Single<'w, 's, &'static mut Stylize, With<PanOrbitCamera>>;

pub fn plugin(app: &mut App) {
    let is_due = resource_exists::<Watched>.and_then(on_real_timer(Duration::from_millis(250)));
    app.add_systems(
        Update,
        (reload.run_if(is_due), choose, adjust, name_window).chain(),
    );
}

fn choose(
    keys: Res<ButtonInput<KeyCode>>,
    camera: Single<(Entity, &Stylize), With<PanOrbitCamera>>,
    mut commands: Commands,
) {
    let (camera, look) = *camera;
    let numbered = NUMBER_KEYS.iter().find(|(key, ..)| keys.just_pressed(*key));
    let next = keys.just_pressed(KeyCode::KeyN).then(|| {
        let finished = Look::names().take_while(|name| *name != "standard");
        let mut later = finished.skip_while(|&name| Some(name) != look.name());
        later.nth(1).or(Look::names().next())
    });
    if let Some(chosen) = numbered
        .map(|(.., name)| *name)
        .or(next.flatten())
        .and_then(Look::named)
    {
        commands.entity(camera).insert((Stylize(chosen), FADE));
    }
}

fn adjust(keys: Res<ButtonInput<KeyCode>>, mut look: Camera) {
    let steps = |up, down| i32::from(keys.just_pressed(up)) - i32::from(keys.just_pressed(down));
    let [density, brush, block] = [
        steps(KeyCode::KeyO, KeyCode::KeyL),
        steps(KeyCode::KeyI, KeyCode::KeyK),
        steps(KeyCode::KeyU, KeyCode::KeyJ),
    ];
    if [density, brush, block] == [0; 3] {
        return;
    }
    let nudge =
        |value: &mut f32, by: f32, min: f32, max: f32| *value = (*value + by).clamp(min, max);
    if let Some(
        Shading::Stippling(Stippling { density: ink, .. })
        | Shading::Hatching(Hatching { density: ink, .. }),
    ) = &mut look.shading
    {
        nudge(ink, 0.125 * density as f32, 0.0, 3.0);
    }
    if let Some(brushwork) = &mut look.brushwork {
        nudge(&mut brushwork.size, 2.0 * brush as f32, 3.0, 48.0);
    }
    if let Some(strokes) = &mut look.anisotropic_kuwahara {
        nudge(&mut strokes.radius, brush as f32, 1.0, 24.0);
    }
    if let Some(dabs) = &mut look.kuwahara {
        dabs.radius = dabs.radius.saturating_add_signed(brush).clamp(1, 32);
    }
    if let Some(blocks) = &mut look.pixelate {
        blocks.size = blocks.size.saturating_add_signed(block).clamp(1, 64);
    }
}

fn name_window(
    look: Single<&Stylize, (With<PanOrbitCamera>, Changed<Stylize>)>,
    mut window: Single<&mut Window>,
) {
    window.title = format!("bevy_stylize: {}", look.name().unwrap_or("custom"));
}

/// A game would use `LookFile`. This file can be anywhere, where Bevy's watcher does not look.
#[derive(Resource)]
struct Watched {
    path: PathBuf,
    /// When the text that was last read was written.
    written: Option<SystemTime>,
}

/// Loads a look file, now and whenever it changes.
pub fn watch(world: &mut World, path: &Path) {
    world.insert_resource(Watched {
        path: path.into(),
        written: None,
    });
}

fn reload(
    mut watched: ResMut<Watched>,
    assets: Res<AssetServer>,
    mut look: Camera,
    mut notices: ResMut<Notices>,
) {
    // An editor may remove the file for a moment as it saves.
    let Ok(written) = watched.path.metadata().and_then(|file| file.modified()) else {
        return;
    };
    if watched.written.replace(written) != Some(written) {
        let news = Look::load(&watched.path, &assets).map(|loaded| {
            look.0 = loaded;
            format!("Following {}", watched.path.display())
        });
        notices.tell(Topic::Look, news.map_err(|error| error.to_string()));
    }
}
