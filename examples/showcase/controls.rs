//! The showcase's own panel, and the list of keys.

use std::collections::BTreeMap;

use bevy::{ecs::system::SystemParam, prelude::*};
use bevy_egui::{
    EguiContexts, EguiPrimaryContextPass,
    egui::{self, Align2, Ui},
};
use bevy_stylize::prelude::*;

use crate::{
    common::{Fallible, scenery::Scenery},
    cpu_view::CpuView,
    lighting::Lighting,
    looks::NUMBER_KEYS,
    split::{Left, Split},
    subject::{Loading, Opened, Subject},
};

const KEYS: [&[&str]; 2] = [
    &[
        "A/D orbit",
        "W/S raise, lower",
        "R reset",
        "Arrows light",
        "O/L stipple density",
        "I/K brush size",
        "U/J pixel size",
    ],
    &[
        "N next look",
        "G gallery",
        "B before/after",
        "C CPU renderer",
        "Space pause",
        "P screenshot",
        "F1 hide panels",
    ],
];

pub fn plugin(app: &mut App) {
    let is_visible = |inspector: Res<NprInspector>| inspector.visible;
    app.init_resource::<Notices>()
        .add_systems(Update, toggle)
        .add_systems(
            EguiPrimaryContextPass,
            (panel, list_keys).run_if(is_visible),
        );
}

/// The latest news or error on each topic, for the panel.
#[derive(Resource, Default)]
pub struct Notices(BTreeMap<Topic, Fallible<String>>);

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum Topic {
    Model,
    Look,
    Screenshot,
}

impl Notices {
    pub fn tell(&mut self, topic: Topic, outcome: Fallible<String>) {
        self.0
            .insert(topic, outcome.inspect_err(|error| error!("{error}")));
    }
}

#[cfg(target_arch = "wasm32")]
pub fn tell_of_bad_link(
    _: On<Add, crate::common::address::BadLink>,
    link: Res<crate::common::address::BadLink>,
    mut notices: ResMut<Notices>,
) {
    notices.0.insert(Topic::Look, Err(link.0.clone()));
}

/// Keys that act for as long as they are held.
#[derive(SystemParam)]
pub struct Held<'w> {
    pub keys: Res<'w, ButtonInput<KeyCode>>,
    time: Res<'w, Time<Real>>,
}

impl Held<'_> {
    /// How long `more` was held in this frame, less how long `less` was.
    pub fn seconds(&self, less: KeyCode, more: KeyCode) -> f32 {
        // In a slow frame, a key can go down and up again.
        let is_held = |key| f32::from(self.keys.pressed(key) || self.keys.just_pressed(key));
        (is_held(more) - is_held(less)) * self.time.delta_secs().min(0.25)
    }
}

fn toggle(
    keys: Res<ButtonInput<KeyCode>>,
    mut subject: ResMut<Subject>,
    mut split: ResMut<Split>,
    mut time: ResMut<Time<Virtual>>,
) {
    if keys.just_pressed(KeyCode::KeyG) {
        *subject = if *subject == Subject::Gallery {
            Subject::Stage(Scenery::Harbour)
        } else {
            Subject::Gallery
        };
    }
    for (key, left) in [
        (KeyCode::KeyB, Left::Before),
        (KeyCode::KeyC, Left::Software),
    ] {
        if keys.just_pressed(key) {
            split.left = if split.left == left { Left::Same } else { left };
        }
    }
    if keys.just_pressed(KeyCode::Space) {
        time.toggle();
    }
}

fn panel(
    mut egui: EguiContexts,
    mut subject: ResMut<Subject>,
    mut split: ResMut<Split>,
    mut lighting: ResMut<Lighting>,
    mut cpu_view: ResMut<CpuView>,
    opened: Option<Res<Opened>>,
    loading: Option<Res<Loading>>,
    notices: Res<Notices>,
) -> Result {
    let window = egui::Window::new("Showcase")
        .anchor(Align2::RIGHT_TOP, [-8.0, 8.0])
        .resizable(false);
    window.default_width(215.0).show(egui.ctx_mut()?, |ui| {
        let mut chosen = *subject;
        ui.horizontal_wrapped(|ui| {
            ui.selectable_value(&mut chosen, Subject::Stage(Scenery::Harbour), "Harbour");
            ui.selectable_value(&mut chosen, Subject::Stage(Scenery::Vault), "Vault");
            ui.selectable_value(&mut chosen, Subject::Gallery, "Gallery");
            if let Some(name) = opened.as_ref().and_then(|opened| opened.0.path.file_name()) {
                ui.selectable_value(&mut chosen, Subject::Model, name.to_string_lossy());
            }
        });
        subject.set_if_neq(chosen);
        ui.horizontal(|ui| {
            for (left, name) in [
                (Left::Same, "Whole"),
                (Left::Before, "Before/after"),
                (Left::Software, "CPU/GPU"),
            ] {
                ui.selectable_value(&mut split.left, left, name);
            }
        });
        if split.left != Left::Same {
            ui.add(
                egui::Slider::new(&mut split.share, 0.0..=1.0)
                    .show_value(false)
                    .text("Divider"),
            );
        }
        if split.left == Left::Software {
            cpu_view.show(ui);
        }
        ui.collapsing("Light", |ui| lighting.show(ui));
        status(ui, loading.as_deref(), &notices);
    });
    Ok(())
}

fn status(ui: &mut Ui, loading: Option<&Loading>, notices: &Notices) {
    if let Some(Loading(model)) = loading {
        ui.horizontal_wrapped(|ui| {
            ui.spinner();
            ui.label(format!("Loading {}", model.path.display()));
        });
    } else if notices.0.is_empty() && cfg!(target_arch = "wasm32") {
        ui.weak("The address holds the look: copy it to share it.");
    } else if notices.0.is_empty() {
        ui.weak("Drop a model or a look file here.");
    }
    for notice in notices.0.values() {
        match notice {
            Ok(news) => ui.label(news),
            // A backtrace may follow the first line.
            Err(error) => ui.colored_label(
                ui.visuals().error_fg_color,
                error.lines().next().unwrap_or_default(),
            ),
        };
    }
}

fn list_keys(mut egui: EguiContexts) -> Result {
    let numbers = NUMBER_KEYS.map(|(_, label, _)| label);
    let area = egui::Area::new("keys".into())
        .anchor(Align2::RIGHT_BOTTOM, [-8.0, -8.0])
        .interactable(false);
    area.show(egui.ctx_mut()?, |ui| {
        egui::Frame::window(ui.style()).show(ui, |ui| {
            ui.spacing_mut().interact_size.y = 12.0;
            for row in [&numbers, KEYS[0], KEYS[1]] {
                ui.horizontal(|ui| {
                    ui.spacing_mut().item_spacing.x = 4.0;
                    for (key, meaning) in row.iter().filter_map(|entry| entry.split_once(' ')) {
                        ui.strong(key);
                        ui.label(meaning);
                        ui.add_space(8.0);
                    }
                });
            }
        });
    });
    Ok(())
}
