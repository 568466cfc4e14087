//! Finds parameters by name, however deep they lie.

use bevy::prelude::*;
use bevy_egui::egui::{self, Ui};

use super::widgets::{edit_field, sentence_case};
use crate::settings::{Field, for_each_field, has_fields, payload, registry::Context};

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

    /// Edits each field that has all of the words in its own name or in those of its sections. A
    /// part that the look lacks has a switch.
    pub fn show(&self, ui: &mut Ui, look: &mut dyn PartialReflect, context: Context) {
        let text = self
            .0
            .to_lowercase()
            .replace(['_', '.'], " ")
            .replace("colour", "color");
        let mut found = Found {
            words: text.split_whitespace().collect(),
            heading: None,
            context,
        };
        found.within(ui, look, "");
        if found.heading.is_none() {
            ui.weak("This look has no such parameter.");
        }
    }
}

struct Found<'a> {
    words: Vec<&'a str>,
    /// That of the last field that was shown.
    heading: Option<String>,
    context: Context<'a>,
}

impl Found<'_> {
    fn within(&mut self, ui: &mut Ui, settings: &mut dyn PartialReflect, path: &str) {
        match payload(settings) {
            Some(inner) => self.within(ui, inner, path),
            None => for_each_field(settings, |field| {
                ui.push_id(field.name, |ui| self.field(ui, field, path));
            }),
        }
    }

    fn field(&mut self, ui: &mut Ui, field: Field, heading: &str) {
        let name = sentence_case(field.name);
        let path = if heading.is_empty() {
            name
        } else {
            format!("{heading} / {name}")
        };
        if has_fields(field.value) {
            return self.within(ui, field.value, &path);
        }
        if self
            .words
            .iter()
            .all(|word| path.to_lowercase().contains(word))
        {
            if self
                .heading
                .replace(heading.into())
                .is_none_or(|last| last != heading)
            {
                ui.strong(if heading.is_empty() { "Look" } else { heading });
            }
            edit_field(ui, field, self.context);
        }
    }
}
