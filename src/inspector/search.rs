//! Finds parameters by name, however deep they lie.

use bevy::prelude::*;
use bevy_egui::egui::{self, Ui};

use super::widgets::{edit_field, for_each_row, sentence_case};
use crate::settings::{Field, has_fields, registry::Context};

const SEPARATOR: &str = " / ";

#[derive(Default)]
pub(super) struct Search(String);

impl Search {
    pub fn field(&mut self, ui: &mut Ui) {
        let text = egui::TextEdit::singleline(&mut self.0).hint_text("Search");
        let response = ui.add(text.desired_width(ui.available_width()));
        response
            .widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::TextEdit, true, "Search"));
        if response.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Escape)) {
            self.0.clear();
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.trim().is_empty()
    }

    /// Shows each field whose name or section names contain all the search words. A part that the
    /// look lacks appears as a checkbox.
    pub fn show(&self, ui: &mut Ui, look: &mut dyn PartialReflect, context: Context) {
        let text = self.0.to_lowercase().replace("colour", "color");
        let text = text.replace(['_', '.'], " ");
        let mut last_heading = String::new();
        for_each_leaf(ui, look, "", &mut |ui, field, path| {
            // The type's name counts too, so "line width" finds that of a `LineStyle`.
            let owner = field.owner.type_path_table().short_path();
            let lowercase = format!("{path} {owner}").to_lowercase();
            if text.split_whitespace().all(|word| lowercase.contains(word)) {
                let (heading, _) = path.rsplit_once(SEPARATOR).unwrap_or(("Look", path));
                if heading != last_heading {
                    ui.strong(heading);
                    last_heading = heading.into();
                }
                edit_field(ui, field, context);
            }
        });
        if last_heading.is_empty() {
            ui.weak("This look has no such parameter.");
        }
    }
}

/// Visits each field that has no subfields, with a path such as `Edges / Style / Width`.
fn for_each_leaf(
    ui: &mut Ui,
    settings: &mut dyn PartialReflect,
    prefix: &str,
    visit: &mut dyn FnMut(&mut Ui, Field, &str),
) {
    for_each_row(ui, settings, &mut |ui, field| {
        let path = format!("{prefix}{}", sentence_case(field.name));
        match has_fields(field.value) {
            true => for_each_leaf(ui, field.value, &(path + SEPARATOR), visit),
            false => visit(ui, field, &path),
        }
    });
}
