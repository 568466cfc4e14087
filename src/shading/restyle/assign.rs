//! Decides which styled material each mesh needs, for the cameras that can see it.

use bevy::{
    camera::{CameraUpdateSystems, visibility::RenderLayers},
    prelude::*,
};

use super::{
    materials::{MeshMaterialQuery, Restyled, requeue},
    recipe::{Recipes, Viewer},
    source::{CompatibilityCheck, Source},
};
use crate::style::StyleSystems;

pub(super) fn plugin<M: Source>(app: &mut App) {
    let assign = assign::<M>.in_set(StyleSystems::Restyle);
    app.add_systems(PostUpdate, assign.after(CameraUpdateSystems));
}

/// The global state that every mesh's recipe depends on. When it changes, all meshes are reassigned.
#[derive(Default, PartialEq)]
struct Surroundings {
    cameras: Vec<(Viewer, RenderLayers)>,
    obstacle: Option<String>,
    depth: Option<AssetId<Image>>,
}

fn assign<M: Source>(
    mut restyled: ResMut<Restyled<M>>,
    mut recipes: Recipes,
    mut obstacles: CompatibilityCheck,
    cameras: Query<(Entity, &Camera), With<Camera3d>>,
    layers: Query<&RenderLayers>,
    moved: Query<Entity, Changed<RenderLayers>>,
    all: Query<NameOrEntity, With<MeshMaterial3d<M>>>,
    mut meshes: ParamSet<(
        Query<Entity, Changed<MeshMaterial3d<M>>>,
        MeshMaterialQuery<M>,
    )>,
    mut removed: RemovedComponents<MeshMaterial3d<M>>,
    mut unlayered: RemovedComponents<RenderLayers>,
    (mut known, mut has_warned): (Local<Surroundings>, Local<bool>),
) {
    restyled.switched.clear();
    let mut stale: Vec<Entity> = removed.read().chain(unlayered.read()).collect();
    let (shadings, filters) = (&recipes.shadings, &recipes.filters);
    let is_unused = shadings.is_empty() && filters.is_empty() && recipes.modifiers.is_empty();
    if (all.is_empty() || is_unused) && restyled.meshes.is_empty() {
        return;
    }
    let layers_of = |entity| layers.get(entity).ok().unwrap_or_default();
    let cameras = (cameras.iter().filter(|it| it.1.is_active)).map(|(id, camera)| {
        let scale_factor = camera.target_scaling_factor().filter(|it| it.is_normal());
        ((id, scale_factor.unwrap_or(1.0)), layers_of(id).clone())
    });
    let mut now = Surroundings {
        cameras: cameras.collect(),
        obstacle: obstacles.of::<M>(),
        depth: recipes.depth.image.as_ref().map(Handle::id),
    };
    now.cameras.sort_by_key(|((entity, _), _)| *entity);
    if shadings.cameras_changed() || filters.cameras_changed() || now != *known {
        *known = now;
        stale.extend(all.iter().map(|it| it.entity));
    } else {
        stale.extend(shadings.changed().chain(filters.changed()).chain(&moved));
        stale.extend(recipes.characters.changed().chain(&meshes.p0()));
        stale.extend(&recipes.modifiers.changed);
    }

    let mut slots = meshes.p1();
    for mesh in stale {
        let viewers = (known.cameras.iter()).filter(|it| it.1.intersects(layers_of(mesh)));
        let viewers = Vec::from_iter(viewers.map(|it| it.0));
        let source = slots.get(mesh).ok().map(|(slot, _)| slot.id());
        let new =
            source.and_then(|it| Some((it, recipes.of(mesh, &viewers, known.obstacle.is_none())?)));
        if let (Some(why), Ok(name), false) = (&known.obstacle, all.get(mesh), *has_warned)
            && let Some(wanted) = recipes.of(mesh, &viewers, true)
            && wanted.versions.iter().any(|it| it.model.is_some())
        {
            let material = M::short_type_path();
            warn!("{name} has no lighting model, nor has any mesh with {material}: {why}");
            *has_warned = true;
        }
        let pair = new.as_ref().map(|(source, recipe)| (*source, recipe.key));
        if pair.as_ref() != restyled.meshes.get(&mesh) {
            restyled.leave(mesh);
            if let Some((source, recipe)) = new {
                restyled.join(mesh, source, recipe);
            }
            restyled.switched.extend(requeue(&mut slots, mesh));
        }
    }
    recipes.models.clear();
}
