//! Uploads the gathered lines.

use std::sync::{Arc, Weak};

use bevy::{
    ecs::{entity::EntityHashMap, system::SystemParam},
    platform::collections::HashMap,
    prelude::*,
    render::{
        MainWorld, Render, RenderApp, RenderStartup, RenderSystems,
        camera::ExtractedCamera,
        render_resource::*,
        renderer::{RenderDevice, RenderQueue},
        texture::TextureCache,
        view::ExtractedView,
    },
};

use super::{
    gather::Frames,
    geometry::Geometry,
    listing::Instances,
    passes::{Pass, Planner},
    pipelines::Pipelines,
    uniform::Pen,
};
use crate::{
    camera_needs::{Masks, PrepareMasks},
    gpu::flat_texture,
};

/// The width of the texture of poses.
const POSE_ROW: usize = 1024;

pub(super) fn plugin(app: &mut App) {
    app.sub_app_mut(RenderApp)
        .init_resource::<Frames>()
        .add_systems(RenderStartup, |mut commands: Commands| {
            commands.insert_resource(Prepared::default())
        })
        .add_systems(ExtractSchedule, take_frames)
        .add_systems(
            Render,
            prepare
                .in_set(RenderSystems::PrepareResources)
                .in_set(PrepareMasks),
        );
}

fn take_frames(mut main: ResMut<MainWorld>, mut frames: ResMut<Frames>) {
    *frames = core::mem::take(&mut main.resource_mut());
}

#[derive(Resource, Default)]
pub(super) struct Prepared {
    pub views: EntityHashMap<Vec<Pass>>,
    pub pens: DynamicUniformBuffer<Pen>,
    pub instances: Option<Buffer>,
    pub poses: Option<TextureView>,
    /// A linear one and a nearest one.
    pub samplers: Option<[Sampler; 2]>,
    /// What `instances` and `poses` were made from.
    uploaded: Option<Arc<Instances>>,
    /// By the address of their geometry, which the `Weak` keeps from being used again.
    meshes: HashMap<usize, (Weak<Geometry>, Option<GpuGeometry>)>,
}

#[derive(Clone)]
pub(super) struct GpuGeometry {
    pub texture: TextureView,
    pub triangles: Buffer,
}

#[derive(SystemParam)]
pub(super) struct Gpu<'w> {
    pub prepared: ResMut<'w, Prepared>,
    pub pipelines: Pipelines<'w>,
    pub textures: ResMut<'w, TextureCache>,
    pub device: Res<'w, RenderDevice>,
    queue: Res<'w, RenderQueue>,
}

fn prepare(
    frames: Res<Frames>,
    views: Query<(&ExtractedView, &ExtractedCamera, &Msaa)>,
    mut masks: ResMut<Masks>,
    mut gpu: Gpu,
) {
    masks.clear();
    gpu.prepared.views.clear();
    gpu.prepared.pens.clear();
    gpu.prepared
        .meshes
        .retain(|_, (geometry, _)| geometry.strong_count() > 0);
    if frames.cameras.is_empty() || !gpu.upload(&frames.instances) {
        return;
    }

    for frame in &frames.cameras {
        if let Ok((view, camera, msaa)) = views.get(frame.view)
            && let Some(size) = camera.physical_target_size
        {
            let mut planner = Planner {
                gpu: &mut gpu,
                frame,
                format: view.target_format,
                samples: msaa.samples(),
                size,
            };
            let mut passes = planner.passes();
            masks.extend(
                planner
                    .plan_mask(&mut passes)
                    .map(|mask| (frame.view, mask)),
            );
            gpu.prepared.views.insert(frame.view, passes);
        }
    }

    let Gpu {
        prepared,
        device,
        queue,
        ..
    } = &mut gpu;
    prepared.pens.write_buffer(device, queue);
    prepared.samplers.get_or_insert_with(|| {
        [FilterMode::Linear, FilterMode::Nearest].map(|filter| {
            device.create_sampler(&SamplerDescriptor {
                mag_filter: filter,
                min_filter: filter,
                ..default()
            })
        })
    });
}

impl Gpu<'_> {
    /// Returns whether the device can hold them.
    fn upload(&mut self, instances: &Arc<Instances>) -> bool {
        let last = self.prepared.uploaded.replace(instances.clone());
        if last.is_none_or(|last| !Arc::ptr_eq(&last, instances)) {
            let mut poses = instances.poses.clone();
            let rows = poses.len().div_ceil(POSE_ROW).next_power_of_two();
            poses.resize(rows * POSE_ROW, Vec4::ZERO);
            self.prepared.poses = self.data_texture(
                uvec2(POSE_ROW as u32, rows as u32),
                TextureFormat::Rgba32Float,
                bytemuck::cast_slice(&poses),
            );
            self.prepared.instances =
                Some(self.device.create_buffer_with_data(&BufferInitDescriptor {
                    label: Some("line_instances"),
                    contents: bytemuck::cast_slice(&instances.starts),
                    usage: BufferUsages::VERTEX,
                }));
        }
        self.prepared.poses.is_some()
    }

    fn data_texture(
        &self,
        size: UVec2,
        format: TextureFormat,
        bytes: &[u8],
    ) -> Option<TextureView> {
        if size.max_element() > self.device.limits().max_texture_dimension_2d {
            warn_once!(
                "some lines are not drawn: their meshes need a texture of {size}, more than this device allows"
            );
            return None;
        }
        let descriptor = TextureDescriptor {
            usage: TextureUsages::TEXTURE_BINDING,
            ..flat_texture("line_data", size, format)
        };
        let texture =
            self.device
                .create_texture_with_data(&self.queue, &descriptor, default(), bytes);
        Some(texture.create_view(&default()))
    }

    pub fn geometry(&mut self, geometry: &Arc<Geometry>) -> Option<GpuGeometry> {
        let address = Arc::as_ptr(geometry).addr();
        if let Some((_, known)) = self.prepared.meshes.get(&address) {
            return known.clone();
        }
        let texture = self.data_texture(
            geometry.size,
            TextureFormat::Rgba32Uint,
            bytemuck::cast_slice(&geometry.texels),
        );
        let uploaded = texture.map(|texture| GpuGeometry {
            texture,
            triangles: self.device.create_buffer_with_data(&BufferInitDescriptor {
                label: Some("line_triangles"),
                contents: bytemuck::cast_slice(&geometry.triangles),
                usage: BufferUsages::INDEX,
            }),
        });
        self.prepared
            .meshes
            .insert(address, (Arc::downgrade(geometry), uploaded.clone()));
        uploaded
    }
}
