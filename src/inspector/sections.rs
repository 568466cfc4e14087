//! A section of the panel for each part of a look that is in use.

use bevy::prelude::*;
use bevy_egui::egui::{Align, Layout, Ui, collapsing_header::CollapsingState};

use super::{
    search::Search,
    widgets::{self, sentence_case, small_button, tooltip},
};
use crate::{
    look::api::Look,
    settings::{
        Field, for_each_field, has_fields, payload,
        registry::{Context, Scope, components, default_of, type_of},
        variants,
    },
    style::MaterialTweaks,
};

pub(super) fn show(ui: &mut Ui, look: &mut Look, search: &Search, context: Context) {
    if !search.is_empty() {
        return search.show(ui, look, context);
    }
    for_each_field(look, |field| {
        if payload(field.value).is_some() {
            ui.push_id(field.name, |ui| section(ui, field, context));
            ui.separator();
        }
    });
    for (name, stored) in look.own_techniques() {
        if stored.known().is_none() {
            let text = format!("This game has no `{name}`. Saving keeps it.");
            ui.colored_label(ui.visuals().warn_fg_color, text);
        }
    }
}

/// A menu of the parts that are not in use.
pub(super) fn add_menu(ui: &mut Ui, look: &mut Look, is_camera: bool, context: Context) {
    ui.menu_button("Add…", |ui| {
        let mut for_meshes = components(context.types);
        for_meshes.retain(|(_, access)| access.scope == Scope::Meshes);
        for_each_field(look, |field| {
            let id = type_of(field.value);
            let applies = is_camera || for_meshes.iter().any(|&(held, _)| Some(held) == id);
            if applies && payload(field.value).is_none() {
                let button = ui.button(sentence_case(field.name));
                if button.on_hover_text(tooltip(&field)).clicked() {
                    variants::switch(field.value, "Some", context.types);
                }
            }
        });
    });
}

fn section(ui: &mut Ui, field: Field, context: Context) {
    let (title, help) = (sentence_case(field.name), tooltip(&field));
    let Some(value) = payload(field.value) else {
        return;
    };
    let mut is_removed = false;
    let header =
        CollapsingState::load_with_default_open(ui.ctx(), ui.id(), true).show_header(ui, |ui| {
            ui.strong(&title).on_hover_text(help);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                is_removed = small_button(ui, "×", &format!("Remove {title}"));
                if small_button(ui, "Reset", &format!("Reset {title}")) {
                    reset(value, context);
                }
                widgets::edit_value(ui, &mut Field { value, ..field }, context);
            });
        });
    if has_fields(value) {
        header.body(|ui| widgets::fields(ui, value, context));
    } else if let Some(MaterialTweaks(tweaks)) = value.try_downcast_mut() {
        header.body(|ui| {
            tweaks.retain(|name, tweak| {
                let row = ui.horizontal(|ui| {
                    ui.label(name).on_hover_text(format!("{tweak:#?}"));
                    small_button(ui, "×", &format!("Remove {name}"))
                });
                !row.inner
            });
        });
    }
    if is_removed {
        variants::switch(field.value, "None", context.types);
    }
}

/// A chosen model stays chosen, and takes its own defaults.
fn reset(value: &mut dyn PartialReflect, context: Context) {
    if let Some(inner) = payload(value) {
        return reset(inner, context);
    }
    if let Some(value) = value.try_as_reflect_mut()
        && let Some(default) = default_of(value.reflect_type_info().type_id(), context.types)
    {
        // It has the value's own type.
        let _ = value.set(default);
    }
}
