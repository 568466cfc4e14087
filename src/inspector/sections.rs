//! A section of the panel for each part of a look that is in use.

use bevy::prelude::*;
use bevy_egui::egui::{self, Align, Layout, Ui, collapsing_header::CollapsingState};

use super::widgets::{self, sentence_case, tooltip};
use crate::{
    Look,
    look::TYPES,
    params::{Field, for_each_field, payload, switch_variant},
};

/// The rest does nothing on an entity that is not a camera.
const FOR_MESHES: [&str; 4] = ["shading", "texture_filter", "outline", "feature_lines"];

pub(super) fn show(ui: &mut Ui, look: &mut Look, assets: &AssetServer) {
    for_each_field(look, |field| {
        if payload(field.value).is_some() {
            ui.push_id(field.info.name(), |ui| section(ui, field, assets));
            ui.separator();
        }
    });
}

/// A menu of the parts that are not in use.
pub(super) fn add_menu(ui: &mut Ui, look: &mut Look, is_camera: bool) {
    ui.menu_button("Add…", |ui| {
        for_each_field(look, |field| {
            let name = field.info.name();
            if payload(field.value).is_none()
                && (is_camera || FOR_MESHES.contains(&name))
                && ui
                    .button(sentence_case(name))
                    .on_hover_text(tooltip(field.info))
                    .clicked()
            {
                switch_variant(field.value, "Some", &TYPES);
            }
        });
    });
}

fn section(ui: &mut Ui, field: Field, assets: &AssetServer) {
    let Some(value) = payload(field.value) else {
        return;
    };
    let title = sentence_case(field.info.name());
    let mut is_removed = false;
    let header =
        CollapsingState::load_with_default_open(ui.ctx(), ui.id(), true).show_header(ui, |ui| {
            ui.strong(&title).on_hover_text(tooltip(field.info));
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                is_removed = small_button(ui, "×", &format!("Remove {title}"));
                if small_button(ui, "Reset", &format!("Reset {title}")) {
                    reset(value);
                }
                widgets::edit_value(ui, &mut Field { value, ..field });
            });
        });
    if widgets::has_fields(value) {
        header.body(|ui| widgets::fields(ui, value, assets));
    }
    if is_removed {
        switch_variant(field.value, "None", &TYPES);
    }
}

/// `name` tells this button from the other sections', for a tooltip or a screen reader.
fn small_button(ui: &mut Ui, text: &str, name: &str) -> bool {
    let button = ui.small_button(text);
    button.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, name));
    button.on_hover_text(name).clicked()
}

/// A chosen model stays chosen, and takes its own defaults.
fn reset(value: &mut dyn PartialReflect) {
    if let Some(inner) = payload(value) {
        return reset(inner);
    }
    if let Some(value) = value.try_as_reflect_mut()
        && let Some(default) =
            TYPES.get_type_data::<ReflectDefault>(value.reflect_type_info().type_id())
    {
        // It has the value's own type.
        let _ = value.set(default.default());
    }
}
