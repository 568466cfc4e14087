//! The panel's window: which entity, which look, and its parameters.

use bevy::{
    asset::AssetLoadFailedEvent,
    ecs::{
        entity::{EntityHashMap, EntityHashSet},
        message::MessageCursor,
    },
    prelude::*,
};
use bevy_egui::egui::{self, Button, Key, Modifiers, Ui, util::undoer};

use super::{
    compare, components, debug_view, files::Files, gallery, search::Search, sections::Sections,
    timing::Timing, tweaks::Tweaker, widgets,
};
use crate::{
    look::{
        Regional,
        api::{Look, LookRegion, Stylize},
    },
    settings::registry::Context,
};

const WIDTH: f32 = 304.0;
const MARGIN: f32 = 8.0;
/// Disables egui's timed undo points. The panel adds its own.
const HISTORY: undoer::Settings = undoer::Settings {
    max_undos: 200,
    stable_time: f32::INFINITY,
    auto_save_interval: f32::INFINITY,
};

#[derive(Default)]
pub(super) struct Panel {
    chosen: Option<Entity>,
    histories: EntityHashMap<undoer::Undoer<Look>>,
    /// The entities whose look the user has changed. Until then, what the game loads is no step to undo.
    edited: EntityHashSet,
    /// Stored with the look as the panel left it, to detect when the game replaces that look.
    sections: EntityHashMap<(Sections, Option<Look>)>,
    files: Files,
    search: Search,
    timing: Timing,
    tweaker: Tweaker,
    failures: MessageCursor<AssetLoadFailedEvent<Look>>,
}

impl Panel {
    pub fn show(&mut self, context: &egui::Context, world: &mut World) {
        let exists = |entity: &Entity| world.get_entity(*entity).is_ok();
        self.histories.retain(|entity, _| exists(entity));
        self.edited.retain(exists);
        self.sections.retain(|entity, _| exists(entity));
        self.chosen = self.chosen.filter(exists).or_else(|| main_camera(world));
        if let Some(failures) = world.get_resource()
            && let Some(failure) = self.failures.read(failures).last()
        {
            self.files.outcome = Some(Err(failure.error.to_string()));
        }

        let window = egui::Window::new("Stylize")
            .default_pos([MARGIN, MARGIN])
            .resizable(false);
        window.default_width(WIDTH).show(context, |ui| {
            ui.set_width(WIDTH);
            let earlier = self.chosen;
            choose_entity(ui, world, &mut self.chosen);
            let camera = self.chosen.filter(|&it| world.get::<Camera>(it).is_some());
            let camera = camera.or_else(|| main_camera(world));
            if let Some(picked) = self.tweaker.pick(ui, world, camera) {
                self.chosen = Some(picked.holder(world, self.chosen));
            }
            // A camera shows its comparison and gallery only while it is being edited.
            if let Some(left) = earlier.filter(|_| earlier != self.chosen) {
                world
                    .entity_mut(left)
                    .remove::<(compare::Comparison, gallery::Gallery)>();
            }
            if let Some(entity) = self.chosen {
                let region = (world.get::<Regional>(entity)).and_then(|it| it.region.as_ref());
                let region = region
                    .map(|it| it.0)
                    .filter(|&it| world.get_entity(it).is_ok());
                if region.is_some() {
                    ui.weak("This is the look of the region that the camera is in.");
                }
                self.edit(ui, world, region.unwrap_or(entity));
            }
        });
    }

    /// Applies a followed file's changes, even while the panel is hidden.
    #[cfg(not(target_arch = "wasm32"))]
    pub fn follow_file(&mut self, world: &mut World) {
        self.edited.extend(self.files.follow(world));
    }

    pub fn hide(&mut self, world: &mut World) {
        self.tweaker.hide(world);
        if let Some(mut camera) = self.chosen.and_then(|it| world.get_entity_mut(it).ok()) {
            camera.remove::<gallery::Gallery>();
        }
    }

