//! Adds a model's parameters and maps to a material's bind group, at the bindings that `model.wgsl` declares.

use core::ops::Range;
use std::sync::Arc;

use bevy::{
    pbr::{MeshPipelineViewLayouts, material_uses_bindless_resources},
    platform::collections::HashMap,
    prelude::*,
    render::{
        render_asset::RenderAssets,
        render_resource::{binding_types::*, *},
        renderer::RenderDevice,
        texture::GpuImage,
    },
};

use crate::render::{
    engine::{
        slabs::Layout,
        texture_slots::{SLOTS, STANDARD_SLOTS, standard_images, usable_slots},
    },
    resources::flat_view,
};

pub(super) const MODEL_BINDINGS: Range<u32> = 600..618;
const PARAMETERS: u32 = MODEL_BINDINGS.start;
const INDICES: u32 = PARAMETERS + 1;

/// A flag added to a map's index if its texture format is sRGB.
const SRGB: u32 = 256;

/// The bind group layouts for one source material type.
pub(super) struct Layouts {
    /// The source material's own layout, for a version with no lighting model.
    pub plain: Arc<Layout>,
    /// The extended layouts, keyed by the number of parameters and of added maps.
    with_model: HashMap<(usize, usize), Arc<Layout>>,
    usable_slots: usize,
    /// The first bindless index that the source material does not use, or `None` if it is not bindless.
    first_index: Option<u32>,
}

impl Layouts {
    pub fn of<M: Material>(device: &RenderDevice, views: &MeshPipelineViewLayouts) -> Self {
        let descriptor = M::bind_group_layout_descriptor(device);
        let bindless = (M::bindless_descriptor().zip(M::bindless_slot_count()))
            .filter(|_| material_uses_bindless_resources::<M>(device));
        let first_index = bindless.as_ref().map(|(it, _)| {
            let ends = it.index_tables.iter().map(|table| table.indices.end.0);
            ends.fold(it.resources.len() as u32, u32::max)
        });
        Self {
            usable_slots: usable_slots(&descriptor, views, &device.limits()),
            plain: Arc::new(Layout {
                descriptor,
                bindless,
            }),
            with_model: default(),
            first_index,
        }
    }

    /// Adds the parameters and maps to a material's `bindings`. Returns the matching layout and shader
    /// defs, or `None` if a map is not on the GPU yet.
    pub fn bind(
        &mut self,
        bindings: &mut BindingResources,
        base: &StandardMaterial,
        parameters: &[Vec4],
        maps: &[(&'static str, Handle<Image>)],
        images: &RenderAssets<GpuImage>,
    ) -> Option<(Arc<Layout>, Vec<(&'static str, u32)>)> {
        let data = OwnedBindingResource::Data(OwnedData(bytemuck::cast_slice(parameters).into()));
        bindings.push((self.first_index.unwrap_or(PARAMETERS), data));
        let mut slots = (self.first_index).map_or_else(|| standard_images(base), |_| Vec::new());
        let (own_slots, mut defs) = (slots.len(), Vec::new());
        for (name, handle) in maps {
            let (id, image) = (Some(handle.id()), images.get(handle)?);
            let field = format_args!("a mesh's {}", name.to_lowercase());
            let ignore = |why: &_| warn_once!("{field} is ignored: {why}");
            let Ok(view) = flat_view(image).inspect_err(ignore) else {
                continue;
            };
            let find = |id| slots.iter().position(|&it| it == id);
            let slot = find(id).or(find(None)).unwrap_or(slots.len());
            let binding = match self.first_index {
                Some(first) => first + 1 + 2 * slot as u32,
                None if slot < self.usable_slots => SLOTS[slot],
                None => {
                    warn_once!(
                        "{field} is ignored: its material has more different textures than this device can bind"
                    );
                    continue;
                }
            };
            slots.resize(slots.len().max(slot + 1), None);
            slots[slot] = id;
            let texture = OwnedBindingResource::TextureView(TextureViewDimension::D2, view.clone());
            let sampler =
                OwnedBindingResource::Sampler(SamplerBindingType::Filtering, image.sampler.clone());
            bindings.retain(|(old, _)| !(binding..=binding + 1).contains(old));
            bindings.extend([(binding, texture), (binding + 1, sampler)]);
            let is_srgb = image.texture_descriptor.format.is_srgb();
            defs.push((*name, slot as u32 + SRGB * u32::from(is_srgb)));
        }
        let counts = (parameters.len(), slots.len() - own_slots);
        defs.push(("PARAMETERS", counts.0 as u32));
        defs.push(("ADDED_MAPS", counts.1 as u32));
        let layout = (self.with_model.entry(counts))
            .or_insert_with(|| Arc::new(with_model(&self.plain, self.first_index, counts)));
        Some((layout.clone(), defs))
    }
}

fn with_model(plain: &Layout, first: Option<u32>, (parameters, maps): (usize, usize)) -> Layout {
    use BindlessResourceType::{DataBuffer, SamplerFiltering, Texture2d};
    let mut descriptor = plain.descriptor.clone();
    let mut add = |binding, entry: BindGroupLayoutEntryBuilder| {
        (descriptor.entries).push(entry.build(binding, ShaderStages::VERTEX_FRAGMENT));
    };
    if first.is_some() {
        add(PARAMETERS, storage_buffer_read_only_sized(false, None));
        add(INDICES, storage_buffer_read_only_sized(false, None));
    } else {
        add(PARAMETERS, uniform_buffer_sized(false, None));
        for &binding in &SLOTS[STANDARD_SLOTS..][..maps] {
            add(binding, texture_2d(default()));
            add(binding + 1, sampler(SamplerBindingType::Filtering));
        }
    }
    let bindless = (plain.bindless.as_ref().zip(first)).map(|((own, limit), first)| {
        let mut resources = own.resources.to_vec();
        resources.resize(first as usize, BindlessResourceType::None);
        resources.push(DataBuffer);
        resources.extend([Texture2d, SamplerFiltering].repeat(maps));
        let buffer = BindlessBufferDescriptor {
            binding_number: BindingNumber(PARAMETERS),
            bindless_index: BindlessIndex(first),
            size: Some(parameters * size_of::<Vec4>()),
        };
        let table = BindlessIndexTableDescriptor {
            indices: BindlessIndex(first)..BindlessIndex(resources.len() as u32),
            binding_number: BindingNumber(INDICES),
        };
        let extended = BindlessDescriptor {
            resources: resources.into(),
            buffers: [&own.buffers[..], &[buffer]].concat().into(),
            index_tables: [&own.index_tables[..], &[table]].concat().into(),
        };
        (extended, *limit)
    });
    Layout {
        descriptor,
        bindless,
    }
}
