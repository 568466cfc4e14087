//! Works out which style each mesh has: its own, its nearest ancestor's or its camera's.

use std::sync::Arc;

use bevy::{
    asset::AssetEventSystems,
    camera::{RenderTarget, visibility::RenderLayers},
    ecs::{
        component::Mutable,
        entity::{EntityHashMap, EntityHashSet},
        system::SystemParam,
    },
    prelude::*,
};

use super::markers::Unstyled;
use crate::settings::{Clamp, fingerprint, registry::Settings};

/// The steps from a game's components to styled meshes. They run late enough to see what
/// `Update` and the scene spawner did, and early enough for new assets to reach this frame.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum StyleSystems {
    ApplyLooks,
    Inherit,
    Restyle,
}

pub(crate) fn plugin(app: &mut App) {
    use StyleSystems::*;
    app.init_resource::<Moved>()
        .configure_sets(
            PostUpdate,
            (ApplyLooks, Inherit, Restyle)
                .chain()
                .before(AssetEventSystems)
                .before(TransformSystems::Propagate),
        )
        .add_systems(
            PostUpdate,
            (
                note_layer_changes.after(ApplyLooks).before(Inherit),
                (|mut moved: ResMut<Moved>| moved.0.clear())
                    .after(Inherit)
                    .before(Restyle),
            ),
        )
        .add_observer(|on: On<Insert, ChildOf>, mut moved: ResMut<Moved>| moved.0.push(on.entity))
        .add_observer(
            |on: On<Add, (Mesh3d, Unstyled)>, mut moved: ResMut<Moved>| {
                moved.0.push(on.entity);
            },
        )
        .add_observer(
            |on: On<Remove, (ChildOf, Mesh3d, Unstyled, RenderLayers)>,
             mut moved: ResMut<Moved>| {
                moved.0.push(on.entity);
            },
        );
}

/// Keeps [`Inherited<C>`] up to date.
pub(crate) fn inherited<C: Component<Mutability = Mutable> + Reflect + Clone>(app: &mut App) {
    app.insert_resource(Inherited::<C> {
        declared: default(),
        cameras: default(),
        meshes: default(),
        changed: default(),
    })
    .add_systems(PostUpdate, inherit::<C>.in_set(StyleSystems::Inherit));
}

/// Entities whose place in the scene changed this frame. Observers collect them, so an
/// idle frame looks at no mesh.
#[derive(Resource, Default)]
struct Moved(Vec<Entity>);

fn note_layer_changes(changed: Query<Entity, Changed<RenderLayers>>, mut moved: ResMut<Moved>) {
    moved.0.extend(&changed);
}

/// A snapshot of a style component, cheap to copy and to compare.
#[derive(Deref)]
pub(crate) struct Style<C: ?Sized> {
    #[deref]
    value: Arc<C>,
    /// Equal for equal settings, whichever entities declared them.
    pub key: u64,
}

impl<C: Settings> Style<C> {
    pub fn erased(&self) -> Style<dyn Settings> {
        let (value, key) = (self.value.clone(), self.key);
        Style { value, key }
    }
}

impl<C: ?Sized> Clone for Style<C> {
    fn clone(&self) -> Self {
        let (value, key) = (self.value.clone(), self.key);
        Self { value, key }
    }
}

impl<C> PartialEq for Style<C> {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

/// The style of kind `C` that each mesh has.
#[derive(Resource)]
pub(crate) struct Inherited<C: Component> {
    declared: EntityHashMap<Style<C>>,
    /// The active cameras that have a style, the one that wins first.
    cameras: Vec<(RenderLayers, Style<C>)>,
    meshes: EntityHashMap<Style<C>>,
    changed: Vec<Entity>,
}

impl<C: Component + Clone> Inherited<C> {
    pub fn get(&self, mesh: Entity) -> Option<&Style<C>> {
        self.meshes.get(&mesh)
    }

    pub fn is_empty(&self) -> bool {
        self.meshes.is_empty()
    }

