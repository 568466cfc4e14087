//! Tracks one styled material for each pair of a source material and a recipe, and the meshes that use it.

use core::hash::BuildHasher;
use std::{collections::BTreeMap, sync::Arc};

use bevy::{
    asset::uuid::Uuid,
    ecs::entity::{EntityHashMap, EntityHashSet},
    platform::{
        collections::{HashMap, HashSet},
        hash::FixedHasher,
    },
    prelude::*,
};
use smart_default::SmartDefault;

use super::recipe::Recipe;
use crate::shading::textures::cache::ImageKey;

/// The key of a styled material: its source material's id and its recipe's hash.
pub(super) type Pair<M> = (AssetId<M>, u64);

/// The asset id of a styled material in the render world. No main-world asset has this id.
pub(super) fn styled_id<M: Asset>((source, recipe): Pair<M>) -> AssetId<M> {
    Uuid::from_u64_pair(FixedHasher.hash_one(source), recipe).into()
}

pub(super) struct StyledMaterial {
    pub recipe: Arc<Recipe>,
    pub users: EntityHashSet,
    /// Keeps its filtered textures alive in the image cache.
    pub filtered: Vec<ImageKey>,
    /// The textures that it was last built with.
    pub images: Vec<AssetId<Image>>,
}

impl StyledMaterial {
    pub fn may_get_image(&self) -> bool {
        let mut models = self.recipe.versions.iter().flat_map(|it| &it.model);
        !self.filtered.is_empty() || models.any(|it| !it.inputs.maps.is_empty())
    }
}

/// A styled material, ready to be extracted to the render world.
pub(super) struct Built<M> {
    pub recipe: Arc<Recipe>,
    /// For each version: a copy of the source, and the maps that have loaded.
    pub versions: Vec<(M, Vec<(&'static str, Handle<Image>)>)>,
}

/// The styled materials whose source material is an `M`, and which mesh uses which.
#[derive(Resource, SmartDefault)]
pub(super) struct Restyled<M: Asset> {
    pub meshes: EntityHashMap<Pair<M>>,
    /// Sorted, so that a range query finds all the materials of one source.
    pub materials: BTreeMap<Pair<M>, StyledMaterial>,
    pub unbuilt: HashSet<Pair<M>>,
    /// Changes waiting to be extracted. `None` means that the material was removed.
    pub changes: HashMap<Pair<M>, Option<Built<M>>>,
    /// The visible meshes whose styled material changed this frame.
    pub switched: Vec<Entity>,
}

impl<M: Asset> Restyled<M> {
    pub fn join(&mut self, mesh: Entity, source: AssetId<M>, recipe: Recipe) {
        let pair = (source, recipe.key);
        let material = self.materials.entry(pair).or_insert_with(|| {
            self.unbuilt.insert(pair);
            StyledMaterial {
                recipe: Arc::new(recipe),
                users: default(),
                filtered: default(),
                images: default(),
            }
        });
        material.users.insert(mesh);
        self.meshes.insert(mesh, pair);
    }

    /// Removes a mesh from its styled material, and drops the material if that was its last user.
    pub fn leave(&mut self, mesh: Entity) {
        if let Some(pair) = self.meshes.remove(&mesh)
            && let Some(material) = self.materials.get_mut(&pair)
            && material.users.remove(&mesh)
            && material.users.is_empty()
        {
            self.materials.remove(&pair);
            self.changes.insert(pair, None);
        }
    }
}

pub(super) type MeshMaterialQuery<'w, 's, M> =
    Query<'w, 's, (&'static mut MeshMaterial3d<M>, &'static ViewVisibility)>;

/// Marks a mesh's material as changed, so that Bevy extracts it and specializes its pipeline again.
/// Returns the mesh, if it is visible.
pub(super) fn requeue<M: Material>(
    slots: &mut MeshMaterialQuery<M>,
    mesh: Entity,
) -> Option<Entity> {
    let (mut slot, visibility) = slots.get_mut(mesh).ok()?;
    slot.set_changed();
    visibility.get().then_some(mesh)
}
