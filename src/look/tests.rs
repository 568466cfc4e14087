use core::{fmt::Display, ops::RangeInclusive};

use bevy::prelude::*;

use super::definition::Look;
use crate::settings::{Field, for_each_field};

/// The range and default that a numeric field's doc comment must contain.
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
    let types = Look::default().types();
    for (kind, default) in types.iter_with_data::<ReflectDefault>() {
        if !kind.type_info().type_path().starts_with("bevy_stylize") {
            continue;
        }
        for_each_field(default.default().as_partial_reflect_mut(), |field| {
            if let Some(expected) =
                range_and_default::<f32>(&field).or(range_and_default::<u32>(&field))
            {
                let doc = field.docs().unwrap_or_default().replace('\n', "");
                let (owner, name) = (field.owner.type_path(), field.name);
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
