//! Finds a place for a model's optional textures.
//!
//! WebGL2 binds 16 textures in all, and Bevy takes about 13. But six of those are
//! `StandardMaterial`'s, which seldom has more than two. So a map goes where one is missing, and
//! a shader def tells `maps.wgsl` where that is. A map that is not set costs nothing.

use bevy::{
    pbr::{MeshPipelineViewLayoutKey, MeshPipelineViewLayouts},
    prelude::*,
    render::{
        render_asset::RenderAssets,
        render_resource::{binding_types::*, *},
        renderer::RenderDevice,
        texture::GpuImage,
    },
    shader::ShaderDefVal,
};

/// The texture's binding in each slot, which its sampler follows. After `StandardMaterial`'s come
/// four that are bound only if they are needed.
const SLOTS: [u32; 10] = [1, 3, 5, 7, 9, 11, 610, 612, 614, 616];
const STANDARD_SLOTS: usize = 6;

/// Added to a slot's number, if the GPU decodes its texels from sRGB.
const SRGB: u32 = 16;

/// The image in each slot.
#[derive(Clone)]
pub(super) struct MapSlots(Vec<Option<AssetId<Image>>>);

impl MapSlots {
    pub fn of(material: &StandardMaterial) -> Self {
        let images = [
            &material.base_color_texture,
            &material.emissive_texture,
            // No model reads metalness or roughness.
            &None,
            &material.occlusion_texture,
            &material.normal_map_texture,
            &material.depth_map,
        ];
        Self(images.map(|it| it.as_ref().map(Handle::id)).into())
    }

    /// Puts `maps` into a material's layout and bindings, and returns the shader defs.
    pub fn bind(
        mut self,
        maps: &[(&'static str, AssetId<Image>)],
        entries: &mut Vec<BindGroupLayoutEntry>,
        bindings: &mut BindingResources,
        world: &World,
    ) -> Result<Vec<ShaderDefVal>, AsBindGroupError> {
        let mut defs = Vec::new();
        for &(name, id) in maps {
            let image = world.resource::<RenderAssets<GpuImage>>().get(id);
            let image = image.ok_or(AsBindGroupError::RetryNextUpdate)?;
            let field = name.to_lowercase();
            if !is_readable(image, world.resource()) {
                let format = image.texture_descriptor.format;
                warn_once!(
                    "a mesh is drawn without its {field}, which must be one flat image that can be filtered, as one of 8 bits is. It is {format:?}"
                );
                continue;
            }
            let shared = self.0.iter().position(|&it| it == Some(id));
            let slot = shared.or(self.0.iter().position(Option::is_none));
            let slot = slot.unwrap_or(self.0.len());
            if slot == self.0.len() {
                if slot == SLOTS.len() || !has_room(entries, world) {
                    warn_once!(
                        "a mesh is drawn without its {field}: its material has more different textures than this device can bind"
                    );
                    continue;
                }
                let (binding, stages) = (SLOTS[slot], ShaderStages::VERTEX_FRAGMENT);
                entries.extend([
                    texture_2d(TextureSampleType::Float { filterable: true })
                        .build(binding, stages),
                    sampler(SamplerBindingType::Filtering).build(binding + 1, stages),
                ]);
                defs.push(format!("MORE_MAPS_{}", slot - STANDARD_SLOTS).into());
                self.0.push(None);
            }
            self.0[slot] = Some(id);
            put(image, SLOTS[slot], bindings);
            let is_srgb = image.texture_descriptor.format.is_srgb();
            let number = slot as u32 + if is_srgb { SRGB } else { 0 };
            defs.push(ShaderDefVal::UInt(name.into(), number));
        }
        Ok(defs)
    }
}

fn put(image: &GpuImage, binding: u32, bindings: &mut BindingResources) {
    let (view, sampler) = (image.texture_view.clone(), image.sampler.clone());
    let texture = OwnedBindingResource::TextureView(TextureViewDimension::D2, view);
    let sampler = OwnedBindingResource::Sampler(SamplerBindingType::Filtering, sampler);
    bindings.retain(|(old, _)| !(binding..=binding + 1).contains(old));
    bindings.extend([(binding, texture), (binding + 1, sampler)]);
}

fn is_readable(image: &GpuImage, device: &RenderDevice) -> bool {
    let texture = &image.texture_descriptor;
    texture.dimension == TextureDimension::D2
        && texture.size.depth_or_array_layers == 1
        && texture.format.sample_type(None, Some(device.features()))
            == Some(TextureSampleType::Float { filterable: true })
}

/// Whether one more texture fits, on a morphed mesh under a camera that has an environment map.
fn has_room(material: &[BindGroupLayoutEntry], world: &World) -> bool {
    type Key = MeshPipelineViewLayoutKey;
    let key = Key::TONEMAP_IN_SHADER | Key::ENVIRONMENT_MAP | Key::NORMAL_PREPASS;
    let view = (world.resource::<MeshPipelineViewLayouts>()).get_view_layout(key);
    let layouts = [&view.main_layout, &view.binding_array_layout];
    let all = (layouts.into_iter().flat_map(|it| &it.entries)).chain(material);
    let all = all.filter(|entry| entry.count.is_none());
    let textures = (all.clone()).filter(|it| matches!(it.ty, BindingType::Texture { .. }));
    let samplers = all.filter(|it| matches!(it.ty, BindingType::Sampler(_)));
    let limits = world.resource::<RenderDevice>().limits();
    textures.count() + 1 < limits.max_sampled_textures_per_shader_stage as usize
        && samplers.count() < limits.max_samplers_per_shader_stage as usize
}
