//! Caches bind groups across frames, keyed by the resources that they bind. The lookup happens while passes are
//! recorded, since only then is it known which of the camera's main textures is current.

use std::sync::{Mutex, PoisonError};

use bevy::{
    platform::collections::HashMap,
    prelude::*,
    render::{
        GpuResourceAppExt, Render, RenderApp, RenderSystems, render_resource::*,
        renderer::RenderDevice,
    },
};

/// How many frames a bind group is kept for. Some of Bevy's textures are double-buffered.
const FRAMES_KEPT: u8 = 2;

/// The samplers that every draw gets, at the bindings that `depth.wgsl` and `picture.wgsl` declare.
const SAMPLERS: [(u32, FilterMode, AddressMode); 3] = [
    (13, FilterMode::Nearest, AddressMode::ClampToEdge),
    (14, FilterMode::Linear, AddressMode::ClampToEdge),
    (15, FilterMode::Linear, AddressMode::Repeat),
];

pub(super) fn plugin(app: &mut App) {
    (app.sub_app_mut(RenderApp).init_gpu_resource::<BindGroups>())
        .add_systems(Render, drop_unused.in_set(RenderSystems::Cleanup));
}

pub(super) fn sampler_entries() -> [BindGroupLayoutEntry; 3] {
    SAMPLERS.map(|(binding, filter, _)| {
        let kind = match filter {
            FilterMode::Nearest => SamplerBindingType::NonFiltering,
            FilterMode::Linear => SamplerBindingType::Filtering,
        };
        binding_types::sampler(kind).build(binding, ShaderStages::VERTEX_FRAGMENT)
    })
}

#[derive(Clone, Copy)]
pub(super) enum Bound<'a> {
    Texture(&'a TextureView),
    /// A buffer, an offset and a size.
    Uniform(&'a Buffer, u64, u64),
}

#[derive(PartialEq, Eq, Hash)]
enum BoundId {
    Texture(TextureViewId),
    Uniform(BufferId, u64, u64),
}

#[derive(Resource)]
pub(super) struct BindGroups {
    /// Each with the number of frames for which it has not been used.
    groups: Mutex<HashMap<(BindGroupLayoutId, Vec<BoundId>), (BindGroup, u8)>>,
    samplers: [(u32, Sampler); 3],
    device: RenderDevice,
}

impl FromWorld for BindGroups {
    fn from_world(world: &mut World) -> Self {
        let device = world.resource::<RenderDevice>().clone();
        let samplers = SAMPLERS.map(|(binding, filter, address_mode)| {
            let descriptor = SamplerDescriptor {
                address_mode_u: address_mode,
                address_mode_v: address_mode,
                mag_filter: filter,
                min_filter: filter,
                ..default()
            };
            (binding, device.create_sampler(&descriptor))
        });
        Self {
            groups: default(),
            samplers,
            device,
        }
    }
}

fn drop_unused(mut known: ResMut<BindGroups>) {
    let groups = (known.groups.get_mut()).unwrap_or_else(PoisonError::into_inner);
    groups.retain(|_, (_, idle)| {
        *idle += 1;
        *idle <= FRAMES_KEPT
    });
}

impl BindGroups {
    /// Returns the cached bind group, or creates it. Each entry is paired with its binding index.
    pub fn get(
        &self,
        layout: &BindGroupLayout,
        entries: &[(u32, Bound)],
        has_samplers: bool,
    ) -> BindGroup {
        let ids = entries.iter().map(|&(_, bound)| match bound {
            Bound::Texture(view) => BoundId::Texture(view.id()),
            Bound::Uniform(buffer, offset, size) => BoundId::Uniform(buffer.id(), offset, size),
        });
        let create = || {
            let own = entries.iter().map(|&(binding, bound)| match bound {
                Bound::Texture(view) => (binding, view.into_binding()),
                Bound::Uniform(buffer, offset, size) => {
                    let size = BufferSize::new(size);
                    let part = BufferBinding {
                        buffer,
                        offset,
                        size,
                    };
                    (binding, BindingResource::Buffer(part))
                }
            });
            let samplers = self.samplers.iter().filter(|_| has_samplers);
            let all = own.chain(samplers.map(|it| (it.0, it.1.into_binding())));
            let all = all.map(|(binding, resource)| BindGroupEntry { binding, resource });
            (self.device).create_bind_group("stylize", layout, &Vec::from_iter(all))
        };
        let mut groups = (self.groups.lock()).unwrap_or_else(PoisonError::into_inner);
        let (group, idle) =
            (groups.entry((layout.id(), ids.collect()))).or_insert_with(|| (create(), 0));
        *idle = 0;
        group.clone()
    }
}
