//! The time of a frame, and of each pass.

use core::time::Duration;

use bevy::{diagnostic::DiagnosticsStore, prelude::*};
use bevy_egui::egui::{self, Ui};

#[derive(Default)]
pub(super) struct Timing {
    /// Smoothed over about half a second, so that it can be read.
    frame_seconds: f32,
}

impl Timing {
    pub fn show(&mut self, ui: &mut Ui, world: &World) {
        let seconds = world
            .get_resource::<Time<Real>>()
            .map_or(0.0, Time::delta_secs);
        self.frame_seconds += (seconds - self.frame_seconds) * (seconds / 0.5).min(1.0);
        let title = format!("Frame: {:.1} ms", self.frame_seconds * 1000.0);
        egui::CollapsingHeader::new(title)
            .id_salt("timing")
            .show(ui, |ui| {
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
fn pass_times(store: &DiagnosticsStore) -> Vec<(&str, f64)> {
    let passes = store.iter().filter_map(|diagnostic| {
        let name = diagnostic
            .path()
            .as_str()
            .strip_prefix("render/")?
            .strip_suffix("/elapsed_gpu")?;
        Some((name, diagnostic, diagnostic.measurement()?.time))
    });
    let passes: Vec<_> = passes.collect();
    let latest = passes.iter().map(|&(.., time)| time).max();
    let is_latest = |time| latest.is_some_and(|latest| latest - time < Duration::from_micros(500));
    let mut times: Vec<_> = (passes.into_iter())
        .filter(|&(.., time)| is_latest(time))
        .map(|(name, diagnostic, _)| {
            // A pass can run more than once in a frame.
            let runs = diagnostic.measurements().filter(|run| is_latest(run.time));
            (name, runs.map(|run| run.value).sum())
        })
        .collect();
    times.sort_by_key(|&(name, _)| name);
    times
}
