//! Makes images from other images in the background, once for all who ask.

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

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<DerivedImages>().add_systems(
        PostUpdate,
        (
            collect
                .after(StyleSystems::Inherit)
                .before(StyleSystems::Restyle),
            start.after(StyleSystems::Restyle),
        ),
    );
}

pub trait ImageProcessor: Sync {
    /// What it makes, as in "cannot make _ from". No two processors have the same name.
    fn name(&self) -> &'static str;

    fn process(&self, sources: Vec<Texels>, setting: u32) -> Image;
}

pub struct ImageRequest {
    pub processor: &'static dyn ImageProcessor,
    pub sources: Vec<AssetId<Image>>,
    pub setting: u32,
}

/// An image is kept for as long as someone holds its key.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct ImageKey(Arc<(&'static str, Vec<AssetId<Image>>, u32)>);

struct Entry {
    request: ImageRequest,
    job: Option<Job<Result<Image, (usize, Unreadable)>>>,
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
    pub fn request(&mut self, request: ImageRequest) -> ImageKey {
        let key = ImageKey(Arc::new((
            request.processor.name(),
            request.sources.clone(),
            request.setting,
        )));
        if let Some((known, _)) = self.entries.get_key_value(&key) {
            return known.clone();
        }
        // While a slider is dragged, the last setting's image stands in for the next.
        let alike = self
            .entries
            .values()
            .filter(|entry| entry.request.sources == request.sources);
        let image = alike.filter_map(|entry| entry.image.clone()).next();
        self.entries.insert(
            key.clone(),
            Entry {
                request,
                job: None,
                image,
                is_stale: true,
            },
        );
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
    derived
        .entries
        .retain(|key, _| Arc::strong_count(&key.0) > 1);
    for event in events.read() {
        if let AssetEvent::Modified { id } = event {
            for entry in derived.entries.values_mut() {
                entry.is_stale |= entry.request.sources.contains(id);
            }
        }
    }

    for entry in derived
        .entries
        .values_mut()
        .filter(|entry| entry.is_stale && entry.job.is_none())
    {
        let ImageRequest {
            processor,
            ref sources,
            setting,
        } = entry.request;
        if !sources.iter().all(|&id| images.contains(id)) {
            continue;
        }
        let sources: Vec<Image> = sources
            .iter()
            .filter_map(|&id| images.get(id))
            .cloned()
            .collect();
        entry.is_stale = false;
        entry.job = Some(progress.spawn(move || {
            let texels = sources
                .iter()
                .enumerate()
                .map(|(index, image)| Texels::read(image).map_err(|why| (index, why)));
            Ok(processor.process(texels.collect::<Result<_, _>>()?, setting))
        }));
    }
}

fn collect(
    derived: ResMut<DerivedImages>,
    mut images: ResMut<Assets<Image>>,
    assets: Res<AssetServer>,
) {
    let DerivedImages {
        entries,
        warned,
        has_changed,
    } = derived.into_inner();
    *has_changed = false;
    for entry in entries.values_mut() {
        let Some(result) = Job::finished(&mut entry.job) else {
            continue;
        };
        *has_changed = true;
        entry.image = match result {
            Ok(image) => Some(images.add(image)),
            Err((index, why)) => {
                let source = entry.request.sources[index];
                if warned.insert(source) {
                    let name = assets
                        .get_path(source)
                        .map_or(source.to_string(), |path| path.to_string());
                    warn!(
                        "cannot make {} from the image {name}: {why}",
                        entry.request.processor.name()
                    );
                }
                None
            }
        };
    }
}
