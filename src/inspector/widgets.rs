//! A widget for each type of parameter. Ranges and tooltips come from the fields themselves.

use core::ops::RangeInclusive;

use bevy::{prelude::*, reflect::ReflectRef};
use bevy_egui::egui::{self, Ui, emath::Numeric};

use crate::{
    look::TYPES,
    params::{Field, for_each_field, is_option, payload, switch_variant, variant_names},
};

const LABEL_WIDTH: f32 = 104.0;
const CONTROL_WIDTH: f32 = 116.0;

/// Edits every field of a struct, or of the struct that an enum holds.
pub(super) fn fields(ui: &mut Ui, settings: &mut dyn PartialReflect) {
    if let Some(inner) = payload(settings) {
        return fields(ui, inner);
    }
    for_each_field(settings, |field| {
        ui.push_id(field.info.name(), |ui| edit_field(ui, field));
    });
}

/// A labelled drop-down menu.
pub(super) fn menu(ui: &mut Ui, label: &str, current: &str, entries: impl FnOnce(&mut Ui)) {
    ui.horizontal(|ui| {
        label_column(ui, |ui| ui.label(label));
        drop_down(ui, label, current, entries);
    });
}

fn edit_field(ui: &mut Ui, mut field: Field) {
    let label = sentence_case(field.info.name());
    let help = tooltip(field.info.docs().unwrap_or_default());
    if matches!(field.value.reflect_ref(), ReflectRef::Struct(_)) {
        let section = ui.collapsing(label, |ui| fields(ui, field.value));
        section.header_response.on_hover_text(help);
        return;
    }

    ui.horizontal(|ui| {
        if let Some(image) = field.value.try_downcast_mut::<Option<Handle<Image>>>() {
            label_column(ui, |ui| ui.label(label)).on_hover_text(help);
            edit_image(ui, image);
        } else if is_option(field.value) {
            let mut on = payload(field.value).is_some();
            label_column(ui, |ui| ui.checkbox(&mut on, label)).on_hover_text(help);
            switch_variant(field.value, if on { "Some" } else { "None" }, &TYPES);
            if let Some(value) = payload(field.value) {
                edit_value(ui, &mut Field { value, ..field });
            }
        } else {
            label_column(ui, |ui| ui.label(label)).on_hover_text(help);
            edit_value(ui, &mut field);
        }
    });
    if has_fields(field.value) {
        ui.indent("fields", |ui| fields(ui, field.value));
    }
}

fn has_fields(value: &mut dyn PartialReflect) -> bool {
    matches!(value.reflect_ref(), ReflectRef::Struct(_)) || payload(value).is_some_and(has_fields)
}

fn edit_value(ui: &mut Ui, field: &mut Field) {
    if let Some(number) = field.value.try_downcast_mut::<f32>() {
        slider(ui, number, field.info.get_attribute());
    } else if let Some(number) = field.value.try_downcast_mut::<u32>() {
        slider(ui, number, field.info.get_attribute());
    } else if let Some(flag) = field.value.try_downcast_mut::<bool>() {
        ui.checkbox(flag, "");
    } else if let Some(color) = field.value.try_downcast_mut::<Color>() {
        edit_color(ui, color);
    } else if let Some(colors) = field.value.try_downcast_mut::<Vec<Color>>() {
        edit_palette(ui, colors);
    } else if let ReflectRef::Enum(choice) = field.value.reflect_ref() {
        let current = choice.variant_name().to_owned();
        drop_down(ui, "variant", &current, |ui| {
            for &name in variant_names(field.value) {
                if ui.selectable_label(name == current, name).clicked() {
                    switch_variant(field.value, name, &TYPES);
                }
            }
        });
    }
}

fn edit_color(ui: &mut Ui, color: &mut Color) {
    let mut channels = color.to_linear().to_f32_array();
    if ui
        .color_edit_button_rgba_unmultiplied(&mut channels)
        .changed()
    {
        *color = LinearRgba::from_f32_array(channels).into();
    }
}

fn edit_palette(ui: &mut Ui, colors: &mut Vec<Color>) {
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().interact_size.x = 18.0;
        ui.spacing_mut().item_spacing.x = 2.0;
        colors.iter_mut().for_each(|color| edit_color(ui, color));
        if ui.small_button("+").on_hover_text("Add a colour").clicked() {
            colors.push(Color::WHITE);
        }
        if !colors.is_empty()
            && ui
                .small_button("-")
                .on_hover_text("Remove the last colour")
                .clicked()
        {
            colors.pop();
        }
    });
}

fn slider<T: Numeric>(ui: &mut Ui, number: &mut T, range: Option<&RangeInclusive<T>>) {
    let Some(range) = range else {
        ui.add(egui::DragValue::new(number));
        return;
    };
    let (min, max) = (range.start().to_f64(), range.end().to_f64());
    ui.spacing_mut().slider_width = CONTROL_WIDTH;
    ui.add(
        egui::Slider::new(number, range.clone())
            .logarithmic(min > 0.0 && max / min >= 100.0)
            // Otherwise showing a value would round it.
            .clamping(egui::SliderClamping::Edits),
    );
}

fn edit_image(ui: &mut Ui, image: &mut Option<Handle<Image>>) {
    let Some(handle) = image else {
        ui.weak("none");
        return;
    };
    let name = handle
        .path()
        .map_or("from code".into(), ToString::to_string);
    if ui.small_button("Clear").clicked() {
        *image = None;
    }
    ui.add(egui::Label::new(name).truncate());
}

fn drop_down(ui: &mut Ui, id: &str, current: &str, entries: impl FnOnce(&mut Ui)) {
    egui::ComboBox::from_id_salt(id)
        .selected_text(current)
        .width(CONTROL_WIDTH)
        .height(400.0)
        .show_ui(ui, entries);
}

fn label_column(ui: &mut Ui, label: impl FnOnce(&mut Ui) -> egui::Response) -> egui::Response {
    let column = ui.scope(|ui| {
        ui.set_min_width(LABEL_WIDTH);
        label(ui)
    });
    column.inner
}

fn sentence_case(name: &str) -> String {
    let mut words = name.replace('_', " ");
    if let Some(initial) = words.get_mut(..1) {
        initial.make_ascii_uppercase();
    }
    words
}

/// A doc comment as one line of plain text.
fn tooltip(docs: &str) -> String {
    let words: Vec<_> = docs.split_whitespace().collect();
    words.join(" ").replace(['`', '[', ']'], "")
}
