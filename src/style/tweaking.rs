//! Finds the tweaks of each mesh, and applies them to the styles that it has inherited.

use std::collections::BTreeSet;

use bevy::{
    ecs::{
        entity::{EntityHashMap, EntityHashSet},
        system::SystemParam,
    },
    platform::collections::{HashMap, HashSet},
    prelude::*,
    reflect::Reflectable,
};

use super::{
    inherit::{Hierarchy, Inherited, Style, StyleSystems},
    names::MaterialNames,
    tweak::{MaterialTweaks, StyleTweak},
};
use crate::settings::{Clamp, registry::Context};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<MeshTweaks>().add_systems(
        PostUpdate,
        (find_tweaks, warn_of_unknown_names).in_set(StyleSystems::Inherit),
    );
}

/// Lets tweaks change the style `C`, whose paths begin with `name`.
pub(crate) fn tweakable<C>(name: &'static str) -> impl Plugin
where
    C: Component + Reflectable + FromReflect + Clone,
{
    tweakable_by(move |tweak, style: &mut Option<C>, context| tweak.apply(name, style, context))
}

pub(crate) fn tweakable_by<C: Component + Reflect + Clone>(
    change: impl Fn(&StyleTweak, &mut Option<C>, Context) + Copy + Send + Sync + 'static,
) -> impl Plugin {
    let apply = move |inherited: ResMut<Inherited<C>>,
                      tweaks: Res<MeshTweaks>,
                      (types, assets): (Res<AppTypeRegistry>, Res<AssetServer>),
                      clamp: Res<Clamp>| {
        apply_tweaks(inherited.into_inner(), &tweaks, |tweak, mut style| {
            let (types, assets) = (&*types.read(), &*assets);
            change(tweak, &mut style, Context { types, assets });
            style.iter_mut().for_each(|style| clamp.apply(style));
            style
        });
    };
    move |app: &mut App| _ = app.add_systems(PostUpdate, apply.in_set(StyleSystems::Tweak))
}

#[derive(Resource, Default)]
struct MeshTweaks {
    /// Each mesh's tweaks merged into one, for each camera under which it has any.
    meshes: EntityHashMap<Vec<(Entity, Style<StyleTweak>)>>,
    changed: Vec<Entity>,
    cameras: Vec<Entity>,
}

#[derive(SystemParam)]
struct Scene<'w, 's> {
    holders: Query<'w, 's, AnyOf<(&'static StyleTweak, &'static MaterialTweaks)>>,
    cameras: Query<'w, 's, Entity, With<Camera3d>>,
    tree: Hierarchy<'w, 's>,
    names: MaterialNames<'w, 's>,
}

impl Scene<'_, '_> {
    fn tweak_of(&self, mesh: Entity, camera: Entity) -> Option<Style<StyleTweak>> {
        let name = self.names.of(self.tree.meshes.get(mesh).ok()?);
        let is_no_camera = |&entity: &Entity| !self.cameras.contains(entity);
        let nearest_first = self.tree.upwards(mesh).filter(is_no_camera).chain([camera]);
        let mut merged = StyleTweak::new();
        for (all, by_name) in self.holders.iter_many(nearest_first) {
            let named = by_name.and_then(|tweaks| tweaks.0.get(name?));
            for tweak in named.into_iter().chain(all) {
                merged.fall_back_on(tweak);
            }
        }
        (!merged.0.is_empty()).then(|| Style::with_key(merged.key(), merged))
    }
}

fn find_tweaks(
    tweaks: ResMut<MeshTweaks>,
    edited: Query<Entity, Or<(Changed<StyleTweak>, Changed<MaterialTweaks>)>>,
    renamed: Query<Entity, (With<Mesh3d>, Changed<Name>)>,
    mut removed: RemovedComponents<StyleTweak>,
    mut removed_by_name: RemovedComponents<MaterialTweaks>,
    scene: Scene,
) {
    let tweaks = tweaks.into_inner();
    tweaks.changed.clear();
    let mut stale: Vec<_> = removed.read().chain(removed_by_name.read()).collect();
    if scene.holders.is_empty() && tweaks.meshes.is_empty() {
        return;
    }
    stale.extend(edited.iter().chain(&renamed));
    let mut cameras = Vec::from_iter(&scene.cameras);
    cameras.sort();
    if cameras != tweaks.cameras || stale.iter().any(|entity| cameras.contains(entity)) {
        stale.extend(&scene.tree.meshes);
        tweaks.cameras = cameras;
    }
    for mesh in scene.tree.affected(stale) {
        let under = |&camera: &Entity| Some((camera, scene.tweak_of(mesh, camera)?));
        let new: Vec<_> = tweaks.cameras.iter().filter_map(under).collect();
        if new != tweaks.meshes.remove(&mesh).unwrap_or_default() {
            tweaks.changed.push(mesh);
        }
        if !new.is_empty() {
            tweaks.meshes.insert(mesh, new);
        }
    }
}

fn apply_tweaks<C: Component + Reflect + Clone>(
    inherited: &mut Inherited<C>,
    tweaks: &MeshTweaks,
    change: impl Fn(&StyleTweak, Option<C>) -> Option<C>,
) {
    if tweaks.meshes.is_empty() && tweaks.changed.is_empty() {
        return;
    }
    let mut stale = tweaks.changed.clone();
    let is_tweaked = |mesh: &Entity| tweaks.meshes.contains_key(mesh);
    match inherited.cameras_changed() {
        true => stale.extend(tweaks.meshes.keys()),
        false => stale.extend(inherited.changed().filter(is_tweaked)),
    }
    // Cache the results, since many meshes share the same pair of a style and a tweak.
    let mut made = HashMap::new();
    for mesh in stale {
        let of_mesh = tweaks.meshes.get(&mesh).into_iter().flatten();
        let new = of_mesh.filter_map(|(camera, tweak)| {
            let old = inherited.untweaked(mesh, *camera);
            let make = || change(tweak, old.map(|it| C::clone(it))).map(Style::new);
            let new = (made.entry((old.map(|it| it.key), tweak.key))).or_insert_with(make);
            (new.as_ref() != old).then(|| (*camera, new.clone()))
        });
        let new: Vec<_> = new.collect();
        if new != inherited.tweaked.remove(&mesh).unwrap_or_default() {
            inherited.changed.push(mesh);
        }
        if !new.is_empty() {
            inherited.tweaked.insert(mesh, new);
        }
    }
}

/// Warns about `MaterialTweaks` names that match no material, once there are meshes and no scene is loading.
fn warn_of_unknown_names(
    edited: Query<Entity, Changed<MaterialTweaks>>,
    holders: Query<(NameOrEntity, &MaterialTweaks)>,
    scene: Scene,
    mut unchecked: Local<EntityHashSet>,
    mut warned: Local<HashSet<String>>,
) {
    unchecked.extend(&edited);
    if unchecked.is_empty() || scene.names.are_loading() {
        return;
    }
    unchecked.retain(|&entity| {
        let Ok((holder, tweaks)) = holders.get(entity) else {
            return false;
        };
        let below = core::iter::once(entity).chain(scene.tree.children.iter_descendants(entity));
        let meshes: Vec<_> = match scene.cameras.contains(entity) {
            true => scene.tree.meshes.iter().collect(),
            false => scene.tree.meshes.iter_many(below).collect(),
        };
        let names = BTreeSet::from_iter(meshes.iter().filter_map(|&mesh| scene.names.of(mesh)));
        for name in tweaks.0.keys().filter(|name| !names.contains(name.as_str())) {
            if !meshes.is_empty() && warned.insert(name.clone()) {
                warn!("{holder} has a tweak for `{name}`, but no material has that name. The names are {names:?}");
            }
        }
        meshes.is_empty()
    });
}
