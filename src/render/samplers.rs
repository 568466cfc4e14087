//! The samplers that every pass of lines and effects has in group 0.

use bevy::{
    prelude::*,
    render::{
        RenderApp, RenderStartup,
        render_resource::{binding_types::sampler, *},
        renderer::RenderDevice,
    },
};

/// At the bindings where `depth.wgsl` and `picture.wgsl` declare them.
const SAMPLERS: [(u32, FilterMode, AddressMode); 3] = [
    (13, FilterMode::Nearest, AddressMode::ClampToEdge),
    (14, FilterMode::Linear, AddressMode::ClampToEdge),
    (15, FilterMode::Linear, AddressMode::Repeat),
];

#[derive(Resource)]
pub(crate) struct Samplers([(u32, Sampler); SAMPLERS.len()]);

pub(super) fn plugin(app: &mut App) {
    app.sub_app_mut(RenderApp).add_systems(RenderStartup, init);
}

fn init(mut commands: Commands, device: Res<RenderDevice>) {
    commands.insert_resource(Samplers(SAMPLERS.map(|(binding, filter, address_mode)| {
        let descriptor = SamplerDescriptor {
            address_mode_u: address_mode,
            address_mode_v: address_mode,
            mag_filter: filter,
            min_filter: filter,
            ..default()
        };
        (binding, device.create_sampler(&descriptor))
    })));
}

impl Samplers {
    pub fn layout() -> impl Iterator<Item = BindGroupLayoutEntry> {
        SAMPLERS.into_iter().map(|(binding, filter, _)| {
            let kind = match filter {
                FilterMode::Nearest => SamplerBindingType::NonFiltering,
                FilterMode::Linear => SamplerBindingType::Filtering,
            };
            sampler(kind).build(binding, ShaderStages::VERTEX_FRAGMENT)
        })
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = BindGroupEntry<'_>> {
        self.0.iter().map(|(binding, sampler)| BindGroupEntry {
            binding: *binding,
            resource: sampler.into_binding(),
        })
    }
}
