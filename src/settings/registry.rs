//! The techniques that a look can hold, built in or a game's own.
//!
//! It is a static and no resource, since looks are read and edited with no app at hand.

use core::any::TypeId;
use std::sync::{LazyLock, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use bevy::{
    prelude::*,
    reflect::{GetTypeRegistration, Reflectable, TypeInfo, TypeRegistry},
};

/// The settings of any technique.
pub(crate) trait Settings: Reflect {
    fn clone_box(&self) -> Box<dyn Settings>;
}

impl<T: Reflect + Clone> Settings for T {
    fn clone_box(&self) -> Box<dyn Settings> {
        Box::new(self.clone())
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Technique {
    /// In files and paths: a model's is like a variant's, and a component's like a field's.
    pub name: &'static str,
    #[cfg_attr(not(feature = "inspector"), allow(dead_code))]
    pub info: &'static TypeInfo,
    /// Of what a look holds: a model itself, or an `Option` of a component.
    pub held: TypeId,
    /// A new one of those.
    pub new: fn() -> Box<dyn Settings>,
    /// A lighting model has none: it is a part of the component `Shading`.
    pub component: Option<ComponentAccess>,
}

#[derive(Clone, Copy)]
pub(crate) struct ComponentAccess {
    pub scope: Scope,
    /// The entity's component, as an `Option`.
    pub read: fn(EntityRef) -> Box<dyn Settings>,
    /// A copy of such an `Option`.
    pub copy: fn(&dyn PartialReflect) -> Box<dyn Settings>,
    /// Inserts or removes it.
    pub write: fn(&dyn PartialReflect, &mut EntityWorldMut),
}

/// What a component acts on.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scope {
    Meshes,
    Camera,
}

#[derive(Default)]
struct Registry {
    types: TypeRegistry,
    techniques: Vec<Technique>,
}

static REGISTRY: LazyLock<RwLock<Registry>> = LazyLock::new(default);

fn registry() -> RwLockReadGuard<'static, Registry> {
    REGISTRY.read().unwrap_or_else(PoisonError::into_inner)
}

fn registry_mut() -> RwLockWriteGuard<'static, Registry> {
    REGISTRY.write().unwrap_or_else(PoisonError::into_inner)
}

/// Makes the defaults of `T`, and of what it is made of, known to [`default_of`].
pub(crate) fn register_type<T: GetTypeRegistration + Reflect + TypePath + Default>() {
    let types = &mut registry_mut().types;
    types.register::<T>();
    types.register_type_data::<T, ReflectDefault>();
}

pub(crate) fn register_model<M: Reflectable + Clone + Default>() {
    register_type::<M>();
    add(Technique {
        name: M::short_type_path(),
        info: M::type_info(),
        held: TypeId::of::<M>(),
        new: || Box::new(M::default()),
        component: None,
    });
}

pub(crate) fn register_component<C>(scope: Scope)
where
    C: Component + Reflectable + FromReflect + Clone + Default,
{
    register_type::<C>();
    let write = |value: &dyn PartialReflect, entity: &mut EntityWorldMut| {
        let is_same = |new: &C, old: &C| new.reflect_partial_eq(old) == Some(true);
        match value.try_downcast_ref::<Option<C>>() {
            Some(Some(new)) if entity.get().is_some_and(|old| is_same(new, old)) => {}
            Some(Some(new)) => _ = entity.insert(new.clone()),
            _ => _ = entity.remove::<C>(),
        }
    };
    if techniques().all(|known| known.held != TypeId::of::<Option<C>>()) {
        add(Technique {
            name: snake_case(C::short_type_path()).leak(),
            info: C::type_info(),
            held: TypeId::of::<Option<C>>(),
            new: || Box::new(None::<C>),
            component: Some(ComponentAccess {
                scope,
                read: |entity| Box::new(entity.get::<C>().cloned()),
                copy: |value| Box::new(value.try_downcast_ref::<Option<C>>().cloned().flatten()),
                write,
            }),
        });
    }
}

fn add(new: Technique) {
    let known = &mut registry_mut().techniques;
    if known.iter().all(|known| known.held != new.held) {
        known.push(new);
    }
}

/// In the order of their plugins.
pub(crate) fn techniques() -> impl Iterator<Item = Technique> {
    registry().techniques.clone().into_iter()
}

/// Those that are components of their own.
pub(crate) fn components() -> impl Iterator<Item = (TypeId, ComponentAccess)> {
    techniques().filter_map(|technique| Some((technique.held, technique.component?)))
}

pub(crate) fn with_types<T>(read: impl FnOnce(&TypeRegistry) -> T) -> T {
    read(&registry().types)
}

/// The components that `look` has no field for.
pub(crate) fn custom_components(look: &TypeInfo) -> Vec<Technique> {
    let fields = look.as_struct().into_iter().flat_map(|look| look.iter());
    let built_in: Vec<_> = fields.map(|field| field.type_id()).collect();
    custom(&built_in, true)
}

/// The models that `shading` has no variant for.
pub(crate) fn custom_models(shading: &TypeInfo) -> Vec<Technique> {
    let variants = shading.as_enum().into_iter().flat_map(|info| info.iter());
    let held = variants.filter_map(|variant| variant.as_tuple_variant().ok()?.field_at(0));
    custom(&Vec::from_iter(held.map(|field| field.type_id())), false)
}

fn custom(built_in: &[TypeId], are_components: bool) -> Vec<Technique> {
    let mut custom: Vec<Technique> = Vec::new();
    for new in techniques().filter(|new| new.component.is_some() == are_components) {
        if custom.iter().any(|known| known.name == new.name) {
            let name = new.name;
            error_once!("two techniques are called `{name}`, and looks hold the first: rename one");
        } else if !built_in.contains(&new.held) {
            custom.push(new);
        }
    }
    custom
}

/// The default of a registered type that has `#[reflect(Default)]`.
pub(crate) fn default_of(id: TypeId) -> Option<Box<dyn Reflect>> {
    let default = registry()
        .types
        .get_type_data::<ReflectDefault>(id)
        .cloned();
    default.map(|default| default.default())
}

pub(crate) fn snake_case(name: &str) -> String {
    let mut snake = String::new();
    for letter in name.chars() {
        if letter.is_uppercase() && !snake.is_empty() {
            snake.push('_');
        }
        snake.extend(letter.to_lowercase());
    }
    snake
}
