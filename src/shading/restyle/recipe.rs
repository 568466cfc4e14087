//! A *recipe* is what a styled material adds to its source: a lighting model, modifiers and a filter for each camera.

use core::hash::BuildHasher;
use std::sync::Arc;

use bevy::{
    ecs::system::SystemParam,
    platform::{collections::HashMap, hash::FixedHasher},
    prelude::*,
};

use crate::{
    geometry::DepthCopy,
    render::engine::slabs::Viewers,
    settings::variants,
    shading::{
        model::{CharacterIndex, Map, ModelInputs, ModelType, Models},
        models::Shading,
        modifier::{Modifier, ModifierType, Modifiers, PHYSICAL, Physical},
        textures::{
            cache::{DerivedImages, ImageKey},
            filters::TextureFilter,
        },
    },
    style::{Inherited, Style},
};

/// A lighting model and its shader inputs, with the inputs of the mesh's modifiers appended.
pub(super) struct Model {
    pub of_type: Arc<ModelType>,
    pub inputs: ModelInputs,
    /// The cache keys of its `Map::Made` images, in order. Holding them keeps the images alive.
    pub made: Vec<ImageKey>,
    /// Each modifier, with the index of its first parameter.
    pub modifiers: Vec<(Arc<ModifierType>, u32)>,
    key: u64,
}

impl Model {
    /// Whether specular transmission works: only under Bevy's PBR shading, and not if a modifier reads depth.
    pub fn can_refract(&self) -> bool {
        self.inputs.defs.contains(&PHYSICAL) && !self.inputs.reads_depth
    }
}

/// How one camera draws a mesh.
pub(super) struct Version {
    pub model: Option<Arc<Model>>,
    pub filter: Option<Style<TextureFilter>>,
    /// The index of the character whose pose the model reads.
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
    /// The distinct versions among the cameras. Bevy's own material systems see only the first.
    pub versions: Vec<Version>,
    pub viewers: Viewers,
    /// A hash of the versions and viewers.
    pub key: u64,
}

/// An active camera, and its physical pixels per logical pixel.
pub(super) type Viewer = (Entity, f32);

#[derive(SystemParam)]
pub(super) struct Recipes<'w, 's> {
    pub shadings: Res<'w, Inherited<Shading>>,
    pub filters: Res<'w, Inherited<TextureFilter>>,
    pub characters: Res<'w, Inherited<CharacterIndex>>,
    pub modifiers: Res<'w, Modifiers>,
    pub depth: Res<'w, DepthCopy>,
    types: ResMut<'w, Models>,
    derived: ResMut<'w, DerivedImages>,
    images: ResMut<'w, Assets<Image>>,
    /// A cache for this frame, keyed by the hash of the style and modifiers, and by the scale factor.
    pub models: Local<'s, HashMap<(u64, u32), Option<Arc<Model>>>>,
}

impl Recipes<'_, '_> {
    /// Builds a mesh's recipe, or returns `None` if every camera can draw the source material unchanged.
    pub fn of(&mut self, mesh: Entity, cameras: &[Viewer], takes_models: bool) -> Option<Recipe> {
        let seen = cameras.iter().map(|&(camera, scale_factor)| {
            let shading = self.shadings.get(mesh, camera).cloned();
            let modifiers = Vec::from_iter(self.modifiers.of(mesh, camera).cloned());
            let model = takes_models.then(|| self.model(shading, &modifiers, scale_factor));
            let model = model.flatten();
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
        // The first version decides the render phase, so put PBR first: only PBR needs the transmissive phase.
        seen.sort_by_key(|(_, version)| version.model.as_ref().is_some_and(|it| !it.can_refract()));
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

    fn model(
        &mut self,
        shading: Option<Style<Shading>>,
        modifiers: &[Arc<Modifier>],
        scale_factor: f32,
    ) -> Option<Arc<Model>> {
        let keys = Vec::from_iter(modifiers.iter().map(|it| it.key));
        let key = FixedHasher.hash_one((shading.as_ref().map(|it| it.key), keys));
        let make = || {
            let chosen = shading.as_ref().and_then(|it| it.model());
            let mut typed = |it| Some((self.types.type_of(it)?, it));
            let known = chosen.and_then(&mut typed);
            if let Some(it) =
                (shading.as_ref()).filter(|it| known.is_none() && ****it != Shading::Standard)
            {
                let name = variants::current(&***it).unwrap_or_default();
                warn_once!("the lighting model `{name}` is not drawn: add its ShadingPlugin");
            }
            let physical = (!modifiers.is_empty()).then_some(Physical.as_partial_reflect());
            let (of_type, settings) = known.or_else(|| typed(physical?))?;
            let mut inputs = (of_type.inputs)(settings, scale_factor);
            let modifiers = Vec::from_iter(modifiers.iter().map(|it| append(&mut inputs, it)));
            let depth = self.depth.image.as_ref().filter(|_| inputs.reads_depth);
            let inputs = inputs.with_map("SCENE_DEPTH", depth);
            let made = inputs.maps.iter().filter_map(|(_, map)| match map {
                Map::Made(recipe) => Some(self.derived.request_now(recipe, &mut self.images)),
                _ => None,
            });
            // Hash the inputs, not the scale factor, so that cameras share a model that does not depend on it.
            let numbers: &[u32] = bytemuck::cast_slice(&inputs.parameters);
            Some(Arc::new(Model {
                key: FixedHasher.hash_one((key, numbers, &inputs.defs, depth)),
                made: made.collect(),
                of_type,
                inputs,
                modifiers,
            }))
        };
        let key = (key, scale_factor.to_bits());
        self.models.entry(key).or_insert_with(make).clone()
    }
}

fn append(inputs: &mut ModelInputs, modifier: &Modifier) -> (Arc<ModifierType>, u32) {
    let (first, added) = (inputs.parameters.len() as u32, &modifier.inputs);
    inputs.parameters.extend(&added.parameters);
    inputs.defs.extend(&added.defs);
    inputs.maps.extend_from_slice(&added.maps);
    inputs.reads_depth |= added.reads_depth;
    (modifier.of_type.clone(), first)
}
