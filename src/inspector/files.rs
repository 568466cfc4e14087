//! Saving and loading.

use std::path::PathBuf;

use bevy::prelude::*;
use bevy_egui::egui::{self, Ui};
use smart_default::SmartDefault;

use crate::look::{
    LookFileError,
    api::Look,
    file::format::{ENDING, with_ending},
};
use crate::settings::registry::Context;

#[derive(SmartDefault)]
pub(super) struct Files {
    #[default(format!("assets/looks/mine{ENDING}"))]
    typed: String,
    /// The file that the look was last loaded from or saved to, and whose look that was.
    own: Option<(Entity, PathBuf)>,
    /// Whether another file is in the way of saving.
    is_in_the_way: bool,
    /// What happened last.
    pub outcome: Option<Result<String, String>>,
}

impl Files {
    /// Returns a look that the user has loaded.
    pub fn show(&mut self, ui: &mut Ui, id: Entity, look: &Look, context: Context) -> Option<Look> {
        let mut loaded = None;
        ui.horizontal(|ui| {
            let label = ui.label("File");
            let field = ui.add(egui::TextEdit::singleline(&mut self.typed).desired_width(172.0));
            self.is_in_the_way &= !field.changed();
            let help = "A path from the working directory";
            field.labelled_by(label.id).on_hover_text(help);
            if ui.button("Load").clicked() {
                let look = Look::load_with(self.path(), context.assets, context.types);
                loaded = self.report("Loaded", id, look);
            }
            if ui.button("Save").clicked() {
                let saved = match self.own == Some((id, self.path())) {
                    true => look.save_over(self.path()),
                    false => look.save(self.path()),
                };
                self.report("Saved", id, saved);
            }
        });
        if self.is_in_the_way {
            let warning = format!("{} exists already.", self.path().display());
            ui.colored_label(ui.visuals().warn_fg_color, warning);
            ui.horizontal(|ui| {
                if ui.button("Overwrite").clicked() {
                    self.report("Saved", id, look.save_over(self.path()));
                }
                self.is_in_the_way &= !ui.button("Cancel").clicked();
            });
        }
        loaded
    }

    fn path(&self) -> PathBuf {
        with_ending(&self.typed).into()
    }

    fn report<T>(&mut self, done: &str, id: Entity, result: Result<T, LookFileError>) -> Option<T> {
        self.is_in_the_way = matches!(result, Err(LookFileError::Exists { .. }));
        self.outcome = match &result {
            Ok(_) => Some(Ok(format!("{done} {}", self.path().display()))),
            Err(_) if self.is_in_the_way => None,
            Err(error) => Some(Err(error.to_string())),
        };
        result.ok().inspect(|_| self.own = Some((id, self.path())))
    }
}
