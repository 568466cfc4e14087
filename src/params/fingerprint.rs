//! Hashes settings by value, which `derive(Hash)` cannot do for floats.

use core::hash::{Hash, Hasher};
use std::hash::DefaultHasher;

use bevy::{prelude::*, reflect::ReflectRef};

/// A number that is the same for equal settings.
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
    match value.reflect_ref() {
        ReflectRef::Struct(fields) => {
            fields
                .iter_fields()
                .for_each(|(_, field)| feed(field, hasher));
        }
        ReflectRef::Enum(choice) => {
            choice.variant_index().hash(hasher);
            choice
                .iter_fields()
                .for_each(|field| feed(field.value(), hasher));
        }
        _ => value.reflect_hash().hash(hasher),
    }
}
