//! A cache of images that are derived from other images in the background. Equal requests share one image.

use std::sync::Arc;

use bevy::{
    platform::collections::{HashMap, HashSet},
    prelude::*,
};

use super::texels::{Texels, Unreadable};
use crate::{
    render::background::{Job, NprProgress},
    style::StyleSystems,
};

/// Spawns the tasks for the images requested this frame, in `PostUpdate`.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct MakeImages;

pub(crate) fn plugin(app: &mut App) {
    let collect = collect
        .after(StyleSystems::Inherit)
        .before(StyleSystems::Restyle);
    let start = start.in_set(MakeImages).after(StyleSystems::Restyle);
    (app.init_resource::<DerivedImages>()).add_systems(PostUpdate, (collect, start));
}

/// How to make an image on the CPU.
#[derive(Clone)]
pub struct ImageRecipe {
    /// Names the result in warnings: "cannot make _ from". Recipes with the same name must have the same `make`.
    pub name: &'static str,
    /// The input images. The result is made in the background once they have loaded, and again whenever
    /// they change. With no sources, it is made immediately.
    pub sources: Vec<AssetId<Image>>,
    /// Any number that the result depends on.
    pub setting: u32,
    /// Takes the sources and the setting.
    pub make: fn(Vec<Texels>, u32) -> Image,
}

/// A reference-counted cache key. The image is dropped once only the cache holds its key.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct ImageKey(Arc<(&'static str, Vec<AssetId<Image>>, u32)>);

struct Entry {
    recipe: ImageRecipe,
    job: Option<Job<Result<Image, (AssetId<Image>, Unreadable)>>>,
    image: Option<Handle<Image>>,
    /// Whether the sources have changed since the work last began.
    is_stale: bool,
}

#[derive(Resource, Default)]
pub struct DerivedImages {
    entries: HashMap<ImageKey, Entry>,
    warned: HashSet<AssetId<Image>>,
    /// Whether any key's image changed this frame.
    pub has_changed: bool,
}

impl DerivedImages {
    pub fn request(&mut self, recipe: &ImageRecipe) -> ImageKey {
        let identity = (recipe.name, recipe.sources.clone(), recipe.setting);
        let key = ImageKey(Arc::new(identity));
        if let Some((known, _)) = self.entries.get_key_value(&key) {
            return known.clone();
        }
        // Show the image of another setting until the new one is ready, so that dragging a slider does not flicker.
        let is_alike =
            |it: &&Entry| (it.recipe.name, &it.recipe.sources) == (recipe.name, &recipe.sources);
        let alike = self.entries.values().filter(is_alike);
        let entry = Entry {
            image: alike.filter_map(|entry| entry.image.clone()).next(),
            recipe: recipe.clone(),
            job: None,
            is_stale: true,
        };
        self.entries.insert(key.clone(), entry);
        key
    }

    /// Like `request`, but a recipe with no sources is made immediately, on this thread.
    pub fn request_now(&mut self, recipe: &ImageRecipe, images: &mut Assets<Image>) -> ImageKey {
        let key = self.request(recipe);
        if let Some(entry) = self.entries.get_mut(&key)
            && entry.is_stale
            && recipe.sources.is_empty()
        {
            entry.image = Some(images.add((recipe.make)(Vec::new(), recipe.setting)));
            entry.is_stale = false;
        }
        key
    }

    pub fn keys(&self) -> impl Iterator<Item = ImageKey> {
        self.entries.keys().cloned()
    }

    pub fn image(&self, key: &ImageKey) -> Option<&Handle<Image>> {
        self.entries.get(key)?.image.as_ref()
    }
}

fn start(
    mut derived: ResMut<DerivedImages>,
    mut events: MessageReader<AssetEvent<Image>>,
    images: Res<Assets<Image>>,
    progress: Res<NprProgress>,
) {
    let entries = &mut derived.entries;
    entries.retain(|key, _| Arc::strong_count(&key.0) > 1);
    for event in events.read() {
        if let AssetEvent::Modified { id } = event {
            for entry in entries.values_mut() {
                entry.is_stale |= entry.recipe.sources.contains(id);
            }
        }
    }

    for entry in entries.values_mut() {
        let sources = entry.recipe.sources.iter().map(|&id| images.get(id));
        if !entry.is_stale || entry.job.is_some() || sources.clone().any(|it| it.is_none()) {
            continue;
        }
        let sources = Vec::from_iter(sources.flatten().cloned());
        let recipe = entry.recipe.clone();
        entry.is_stale = false;
        entry.job = Some(progress.spawn(move || {
            let read = |(id, image)| Texels::read(image).map_err(|why| (id, why));
            let texels = recipe.sources.into_iter().zip(&sources).map(read);
            let texels = texels.collect::<Result<_, _>>()?;
            Ok((recipe.make)(texels, recipe.setting))
        }));
    }
}

fn collect(
    derived: ResMut<DerivedImages>,
    mut images: ResMut<Assets<Image>>,
    assets: Res<AssetServer>,
) {
    let derived = derived.into_inner();
    derived.has_changed = false;
    for entry in derived.entries.values_mut() {
        let Some(result) = Job::finished(&mut entry.job) else {
            continue;
        };
        if let Err((source, why)) = &result
            && derived.warned.insert(*source)
        {
            let name = (assets.get_path(*source)).map_or(source.to_string(), |it| it.to_string());
            let made = entry.recipe.name;
            warn!("cannot make {made} from the image {name}: {why}");
        }
        entry.image = result.ok().map(|image| images.add(image));
        derived.has_changed = true;
    }
}
