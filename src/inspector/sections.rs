//! A section of the panel for each part of a look that is in use.

use core::any::TypeId;

use bevy::prelude::*;
use bevy_egui::egui::{
    Align, Layout, RichText, Ui,
    collapsing_header::{CollapsingState, HeaderResponse},
};

use super::{
    search::Search,
    widgets::{self, sentence_case, small_button, tooltip},
};
use crate::{
    look::api::Look,
    settings::{
        Field,
        custom::content,
        for_each_field, has_fields, payload,
        registry::{Context, Scope, components, default_of, type_of},
        variants,
    },
    style::MaterialTweaks,
};

/// The panel's state for the sections of one look.
#[derive(Default)]
pub(super) struct Sections {
    /// What **Reset** returns to.
    pub chosen: Look,
    /// The parts that are switched off for now.
    muted: Look,
    /// The name of a part to scroll to.
    added: Option<String>,
}

impl Sections {
    pub fn show(&mut self, ui: &mut Ui, look: &mut Look, search: &Search, context: Context) {
        if !search.is_empty() {
            return search.show(ui, look, context);
        }
        self.muted.make_room(context.types);
        let effects = components(context.types).into_iter();
        let mut effects = Vec::from_iter(effects.filter_map(|(id, it)| Some((it.order?, id))));
        effects.sort();
        self.show_some(ui, look, context, |id| effects.iter().all(|it| it.1 != id));
        let is_on = |id| look.slot(id).and_then(content).is_some();
        if effects.iter().filter(|it| is_on(it.1)).count() > 1 {
            ui.weak("Effects apply in this order, from the top:");
        }
        for (_, effect) in effects {
            self.show_some(ui, look, context, |id| id == effect);
        }
        for (name, stored) in look.own_techniques() {
            if stored.known().is_none() {
                let text = format!("This game has no `{name}`. Saving keeps it.");
                ui.colored_label(ui.visuals().warn_fg_color, text);
            }
        }
    }

    fn show_some(
        &mut self,
        ui: &mut Ui,
        look: &mut Look,
        context: Context,
        is_chosen: impl Fn(TypeId) -> bool,
    ) {
        for_each_field(look, |field| {
            if type_of(field.value).is_some_and(&is_chosen) {
                widgets::row(ui, field.name, |ui| _ = self.section(ui, field, context));
            }
        });
    }

    /// A menu of the parts that have no section.
    pub fn add_menu(&mut self, ui: &mut Ui, look: &mut Look, is_camera: bool, context: Context) {
        ui.menu_button("Add…", |ui| {
            let mut for_meshes = components(context.types);
            for_meshes.retain(|(_, access)| access.scope == Scope::Meshes);
            for_each_field(look, |field| {
                let id = type_of(field.value);
                let applies = is_camera || for_meshes.iter().any(|&(held, _)| Some(held) == id);
                let is_muted = id.and_then(|id| content(self.muted.slot(id)?)).is_some();
                if applies && !is_muted && payload(field.value).is_none() {
                    let button = ui.button(sentence_case(field.name));
                    if button.on_hover_text(tooltip(&field)).clicked() {
                        variants::switch(field.value, "Some", context.types);
                        self.added = Some(field.name.into());
                    }
                }
            });
        });
    }

    fn section(&mut self, ui: &mut Ui, field: Field, context: Context) -> Option<()> {
        let id = type_of(field.value)?;
        let (muted, was_on) = (self.muted.slot_mut(id)?, content(field.value).is_some());
        if !was_on {
            content(muted)?;
        }
        let (title, help) = (sentence_case(field.name), tooltip(&field));
        let (slot, other) = match was_on {
            true => (field.value, muted),
            false => (muted, field.value),
        };
        variants::switch(other, "None", context.types);

        let (mut is_on, mut is_removed, mut is_reset) = (was_on, false, false);
        let value = payload(slot)?;
        let state = CollapsingState::load_with_default_open(ui.ctx(), ui.id(), true);
        let header = state.show_header(ui, |ui| {
            let switch = ui.checkbox(&mut is_on, RichText::new(&title).strong());
            switch.on_hover_text(help);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                is_removed = small_button(ui, "×", &format!("Remove {title}"));
                is_reset = small_button(ui, "Reset", &format!("Reset {title}"));
                widgets::edit_value(ui, &mut Field { value, ..field }, context);
            });
        });
        body(header, value, context);
        ui.separator();
        if self.added.take_if(|it| it == field.name).is_some() {
            ui.scroll_to_rect(ui.min_rect(), None);
        }

        let chosen = self.chosen.slot(id).filter(|it| content(*it).is_some());
        if is_reset && chosen.is_none() {
            reset(slot, context);
        } else if is_reset || is_removed {
            variants::switch(slot, "None", context.types);
            slot.try_apply(chosen.filter(|_| is_reset)?).ok()?;
        } else if is_on != was_on {
            other.try_apply(slot).ok()?;
            variants::switch(slot, "None", context.types);
        }
        Some(())
    }
}

fn body(header: HeaderResponse<()>, value: &mut dyn PartialReflect, context: Context) {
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
}

/// Resets a part that the chosen look lacks to its defaults. An enum, such as the lighting model, keeps its variant.
fn reset(value: &mut dyn PartialReflect, context: Context) {
    if let Some(inner) = payload(value) {
        return reset(inner, context);
    }
    if let Some(value) = value.try_as_reflect_mut()
        && let Some(default) = default_of(value.reflect_type_info().type_id(), context.types)
    {
        // This cannot fail, since the default has the value's own type.
        let _ = value.set(default);
    }
}
