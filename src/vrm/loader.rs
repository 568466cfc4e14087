//! The asset loader for `.vrm` files. It produces the same `Gltf` asset as Bevy's loader does for `.glb`.

use bevy::{
    asset::{AssetLoader, LoadContext, io::Reader},
    gltf::{
        DefaultGltfImageSampler, GltfLoader, GltfLoaderSettings, GltfPlugin,
        extensions::GltfExtensionHandlers,
    },
    image::CompressedImageFormatSupport,
    prelude::*,
};

use super::{check::check, container};

pub(super) const EXTENSIONS: &[&str] = &["vrm", "VRM"];

#[derive(TypePath)]
pub(super) struct VrmLoader(GltfLoader);

impl VrmLoader {
    /// Creates a loader with the settings of the game's `GltfPlugin`.
    pub fn new(plugin: &GltfPlugin, world: &World) -> Self {
        let formats = world.get_resource::<CompressedImageFormatSupport>();
        let handlers = world.get_resource::<GltfExtensionHandlers>();
        let sampler = DefaultGltfImageSampler::new(&plugin.default_sampler);
        Self(GltfLoader {
            supported_compressed_formats: formats.map_or(default(), |it| it.0),
            custom_vertex_attributes: plugin.custom_vertex_attributes.clone(),
            default_sampler: world.get_resource().unwrap_or(&sampler).get_internal(),
            default_convert_coordinates: plugin.convert_coordinates,
            extensions: handlers.map_or(default(), |it| it.0.clone()),
            default_skinned_mesh_bounds_policy: plugin.skinned_mesh_bounds_policy,
        })
    }
}

impl AssetLoader for VrmLoader {
    type Asset = Gltf;
    type Settings = GltfLoaderSettings;
    type Error = BevyError;

    async fn load(
        &self,
        reader: &mut dyn Reader,
        settings: &GltfLoaderSettings,
        context: &mut LoadContext<'_>,
    ) -> Result<Gltf> {
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes).await?;
        // Bevy may also pick this loader for a glTF whose file extension no loader claims.
        if (context.path().get_extension()).is_some_and(|it| it.eq_ignore_ascii_case("vrm")) {
            bytes = container::repaired(&bytes)?;
            check(&bytes)?;
        }
        Ok(GltfLoader::load_gltf(&self.0, &bytes, context, settings).await?)
    }

    fn extensions(&self) -> &[&str] {
        EXTENSIONS
    }
}
