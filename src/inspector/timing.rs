//! The time of a frame, and of each pass.

use std::{collections::BTreeMap, time::Duration};

use bevy::{diagnostic::DiagnosticsStore, prelude::*};
use bevy_egui::egui::{self, Ui};

#[derive(Default)]
pub(super) struct Timing {
    /// Smoothed over about half a second, so that it can be read.
    frame_seconds: f32,
}

impl Timing {
    pub fn show(&mut self, ui: &mut Ui, world: &World) {
        let seconds = world.get_resource().map_or(0.0, Time::<Real>::delta_secs);
        self.frame_seconds += (seconds - self.frame_seconds) * (seconds / 0.5).min(1.0);
        let title = format!("Frame: {:.1} ms", self.frame_seconds * 1000.0);
        let header = egui::CollapsingHeader::new(title).id_salt("timing");
        header.show(ui, |ui| {
            let passes = world.get_resource().map(pass_times).unwrap_or_default();
            if passes.is_empty() {
                ui.weak("This device does not report the time of each pass.");
            }
            egui::Grid::new("passes").striped(true).show(ui, |ui| {
                for (name, milliseconds) in passes {
                    // A merged pass names each of its steps.
                    ui.label(name.replace('_', " ").replace(" + ", "\n+ "));
                    ui.monospace(format!("{milliseconds:7.2} ms"));
                    ui.end_row();
                }
            });
        });
    }
}

/// The passes of the latest frame that the GPU has reported on, by name.
fn pass_times(store: &DiagnosticsStore) -> BTreeMap<&str, f64> {
    let mut runs = Vec::new();
    for diagnostic in store.iter() {
        let path = diagnostic.path().as_str().strip_prefix("render/");
        if let Some(name) = path.and_then(|path| path.strip_suffix("/elapsed_gpu")) {
            runs.extend(diagnostic.measurements().map(|run| (name, run)));
        }
    }
    let latest = runs.iter().map(|(_, run)| run.time).max();
    let mut times = BTreeMap::new();
    for (name, run) in runs {
        if latest.is_some_and(|latest| latest - run.time < Duration::from_micros(500)) {
            // A pass can run more than once in a frame.
            *times.entry(name).or_default() += run.value;
        }
    }
    times
}
