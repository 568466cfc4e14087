//! Loads VRM avatars, and MToon materials in any glTF.
//!
//! A VRM is a glTF with extensions, so Bevy's glTF loader does the work. [`loader`] passes it the file
//! once [`container`] has repaired it and [`check`] has validated it. Bevy's loader calls the
//! [`handler`], which reads each material with [`mtoon`], or with [`migrate`] if the file is a VRM 0.x.

mod check;
mod container;
mod handler;
mod loader;
mod migrate;
mod mtoon;

use bevy::{
    gltf::{GltfPlugin, extensions::GltfExtensionHandlers},
    prelude::*,
    tasks::block_on,
};

use self::{handler::VrmHandler, loader::VrmLoader};

/// Whether the plugin loads `.vrm` files, and the MToon materials of other glTF files. A game that
/// has another crate for avatars inserts `Off`, before it adds [`NprPlugin`](crate::NprPlugin).
#[derive(Resource, Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum VrmLoading {
    /// It loads both.
    #[default]
    On,
    /// It leaves both alone.
    Off,
}

pub(crate) struct VrmPlugin;

/// Marks that the loader was preregistered, so `finish` must register it.
#[derive(Resource)]
struct Announced;

impl Plugin for VrmPlugin {
    fn build(&self, app: &mut App) {
        let world = app.world();
        // A headless server may lack these resources.
        if world.get_resource() != Some(&VrmLoading::Off)
            && world.contains_resource::<Assets<StandardMaterial>>()
            && let Some(GltfExtensionHandlers(handlers)) = world.get_resource()
        {
            block_on(handlers.write()).push(Box::new(VrmHandler::default()));
            app.preregister_asset_loader::<VrmLoader>(loader::EXTENSIONS)
                .insert_resource(Announced);
        }
    }

    /// Registers the loader. The GPU's compressed texture formats are not known before `finish`.
    fn finish(&self, app: &mut App) {
        if app.world_mut().remove_resource::<Announced>().is_none() {
            return;
        }
        if app.world().get_resource() == Some(&VrmLoading::Off) {
            error!("VrmLoading::Off does nothing: insert it before adding NprPlugin");
        }
        let default = GltfPlugin::default();
        let added = app.get_added_plugins::<GltfPlugin>();
        let loader = VrmLoader::new(added.first().unwrap_or(&&default), app.world());
        app.register_asset_loader(loader);
    }
}
