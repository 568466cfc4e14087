//! Small helpers for talking to the GPU.

use bevy::render::render_resource::{
    ShaderType,
    encase::{UniformBuffer, internal::WriteInto},
};

/// `value` as a uniform buffer holds it, padded to the 16 bytes that WebGL2 requires.
pub(crate) fn uniform_bytes<T: ShaderType + WriteInto>(value: &T) -> Vec<u8> {
    let mut buffer = UniformBuffer::new(Vec::new());
    // Writing fails only when the buffer cannot grow, and a `Vec` can.
    let _ = buffer.write(value);
    let mut bytes = buffer.into_inner();
    bytes.resize(bytes.len().next_multiple_of(16), 0);
    bytes
}
