//! The generated textures and the bindings that hatching and stippling share.

use std::sync::OnceLock;

use bevy::{
    prelude::*,
    render::{
        RenderApp, RenderStartup,
        render_resource::{binding_types::*, encase::internal::WriteInto, *},
        renderer::{RenderDevice, RenderQueue},
    },
};

use super::{art_map, dot_map, texels::layered};
use crate::render::resources::uniform_binding;

const UNIFORM: u32 = 600;
const TEXTURE: u32 = 601;
const SAMPLER: u32 = 602;

pub(super) fn plugin(app: &mut App) {
    app.sub_app_mut(RenderApp).add_systems(RenderStartup, init);
}

/// Each texture is generated when a material first needs it, as its shader is compiled.
#[derive(Resource)]
pub struct PatternTextures {
    device: RenderDevice,
    queue: RenderQueue,
    sampler: Sampler,
    blank: OnceLock<TextureView>,
    art_map: OnceLock<TextureView>,
    dot_map: OnceLock<TextureView>,
}

fn init(mut commands: Commands, device: Res<RenderDevice>, queue: Res<RenderQueue>) {
    commands.insert_resource(PatternTextures {
        sampler: device.create_sampler(&SamplerDescriptor {
            label: Some("pattern"),
            address_mode_u: AddressMode::Repeat,
            address_mode_v: AddressMode::Repeat,
            mag_filter: FilterMode::Linear,
            min_filter: FilterMode::Linear,
            mipmap_filter: MipmapFilterMode::Linear,
            ..default()
        }),
        device: device.clone(),
        queue: queue.clone(),
        blank: default(),
        art_map: default(),
        dot_map: default(),
    });
}

impl PatternTextures {
    pub fn blank(&self) -> &TextureView {
        self.blank
            .get_or_init(|| self.upload(layered(UVec2::ONE, 2, 1, vec![0; 8])))
    }

    pub fn art_map(&self) -> &TextureView {
        self.art_map
            .get_or_init(|| self.upload(art_map::generate()))
    }

    pub fn dot_map(&self) -> &TextureView {
        self.dot_map
            .get_or_init(|| self.upload(dot_map::generate()))
    }

    fn upload(&self, image: Image) -> TextureView {
        let data = image.data.unwrap_or_default();
        let texture = self.device.create_texture_with_data(
            &self.queue,
            &image.texture_descriptor,
            image.data_order,
            &data,
        );
        texture.create_view(&default())
    }

    pub fn bind(
        &self,
        uniform: &(impl ShaderType + WriteInto),
        texture: &TextureView,
    ) -> UnpreparedBindGroup {
        UnpreparedBindGroup {
            bindings: BindingResources(vec![
                (UNIFORM, uniform_binding(uniform, &self.device)),
                (
                    TEXTURE,
                    OwnedBindingResource::TextureView(
                        TextureViewDimension::D2Array,
                        texture.clone(),
                    ),
                ),
                (
                    SAMPLER,
                    OwnedBindingResource::Sampler(
                        SamplerBindingType::Filtering,
                        self.sampler.clone(),
                    ),
                ),
            ]),
        }
    }
}

pub fn layout<Uniform: ShaderType>() -> Vec<BindGroupLayoutEntry> {
    let entries = [
        (UNIFORM, uniform_buffer::<Uniform>(false)),
        (
            TEXTURE,
            texture_2d_array(TextureSampleType::Float { filterable: true }),
        ),
        (SAMPLER, sampler(SamplerBindingType::Filtering)),
    ];
    entries
        .map(|(binding, entry)| entry.build(binding, ShaderStages::FRAGMENT))
        .into()
}
