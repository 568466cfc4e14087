//! Looks up the name of a mesh's material.

use bevy::{ecs::system::SystemParam, prelude::*};
#[cfg(feature = "gltf")]
use bevy::{
    gltf::GltfMaterialName,
    world_serialization::{WorldInstance, WorldInstanceSpawner},
};

#[derive(SystemParam)]
pub(crate) struct MaterialNames<'w, 's> {
    #[cfg(feature = "gltf")]
    materials: Query<'w, 's, &'static GltfMaterialName>,
    #[cfg(feature = "gltf")]
    scenes: Query<'w, 's, (&'static WorldAssetRoot, Option<&'static WorldInstance>)>,
    #[cfg(feature = "gltf")]
    loading: Option<(Res<'w, WorldInstanceSpawner>, Res<'w, AssetServer>)>,
    entities: Query<'w, 's, &'static Name>,
}

impl MaterialNames<'_, '_> {
    /// The glTF material name. Other materials have no name, so the mesh's `Name` is used instead.
    pub fn of(&self, mesh: Entity) -> Option<&str> {
        #[cfg(feature = "gltf")]
        if let Ok(name) = self.materials.get(mesh) {
            return Some(name);
        }
        self.entities.get(mesh).ok().map(Name::as_str)
    }

    /// Whether any scene is still loading, and so may add more names.
    pub(super) fn are_loading(&self) -> bool {
        #[cfg(feature = "gltf")]
        if let Some((spawner, assets)) = &self.loading {
            return self.scenes.iter().any(|(WorldAssetRoot(scene), instance)| {
                instance.is_none_or(|it| !spawner.instance_is_ready(**it))
                    && !assets.load_state(scene).is_failed()
            });
        }
        false
    }
}
