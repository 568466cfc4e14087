//! Small helpers for making buffers and textures.

use bevy::{
    prelude::*,
    render::{
        render_resource::{
            encase::{StorageBuffer, internal::WriteInto},
            *,
        },
        texture::GpuImage,
    },
};

/// `value` as a uniform buffer holds it, padded to the 16 bytes that WebGL2 requires.
pub(crate) fn uniform_bytes<T: ShaderType + WriteInto>(value: &T) -> Vec<u8> {
    // The layout is the same, and this writer does not panic at a game's `[f32; 4]`.
    let mut buffer = StorageBuffer::new(Vec::new());
    // Writing fails only when the buffer cannot grow, and a `Vec` can.
    let _ = buffer.write(value);
    let mut bytes = buffer.into_inner();
    bytes.resize(bytes.len().next_multiple_of(16), 0);
    bytes
}

/// A 2D texture that one pass draws and another reads.
pub(crate) fn flat_texture(
    label: &'static str,
    size: UVec2,
    format: TextureFormat,
) -> TextureDescriptor<'static> {
    TextureDescriptor {
        label: Some(label),
        size: Extent3d {
            width: size.x,
            height: size.y,
            depth_or_array_layers: 1,
        },
        mip_level_count: 1,
        sample_count: 1,
        dimension: TextureDimension::D2,
        format,
        usage: TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    }
}

/// A user's image, if a shader can filter it as a `texture_2d`. Otherwise the cause, for a warning.
pub(crate) fn flat_view(image: &GpuImage) -> Result<&TextureView, &'static str> {
    let texture = &image.texture;
    let is_usable = texture.dimension() == TextureDimension::D2
        && texture.depth_or_array_layers() == 1
        && texture.sample_count() == 1
        && texture.usage().contains(TextureUsages::TEXTURE_BINDING)
        && texture.format().sample_type(None, None)
            == Some(TextureSampleType::Float { filterable: true });
    (is_usable.then_some(&image.texture_view))
        .ok_or("it must be a single 2D image in a format that can be filtered")
}
