//! Small helpers for buffers, textures and shaders.

use bevy::{
    image::ToExtents,
    prelude::*,
    render::{
        render_resource::{
            encase::{StorageBuffer, internal::WriteInto},
            *,
        },
        renderer::RenderQueue,
        texture::GpuImage,
    },
};

/// `value` as a uniform buffer holds it, padded to the 16 bytes that WebGL2 requires.
pub(crate) fn uniform_bytes<T: ShaderType + WriteInto>(value: &T) -> Vec<u8> {
    // `StorageBuffer` gives the same layout, and unlike `UniformBuffer` does not panic on a game's `[f32; 4]`.
    let mut buffer = StorageBuffer::new(Vec::new());
    // Writing fails only when the buffer cannot grow, and a `Vec` can.
    let _ = buffer.write(value);
    let mut bytes = buffer.into_inner();
    bytes.resize(bytes.len().next_multiple_of(16), 0);
    bytes
}

/// A 2D texture that one pass draws and another reads.
pub(crate) fn texture_2d_descriptor(
    label: &'static str,
    size: UVec2,
    format: TextureFormat,
) -> TextureDescriptor<'static> {
    TextureDescriptor {
        label: Some(label),
        size: size.to_extents(),
        mip_level_count: 1,
        sample_count: 1,
        dimension: TextureDimension::D2,
        format,
        usage: TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    }
}

/// Writes the first rows of a texture.
pub(crate) fn write_rows(queue: &RenderQueue, texture: TexelCopyTextureInfo, rows: &[u8]) {
    let whole = texture.texture;
    let row = whole.width() * whole.format().block_copy_size(None).unwrap_or(1);
    let layout = TexelCopyBufferLayout {
        bytes_per_row: Some(row),
        ..default()
    };
    let size = uvec2(whole.width(), rows.len() as u32 / row).to_extents();
    queue.write_texture(texture, rows, layout, size);
}

/// The view of a user's image, if it can be bound as a filterable `texture_2d`. Otherwise the reason, for a warning.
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

/// A custom shader and the custom files that it imports, transitively. `None` until all have loaded.
pub(crate) fn with_imports<'a, I: Iterator<Item = &'a Shader>>(
    shader: &'a Shader,
    loaded: impl Fn() -> I,
) -> Option<Vec<&'a Shader>> {
    let (mut files, mut open) = (vec![shader], Vec::from_iter(&shader.imports));
    while let Some(import) = open.pop() {
        let name = import.module_name();
        let is_it = |it: &&Shader| it.import_path == *import;
        let libraries = ["bevy_pbr:", "bevy_render:", "bevy_stylize:"];
        if !libraries.iter().any(|it| name.starts_with(it)) && !files.iter().any(is_it) {
            let file = loaded().find(is_it)?;
            open.extend(&file.imports);
            files.push(file);
        }
    }
    Some(files)
}
