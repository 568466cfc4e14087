//! The registry of techniques that a look can hold, built in or custom. Each entry is stored as type
//! data in Bevy's `TypeRegistry`.

use core::any::TypeId;

use bevy::{
    prelude::*,
    reflect::{GetTypeRegistration, Reflectable, TypeInfo, TypeRegistry},
};

/// The type-erased settings of a technique.
pub(crate) trait Settings: Reflect {
    fn clone_box(&self) -> Box<dyn Settings>;

    fn register(&self, types: &mut TypeRegistry);
}

impl<T: Reflect + Clone + GetTypeRegistration> Settings for T {
    fn clone_box(&self) -> Box<dyn Settings> {
        Box::new(self.clone())
    }

    fn register(&self, types: &mut TypeRegistry) {
        types.register::<T>();
    }
}

impl Clone for Box<dyn Settings> {
    fn clone(&self) -> Self {
        (**self).clone_box()
    }
}

impl PartialEq for dyn Settings {
    fn eq(&self, other: &Self) -> bool {
        self.reflect_partial_eq(other) == Some(true)
    }
}

/// The resources needed to edit settings by name.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub types: &'a TypeRegistry,
    pub assets: &'a AssetServer,
}

#[derive(Clone)]
pub(crate) struct Technique {
    /// The name in look files and paths: `PascalCase` for a lighting model, `snake_case` for a component.
    pub name: String,
    /// The type that a look stores: the model itself, or an `Option` of the component.
    pub held: TypeId,
    /// Creates the default value of that type.
    pub new: fn() -> Box<dyn Settings>,
    /// `None` for a lighting model, which is stored inside the `Shading` component.
    pub component: Option<ComponentAccess>,
}

#[derive(Clone, Copy)]
pub(crate) struct ComponentAccess {
    pub scope: Scope,
    /// Set only for post effects. Lower applies first.
    #[cfg_attr(
        not(feature = "inspector"),
        expect(dead_code, reason = "the panel sorts by it")
    )]
    pub order: Option<EffectOrder>,
    /// Clones the entity's component into an `Option`.
    pub read: fn(EntityRef) -> Box<dyn Settings>,
    /// Clones such an `Option`.
    pub copy: fn(&dyn PartialReflect) -> Box<dyn Settings>,
    /// Inserts the component for `Some`, and removes it for `None`.
    pub write: fn(&dyn PartialReflect, &mut EntityWorldMut),
}

/// An effect's sort key: whether it leaves pixels in place (`!BENDS`), its `ORDER`, and its registration order.
pub(crate) type EffectOrder = (bool, i32, usize);

/// What a component acts on.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scope {
    Meshes,
    Camera,
}

pub(crate) fn register_model<M: Reflectable + Clone + Default>(app: &mut App) {
    let technique = Technique {
        name: M::short_type_path().into(),
        held: TypeId::of::<M>(),
        new: || Box::new(M::default()),
        component: None,
    };
    add::<M>(app, technique);
}

pub(crate) fn register_component<C>(app: &mut App, scope: Scope)
where
    C: Component + Reflectable + FromReflect + Clone + Default,
{
    register_ordered::<C>(app, scope, None);
}

pub(crate) fn register_ordered<C>(app: &mut App, scope: Scope, order: Option<(bool, i32)>)
where
    C: Component + Reflectable + FromReflect + Clone + Default,
{
    let write = |value: &dyn PartialReflect, entity: &mut EntityWorldMut| {
        let is_same = |new: &C, old: &C| new.reflect_partial_eq(old) == Some(true);
        match value.try_downcast_ref::<Option<C>>() {
            Some(Some(new)) if entity.get().is_some_and(|old| is_same(new, old)) => {}
            Some(Some(new)) => _ = entity.insert(new.clone()),
            _ => _ = entity.remove::<C>(),
        }
    };
    let earlier = techniques(&app.world().resource::<AppTypeRegistry>().read()).count();
    let technique = Technique {
        name: snake_case(C::short_type_path()),
        held: TypeId::of::<Option<C>>(),
        new: || Box::new(None::<C>),
        component: Some(ComponentAccess {
            scope,
            order: order.map(|(stays, order)| (stays, order, earlier)),
            read: |entity| Box::new(entity.get::<C>().cloned()),
            copy: |value| Box::new(value.try_downcast_ref::<Option<C>>().cloned().flatten()),
            write,
        }),
    };
    add::<C>(app, technique);
}

fn add<T: Reflectable + Default>(app: &mut App, mut new: Technique) {
    app.register_type::<T>()
        .register_type_data::<T, ReflectDefault>();
    let mut types = app.world().resource::<AppTypeRegistry>().write();
    if techniques(&types).any(|known| known.name == new.name && known.held != new.held) {
        let name = core::mem::replace(&mut new.name, T::type_path().into());
        error!("two techniques are called `{name}`, and looks hold the first: rename one");
    }
    if let Some(registration) = types.get_mut(TypeId::of::<T>()) {
        registration.insert(new);
    }
}

pub(crate) fn techniques(types: &TypeRegistry) -> impl Iterator<Item = &Technique> {
    types.iter_with_data().map(|(_, technique)| technique)
}

/// The techniques that are components, which is all but the lighting models.
pub(crate) fn components(types: &TypeRegistry) -> Vec<(TypeId, ComponentAccess)> {
    (techniques(types).filter_map(|it| Some((it.held, it.component?)))).collect()
}

pub(crate) fn type_of(value: &dyn PartialReflect) -> Option<TypeId> {
    value.get_represented_type_info().map(TypeInfo::type_id)
}

/// The default of a registered type that has `#[reflect(Default)]`.
pub(crate) fn default_of(id: TypeId, types: &TypeRegistry) -> Option<Box<dyn Reflect>> {
    types.get_type_data(id).map(ReflectDefault::default)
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
