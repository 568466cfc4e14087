//! The panel's window: which entity, which look, and its parameters.

use bevy::prelude::*;
use bevy_egui::{EguiContext, PrimaryEguiContext, egui};

use super::widgets;
use crate::{
    Look, Stylize,
    look::{has_pieces, read_pieces, write_pieces},
};

const WIDTH: f32 = 300.0;
const MARGIN: f32 = 8.0;

pub(super) fn show(
    world: &mut World,
    contexts: &mut QueryState<&mut EguiContext, With<PrimaryEguiContext>>,
    cameras: &mut QueryState<(Entity, &Camera), With<Camera3d>>,
    mut chosen: Local<Option<Entity>>,
) {
    let Ok(context) = contexts
        .single_mut(world)
        .map(|mut egui| egui.get_mut().clone())
    else {
        return;
    };
    if chosen.is_none_or(|entity| world.get_entity(entity).is_err()) {
        let first = cameras
            .iter(world)
            .min_by_key(|(_, camera)| (!camera.is_active, camera.order));
        *chosen = first.map(|(entity, _)| entity);
    }

    egui::Window::new("Stylize")
        .default_pos([MARGIN, MARGIN])
        .default_width(WIDTH)
        .resizable(false)
        .show(&context, |ui| {
            let Some(entity) = &mut *chosen else {
                ui.label("There is no 3D camera.");
                return;
            };
            choose_entity(ui, world, entity);
            if let Ok(mut entity) = world.get_entity_mut(*entity) {
                edit_look(ui, &mut entity);
            }
        });
}

fn choose_entity(ui: &mut egui::Ui, world: &mut World, chosen: &mut Entity) {
    let current = world.get_entity(*chosen).map(title).unwrap_or_default();
    widgets::menu(ui, "Edit", &current, |ui| {
        // The search runs only while the menu is open.
        let mut entities = world.query::<EntityRef>();
        for entity in entities.iter(world) {
            if entity.contains::<Stylize>() || has_pieces(entity) {
                ui.selectable_value(chosen, entity.id(), title(entity));
            }
        }
    });
}

fn title(entity: EntityRef) -> String {
    match entity.get::<Name>() {
        Some(name) => name.to_string(),
        None if entity.contains::<Camera>() => format!("Camera {}", entity.id()),
        None => format!("Entity {}", entity.id()),
    }
}

/// Edits the entity's `Stylize`, or its separate components if it has none.
fn edit_look(ui: &mut egui::Ui, entity: &mut EntityWorldMut) {
    let stylized = entity.get::<Stylize>().map(|stylize| stylize.0.clone());
    let before = stylized.unwrap_or_else(|| read_pieces(entity.as_readonly()));
    let mut look = before.clone();

    let current = Look::names().find(|name| Look::named(name).as_ref() == Some(&look));
    let mut picked = None;
    widgets::menu(ui, "Look", current.unwrap_or("custom"), |ui| {
        for name in Look::names() {
            if ui.selectable_label(current == Some(name), name).clicked() {
                picked = Look::named(name);
            }
        }
    });
    ui.separator();

    let room = ui.ctx().content_rect().bottom() - ui.cursor().top() - 2.0 * MARGIN;
    egui::ScrollArea::vertical()
        .min_scrolled_height(room)
        .max_height(room)
        .show(ui, |ui| widgets::fields(ui, &mut look));

    if let Some(picked) = picked {
        entity.insert(Stylize(picked));
    } else if look != before {
        // The background is no component of its own, so only `Stylize` can restore it.
        if entity.contains::<Stylize>() || look.background.is_some() {
            entity.insert(Stylize(look));
        } else {
            write_pieces(&look, entity);
        }
    }
}
