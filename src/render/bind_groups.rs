//! Keeps bind groups from frame to frame. A camera's own textures are known only as it is drawn,
//! so they are looked up then, by what they bind.

use std::sync::{Mutex, PoisonError};

use bevy::{
    ecs::system::SystemParam,
    platform::collections::HashMap,
    prelude::*,
    render::{
        Render, RenderApp, RenderStartup, RenderSystems, render_resource::*, renderer::RenderDevice,
    },
};

use super::samplers::Samplers;

/// Some of Bevy's textures are two that take turns.
const FRAMES_KEPT: u8 = 2;

pub(super) fn plugin(app: &mut App) {
    let reset = |mut commands: Commands| commands.insert_resource(Known::default());
    (app.sub_app_mut(RenderApp).add_systems(RenderStartup, reset))
        .add_systems(Render, drop_unused.in_set(RenderSystems::Cleanup));
}

#[derive(Clone, Copy)]
pub(crate) enum Bound<'a> {
    Texture(&'a TextureView),
    Sampler(&'a Sampler),
    /// With its offset and its size.
    Uniform(&'a Buffer, u64, u64),
}

#[derive(PartialEq, Eq, Hash)]
enum BoundId {
    Texture(TextureViewId),
    Sampler(SamplerId),
    Uniform(BufferId, u64, u64),
}

/// Each with the number of frames for which it has not been used.
#[derive(Resource, Default)]
struct Known(Mutex<HashMap<(BindGroupLayoutId, Vec<BoundId>), (BindGroup, u8)>>);

fn drop_unused(mut known: ResMut<Known>) {
    let known = known.0.get_mut().unwrap_or_else(PoisonError::into_inner);
    known.retain(|_, (_, idle)| {
        *idle += 1;
        *idle <= FRAMES_KEPT
    });
}

#[derive(SystemParam)]
pub(crate) struct BindGroups<'w> {
    known: Res<'w, Known>,
    samplers: Res<'w, Samplers>,
    device: Res<'w, RenderDevice>,
}

impl BindGroups<'_> {
    /// Each entry comes with its binding.
    pub fn get(
        &self,
        layout: &BindGroupLayout,
        entries: &[(u32, Bound)],
        has_samplers: bool,
    ) -> BindGroup {
        let ids = entries.iter().map(|&(_, bound)| match bound {
            Bound::Texture(view) => BoundId::Texture(view.id()),
            Bound::Sampler(sampler) => BoundId::Sampler(sampler.id()),
            Bound::Uniform(buffer, offset, size) => BoundId::Uniform(buffer.id(), offset, size),
        });
        let mut known = self.known.0.lock().unwrap_or_else(PoisonError::into_inner);
        let (group, idle) = known
            .entry((layout.id(), ids.collect()))
            .or_insert_with(|| {
                let entries = entries.iter().map(|&(binding, bound)| BindGroupEntry {
                    binding,
                    resource: match bound {
                        Bound::Texture(view) => view.into_binding(),
                        Bound::Sampler(sampler) => sampler.into_binding(),
                        Bound::Uniform(buffer, offset, size) => {
                            BindingResource::Buffer(BufferBinding {
                                buffer,
                                offset,
                                size: BufferSize::new(size),
                            })
                        }
                    },
                });
                let samplers = self.samplers.entries().filter(|_| has_samplers);
                let entries = Vec::from_iter(entries.chain(samplers));
                (
                    self.device.create_bind_group("stylize", layout, &entries),
                    0,
                )
            });
        *idle = 0;
        group.clone()
    }
}
