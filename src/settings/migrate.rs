//! Migrates data from format version 1, in look files, scenes and tweaks.
//!
//! In version 1, lighting models had a flag `follow_daylight`, off by default. Off becomes a `shade_floor` of
//! 1, and on becomes 0. `Edges` had no `normal_maps` field, and always read normal maps.

use core::{any::TypeId, fmt};

use bevy::{
    asset::HandleDeserializeProcessor,
    prelude::*,
    reflect::{TypeRegistry, serde::TypedReflectDeserializer, structs::Struct},
};
use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use super::{Identifier, TweakValue, registry::type_of, same_name};

pub(crate) const FOLLOW_DAYLIGHT: &str = "follow_daylight";
const SHADE_FLOOR: &str = "shade_floor";

/// Lets a type's scene data be read by [`from_scene`]. It must reflect `DeserializeWithRegistry`.
macro_rules! changed_since_version_1 {
    ($Type:ident) => {
        impl<'de> bevy::reflect::serde::DeserializeWithRegistry<'de> for $Type {
            fn deserialize<D: serde::Deserializer<'de>>(
                input: D,
                types: &bevy::reflect::TypeRegistry,
            ) -> Result<Self, D::Error> {
                let mut settings = Self::default();
                crate::settings::migrate::from_scene(&mut settings, input, types).map(|()| settings)
            }
        }
    };
}
pub(crate) use changed_since_version_1;

/// Returns `value` as a struct, if its type is defined in this crate.
fn built_in(value: &mut dyn PartialReflect) -> Option<&mut dyn Struct> {
    let is_built_in = value.reflect_crate_name() == Some(env!("CARGO_CRATE_NAME"));
    value.reflect_mut().as_struct().ok().filter(|_| is_built_in)
}

pub(crate) fn shade_floor(model: &mut dyn PartialReflect) -> Option<&mut f32> {
    built_in(model)?.get_field_mut(SHADE_FLOOR)
}

/// Enables `normal_maps`, which was always on in version 1.
pub(crate) fn apply_v1_defaults(value: &mut dyn PartialReflect) {
    if let Some(normal_maps) = built_in(value).and_then(|it| it.get_field_mut("normal_maps")) {
        *normal_maps = true;
    }
}

pub(crate) fn floor_for(follows_daylight: bool) -> f32 {
    f32::from(!follows_daylight)
}

pub(crate) fn tweak((path, value): (String, TweakValue)) -> (String, TweakValue) {
    match (path.split_once('.'), value.switch()) {
        (Some((part, name)), Some(follows))
            if same_name(part, "shading") && same_name(name, FOLLOW_DAYLIGHT) =>
        {
            (format!("shading.{SHADE_FLOOR}"), floor_for(follows).into())
        }
        _ => (path, value),
    }
}

/// Type data that carries the `AssetServer`: Bevy gives a custom deserializer no other way to load images.
#[derive(Clone)]
struct Images(AssetServer);

pub(crate) fn plugin(app: &mut App) {
    let assets = app.world().get_resource::<AssetServer>().cloned();
    let mut types = app.world().resource::<AppTypeRegistry>().write();
    types.register::<f32>();
    if let Some((assets, holder)) = assets.zip(types.get_mut(TypeId::of::<f32>())) {
        holder.insert(Images(assets));
    }
}

/// Deserializes a struct as Bevy does, but migrates the fields of version 1. Scenes have no version
/// number, but Bevy writes every field, so a missing field means old data.
pub(crate) fn from_scene<'de, D: Deserializer<'de>>(
    settings: &mut dyn Struct,
    input: D,
    types: &TypeRegistry,
) -> Result<(), D::Error> {
    let info = settings.get_represented_struct_info();
    let info = info.ok_or_else(|| Error::custom("expected a struct"))?;
    let name = info.type_path_table().short_path();
    input.deserialize_struct(name, info.field_names(), Fields(settings, types))
}

struct Fields<'a>(&'a mut dyn Struct, &'a TypeRegistry);

/// A seed that deserializes into an existing field.
struct Field<'a>(&'a mut dyn PartialReflect, &'a TypeRegistry);

impl<'de> DeserializeSeed<'de> for Field<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<(), D::Error> {
        let Self(field, types) = self;
        let kind = type_of(field).and_then(|id| types.get(id));
        let kind = kind.ok_or_else(|| Error::custom("a field's type is not registered"))?;
        let value = match types.get_type_data::<Images>(TypeId::of::<f32>()) {
            Some(Images(assets)) => {
                let load_from_path = &mut assets.clone();
                let mut handles = HandleDeserializeProcessor { load_from_path };
                TypedReflectDeserializer::with_processor(kind, types, &mut handles)
                    .deserialize(input)
            }
            None => TypedReflectDeserializer::new(kind, types).deserialize(input),
        };
        field.try_apply(&*value?).map_err(Error::custom)
    }
}

impl<'de> Visitor<'de> for Fields<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a struct")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut input: A) -> Result<(), A::Error> {
        let Self(model, types) = self;
        for index in 0..model.field_len() {
            if let Some(field) = model.field_at_mut(index) {
                input.next_element_seed(Field(field, types))?;
            }
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut input: A) -> Result<(), A::Error> {
        let Self(model, types) = self;
        apply_v1_defaults(model);
        while let Some(Identifier::Any(name)) = input.next_key()? {
            if let Some(field) = model.field_mut(&name) {
                input.next_value_seed(Field(field, types))?;
            } else if let Some(floor) = shade_floor(model).filter(|_| name == FOLLOW_DAYLIGHT) {
                *floor = floor_for(input.next_value()?);
            } else {
                return Err(Error::custom(format!("unknown field `{name}`")));
            }
        }
        Ok(())
    }
}
