//! Works out which style each mesh has: its own, its nearest ancestor's or its camera's.

use std::sync::Arc;

use bevy::{
    asset::AssetEventSystems,
    ecs::{
        component::Mutable,
        entity::{EntityHashMap, EntityIndexSet},
        system::SystemParam,
    },
    prelude::*,
};
use smart_default::SmartDefault;

use super::markers::Unstyled;
use crate::{
    render::sets::NprSystems,
    settings::{Clamp, fingerprint},
};

/// The steps from a game's components to styled meshes. They run late enough to see what
/// `Update` and the scene spawner did, and early enough for new assets to reach this frame.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum StyleSystems {
    ApplyLooks,
    Inherit,
    /// Applies the styles that meshes bring with them, as from their asset files.
    Author,
    Tweak,
    /// Finds the meshes' surface modifiers.
    Modify,
    Restyle,
}

pub(crate) fn plugin(app: &mut App) {
    use StyleSystems::*;
    app.init_resource::<Moved>()
        .configure_sets(
            PostUpdate,
            (ApplyLooks, Inherit, Author, Tweak, Modify, Restyle)
                .chain()
                .in_set(NprSystems::ApplyStyles)
                .before(AssetEventSystems)
                .before(TransformSystems::Propagate),
        )
        .add_systems(PostUpdate, forget_moves.after(Tweak).before(Restyle))
        .add_observer(note_move::<Insert>)
        .add_observer(note_move::<Remove>);
}

/// Keeps [`Inherited<C>`] up to date, for a style whose inheritance stops at `Unstyled`.
pub(crate) fn inherited<C: Component<Mutability = Mutable> + Reflect + Clone>(app: &mut App) {
    inherited_marker::<C>(app);
    let mut inherited = app.world_mut().resource_mut::<Inherited<C>>();
    inherited.stops_at_unstyled = true;
}

/// Like `inherited`, for a component that applies to all descendants, even `Unstyled` ones.
pub(crate) fn inherited_marker<C: Component<Mutability = Mutable> + Reflect + Clone>(
    app: &mut App,
) {
    app.init_resource::<Inherited<C>>()
        .add_systems(PostUpdate, inherit::<C>.in_set(StyleSystems::Inherit));
}

/// A snapshot of a style component, cheap to copy and to compare.
#[derive(Clone, Deref)]
pub(crate) struct Style<C> {
    #[deref]
    value: Arc<C>,
    /// A hash of the settings, whichever entity declared them.
    pub key: u64,
}

impl<C: Reflect> Style<C> {
    pub fn new(value: C) -> Self {
        Self::with_key(fingerprint(value.as_partial_reflect()), value)
    }

    pub(super) fn with_key(key: u64, value: C) -> Self {
        let value = Arc::new(value);
        Self { value, key }
    }
}

impl<C> PartialEq for Style<C> {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

/// The style of kind `C` that each mesh has under each camera.
#[derive(Resource, SmartDefault)]
pub(crate) struct Inherited<C: Component> {
    stops_at_unstyled: bool,
    /// The components on entities other than cameras.
    declared: EntityHashMap<Style<C>>,
    cameras: EntityHashMap<Style<C>>,
    /// The meshes that ignore the camera's style, with their own or an ancestor's. `None` is an `Unstyled` mesh.
    meshes: EntityHashMap<Option<Style<C>>>,
    /// Styles that come with a mesh. One is used if the camera has no style, or a style that `keeps_authored` accepts.
    authored: EntityHashMap<Style<C>>,
    #[default(|_| false)]
    keeps_authored: fn(&C) -> bool,
    /// The meshes that a tweak changes, with the resulting style under each camera.
    pub(super) tweaked: EntityHashMap<Vec<(Entity, Option<Style<C>>)>>,
    pub(super) changed: Vec<Entity>,
    cameras_changed: bool,
}

impl<C: Component + Clone> Inherited<C> {
    pub fn get(&self, mesh: Entity, camera: Entity) -> Option<&Style<C>> {
        let mut tweaked = self.tweaked.get(&mesh).into_iter().flatten();
        match tweaked.find(|(it, _)| *it == camera) {
            Some((_, style)) => style.as_ref(),
            None => self.untweaked(mesh, camera),
        }
    }

    pub fn untweaked(&self, mesh: Entity, camera: Entity) -> Option<&Style<C>> {
        let of_camera = match self.meshes.get(&mesh) {
            Some(Some(own)) => return Some(own),
            Some(None) => None,
            None => self.cameras.get(&camera),
        };
        let is_kept = |_: &_| of_camera.is_none_or(|it| (self.keeps_authored)(it));
        self.authored.get(&mesh).filter(is_kept).or(of_camera)
    }

    /// The mesh's own or inherited style, ignoring cameras, authored styles and tweaks.
    pub fn own(&self, mesh: Entity) -> Option<&Style<C>> {
        self.meshes.get(&mesh)?.as_ref()
    }

    /// The entities that have the component, except cameras.
    pub fn holders(&self) -> impl Iterator<Item = (Entity, &Style<C>)> {
        self.declared.iter().map(|(&entity, style)| (entity, style))
    }

    /// Every style that a mesh may have under `camera`.
    pub fn all_under(&self, camera: Entity) -> impl Iterator<Item = &Style<C>> {
        let tweaked = (self.tweaked.values().flatten()).filter(move |it| it.0 == camera);
        (self.cameras.get(&camera).into_iter())
            .chain(self.declared.values())
            .chain(self.authored.values())
            .chain(tweaked.filter_map(|it| it.1.as_ref()))
    }

