//! A widget for each type of parameter. Ranges and tooltips come from the fields themselves.

use core::ops::RangeInclusive;

use bevy::{
    asset::{AssetPath, LoadState},
    prelude::*,
    reflect::ReflectRef,
};
use bevy_egui::egui::{self, Label, Response, TextEdit, Ui, emath::Numeric};

use super::palette;
use crate::settings::{
    Field,
    color_text::{self, color_of, set_color},
    for_each_field, has_fields, payload,
    registry::Context,
    variants::{self, is_option},
};

/// Controls begin this far from the panel's right side, however deep their fields are.
const CONTROLS_WIDTH: f32 = 168.0;
const SLIDER_WIDTH: f32 = 100.0;
const TEXT_WIDTH: f32 = 120.0;
const HEX_WIDTH: f32 = 72.0;

/// Edits every field of a struct, or of the struct that an enum holds. Its key settings come first.
pub(super) fn fields(ui: &mut Ui, settings: &mut dyn PartialReflect, context: Context) {
    if has_keys(settings) {
        key_fields(ui, settings, context);
        ui.collapsing("More", |ui| other_fields(ui, settings, context));
    } else {
        other_fields(ui, settings, context);
    }
}

fn has_keys(settings: &mut dyn PartialReflect) -> bool {
    let mut has_any = payload(settings).is_some_and(has_keys);
    for_each_field(settings, |field| has_any |= field.is_key());
    has_any
}

/// Whether a key setting's own key settings are shown inline, as a line style's are. An enum keeps its own row.
fn is_flattened(setting: &mut dyn PartialReflect) -> bool {
    payload(setting).is_none() && has_keys(setting)
}

fn key_fields(ui: &mut Ui, settings: &mut dyn PartialReflect, context: Context) {
    for_each_row(ui, settings, &mut |ui, field| match field.is_key() {
        true if is_flattened(field.value) => key_fields(ui, field.value, context),
        true => edit_field(ui, field, context),
        false => {}
    });
}

fn other_fields(ui: &mut Ui, settings: &mut dyn PartialReflect, context: Context) {
    for_each_row(ui, settings, &mut |ui, field| match field.is_key() {
        true if is_flattened(field.value) => other_fields(ui, field.value, context),
        true => {}
        false => edit_field(ui, field, context),
    });
}

/// Visits each field of a struct, or of an enum's payload, in its own scope of egui ids.
pub(super) fn for_each_row(
    ui: &mut Ui,
    settings: &mut dyn PartialReflect,
    visit: &mut dyn FnMut(&mut Ui, Field),
) {
    match payload(settings) {
        Some(inner) => for_each_row(ui, inner, visit),
        None => for_each_field(settings, |it| row(ui, it.name, |ui| visit(ui, it))),
    }
}

/// Like `Ui::push_id`, but leaves no gap if nothing is added.
pub(super) fn row(ui: &mut Ui, id: &str, contents: impl FnOnce(&mut Ui)) {
    let mut inner = ui.new_child(egui::UiBuilder::new().id_salt(id));
    contents(&mut inner);
    if inner.min_rect().height() > 0.0 {
        ui.advance_cursor_after_rect(inner.min_rect());
    }
}

/// A labelled drop-down menu.
pub(super) fn menu(ui: &mut Ui, label: &str, current: &str, entries: impl FnOnce(&mut Ui)) {
    ui.horizontal(|ui| {
        let label_id = ui.label(label).id;
        ui.spacing_mut().combo_width = ui.available_width();
        drop_down(ui, label, current, entries).labelled_by(label_id);
    });
}

