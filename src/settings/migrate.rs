//! Reads what format version 1 stored: in look files, scenes and tweaks.
//!
//! Its lighting models had a switch `follow_daylight`, which was off unless it was given. Off is a
//! `shade_floor` of 1, and on is one of 0. Its `Edges` had no `normal_maps`, and always read them.

use core::{fmt, marker::PhantomData};

use bevy::{
    asset::HandleDeserializeProcessor,
    prelude::*,
    reflect::{TypeRegistry, Typed, serde::TypedReflectDeserializer, structs::Struct},
};
use serde::Deserialize;
use serde::de::{Deserializer, Error, MapAccess, SeqAccess, Visitor};

use super::{TweakValue, same_name};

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
                crate::settings::migrate::from_scene(input, types)
            }
        }
    };
}
pub(crate) use changed_since_version_1;

fn built_in_field<'a, T: 'static>(
    value: &'a mut dyn PartialReflect,
    name: &str,
) -> Option<&'a mut T> {
    let is_built_in = value.reflect_crate_name() == Some(env!("CARGO_CRATE_NAME"));
    let fields = value.reflect_mut().as_struct().ok();
    fields
        .filter(|_| is_built_in)?
        .field_mut(name)?
        .try_downcast_mut()
}

pub(crate) fn shade_floor(model: &mut dyn PartialReflect) -> Option<&mut f32> {
    built_in_field(model, SHADE_FLOOR)
}

/// Switches on what version 1 did with no switch.
pub(crate) fn imply(value: &mut dyn PartialReflect) {
    if let Some(normal_maps) = built_in_field(value, "normal_maps") {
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

/// Bevy hands a type's own reader nothing to load images with, so the registry holds this.
#[derive(Clone)]
struct Images(AssetServer);

pub(crate) fn plugin(app: &mut App) {
    let assets = app.world().get_resource::<AssetServer>().cloned();
    let mut types = app.world().resource::<AppTypeRegistry>().write();
    types.register::<f32>();
    if let Some((assets, holder)) = assets.zip(types.get_mut(f32::type_info().type_id())) {
        holder.insert(Images(assets));
    }
}

/// As Bevy reads a struct, but for those fields. A scene has no version, but Bevy writes every field.
pub(crate) fn from_scene<'de, M: Struct + Typed + Default, D: Deserializer<'de>>(
    input: D,
    types: &TypeRegistry,
) -> Result<M, D::Error> {
    let info = M::type_info().as_struct().map_err(Error::custom)?;
    let name = info.type_path_table().short_path();
    input.deserialize_struct(name, info.field_names(), Fields(types, PhantomData))
}

struct Fields<'a, M>(&'a TypeRegistry, PhantomData<M>);

/// A field for the data to overwrite.
struct Field<'a>(&'a mut dyn PartialReflect, &'a TypeRegistry);

impl<'de> serde::de::DeserializeSeed<'de> for Field<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<(), D::Error> {
        let Self(field, types) = self;
        let kind = (field.get_represented_type_info()).and_then(|it| types.get(it.type_id()));
        let kind = kind.ok_or_else(|| Error::custom("a field's type is not registered"))?;
        let value = match types.get_type_data::<Images>(f32::type_info().type_id()) {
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

impl<'de, M: Struct + Default> Visitor<'de> for Fields<'_, M> {
    type Value = M;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a struct")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut input: A) -> Result<M, A::Error> {
        let mut model = M::default();
        for index in 0..model.field_len() {
            if let Some(field) = model.field_at_mut(index) {
                input.next_element_seed(Field(field, self.0))?;
            }
        }
        Ok(model)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut input: A) -> Result<M, A::Error> {
        #[derive(Deserialize)]
        #[serde(field_identifier)]
        enum Key {
            Any(String),
        }
        let mut model = M::default();
        imply(&mut model);
        while let Some(Key::Any(name)) = input.next_key()? {
            if let Some(field) = model.field_mut(&name) {
                input.next_value_seed(Field(field, self.0))?;
            } else if let Some(floor) = shade_floor(&mut model).filter(|_| name == FOLLOW_DAYLIGHT)
            {
                *floor = floor_for(input.next_value()?);
            } else {
                return Err(Error::custom(format!("unknown field `{name}`")));
            }
        }
        Ok(model)
    }
}
