//! Builds the styled materials in the main world, and rebuilds them when their sources or images change.

use bevy::{
    asset::AssetEventSystems, mesh::mark_3d_meshes_as_changed_if_their_assets_changed,
    platform::collections::HashSet, prelude::*,
};

use super::{
    materials::{Built, MeshMaterialQuery, Restyled, requeue},
    recipe::Version,
    source::Source,
};
use crate::shading::{
    model::{Map, POSES},
    textures::cache::{DerivedImages, ImageKey, MakeImages},
};

pub(super) fn plugin<M: Source>(app: &mut App) {
    let build = (build::<M>.after(AssetEventSystems).before(MakeImages))
        .before(mark_3d_meshes_as_changed_if_their_assets_changed);
    let is_used = |restyled: Res<Restyled<M>>| !restyled.meshes.is_empty();
    let build = build.run_if(is_used).run_if(resource_exists::<Assets<M>>);
    app.add_systems(PostUpdate, build);
}

fn build<M: Source>(
    restyled: ResMut<Restyled<M>>,
    (sources, mut edits): (Res<Assets<M>>, MessageReader<AssetEvent<M>>),
    (images, mut image_events): (Res<Assets<Image>>, MessageReader<AssetEvent<Image>>),
    mut derived: ResMut<DerivedImages>,
    mut slots: MeshMaterialQuery<M>,
    mut missing: Local<HashSet<AssetId<Image>>>,
) {
    let restyled = restyled.into_inner();
    for event in edits.read() {
        if let AssetEvent::Added { id } | AssetEvent::Modified { id } = *event {
            let of_source = restyled.materials.range((id, 0)..=(id, u64::MAX));
            restyled.unbuilt.extend(of_source.map(|(&pair, _)| pair));
        }
    }
    let arrivals = (image_events.read())
        .filter(|it| matches!(it, AssetEvent::Added { id } if missing.remove(id)));
    let mut stale = Vec::from_iter(restyled.unbuilt.iter().copied());
    if arrivals.count() > 0 || derived.has_changed {
        let waiting = restyled.materials.iter().filter(|(pair, material)| {
            material.may_get_image() && !restyled.unbuilt.contains(*pair)
        });
        stale.extend(waiting.map(|(&pair, _)| pair));
    }

    for pair @ (source, _) in stale {
        let is_unbuilt = restyled.unbuilt.remove(&pair);
        let material = restyled.materials.get_mut(&pair);
        let (Some(material), Some(source)) = (material, sources.get(source)) else {
            continue;
        };
        let (recipe, mut filtered) = (material.recipe.clone(), Vec::new());
        let mut is_there = |id| {
            let is_loaded = images.contains(id);
            missing.extend((!is_loaded).then_some(id));
            is_loaded
        };
        let versions = (recipe.versions.iter())
            .map(|it| version_of(source, it, &mut is_there, &mut derived, &mut filtered));
        let versions = Vec::from_iter(versions);
        material.filtered = filtered;

        let used = versions.iter().flat_map(|(copy, maps)| {
            (copy.base().base_color_texture.iter()).chain(maps.iter().map(|it| &it.1))
        });
        let used = Vec::from_iter(used.map(Handle::id));
        // Only an image change needs a requeue: `assign` marks a new material's meshes, and Bevy an edited source's.
        if !is_unbuilt && used == material.images {
            continue;
        } else if !is_unbuilt {
            let on_screen = (material.users.iter()).filter_map(|&mesh| requeue(&mut slots, mesh));
            restyled.switched.extend(on_screen);
        }
        material.images = used;
        (restyled.changes).insert(pair, Some(Built { recipe, versions }));
    }
}

/// Builds one version: a copy of the source with its filter applied, and the model's maps. Maps that
/// have not loaded are left out, because Bevy does not draw a material with a missing image.
fn version_of<M: Source>(
    source: &M,
    version: &Version,
    mut is_there: impl FnMut(AssetId<Image>) -> bool,
    derived: &mut DerivedImages,
    filtered: &mut Vec<ImageKey>,
) -> (M, Vec<(&'static str, Handle<Image>)>) {
    let mut copy = source.clone();
    let (base, unfiltered) = (copy.base_mut(), &source.base().base_color_texture);
    if let Some((filter, texture)) = version.filter.as_ref().zip(unfiltered.as_ref())
        && let Some(recipe) = filter.recipe(texture.id())
    {
        let key = derived.request(&recipe);
        base.base_color_texture = Some(derived.image(&key).unwrap_or(texture).clone());
        filtered.push(key);
    }
    let Some(model) = &version.model else {
        return (copy, Vec::new());
    };

    base.alpha_mode = source.alpha_mode();
    // Stylized models do not refract, so transmissive glass falls back to alpha blending.
    if base.specular_transmission > 0.0 && !model.can_refract() {
        base.alpha_mode = AlphaMode::Blend;
    }
    if model.inputs.reads_depth {
        (base.alpha_mode, base.specular_transmission) = (AlphaMode::Blend, 0.0);
    }

    let mut maps = Vec::from_iter(version.character.map(|_| ("POSES", POSES)));
    let mut made = model.made.iter();
    for (name, map) in &model.inputs.maps {
        let image = match map {
            // A shade texture is often the base colour texture itself, and must then be filtered too.
            Map::Image(image) if Some(image) == unfiltered.as_ref() => {
                base.base_color_texture.clone()
            }
            Map::Image(image) => Some(image.clone()),
            Map::Material(texture) => texture(base).clone(),
            Map::Made(_) => made.next().and_then(|key| derived.image(key)).cloned(),
        };
        let is_first = maps.iter().all(|(known, _)| known != name);
        let image = image.filter(|it| is_first && is_there(it.id()));
        maps.extend(image.map(|it| (*name, it)));
    }
    (copy, maps)
}