pub(super) fn edit_field(ui: &mut Ui, mut field: Field, context: Context) {
    let (label, help) = (sentence_case(field.name), tooltip(&field));
    if matches!(field.value.reflect_ref(), ReflectRef::Struct(_)) && has_fields(field.value) {
        let section = ui.collapsing(label, |ui| fields(ui, field.value, context));
        section.header_response.on_hover_text(help);
        return;
    }

    ui.horizontal(|ui| {
        let is_image = field.value.represents::<Option<Handle<Image>>>();
        if is_option(field.value) && !is_image {
            let mut on = payload(field.value).is_some();
            ui.checkbox(&mut on, label).on_hover_text(help);
            return variants::switch(field.value, if on { "Some" } else { "None" }, context.types);
        }
        let column = ui.scope(|ui| {
            ui.set_width((ui.available_width() - CONTROLS_WIDTH).max(40.0));
            ui.add(Label::new(label).truncate().show_tooltip_when_elided(false))
        });
        let label = column.inner.on_hover_text(&help);
        let control = match field.value.try_downcast_mut() {
            Some(image) => Some(edit_image(ui, image, context)),
            None => edit_value(ui, &mut field, context),
        };
        if let Some(control) = control {
            control.labelled_by(label.id).on_hover_text(help);
        }
    });
    if has_fields(field.value) {
        ui.indent("fields", |ui| fields(ui, field.value, context));
    }
}

/// The control for a single value, or for the choice of a variant.
pub(super) fn edit_value(ui: &mut Ui, field: &mut Field, context: Context) -> Option<Response> {
    if let Some(flag) = field.value.try_downcast_mut::<bool>() {
        let (switch, name) = (ui.checkbox(flag, ""), sentence_case(field.name));
        // The checkbox's empty text would hide the row's label from a screen reader.
        switch.widget_info(|| {
            egui::WidgetInfo::selected(egui::WidgetType::Checkbox, true, *flag, &name)
        });
        Some(switch)
    } else if let Some(mut color) = color_of(field.value) {
        let response = edit_color_and_hex(ui, &mut color);
        set_color(field.value, color);
        Some(response)
    } else if let Some(colors) = field.value.try_downcast_mut::<Vec<Color>>() {
        Some(ui.vertical(|ui| edit_palette(ui, colors)).inner)
    } else if let Some(current) = variants::current(field.value).map(String::from) {
        Some(drop_down(ui, "variant", &current, |ui| {
            for name in variants::names(field.value, context.types) {
                if ui.selectable_label(name == current, name).clicked() {
                    variants::switch(field.value, name, context.types);
                }
            }
        }))
    } else {
        edit_number::<f32>(ui, field)
            .or_else(|| edit_number::<u32>(ui, field))
            .or_else(|| edit_number::<i32>(ui, field))
    }
}

/// A game's own number may have no range.
fn edit_number<T: Numeric + Reflect>(ui: &mut Ui, field: &mut Field) -> Option<Response>
where
    RangeInclusive<T>: Reflect,
{
    let range = field.range();
    let number: &mut T = field.value.try_downcast_mut()?;
    let Some(range) = range else {
        let speed = if T::INTEGRAL { 0.25 } else { 0.01 };
        return Some(ui.add(egui::DragValue::new(number).speed(speed)));
    };
    let (min, max) = (range.start().to_f64(), range.end().to_f64());
    let slider = egui::Slider::new(number, range.clone())
        // The useful values of a wide range are at its low end.
        .logarithmic(min > 0.0 && max / min >= 50.0 || min == 0.0 && max >= 16.0)
        .smallest_positive(0.1)
        // Otherwise showing a value would round it.
        .clamping(egui::SliderClamping::Edits);
    ui.spacing_mut().slider_width = SLIDER_WIDTH;
    Some(ui.add(slider))
}

fn edit_color(ui: &mut Ui, color: &mut Color) -> Response {
    let mut channels = color.to_srgba().to_u8_array();
    let response = ui.color_edit_button_srgba_unmultiplied(&mut channels);
    if response.changed() {
        *color = Srgba::from_u8_array(channels).into();
    }
    response
}

fn edit_color_and_hex(ui: &mut Ui, color: &mut Color) -> Response {
    edit_color(ui, color);
    let (response, typed) = edit_text(ui, color.to_srgba().to_hex(), "#RRGGBB", HEX_WIDTH);
    match typed.as_deref().map(color_text::parse) {
        Some(Some(new)) => *color = new,
        Some(None) => warn!("expected {}", color_text::FORMS),
        None => {}
    }
    response
}

