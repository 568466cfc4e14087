//! All that makes a styled material differ from its source.

use core::hash::BuildHasher;
use std::sync::Arc;

use bevy::{
    ecs::system::SystemParam,
    platform::{collections::HashMap, hash::FixedHasher},
    prelude::*,
};

use crate::{
    render::engine::slabs::Viewers,
    settings::variants,
    shading::{
        model::{CharacterIndex, Map, ModelInputs, ModelType, Models},
        models::Shading,
        textures::{
            cache::{DerivedImages, ImageKey},
            filters::TextureFilter,
        },
    },
    style::{Inherited, Style},
};

/// A lighting model with its settings.
pub(super) struct Model {
    pub of_type: Arc<ModelType>,
    pub inputs: ModelInputs,
    /// Keeps the images of its maps that are made, in their order.
    pub made: Vec<ImageKey>,
    key: u64,
}

/// How one camera draws a mesh.
pub(super) struct Version {
    pub model: Option<Arc<Model>>,
    pub filter: Option<Style<TextureFilter>>,
    /// The one whose pose the model reads.
    pub character: Option<u32>,
}

impl Version {
    fn key(&self) -> (Option<u64>, Option<u64>, Option<u32>) {
        let (model, filter) = (self.model.as_ref(), self.filter.as_ref());
        let (model, filter) = (model.map(|it| it.key), filter.map(|it| it.key));
        (model, filter, self.character)
    }
}

pub(super) struct Recipe {
    /// Bevy knows of the first.
    pub versions: Vec<Version>,
    pub viewers: Viewers,
    /// Equal for equal recipes.
    pub key: u64,
}

/// An active camera, and its physical pixels per logical pixel.
pub(super) type Viewer = (Entity, f32);

#[derive(SystemParam)]
pub(super) struct Recipes<'w, 's> {
    pub shadings: Res<'w, Inherited<Shading>>,
    pub filters: Res<'w, Inherited<TextureFilter>>,
    pub characters: Res<'w, Inherited<CharacterIndex>>,
    types: ResMut<'w, Models>,
    derived: ResMut<'w, DerivedImages>,
    images: ResMut<'w, Assets<Image>>,
    /// Those of this frame, by their style and scale factor.
    pub models: Local<'s, HashMap<(u64, u32), Option<Arc<Model>>>>,
}

impl Recipes<'_, '_> {
    /// `None` if the source serves every camera as it is.
    pub fn of(&mut self, mesh: Entity, cameras: &[Viewer], takes_models: bool) -> Option<Recipe> {
        let seen = cameras.iter().map(|&(camera, scale_factor)| {
            let shading = self.shadings.get(mesh, camera).filter(|_| takes_models);
            let model = (shading.cloned()).and_then(|it| self.model(&it, scale_factor));
            let filter = self.filters.get(mesh, camera).cloned();
            let version = Version {
                character: (model.as_ref().filter(|it| it.inputs.reads_pose))
                    .and_then(|_| Some(self.characters.get(mesh, camera)?.0)),
                filter: filter.filter(|it| ***it != TextureFilter::Original),
                model,
            };
            (camera, version)
        });
        let mut seen = Vec::from_iter(seen);
        // The first decides the pass, and only Bevy's own shading needs that of transmission.
        seen.sort_by_key(|(_, version)| version.model.is_some());
        let (mut versions, mut viewers) = (Vec::<Version>::new(), Viewers::new());
        for (camera, version) in seen {
            let known = versions.iter().position(|it| it.key() == version.key());
            let index = known.unwrap_or(versions.len());
            versions.extend(known.is_none().then_some(version));
            viewers.extend((index > 0).then_some((camera, index)));
        }
        let keys = Vec::from_iter(versions.iter().map(Version::key));
        keys.iter().any(|&key| key != default()).then(|| Recipe {
            key: FixedHasher.hash_one((keys, &viewers)),
            versions,
            viewers,
        })
    }

    fn model(&mut self, shading: &Style<Shading>, scale_factor: f32) -> Option<Arc<Model>> {
        let make = || {
            let of_type = shading.model().and_then(|it| self.types.type_of(it));
            if of_type.is_none() && ***shading != Shading::Standard {
                let name = variants::current(&***shading).unwrap_or_default();
                warn_once!("the lighting model `{name}` is not drawn: add its ShadingPlugin");
            }
            let of_type = of_type?;
            let inputs = (of_type.inputs)(shading.model()?, scale_factor);
            let made = inputs.maps.iter().filter_map(|(_, map)| match map {
                Map::Made(recipe) => Some(self.derived.request_now(recipe, &mut self.images)),
                _ => None,
            });
            // Cameras share a model that does not depend on their scale factors.
            let numbers: &[u32] = bytemuck::cast_slice(&inputs.parameters);
            Some(Arc::new(Model {
                key: FixedHasher.hash_one((shading.key, numbers, &inputs.defs)),
                made: made.collect(),
                of_type,
                inputs,
            }))
        };
        let key = (shading.key, scale_factor.to_bits());
        self.models.entry(key).or_insert_with(make).clone()
    }
}
