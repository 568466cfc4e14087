//! What a mesh's material is called.

#[cfg(feature = "gltf")]
use bevy::gltf::GltfMaterialName;
use bevy::{ecs::system::SystemParam, prelude::*};

#[derive(SystemParam)]
pub(crate) struct MaterialNames<'w, 's> {
    #[cfg(feature = "gltf")]
    materials: Query<'w, 's, &'static GltfMaterialName>,
    #[cfg(feature = "gltf")]
    unspawned: Query<'w, 's, (), (With<WorldAssetRoot>, Without<Children>)>,
    entities: Query<'w, 's, &'static Name>,
}

impl MaterialNames<'_, '_> {
    /// The name in its glTF. Elsewhere materials have none, and the mesh's own stands in.
    pub fn of(&self, mesh: Entity) -> Option<&str> {
        #[cfg(feature = "gltf")]
        if let Ok(name) = self.materials.get(mesh) {
            return Some(name);
        }
        self.entities.get(mesh).ok().map(Name::as_str)
    }

    /// Whether a scene that is still loading may bring more.
    pub(super) fn are_loading(&self) -> bool {
        #[cfg(feature = "gltf")]
        return !self.unspawned.is_empty();
        #[cfg(not(feature = "gltf"))]
        false
    }
}
