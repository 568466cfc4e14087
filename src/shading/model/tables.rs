//! Data textures for per-frame values that many materials read. The values are packed into a texture
//! because a bindless material cannot bind a uniform buffer, and WebGL2 has no storage buffers.

use bevy::{
    asset::RenderAssetUsages,
    image::ToExtents,
    platform::collections::HashMap,
    prelude::*,
    render::{
        Render, RenderApp, RenderSystems,
        extract_resource::{ExtractResource, ExtractResourcePlugin},
        render_asset::RenderAssets,
        render_resource::*,
        renderer::RenderQueue,
        texture::GpuImage,
    },
};

use crate::render::resources::write_rows;

/// The number of vectors in one texture row. Must match `read_table` in `model.wgsl`.
const ROW: usize = 64;

/// The contents of each data texture. A model binds one as a [`Map::Image`](super::Map::Image), and
/// reads it with `read_table`. Updating the contents does not cause any material to be prepared again.
#[derive(Resource, ExtractResource, Clone, Default, Deref, DerefMut)]
pub struct Tables(HashMap<AssetId<Image>, Vec<Vec4>>);

impl Tables {
    /// Adds the image of a table with room for `capacity` vectors.
    pub fn add(app: &mut App, image: &Handle<Image>, capacity: usize) {
        let (format, usage) = (TextureFormat::Rgba8Unorm, RenderAssetUsages::all());
        let size = uvec2(4 * ROW as u32, capacity.div_ceil(ROW) as u32).to_extents();
        let new = Image::new_uninit(size, TextureDimension::D2, format, usage);
        // Inserting fails only for a dropped asset id.
        _ = (app.world_mut().resource_mut::<Assets<Image>>()).insert(image, new);
    }
}

pub(super) fn plugin(app: &mut App) {
    (app.init_resource::<Tables>())
        .add_plugins(ExtractResourcePlugin::<Tables>::default())
        .sub_app_mut(RenderApp)
        .init_resource::<Tables>()
        .add_systems(Render, write.in_set(RenderSystems::PrepareResources));
}

fn write(mut tables: ResMut<Tables>, images: Res<RenderAssets<GpuImage>>, queue: Res<RenderQueue>) {
    for (&id, vectors) in tables.iter_mut().filter(|it| !it.1.is_empty()) {
        if let Some(GpuImage { texture, .. }) = images.get(id) {
            let capacity = texture.height() as usize * ROW;
            let length = vectors.len().next_multiple_of(ROW).min(capacity);
            vectors.resize(length, Vec4::ZERO);
            let rows = bytemuck::cast_slice(vectors);
            write_rows(&queue, texture.as_image_copy(), rows);
        }
    }
}
