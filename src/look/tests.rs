use core::{fmt::Display, ops::RangeInclusive};

use bevy::prelude::*;

use super::definition::register_types;
use crate::settings::{Field, for_each_field, registry::with_types};

/// What the documentation of a number must say.
fn range_and_default<T: Display + Reflect>(field: &Field) -> Option<String>
where
    RangeInclusive<T>: Reflect,
{
    let value = field.value.try_downcast_ref::<T>()?;
    let range = field.range::<T>();
    Some(range.map_or("a range".into(), |range| {
        format!("{} to {}, default {value}.", range.start(), range.end())
    }))
}

#[test]
fn every_number_documents_the_range_and_default_that_it_has() {
    let mut numbers = 0;
    register_types();
    let defaults = with_types(|types| {
        let own = types
            .iter()
            .filter(|kind| kind.type_info().type_path().starts_with("bevy_stylize"));
        Vec::from_iter(own.filter_map(|kind| kind.data::<ReflectDefault>().cloned()))
    });
    for default in defaults {
        for_each_field(default.default().as_partial_reflect_mut(), |field| {
            if let Some(expected) =
                range_and_default::<f32>(&field).or(range_and_default::<u32>(&field))
            {
                let doc = field.docs().unwrap_or_default().replace('\n', "");
                let (owner, name) = (field.owner.type_path(), field.name());
                assert!(
                    doc.contains(&expected),
                    "{owner}::{name} lacks `{expected}`"
                );
                numbers += 1;
            }
        });
    }
    assert!(numbers > 80, "only {numbers} numbers");
}