    pub fn is_empty(&self) -> bool {
        !self.is_declared() && self.authored.is_empty() && self.tweaked.is_empty()
    }

    fn is_declared(&self) -> bool {
        !self.declared.is_empty() || !self.cameras.is_empty()
    }

    /// Whether any mesh may have this kind of style under `camera`.
    pub fn is_used(&self, camera: Entity) -> bool {
        !(self.declared.is_empty() && self.authored.is_empty() && self.tweaked.is_empty())
            || self.cameras.contains_key(&camera)
    }

    pub fn keep_authored_under(&mut self, keeps: fn(&C) -> bool) {
        self.keeps_authored = keeps;
    }

    /// Sets or clears a mesh's authored style. Call this in [`StyleSystems::Author`].
    pub fn set_authored(&mut self, mesh: Entity, authored: Option<&C>)
    where
        C: Reflect,
    {
        match authored {
            Some(value) => self.authored.insert(mesh, Style::new(value.clone())),
            None => self.authored.remove(&mesh),
        };
        self.changed.push(mesh);
    }

    /// The meshes whose own or inherited style changed this frame. Some may have been despawned.
    pub fn changed(&self) -> impl Iterator<Item = Entity> {
        self.changed.iter().copied()
    }

    pub fn cameras_changed(&self) -> bool {
        self.cameras_changed
    }

    pub fn has_changed(&self) -> bool {
        self.cameras_changed || !self.changed.is_empty()
    }

    /// Finds the nearest style up the hierarchy. `Some(None)` is `Unstyled`, and `None` defers to the camera.
    fn resolve(&self, mesh: Entity, scene: &Hierarchy) -> Option<Option<Style<C>>> {
        if !self.is_declared() || !scene.meshes.contains(mesh) {
            return None;
        }
        scene
            .upwards(mesh)
            .find_map(|entity| match self.declared.get(&entity) {
                Some(style) => Some(Some(style.clone())),
                None => (self.stops_at_unstyled && scene.unstyled.contains(entity)).then_some(None),
            })
    }
}

/// Entities whose `ChildOf`, `Mesh3d` or `Unstyled` was inserted or removed this frame. Observers
/// collect them, so an idle frame iterates over no meshes.
#[derive(Resource, Default)]
struct Moved(Vec<Entity>);

fn note_move<E: EntityEvent>(on: On<E, (ChildOf, Mesh3d, Unstyled)>, mut moved: ResMut<Moved>) {
    moved.0.push(on.event_target());
}

fn forget_moves(mut moved: ResMut<Moved>) {
    moved.0.clear();
}

#[derive(SystemParam)]
pub(super) struct Hierarchy<'w, 's> {
    parents: Query<'w, 's, &'static ChildOf>,
    pub children: Query<'w, 's, &'static Children>,
    unstyled: Query<'w, 's, Entity, With<Unstyled>>,
    pub meshes: Query<'w, 's, Entity, With<Mesh3d>>,
    moved: Res<'w, Moved>,
}

impl Hierarchy<'_, '_> {
    /// The entity, and then its ancestors.
    pub fn upwards(&self, entity: Entity) -> impl Iterator<Item = Entity> {
        core::iter::once(entity).chain(self.parents.iter_ancestors(entity))
    }

    /// The stale entities, the moved entities, and all their descendants.
    pub fn affected(&self, mut stale: Vec<Entity>) -> EntityIndexSet {
        stale.extend(&self.moved.0);
        let mut affected = EntityIndexSet::new();
        while let Some(entity) = stale.pop() {
            if affected.insert(entity) {
                stale.extend(self.children.get(entity).into_iter().flatten());
            }
        }
        affected
    }
}

fn inherit<C: Component<Mutability = Mutable> + Reflect + Clone>(
    inherited: ResMut<Inherited<C>>,
    mut edited: Query<(Entity, &mut C, Has<Camera>), Or<(Changed<C>, Added<Camera>)>>,
    mut removed: RemovedComponents<C>,
    clamp: Res<Clamp>,
    scene: Hierarchy,
) {
    let inherited = inherited.into_inner();
    inherited.changed.clear();
    inherited.cameras_changed = false;
    let was_empty = !inherited.is_declared();
    let mut stale: Vec<Entity> = removed.read().collect();
    for entity in &stale {
        inherited.declared.remove(entity);
        inherited.cameras_changed |= inherited.cameras.remove(entity).is_some();
    }
    for (entity, mut settings, is_camera) in &mut edited {
        let settings = settings.bypass_change_detection();
        clamp.apply(settings);
        let style = Style::new(settings.clone());
        if is_camera {
            stale.extend(inherited.declared.remove(&entity).map(|_| entity));
            inherited.cameras_changed |=
                inherited.cameras.insert(entity, style.clone()) != Some(style);
        } else if inherited.declared.insert(entity, style.clone()) != Some(style) {
            stale.push(entity);
        }
    }
    // No mesh is tracked while no entity has this component.
    match (was_empty, !inherited.is_declared()) {
        (true, true) => return,
        (true, false) => stale.extend(&scene.unstyled),
        (false, true) => stale.extend(inherited.meshes.keys()),
        (false, false) => {}
    }
    for mesh in scene.affected(stale) {
        let new = inherited.resolve(mesh, &scene);
        let old = match new.clone() {
            Some(style) => inherited.meshes.insert(mesh, style),
            None => inherited.meshes.remove(&mesh),
        };
        if new != old {
            inherited.changed.push(mesh);
        }
    }
}
