//! Hands meshes and poses to the GPU, when they are new or have changed.

use core::any::TypeId;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use bevy::{
    platform::collections::HashMap,
    prelude::*,
    render::{
        Render, RenderApp, RenderStartup, RenderSystems,
        render_resource::*,
        renderer::{RenderDevice, RenderQueue},
    },
};

use super::{packed::Geometry, pose::Instances};
use crate::render::resources::flat_texture;

/// The width of the texture of poses.
const POSE_ROW: usize = 1024;

/// A mesh's texels and triangles, or the poses and where each begins.
#[derive(Clone)]
pub(super) struct Uploaded {
    pub texture: TextureView,
    pub buffer: Buffer,
}

pub(super) fn plugin(app: &mut App) {
    let reset = |mut commands: Commands, device: Res<RenderDevice>, queue: Res<RenderQueue>| {
        commands.insert_resource(Uploads(Arc::new(Mutex::new(Known {
            device: device.clone(),
            queue: queue.clone(),
            geometries: default(),
            instances: default(),
        }))));
    };
    let drop_unused = |uploads: Res<Uploads>| uploads.lock().drop_unused();
    (app.sub_app_mut(RenderApp).add_systems(RenderStartup, reset))
        .add_systems(Render, drop_unused.in_set(RenderSystems::Cleanup));
}

#[derive(Resource, Clone)]
pub(super) struct Uploads(Arc<Mutex<Known>>);

impl Uploads {
    pub fn lock(&self) -> MutexGuard<'_, Known> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(super) struct Known {
    device: RenderDevice,
    queue: RenderQueue,
    /// By the address of their source, which the `Weak` keeps from being used again.
    geometries: HashMap<usize, (Weak<Geometry>, Option<Uploaded>)>,
    /// By their owner, with whether they were asked for in this frame.
    instances: HashMap<Option<TypeId>, (Weak<Instances>, Uploaded, bool)>,
}

impl Known {
    fn drop_unused(&mut self) {
        (self.geometries).retain(|_, (source, _)| source.strong_count() > 0);
        (self.instances).retain(|_, (.., is_used)| core::mem::take(is_used));
    }

    pub fn geometry(&mut self, geometry: &Arc<Geometry>) -> Option<Uploaded> {
        let address = Arc::as_ptr(geometry).addr();
        if !self.geometries.contains_key(&address) {
            let triangles = geometry.triangles.as_flattened();
            let uploaded = self.create(
                (geometry.size, TextureFormat::Rgba32Uint),
                (triangles.len(), BufferUsages::INDEX),
            );
            if let Some(uploaded) = &uploaded {
                self.write(uploaded, bytemuck::cast_slice(&geometry.texels), triangles);
            }
            self.geometries
                .insert(address, (Arc::downgrade(geometry), uploaded));
        }
        self.geometries[&address].1.clone()
    }

    /// Poses change in every frame of an animation, and are written over the last ones.
    pub fn instances(&mut self, instances: &Arc<Instances>) -> Option<Uploaded> {
        let (source, known) = (
            Arc::downgrade(instances),
            self.instances.remove(&instances.owner),
        );
        let is_current = known.as_ref().is_some_and(|it| it.0.ptr_eq(&source));
        let rows = instances.poses.len().div_ceil(POSE_ROW);
        let size = uvec2(POSE_ROW as u32, rows.next_power_of_two() as u32);
        let starts = instances.starts.len().next_power_of_two();
        let fits = |it: &Uploaded| {
            it.texture.texture().height() == size.y && it.buffer.size() == 4 * starts as u64
        };
        let uploaded = (known.map(|it| it.1).filter(fits)).or_else(|| {
            self.create(
                (size, TextureFormat::Rgba32Float),
                (starts, BufferUsages::VERTEX),
            )
        })?;
        if !is_current {
            let mut poses = instances.poses.clone();
            poses.resize(rows * POSE_ROW, Vec4::ZERO);
            self.write(&uploaded, bytemuck::cast_slice(&poses), &instances.starts);
        }
        self.instances
            .insert(instances.owner, (source, uploaded.clone(), true));
        Some(uploaded)
    }

    /// `texels` are whole rows.
    fn write(&self, Uploaded { texture, buffer }: &Uploaded, texels: &[u8], numbers: &[u32]) {
        let texture = texture.texture();
        let row = texture.width() * 16;
        let layout = TexelCopyBufferLayout {
            bytes_per_row: Some(row),
            ..default()
        };
        let size = Extent3d {
            height: (texels.len() / row as usize) as u32,
            ..texture.size()
        };
        self.queue
            .write_texture(texture.as_image_copy(), texels, layout, size);
        self.queue
            .write_buffer(buffer, 0, bytemuck::cast_slice(numbers));
    }

    fn create(
        &self,
        (size, format): (UVec2, TextureFormat),
        (numbers, usage): (usize, BufferUsages),
    ) -> Option<Uploaded> {
        if size.max_element() > self.device.limits().max_texture_dimension_2d {
            warn_once!(
                "some lines are not drawn: their meshes need a texture of {size}, more than this device allows. Split the largest, or use Edges"
            );
            return None;
        }
        let texture = self.device.create_texture(&TextureDescriptor {
            usage: TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST,
            ..flat_texture("redraw", size, format)
        });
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