    /// The meshes whose style changed this frame. Some may have been despawned.
    pub fn changed(&self) -> impl Iterator<Item = Entity> {
        self.changed.iter().copied()
    }

    pub fn has_changed(&self) -> bool {
        !self.changed.is_empty()
    }

    fn resolve(&self, mesh: Entity, scene: &Hierarchy) -> Option<&Style<C>> {
        let layers = scene.meshes.get(mesh).ok()?.1.unwrap_or_default();
        for entity in core::iter::once(mesh).chain(scene.parents.iter_ancestors(mesh)) {
            if let Some(style) = self.declared.get(&entity) {
                return Some(style);
            }
            if scene.unstyled.contains(entity) {
                return None;
            }
        }
        let mut cameras = self.cameras.iter();
        let (_, style) = cameras.find(|(seen, _)| seen.intersects(layers))?;
        Some(style)
    }

    fn update_mesh(&mut self, mesh: Entity, scene: &Hierarchy) {
        let style = self.resolve(mesh, scene).cloned();
        if style.as_ref() == self.get(mesh) {
            return;
        }
        match style {
            Some(style) => self.meshes.insert(mesh, style),
            None => self.meshes.remove(&mesh),
        };
        self.changed.push(mesh);
    }

    /// A mesh has one material for all cameras, so they are ranked: one that draws to a
    /// window before one that draws to an image, then the lowest `order`.
    fn rank_cameras(&self, scene: &Hierarchy) -> Vec<(RenderLayers, Style<C>)> {
        let mut cameras: Vec<_> = scene.cameras.iter().collect();
        cameras.sort_by_key(|&(entity, camera, target, _)| {
            let off_screen = !matches!(target, RenderTarget::Window(_));
            (off_screen, camera.order, entity.index_u32())
        });
        cameras
            .into_iter()
            .filter(|(_, camera, ..)| camera.is_active)
            .filter_map(|(entity, _, _, layers)| {
                let style = self.declared.get(&entity)?.clone();
                Some((layers.cloned().unwrap_or_default(), style))
            })
            .collect()
    }
}

#[derive(SystemParam)]
struct Hierarchy<'w, 's> {
    parents: Query<'w, 's, &'static ChildOf>,
    children: Query<'w, 's, &'static Children>,
    unstyled: Query<'w, 's, (), With<Unstyled>>,
    meshes: Query<'w, 's, (Entity, Option<&'static RenderLayers>), With<Mesh3d>>,
    cameras: Query<
        'w,
        's,
        (
            Entity,
            &'static Camera,
            &'static RenderTarget,
            Option<&'static RenderLayers>,
        ),
    >,
}

fn inherit<C: Component<Mutability = Mutable> + Reflect + Clone>(
    mut inherited: ResMut<Inherited<C>>,
    mut edited: Query<(Entity, &mut C), Changed<C>>,
    mut removed: RemovedComponents<C>,
    moved: Res<Moved>,
    clamp: Res<Clamp>,
    scene: Hierarchy,
) {
    inherited.changed.clear();
    let mut stale: Vec<Entity> = removed.read().collect();
    for entity in &stale {
        inherited.declared.remove(entity);
    }
    for (entity, mut settings) in &mut edited {
        let settings = settings.bypass_change_detection();
        clamp.apply(settings);
        let style = Style {
            key: fingerprint(settings),
            value: Arc::new(settings.clone()),
        };
        if inherited.declared.insert(entity, style.clone()) != Some(style) {
            stale.push(entity);
        }
    }
    if inherited.declared.is_empty() && stale.is_empty() {
        return;
    }

    stale.extend(&moved.0);
    let cameras = inherited.rank_cameras(&scene);
    if cameras != inherited.cameras {
        inherited.cameras = cameras;
        stale.extend(scene.meshes.iter().map(|(mesh, _)| mesh));
    }

    let mut visited = EntityHashSet::new();
    while let Some(entity) = stale.pop() {
        if visited.insert(entity) {
            inherited.update_mesh(entity, &scene);
            stale.extend(scene.children.get(entity).into_iter().flatten());
        }
    }
}