    /// Edits the entity's `Stylize`, or its separate components if it has none.
    fn edit(&mut self, ui: &mut Ui, world: &mut World, id: Entity) {
        let Some(assets) = &world.get_resource::<AssetServer>().cloned() else {
            return;
        };
        let entity = world.entity(id);
        let types = world.resource::<AppTypeRegistry>().clone();
        let types = &*types.read();
        let context = Context { types, assets };
        let stylized = entity.get::<Stylize>().map(|stylize| stylize.0.clone());
        let mut before = stylized.unwrap_or_else(|| components::read(entity, types));
        before.make_room(types);
        let (picked, wants_gallery) = choose_look(ui, &before, entity.contains::<Camera>());
        let mut look = before.clone();
        let (mut sections, left) = self.sections.remove(&id).unwrap_or_default();
        if left.as_ref() != Some(&before) {
            sections.chosen.clone_from(&before);
        }
        ui.horizontal(|ui| {
            self.toolbar(ui, id, &mut look);
            let is_for_camera = entity.contains::<Camera>() || entity.contains::<LookRegion>();
            sections.add_menu(ui, &mut look, is_for_camera, context);
        });
        #[cfg(not(target_arch = "wasm32"))]
        self.files.adopt(world, id, context);
        let loaded = self.files.show(ui, id, &look, context);
        match &self.files.outcome {
            Some(Ok(news)) => _ = ui.weak(news),
            Some(Err(error)) => _ = ui.colored_label(ui.visuals().error_fg_color, error),
            None => {}
        }
        ui.separator();
        ui.horizontal(|ui| {
            self.tweaker.switch(ui);
            compare::show(ui, world.entity_mut(id));
            self.search.field(ui);
        });

        let room = ui.ctx().content_rect().bottom() - ui.cursor().top() - 2.0 * MARGIN;
        // A floating bar would take the clicks on the buttons below it.
        ui.spacing_mut().scroll = egui::style::ScrollStyle::solid();
        let area = egui::ScrollArea::vertical().min_scrolled_height(room);
        area.max_height(room).show(ui, |ui| {
            self.timing.show(ui, world);
            ui.separator();
            let search = &self.search;
            match self.tweaker.is_on {
                true => self.tweaker.show(ui, world, &mut look, search, context),
                false => sections.show(ui, &mut look, search, context),
            }
            if search.is_empty() && world.entity(id).contains::<Camera>() {
                debug_view::menu(ui, world.entity_mut(id));
            }
        });
        if wants_gallery {
            // Without `Stylize`, the panel would mistake each thumbnail's components for the camera's own.
            world.entity_mut(id).insert_if_new(Stylize(before.clone()));
            gallery::open(world.entity_mut(id));
        }
        let picked = picked.or(gallery::show(ui.ctx(), world.entity_mut(id)));

        let mut entity = world.entity_mut(id);
        if let Some(whole) = picked.or(loaded) {
            self.edited.insert(id);
            entity.insert(Stylize(whole));
            return;
        }
        self.sections.insert(id, (sections, Some(look.clone())));
        if look != before {
            self.edited.insert(id);
            // The background is not a separate component, so only `Stylize` can restore it.
            let is_whole = entity.contains::<Stylize>() || entity.contains::<LookRegion>();
            if is_whole || look.background.is_some() {
                entity.insert(Stylize(look));
            } else {
                components::write(&look, &mut entity, types);
            }
        }
    }

    fn toolbar(&mut self, ui: &mut Ui, entity: Entity, look: &mut Look) {
        if !self.edited.contains(&entity) {
            self.histories.remove(&entity);
        }
        let new = || undoer::Undoer::with_settings(HISTORY);
        let history = self.histories.entry(entity).or_insert_with(new);
        history.feed_state(0.0, look);
        let is_typing = ui.ctx().egui_wants_keyboard_input();
        // A whole drag, or a whole typed number, is one step.
        if !is_typing && !ui.input(|input| input.pointer.any_down()) {
            history.add_undo(look);
        }
        // Elsewhere, the keys belong to the game.
        let has_keys = !is_typing && ui.ctx().is_pointer_over_egui();
        let pressed =
            |modifiers, key| has_keys && ui.input_mut(|it| it.consume_key(modifiers, key));
        let redo = pressed(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z)
            || pressed(Modifiers::COMMAND, Key::Y);
        let undo = pressed(Modifiers::COMMAND, Key::Z);

        let button = ui.add_enabled(history.has_undo(look), Button::new("Undo"));
        if button.on_hover_text("Ctrl+Z").clicked() || undo {
            *look = history.undo(look).unwrap_or(look).clone();
        }
        let button = ui.add_enabled(history.has_redo(look), Button::new("Redo"));
        if button.on_hover_text("Ctrl+Y").clicked() || redo {
            *look = history.redo(look).unwrap_or(look).clone();
        }
        if ui.button("Copy as Rust").clicked() {
            ui.ctx().copy_text(look.to_rust());
            self.files.outcome = Some(Ok("Copied. Paste it into Stylize(…).".into()));
        }
    }
}

/// An active camera before an idle one, a styled one before a plain one, a 3D one before a 2D one,
/// then the first to draw.
fn main_camera(world: &mut World) -> Option<Entity> {
    let mut cameras = world.query::<(Entity, &Camera, Has<Stylize>, Has<Camera3d>)>();
    let first = cameras
        .iter(world)
        .min_by_key(|&(_, camera, is_styled, is_3d)| {
            (!camera.is_active, !is_styled, !is_3d, camera.order)
        });
    first.map(|(entity, ..)| entity)
}

fn choose_entity(ui: &mut Ui, world: &mut World, chosen: &mut Option<Entity>) {
    let current = chosen.and_then(|entity| world.get_entity(entity).ok());
    let current = current.map_or("no camera".into(), title);
    widgets::menu(ui, "Edit", &current, |ui| {
        // The search runs only while the menu is open.
        let has_any = components::has_any(&world.resource::<AppTypeRegistry>().read());
        for entity in world.query::<EntityRef>().iter(world) {
            if entity.contains::<Camera>() || entity.contains::<Stylize>() || has_any(entity) {
                ui.selectable_value(chosen, Some(entity.id()), title(entity));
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

/// Also returns whether the user has asked for thumbnails.
fn choose_look(ui: &mut Ui, look: &Look, is_camera: bool) -> (Option<Look>, bool) {
    let (current, mut picked, mut wants_gallery) = (look.name(), None, false);
    widgets::menu(ui, "Look", current.unwrap_or("custom"), |ui| {
        wants_gallery = is_camera && ui.button("Thumbnails…").clicked();
        for name in Look::names() {
            // The finished looks end here.
            if name == "standard" {
                ui.separator();
            }
            if ui.selectable_label(current == Some(name), name).clicked() {
                picked = Look::named(name);
            }
        }
    });
    (picked, wants_gallery)
}
