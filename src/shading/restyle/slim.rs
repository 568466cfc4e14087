//! Unbinds the textures that no lighting model reads.
//!
//! Bevy's `pbr_*` features add up to nine textures to `StandardMaterial`, for clear coat,
//! transmission and the like. Where a stage may have only 16 samplers, as on Metal, it then fits
//! only because it is bindless, which an extension of it is not.

use core::{any::Any, hash::Hash, ops::RangeInclusive};
use std::sync::Arc;

use bevy::{
    ecs::system::StaticSystemParam,
    material::{MaterialProperties, key::ErasedMaterialPipelineKey},
    mesh::MeshVertexBufferLayoutRef,
    pbr::{
        MaterialBindGroupAllocators, MaterialPipeline, MaterialPipelineKey, PreparedMaterial,
        RenderMaterialBindings,
    },
    platform::collections::HashMap,
    prelude::*,
    render::{
        Render, RenderApp, RenderSystems,
        erased_render_asset::{ErasedRenderAssets, ExtractedAssets, prepare_erased_assets},
        render_resource::*,
        renderer::RenderDevice,
    },
    shader::ShaderDefVal,
};

/// Where `StandardMaterial` binds those textures and their samplers.
const UNREAD_BINDINGS: RangeInclusive<u32> = 13..=30;

/// With these, Bevy's shaders read them.
const UNREAD_DEFS: [&str; 4] = [
    "PBR_ANISOTROPY_TEXTURE_SUPPORTED",
    "PBR_MULTI_LAYER_MATERIAL_TEXTURES_SUPPORTED",
    "PBR_SPECULAR_TEXTURES_SUPPORTED",
    "PBR_TRANSMISSION_TEXTURES_SUPPORTED",
];

pub(super) fn plugin<M: Material<Data: Clone + Eq + Hash>>(app: &mut App) {
    let prepare = prepare_erased_assets::<MeshMaterial3d<M>>;
    app.sub_app_mut(RenderApp)
        .insert_resource(Extracted::<M>(default()))
        .add_systems(
            Render,
            (keep::<M>.before(prepare), rebind::<M>.after(prepare))
                .in_set(RenderSystems::PrepareAssets)
                .run_if(has_unread_textures),
        );
}

fn has_unread_textures(device: Res<RenderDevice>, mut answer: Local<Option<bool>>) -> bool {
    *answer.get_or_insert_with(|| {
        let entries = StandardMaterial::bind_group_layout_entries(&device, true);
        (entries.iter()).any(|entry| UNREAD_BINDINGS.contains(&entry.binding))
    })
}

/// The materials that Bevy has yet to prepare.
#[derive(Resource)]
struct Extracted<M: Material>(HashMap<AssetId<M>, M>);

fn keep<M: Material<Data: Clone + Eq + Hash>>(
    assets: Res<ExtractedAssets<MeshMaterial3d<M>>>,
    mut extracted: ResMut<Extracted<M>>,
) {
    extracted.0.retain(|id, _| !assets.removed.contains(id));
    extracted.0.extend(assets.extracted.iter().cloned());
}

/// Replaces the bindings that Bevy has just allocated, before it makes a bind group of them.
fn rebind<M: Material<Data: Clone>>(
    mut extracted: ResMut<Extracted<M>>,
    mut prepared: ResMut<ErasedRenderAssets<PreparedMaterial>>,
    mut allocators: ResMut<MaterialBindGroupAllocators>,
    mut bindings: ResMut<RenderMaterialBindings>,
    mut param: StaticSystemParam<M::Param>,
    device: Res<RenderDevice>,
    cache: Res<PipelineCache>,
) {
    let Some(allocator) = allocators.get_mut(&core::any::TypeId::of::<M>()) else {
        return;
    };
    extracted.0.retain(|&id, material| {
        let Some(prepared) = prepared.get_mut(id) else {
            return true;
        };
        if prepared.properties.bindless {
            return false;
        }
        let mut layout = M::bind_group_layout_descriptor(&device);
        (layout.entries).retain(|entry| !UNREAD_BINDINGS.contains(&entry.binding));
        let made = cache.get_bind_group_layout(&layout);
        if let Ok(mut group) = material.unprepared_bind_group(&made, &device, &mut param, true)
            && let Some(properties) = Arc::<MaterialProperties>::get_mut(&mut prepared.properties)
        {
            (group.bindings).retain(|(binding, _)| !UNREAD_BINDINGS.contains(binding));
            allocator.free(prepared.binding);
            prepared.binding = allocator.allocate_unprepared(group, &layout);
            bindings.insert(id.into(), prepared.binding);
            properties.material_layout = Some(layout);
            properties.user_specialize = Some(specialize::<M>);
        }
        false
    });
}

fn specialize<M: Material<Data: Clone>>(
    pipeline: &dyn Any,
    descriptor: &mut RenderPipelineDescriptor,
    layout: &MeshVertexBufferLayoutRef,
    key: ErasedMaterialPipelineKey,
) -> Result<(), SpecializedMeshPipelineError> {
    let is_read = |def: &ShaderDefVal| UNREAD_DEFS.iter().all(|&unread| *def != unread.into());
    descriptor.vertex.shader_defs.retain(is_read);
    if let Some(fragment) = &mut descriptor.fragment {
        fragment.shader_defs.retain(is_read);
    }
    let key = MaterialPipelineKey {
        mesh_key: key.mesh_key.downcast(),
        bind_group_data: key.material_key.to_key(),
    };
    match pipeline.downcast_ref::<MaterialPipeline>() {
        Some(pipeline) => M::specialize(pipeline, descriptor, layout, key),
        None => Ok(()),
    }
}
