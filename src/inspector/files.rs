//! Saving and loading.

use std::path::PathBuf;

use bevy::prelude::*;
use bevy_egui::egui::{self, Ui};

use crate::look::{
    LookFileError,
    api::Look,
    file::format::{ENDING, with_ending},
};
use crate::settings::registry::Context;

pub(super) struct Files {
    typed: String,
    /// The file that the look was last loaded from or saved to, and whose look that was.
    own: Option<(Entity, PathBuf)>,
    /// The file that is in the way of saving.
    in_the_way: Option<PathBuf>,
    /// What happened last.
    pub outcome: Option<Result<String, String>>,
}

impl Default for Files {
    fn default() -> Self {
        Self {
            typed: format!("assets/looks/mine{ENDING}"),
            own: None,
            in_the_way: None,
            outcome: None,
        }
    }
}

impl Files {
    /// Returns a look that the user has loaded.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        entity: Entity,
        look: &Look,
        context: Context,
    ) -> Option<Look> {
        let mut loaded = None;
        ui.horizontal(|ui| {
            let label = ui.label("File");
            let field = ui.add(egui::TextEdit::singleline(&mut self.typed).desired_width(172.0));
            if field
                .labelled_by(label.id)
                .on_hover_text("A path from the working directory")
                .changed()
            {
                self.in_the_way = None;
            }
            if ui.button("Load").clicked() {
                loaded = self.load(entity, context);
            }
            if ui.button("Save").clicked() {
                let path = self.path();
                let is_own = self.own == Some((entity, path.clone()));
                self.save(entity, look, path, is_own);
            }
        });
        if let Some(path) = self.in_the_way.clone() {
            ui.colored_label(
                ui.visuals().warn_fg_color,
                format!("{} exists already.", path.display()),
            );
            ui.horizontal(|ui| {
                if ui.button("Overwrite").clicked() {
                    self.save(entity, look, path, true);
                }
                if ui.button("Cancel").clicked() {
                    self.in_the_way = None;
                }
            });
        }
        loaded
    }

    fn path(&self) -> PathBuf {
        with_ending(&self.typed).into()
    }

    fn load(&mut self, entity: Entity, context: Context) -> Option<Look> {
        let path = self.path();
        let look = Look::load_with(&path, context.assets, context.types);
        self.report("Loaded", entity, path, look)
    }

    fn save(&mut self, entity: Entity, look: &Look, path: PathBuf, may_overwrite: bool) {
        match if may_overwrite {
            look.save_over(&path)
        } else {
            look.save(&path)
        } {
            Err(LookFileError::Exists { path }) => {
                (self.in_the_way, self.outcome) = (Some(path), None)
            }
            saved => _ = self.report("Saved", entity, path, saved),
        }
    }

    fn report<T>(
        &mut self,
        done: &str,
        entity: Entity,
        path: PathBuf,
        result: Result<T, LookFileError>,
    ) -> Option<T> {
        self.in_the_way = None;
        self.outcome = Some(match &result {
            Ok(_) => Ok(format!("{done} {}", path.display())),
            Err(error) => Err(error.to_string()),
        });
        result.ok().inspect(|_| self.own = Some((entity, path)))
    }
}