/// Returns a new text once the user has finished typing it.
fn edit_text(ui: &mut Ui, current: String, hint: &str, width: f32) -> (Response, Option<String>) {
    let id = ui.id().with("typed");
    let unfinished = ui.data_mut(|data| data.remove_temp(id));
    let mut typed = unfinished.unwrap_or(current.clone());
    let text = TextEdit::singleline(&mut typed).hint_text(hint);
    let response = ui.add(text.desired_width(width));
    let is_new = response.lost_focus() && typed != current;
    let new = is_new.then(|| typed.trim().to_owned());
    if response.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, typed));
    }
    (response, new)
}

fn edit_palette(ui: &mut Ui, colors: &mut Vec<Color>) -> Response {
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().interact_size.x = 18.0;
        ui.spacing_mut().item_spacing.x = 2.0;
        for color in colors.iter_mut() {
            edit_color(ui, color);
        }
        if small_button(ui, "+", "Add a colour") {
            colors.push(Color::WHITE);
        }
        if !colors.is_empty() && small_button(ui, "-", "Remove the last colour") {
            colors.pop();
        }
    });
    let (response, typed) = edit_text(ui, String::new(), "hex codes, or a file", TEXT_WIDTH);
    let id = ui.id().with("problem");
    match typed.as_deref().map(palette::from_text_or_file) {
        Some(Ok(new)) => {
            *colors = new;
            ui.data_mut(|data| data.remove::<String>(id));
        }
        Some(Err(problem)) => _ = ui.data_mut(|data| data.insert_temp(id, problem)),
        None => {}
    }
    if let Some(problem) = ui.data(|data| data.get_temp::<String>(id)) {
        let text = egui::RichText::new(problem).color(ui.visuals().error_fg_color);
        ui.add(Label::new(text).wrap());
    }
    response
}

/// `name` tells this button from others with the same text, for a tooltip or a screen reader.
pub(super) fn small_button(ui: &mut Ui, text: &str, name: &str) -> bool {
    let button = ui.small_button(text);
    button.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, name));
    button.on_hover_text(name).clicked()
}

/// An asset path, which is loaded when the user has finished typing it.
fn edit_image(ui: &mut Ui, image: &mut Option<Handle<Image>>, context: Context) -> Response {
    let (current, hint) = match image.as_ref().map(Handle::path) {
        Some(Some(path)) => (path.to_string(), "asset path"),
        Some(None) => (String::new(), "made in code"),
        None => (String::new(), "asset path"),
    };
    let (response, typed) = edit_text(ui, current, hint, TEXT_WIDTH);
    if let Some(typed) = typed {
        match AssetPath::try_parse(&typed) {
            _ if typed.is_empty() => *image = None,
            Ok(path) => *image = Some(context.assets.load(path.into_owned())),
            Err(error) => warn!("`{typed}` is not an asset path: {error}"),
        }
    }
    let state = image.as_ref().map(|image| context.assets.load_state(image));
    if let Some(LoadState::Failed(error)) = state {
        ui.colored_label(ui.visuals().error_fg_color, "⚠")
            .on_hover_text(error.to_string());
    } else if image.is_some() && small_button(ui, "×", "Use no image") {
        *image = None;
    }
    response
}

fn drop_down(ui: &mut Ui, id: &str, current: &str, entries: impl FnOnce(&mut Ui)) -> Response {
    let menu = egui::ComboBox::from_id_salt(id)
        .selected_text(current)
        .truncate()
        .height(560.0);
    menu.show_ui(ui, entries).response
}

pub(super) fn sentence_case(name: &str) -> String {
    let mut words = name.replace('_', " ");
    if let Some(initial) = words.get_mut(..1) {
        initial.make_ascii_uppercase();
    }
    words
}

/// The field's doc comment as one line of plain text.
pub(super) fn tooltip(field: &Field) -> String {
    let mut text = field.docs().unwrap_or_default().to_owned();
    while let Some(start) = text.find("(crate::")
        && let Some(length) = text[start..].find(')')
    {
        text.replace_range(start..=start + length, "");
    }
    let words: Vec<_> = text.split_whitespace().collect();
    words.join(" ").replace(['`', '[', ']'], "")
}
