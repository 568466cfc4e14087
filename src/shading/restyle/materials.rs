//! One styled material for each pair of a source material and a style, and the meshes that use it.

use core::marker::PhantomData;
use std::sync::Arc;

use bevy::{
    asset::UntypedAssetId,
    ecs::entity::{EntityHashMap, EntityHashSet},
    platform::collections::{HashMap, HashSet},
    prelude::*,
};

use super::extension::Joined;
use crate::{
    settings::registry::Settings,
    shading::textures::{cache::ImageKey, filters::TextureFilter},
    style::Style,
};

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct StyleKey {
    pub shading: Option<u64>,
    pub filter: Option<u64>,
    pub character: Option<Entity>,
    /// Where cameras differ, a hash of all their styles. Bevy batches meshes by one material, so
    /// those that share it must share the others too.
    pub cameras: Option<u64>,
}

/// All that makes a styled material differ from its source.
#[derive(Clone, Default)]
pub(super) struct Styles {
    pub shading: Option<Style<dyn Settings>>,
    pub filter: Option<Style<TextureFilter>>,
    /// The root of the one whose pose it reads.
    pub character: Option<Entity>,
}

#[derive(Default)]
pub(super) struct StyledMaterial {
    pub styles: Styles,
    /// Empty until the source has loaded.
    pub handle: Option<UntypedHandle>,
    /// Images that the material goes without until they load.
    pub awaited: Vec<AssetId<Image>>,
    /// The request for its filtered texture, and the image that it has from that so far.
    pub filtered: Option<(ImageKey, Option<AssetId<Image>>)>,
    /// What it takes from a game's own material.
    pub joined: Option<Arc<Joined>>,
    pub users: EntityHashSet,
}

/// The styled materials of one mesh.
#[derive(Clone, PartialEq)]
pub(super) struct Assignment {
    pub source: UntypedAssetId,
    /// The one that Bevy knows of.
    pub main: StyleKey,
    /// The cameras that draw another.
    pub others: Vec<(Entity, StyleKey)>,
}

impl Assignment {
    fn keys(&self) -> impl Iterator<Item = StyleKey> {
        (self.others.iter().map(|&(_, key)| key)).chain([self.main])
    }
}

/// For the sources of type `M`.
#[derive(Resource)]
pub(crate) struct Restyled<M> {
    pub(super) meshes: EntityHashMap<Assignment>,
    pub(super) materials: HashMap<UntypedAssetId, HashMap<StyleKey, StyledMaterial>>,
    /// Materials that wait for their source, a shader or an image.
    pub(super) unfinished: HashSet<(UntypedAssetId, StyleKey)>,
    /// The meshes that were on screen, and changed their material this frame.
    pub(super) switched_on_screen: Vec<Entity>,
    source: PhantomData<M>,
}

impl<M> Default for Restyled<M> {
    fn default() -> Self {
        Self {
            meshes: default(),
            materials: default(),
            unfinished: default(),
            switched_on_screen: Vec::new(),
            source: PhantomData,
        }
    }
}

impl<M> Restyled<M> {
    pub(super) fn id_of(&self, source: UntypedAssetId, key: StyleKey) -> Option<UntypedAssetId> {
        Some(
            self.materials
                .get(&source)?
                .get(&key)?
                .handle
                .as_ref()?
                .id(),
        )
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &StyledMaterial> {
        self.materials.values().flat_map(HashMap::values)
    }

    pub(super) fn join(
        &mut self,
        mesh: Entity,
        new: Assignment,
        styles: impl Fn(StyleKey) -> Styles,
    ) {
        let of_source = self.materials.entry(new.source).or_default();
        for key in new.keys() {
            let material = of_source.entry(key).or_insert_with(|| {
                self.unfinished.insert((new.source, key));
                StyledMaterial {
                    styles: styles(key),
                    ..default()
                }
            });
            material.users.insert(mesh);
        }
        self.meshes.insert(mesh, new);
    }

    /// The last mesh to leave a material drops it.
    pub(super) fn leave(&mut self, mesh: Entity) -> Option<()> {
        let old = self.meshes.remove(&mesh)?;
        let of_source = self.materials.get_mut(&old.source)?;
        for key in old.keys() {
            if let Some(material) = of_source.get_mut(&key)
                && material.users.remove(&mesh)
                && material.users.is_empty()
            {
                of_source.remove(&key);
            }
        }
        if of_source.is_empty() {
            self.materials.remove(&old.source);
        }
        Some(())
    }
}

pub(super) type Slots<'w, 's, M> =
    Query<'w, 's, (&'static mut MeshMaterial3d<M>, &'static ViewVisibility)>;

/// Marks a mesh's material as changed, which makes Bevy look it up and pick a pipeline anew.
/// Returns whether the mesh is on screen.
pub(super) fn requeue<M: Material>(slots: &mut Slots<M>, mesh: Entity) -> bool {
    slots.get_mut(mesh).is_ok_and(|(mut slot, visibility)| {
        slot.set_changed();
        visibility.get()
    })
}
