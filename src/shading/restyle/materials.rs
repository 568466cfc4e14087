//! One styled material for each pair of a source and a recipe, and the meshes that use it.

use core::hash::BuildHasher;
use std::sync::Arc;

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

#[derive(Default)]
pub(super) struct StyledMaterial {
    pub recipe: Arc<Recipe>,
    pub users: EntityHashSet,
    /// Keeps its filtered textures.
    pub filtered: Vec<ImageKey>,
    /// The textures that it was last built with.
    pub images: Vec<AssetId<Image>>,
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
    pub materials: HashMap<AssetId<M>, HashMap<u64, StyledMaterial>>,
    pub unbuilt: HashSet<Pair<M>>,
    /// Those that may get another image.
    pub watching: HashSet<Pair<M>>,
    /// What the render world has yet to hear of. `None` is a material that is gone.
    pub changes: HashMap<Pair<M>, Option<Built<M>>>,
    /// The meshes that were on screen, and changed their material this frame.
    pub switched: Vec<Entity>,
}

impl<M: Asset> Restyled<M> {
    pub fn join(&mut self, mesh: Entity, source: AssetId<M>, recipe: Recipe) {
        let pair = (source, recipe.key);
        let of_source = self.materials.entry(source).or_default();
        let material = of_source.entry(recipe.key).or_insert_with(|| {
            self.unbuilt.insert(pair);
            let recipe = Arc::new(recipe);
            StyledMaterial {
                recipe,
                ..default()
            }
        });
        material.users.insert(mesh);
        self.meshes.insert(mesh, pair);
    }

    /// The last mesh to leave a material drops it.
    pub fn leave(&mut self, mesh: Entity) -> Option<()> {
        let pair @ (source, recipe) = self.meshes.remove(&mesh)?;
        let of_source = self.materials.get_mut(&source)?;
        let users = &mut of_source.get_mut(&recipe)?.users;
        if users.remove(&mesh) && users.is_empty() {
            of_source.remove(&recipe);
            self.watching.remove(&pair);
            self.changes.insert(pair, None);
        }
        if of_source.is_empty() {
            self.materials.remove(&source);
        }
        Some(())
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
