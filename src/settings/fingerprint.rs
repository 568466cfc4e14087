//! Hashes settings by value, which `derive(Hash)` cannot do for floats.

use core::hash::{Hash, Hasher};
use std::hash::DefaultHasher;

use bevy::{prelude::*, reflect::ReflectRef};

use super::custom::CustomModel;

/// Hashes reflected settings. Equal settings give the same hash.
pub(crate) fn fingerprint(settings: &dyn PartialReflect) -> u64 {
    let mut hasher = DefaultHasher::new();
    feed(settings, &mut hasher);
    hasher.finish()
}

fn feed(value: &dyn PartialReflect, hasher: &mut DefaultHasher) {
    if let Some(number) = value.try_downcast_ref::<f32>() {
        return number.to_bits().hash(hasher);
    }
    if let Some(image) = value.try_downcast_ref::<Handle<Image>>() {
        return image.id().hash(hasher);
    }
    if let Some(CustomModel { name, settings }) = value.try_downcast_ref() {
        name.hash(hasher);
        return settings.known().into_iter().for_each(|it| feed(it, hasher));
    }
    match value.reflect_ref() {
        ReflectRef::Struct(fields) => fields.iter_fields().for_each(|(_, it)| feed(it, hasher)),
        ReflectRef::Enum(choice) => {
            choice.variant_index().hash(hasher);
            choice.iter_fields().for_each(|it| feed(it.value(), hasher));
        }
        // A game's model may have any other type of field.
        _ => match value.reflect_hash() {
            Some(hash) => hash.hash(hasher),
            None => format!("{value:?}").hash(hasher),
        },
    }
}
