//! Finds free bindings for a lighting model's textures where materials are not bindless. It relies on the binding
//! numbers of `StandardMaterial`, and on `MeshPipelineViewLayouts::get_view_layout`.
//!
//! WebGL2 binds 16 textures in all, and Bevy takes about 13. But six of those belong to `StandardMaterial`, which
//! seldom uses more than two. So a model's texture takes the binding of one that the material lacks.

use bevy::{
    pbr::{MeshPipelineViewLayoutKey, MeshPipelineViewLayouts},
    prelude::*,
    render::render_resource::*,
};

/// The texture binding of each slot in `model.wgsl`; its sampler has the next binding. The last four slots are bound
/// only if they are needed.
pub(crate) const SLOTS: [u32; 10] = [1, 3, 5, 7, 9, 11, 610, 612, 614, 616];
pub(crate) const STANDARD_SLOTS: usize = 6;

/// The images that a `StandardMaterial` binds in the first six slots.
pub(crate) fn standard_images(material: &StandardMaterial) -> Vec<Option<AssetId<Image>>> {
    let images: [_; STANDARD_SLOTS] = [
        &material.base_color_texture,
        &material.emissive_texture,
        &material.metallic_roughness_texture,
        &material.occlusion_texture,
        &material.normal_map_texture,
        &material.depth_map,
    ];
    images.map(|it| it.as_ref().map(Handle::id)).into()
}

/// Counts texture bindings, leaving out binding arrays, which count towards another limit.
pub(crate) fn texture_count<'a>(
    layouts: impl IntoIterator<Item = &'a BindGroupLayoutDescriptor>,
) -> usize {
    let all = layouts.into_iter().flat_map(|it| &it.entries);
    all.filter(|it| it.count.is_none() && matches!(it.ty, BindingType::Texture { .. }))
        .count()
}

/// How many slots a material can fill, on a morphed mesh under a camera with an environment map.
pub(crate) fn usable_slots(
    material: &BindGroupLayoutDescriptor,
    views: &MeshPipelineViewLayouts,
    limits: &WgpuLimits,
) -> usize {
    type Key = MeshPipelineViewLayoutKey;
    let view =
        views.get_view_layout(Key::TONEMAP_IN_SHADER | Key::ENVIRONMENT_MAP | Key::NORMAL_PREPASS);
    let layouts = [&view.main_layout, &view.binding_array_layout, material];
    let all = (layouts.into_iter().flat_map(|it| &it.entries)).filter(|it| it.count.is_none());
    let samplers = all.filter(|it| matches!(it.ty, BindingType::Sampler(_)));
    let spare = usize::min(
        (limits.max_sampled_textures_per_shader_stage as usize)
            .saturating_sub(texture_count(layouts) + 1),
        (limits.max_samplers_per_shader_stage as usize).saturating_sub(samplers.count()),
    );
    SLOTS.len().min(STANDARD_SLOTS + spare)
}
