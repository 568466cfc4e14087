//! Small helpers for making buffers and textures.

use core::marker::PhantomData;

use bevy::{
    prelude::*,
    render::{
        RenderApp, RenderStartup,
        render_resource::{
            encase::{StorageBuffer, internal::WriteInto},
            *,
        },
        renderer::{RenderDevice, RenderQueue},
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

/// A user's image, if a shader can filter it as a `texture_2d`. `field` names it in a warning.
pub(crate) fn flat_view<'a>(image: &'a GpuImage, field: &str) -> Option<&'a TextureView> {
    let texture = &image.texture;
    let is_usable = texture.dimension() == TextureDimension::D2
        && texture.depth_or_array_layers() == 1
        && texture.sample_count() == 1
        && texture.usage().contains(TextureUsages::TEXTURE_BINDING)
        && texture.format().sample_type(None, None)
            == Some(TextureSampleType::Float { filterable: true });
    if !is_usable {
        warn_once!(
            "{field} is ignored: it must be a single 2D image in a format that can be filtered"
        );
    }
    is_usable.then_some(&image.texture_view)
}

/// A material's own uniform.
pub(crate) fn uniform_binding<T: ShaderType + WriteInto>(
    value: &T,
    device: &RenderDevice,
) -> OwnedBindingResource {
    OwnedBindingResource::Buffer(device.create_buffer_with_data(&BufferInitDescriptor {
        label: Some(core::any::type_name::<T>()),
        contents: &uniform_bytes(value),
        usage: BufferUsages::UNIFORM,
    }))
}

/// One uniform that many materials bind, so that it can change without rebuilding them.
#[derive(Resource)]
pub struct SharedUniform<T> {
    buffer: Buffer,
    contents: PhantomData<fn(T)>,
}

pub(crate) fn add_shared_uniform<T: ShaderType + 'static>(app: &mut App) {
    let create = |mut commands: Commands, device: Res<RenderDevice>| {
        commands.insert_resource(SharedUniform::<T> {
            buffer: device.create_buffer(&BufferDescriptor {
                label: Some(core::any::type_name::<T>()),
                size: T::min_size().get(),
                usage: BufferUsages::UNIFORM | BufferUsages::COPY_DST,
                mapped_at_creation: false,
            }),
            contents: PhantomData,
        });
    };
    app.sub_app_mut(RenderApp)
        .add_systems(RenderStartup, create);
}

impl<T: ShaderType + WriteInto> SharedUniform<T> {
    pub(crate) fn write(&self, value: &T, queue: &RenderQueue) {
        queue.write_buffer(&self.buffer, 0, &uniform_bytes(value));
    }

    pub(crate) fn binding(&self) -> OwnedBindingResource {
        OwnedBindingResource::Buffer(self.buffer.clone())
    }
}
