//! Saves the picture, without the panels.

use std::path::PathBuf;

use bevy::{
    prelude::*,
    render::view::screenshot::{Screenshot, ScreenshotCaptured, save_to_disk},
};
use bevy_stylize::prelude::*;

use crate::{
    common::picture,
    controls::{Notices, Topic},
};

pub fn plugin(app: &mut App) {
    app.add_systems(Update, shoot);
}

fn shoot(
    keys: Res<ButtonInput<KeyCode>>,
    mut inspector: ResMut<NprInspector>,
    mut was_visible: Local<Option<bool>>,
    mut commands: Commands,
) {
    if let Some(visible) = was_visible.take() {
        inspector.visible = visible;
    }
    if keys.just_pressed(KeyCode::KeyP) {
        *was_visible = Some(std::mem::take(&mut inspector.visible));
        let mut shot = commands.spawn(Screenshot::primary_window());
        if cfg!(target_arch = "wasm32") {
            // In a browser, this downloads it.
            shot.observe(save_to_disk("screenshot.png"));
        } else {
            shot.observe(save);
        }
    }
}

fn save(captured: On<ScreenshotCaptured>, mut notices: ResMut<Notices>) {
    let names = (1..).map(|number| PathBuf::from(format!("screenshot-{number}.png")));
    let path = names
        .into_iter()
        .find(|path| !path.exists())
        .unwrap_or_default();
    let frame = captured
        .image
        .clone()
        .try_into_dynamic()
        .map_err(|error| error.to_string());
    // A window is opaque, whatever its alpha says.
    let frame = frame.map(|frame| image::DynamicImage::from(frame.into_rgb8()).into_rgba8());
    let saved = frame.and_then(|frame| picture::save(frame, &path));
    notices.tell(
        Topic::Screenshot,
        saved.map(|()| format!("Saved {}", path.display())),
    );
}
