//! Hands meshes and poses to the GPU, once each.

use core::any::Any;
use std::sync::{Arc, Weak};

use bevy::{
    platform::collections::HashMap,
    prelude::*,
    render::{
        render_resource::*,
        renderer::{RenderDevice, RenderQueue},
    },
};

use super::{meshes::Instances, packed::Geometry};
use crate::render::resources::flat_texture;

/// The width of the texture of poses.
const POSE_ROW: usize = 1024;

/// A mesh's texels and triangles, or the poses and where each begins.
#[derive(Clone)]
pub(super) struct Uploaded {
    pub texture: TextureView,
    pub buffer: Buffer,
}

pub(super) struct Uploads {
    device: RenderDevice,
    queue: RenderQueue,
    /// By the address of their source, which the `Weak` keeps from being used again.
    known: HashMap<usize, (Weak<dyn Any + Send + Sync>, Option<Uploaded>)>,
}

impl Uploads {
    pub fn new(device: RenderDevice, queue: RenderQueue) -> Self {
        let known = default();
        Self {
            device,
            queue,
            known,
        }
    }

    pub fn drop_unused(&mut self) {
        (self.known).retain(|_, (source, _)| source.strong_count() > 0);
    }

    pub fn geometry(&mut self, geometry: &Arc<Geometry>) -> Option<Uploaded> {
        self.once(geometry.clone(), |uploads| {
            let texels = bytemuck::cast_slice(&geometry.texels);
            Some(Uploaded {
                texture: uploads.texture(geometry.size, TextureFormat::Rgba32Uint, texels)?,
                buffer: uploads.buffer(geometry.triangles.as_flattened(), BufferUsages::INDEX),
            })
        })
    }

    pub fn instances(&mut self, instances: &Arc<Instances>) -> Option<Uploaded> {
        self.once(instances.clone(), |uploads| {
            let mut poses = instances.poses.clone();
            let rows = poses.len().div_ceil(POSE_ROW).next_power_of_two();
            poses.resize(rows * POSE_ROW, Vec4::ZERO);
            let (size, texels) = (
                uvec2(POSE_ROW as u32, rows as u32),
                bytemuck::cast_slice(&poses),
            );
            Some(Uploaded {
                texture: uploads.texture(size, TextureFormat::Rgba32Float, texels)?,
                buffer: uploads.buffer(&instances.starts, BufferUsages::VERTEX),
            })
        })
    }

    fn once(
        &mut self,
        source: Arc<dyn Any + Send + Sync>,
        upload: impl FnOnce(&Self) -> Option<Uploaded>,
    ) -> Option<Uploaded> {
        let address = Arc::as_ptr(&source).addr();
        if !self.known.contains_key(&address) {
            let uploaded = upload(self);
            self.known
                .insert(address, (Arc::downgrade(&source), uploaded));
        }
        self.known[&address].1.clone()
    }

    fn buffer(&self, numbers: &[u32], usage: BufferUsages) -> Buffer {
        self.device.create_buffer_with_data(&BufferInitDescriptor {
            label: Some("redraw"),
            contents: bytemuck::cast_slice(numbers),
            usage,
        })
    }

    fn texture(&self, size: UVec2, format: TextureFormat, bytes: &[u8]) -> Option<TextureView> {
        if size.max_element() > self.device.limits().max_texture_dimension_2d {
            warn_once!(
                "some lines are not drawn: their meshes need a texture of {size}, more than this device allows. Split the largest, or use Edges"
            );
            return None;
        }
        let descriptor = TextureDescriptor {
            usage: TextureUsages::TEXTURE_BINDING,
            ..flat_texture("redraw", size, format)
        };
        let texture =
            (self.device).create_texture_with_data(&self.queue, &descriptor, default(), bytes);
        Some(texture.create_view(&default()))
    }
}
