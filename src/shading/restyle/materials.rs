//! One styled material for each pair of a source and a recipe, and the meshes that use it.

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

/// A source, and the key of a recipe.
pub(super) type Pair<M> = (AssetId<M>, u64);

/// What Bevy knows a styled material by. No asset has it.
pub(super) fn styled_id<M: Asset>((source, recipe): Pair<M>) -> AssetId<M> {
    Uuid::from_u64_pair(FixedHasher.hash_one(source), recipe).into()
}

pub(super) struct StyledMaterial {
    pub recipe: Arc<Recipe>,
    pub users: EntityHashSet,
    /// Keeps its filtered textures.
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

/// A styled material, as the render world gets it.
pub(super) struct Built<M> {
    pub recipe: Arc<Recipe>,
    /// For each version: a copy of the source, and the maps that have loaded.
    pub versions: Vec<(M, Vec<(&'static str, Handle<Image>)>)>,
}

/// For the sources of type `M`.
#[derive(Resource, SmartDefault)]
pub(super) struct Restyled<M: Asset> {
    pub meshes: EntityHashMap<Pair<M>>,
    /// Those of one source lie together.
    pub materials: BTreeMap<Pair<M>, StyledMaterial>,
    pub unbuilt: HashSet<Pair<M>>,
    /// What the render world has yet to hear of. `None` is a material that is gone.
    pub changes: HashMap<Pair<M>, Option<Built<M>>>,
    /// The meshes that were on screen, and changed their material this frame.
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

    /// The last mesh to leave a material drops it.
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

pub(super) type Slots<'w, 's, M> =
    Query<'w, 's, (&'static mut MeshMaterial3d<M>, &'static ViewVisibility)>;

/// Marks a mesh's material as changed, which makes Bevy look it up and pick a pipeline anew.
/// Returns the mesh, if it is on screen.
pub(super) fn requeue<M: Material>(slots: &mut Slots<M>, mesh: Entity) -> Option<Entity> {
    let (mut slot, visibility) = slots.get_mut(mesh).ok()?;
    slot.set_changed();
    visibility.get().then_some(mesh)
}
