//! Interpolates between two values of a look's component, by reflection.

use bevy::{prelude::*, reflect::ReflectMut};

use crate::{
    lines::api::LineStyle,
    post::effects::api::Pixelate,
    settings::{
        NoFade,
        color_text::{color_of, set_color},
        payload, variants,
    },
    shading::api::TextureFilter,
};

/// Moves the numbers and colours of `value` towards `other`'s by the fraction `share`. Returns false if the two also
/// differ in something that cannot be interpolated.
pub(super) fn lerp_reflect(
    value: &mut dyn PartialReflect,
    other: &mut dyn PartialReflect,
    share: f32,
) -> bool {
    if !can_interpolate(value, other) {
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
        return lerp_reflect(value, other, share);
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
        is_all &= parts.is_some_and(|(value, other)| lerp_reflect(value, other, share));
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

/// Whether the two values can be interpolated. A texture filter cannot, since each step would refilter every texture.
/// Nor can a `Pixelate::height` to or from 0, which means off, or a struct whose `NoFade` fields differ.
fn can_interpolate(value: &dyn PartialReflect, other: &dyn PartialReflect) -> bool {
    let has_height = |it: &dyn PartialReflect| Some(it.try_downcast_ref::<Pixelate>()?.height > 0);
    !value.represents::<TextureFilter>()
        && has_height(value) == has_height(other)
        && differs_in_fixed_field(value, other) != Some(true)
}

fn differs_in_fixed_field(value: &dyn PartialReflect, other: &dyn PartialReflect) -> Option<bool> {
    let declared = value.get_represented_type_info()?.as_struct().ok()?.iter();
    let mut fixed = declared.filter(|it| it.has_attribute::<NoFade>());
    let [value, other] = [value, other].map(|it| it.reflect_ref().as_struct().ok());
    let is_same = |name| value?.field(name)?.reflect_partial_eq(other?.field(name)?);
    Some(fixed.any(|it| is_same(it.name()) == Some(false)))
}

/// Mixes in sRGB, whose steps look even and never leave the gamut.
pub(super) fn mix(from: Color, to: Color, share: f32) -> Color {
    from.to_srgba().mix(&to.to_srgba(), share).into()
}

/// Returns the `LineStyle` of an `Option` that holds a line component.
pub(super) fn line_style(slot: &mut dyn PartialReflect) -> Option<&mut LineStyle> {
    let line = payload(slot)?.reflect_mut().as_struct().ok()?;
    line.field_mut("style")?.try_downcast_mut()
}
