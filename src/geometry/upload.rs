//! Uploads packed meshes and poses to the GPU when they are new or have changed.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use bevy::{
    platform::collections::HashMap,
    prelude::*,
    render::{
        GpuResourceAppExt, Render, RenderApp, RenderSystems,
        render_resource::*,
        renderer::{RenderDevice, RenderQueue},
    },
};

use super::{packed::Geometry, pose::Instances};
use crate::render::resources::{texture_2d_descriptor, write_rows};

/// The width of the texture of poses.
const POSE_ROW: usize = 1024;

pub(super) fn plugin(app: &mut App) {
    let drop_unused = |uploads: Res<Uploads>| {
        let mut known = (uploads.geometries.lock()).unwrap_or_else(PoisonError::into_inner);
        known.retain(|_, (source, _)| source.strong_count() > 0);
    };
    (app.sub_app_mut(RenderApp).init_gpu_resource::<Uploads>())
        .add_systems(Render, drop_unused.in_set(RenderSystems::Cleanup));
}

/// Either a mesh's data texture and index buffer, or the pose texture and the instance buffer of offsets into it.
#[derive(Clone)]
pub(super) struct Uploaded {
    pub texture: TextureView,
    pub buffer: Buffer,
}

#[derive(Resource, Clone)]
pub(super) struct Uploads {
    device: RenderDevice,
    queue: RenderQueue,
    /// Keyed by the address of the `Geometry`. The `Weak` keeps that address from being reused.
    geometries: Arc<Mutex<HashMap<usize, (Weak<Geometry>, Option<Uploaded>)>>>,
}

impl FromWorld for Uploads {
    fn from_world(world: &mut World) -> Self {
        Self {
            device: world.resource::<RenderDevice>().clone(),
            queue: world.resource::<RenderQueue>().clone(),
            geometries: default(),
        }
    }
}

impl Uploads {
    pub fn geometry(&self, geometry: &Arc<Geometry>) -> Option<Uploaded> {
        let upload = || {
            let (size, triangles) = (geometry.size, geometry.triangles.as_flattened());
            let new = self.create(size, TextureFormat::Rgba32Uint, triangles.len())?;
            Some(self.write(new, bytemuck::cast_slice(&geometry.texels), triangles))
        };
        let mut known = (self.geometries.lock()).unwrap_or_else(PoisonError::into_inner);
        let address = Arc::as_ptr(geometry).addr();
        let new = || (Arc::downgrade(geometry), upload());
        let (_, uploaded) = known.entry(address).or_insert_with(new);
        uploaded.clone()
    }

    /// Poses change in every frame of an animation, so they are written over the `old` ones if they fit.
    pub fn poses(&self, instances: &Instances, old: Option<Uploaded>) -> Option<Uploaded> {
        let rows = instances.poses.len().div_ceil(POSE_ROW);
        let size = uvec2(POSE_ROW as u32, rows.next_power_of_two() as u32);
        let starts = instances.starts.len().next_power_of_two();
        let fits = |it: &Uploaded| {
            it.texture.texture().height() == size.y && it.buffer.size() == 4 * starts as u64
        };
        let new = || self.create(size, TextureFormat::Rgba32Float, starts);
        let mut poses = instances.poses.clone();
        poses.resize(rows * POSE_ROW, Vec4::ZERO);
        let target = old.filter(fits).or_else(new)?;
        Some(self.write(target, bytemuck::cast_slice(&poses), &instances.starts))
    }

    fn write(&self, target: Uploaded, texels: &[u8], numbers: &[u32]) -> Uploaded {
        let texture = target.texture.texture();
        write_rows(&self.queue, texture.as_image_copy(), texels);
        (self.queue).write_buffer(&target.buffer, 0, bytemuck::cast_slice(numbers));
        target
    }

    /// An integer `format` means mesh data, with an index buffer. Poses get a vertex buffer.
    fn create(&self, size: UVec2, format: TextureFormat, numbers: usize) -> Option<Uploaded> {
        if size.max_element() > self.device.limits().max_texture_dimension_2d {
            warn_once!(
                "some lines are not drawn: their meshes need a texture of {size}, more than this device allows. Split the largest, or use Edges"
            );
            return None;
        }
        let texture = self.device.create_texture(&TextureDescriptor {
            usage: TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST,
            ..texture_2d_descriptor("redraw", size, format)
        });
        let usage = match format {
            TextureFormat::Rgba32Uint => BufferUsages::INDEX,
            _ => BufferUsages::VERTEX,
        };
        let buffer = self.device.create_buffer(&BufferDescriptor {
            label: Some("redraw"),
            size: 4 * numbers as u64,
            usage: usage | BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });
        let texture = texture.create_view(&default());
        Some(Uploaded { texture, buffer })
    }
}
