//! What lies between two values of a look's component.

use bevy::{prelude::*, reflect::ReflectMut};

use crate::{
    lines::api::LineStyle,
    post::effects::api::Pixelate,
    settings::{
        color_text::{color_of, set_color},
        payload, variants,
    },
    shading::api::TextureFilter,
    world::api::Sky,
};

/// Moves the numbers and colours of `value` by `share` of the way to `other`'s. Returns whether that
/// is all in which the two differ.
pub(super) fn approach(
    value: &mut dyn PartialReflect,
    other: &mut dyn PartialReflect,
    share: f32,
) -> bool {
    if !has_steps(value, other) {
        return value.reflect_partial_eq(other) == Some(true);
    }
    let whole = |from: f64, to: f64| from.lerp(to, share.into()).round();
    if let Some((number, other)) = both::<f32>(value, other) {
        *number = number.lerp(other, share);
    } else if let Some((number, other)) = both::<u32>(value, other) {
        *number = whole((*number).into(), other.into()) as u32;
    } else if let Some((number, other)) = both::<i32>(value, other) {
        *number = whole((*number).into(), other.into()) as i32;
    } else if let Some((color, other)) = color_of(value).zip(color_of(other)) {
        if color != other {
            set_color(value, mix(color, other, share));
        }
    } else if variants::current(value) == variants::current(other)
        && let Some((value, other)) = payload(value).zip(payload(other))
    {
        return approach(value, other, share);
    } else {
        return approach_parts(value, other, share);
    }
    true
}

fn both<'a, T: Copy + 'static>(
    value: &'a mut dyn PartialReflect,
    other: &dyn PartialReflect,
) -> Option<(&'a mut T, T)> {
    Some((value.try_downcast_mut()?, *other.try_downcast_ref()?))
}

fn approach_parts(
    value: &mut dyn PartialReflect,
    other: &mut dyn PartialReflect,
    share: f32,
) -> bool {
    let mut is_all = true;
    let mut step = |parts: Option<(&mut dyn PartialReflect, &mut dyn PartialReflect)>| {
        is_all &= parts.is_some_and(|(value, other)| approach(value, other, share));
    };
    match (value.reflect_mut(), other.reflect_mut()) {
        (ReflectMut::Struct(value), ReflectMut::Struct(other)) => {
            for index in 0..value.field_len() {
                step(value.field_at_mut(index).zip(other.field_at_mut(index)));
            }
        }
        (ReflectMut::List(value), ReflectMut::List(other)) if value.len() == other.len() => {
            for index in 0..value.len() {
                step(value.get_mut(index).zip(other.get_mut(index)));
            }
        }
        _ => return value.reflect_partial_eq(other) == Some(true),
    }
    is_all
}

/// Each step of a texture filter would paint every texture anew, and a width in pixels has nothing
/// to do with one in world units, nor a height in blocks with none. Clouds stand where the wind has
/// taken them since the game began, and would race as it changed.
fn has_steps(value: &dyn PartialReflect, other: &dyn PartialReflect) -> bool {
    let unit = |it: &dyn PartialReflect| it.try_downcast_ref::<LineStyle>().map(|style| style.unit);
    let has_height = |it: &dyn PartialReflect| Some(it.try_downcast_ref::<Pixelate>()?.height > 0);
    let wind = |it: &dyn PartialReflect| it.try_downcast_ref::<Sky>().map(|sky| sky.wind);
    !value.represents::<TextureFilter>()
        && wind(value) == wind(other)
        && unit(value) == unit(other)
        && has_height(value) == has_height(other)
}

/// In sRGB, whose steps look even and never leave the gamut.
pub(super) fn mix(from: Color, to: Color, share: f32) -> Color {
    from.to_srgba().mix(&to.to_srgba(), share).into()
}

/// The style in an `Option` of a kind of line.
pub(super) fn line_style(slot: &mut dyn PartialReflect) -> Option<&mut LineStyle> {
    let line = payload(slot)?.reflect_mut().as_struct().ok()?;
    line.field_mut("style")?.try_downcast_mut()
}
