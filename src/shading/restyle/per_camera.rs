//! Gives a mesh another material under another camera.
//!
//! Bevy knows one material for each mesh, but keeps a pipeline for each view. So that view's
//! pipeline is replaced before Bevy queues the mesh, and the material while that view is drawn.
//! Prepasses and shadows use the main material, which has the same shape.

use bevy::{
    asset::UntypedAssetId,
    core_pipeline::{Core3d, Core3dSystems},
    ecs::{entity::EntityHashMap, system::SystemState},
    material::key::{ErasedMaterialPipelineKey, ErasedMeshPipelineKey},
    pbr::*,
    prelude::*,
    render::{
        Render, RenderApp, RenderSystems,
        camera::DirtySpecializations,
        erased_render_asset::ErasedRenderAssets,
        mesh::RenderMesh,
        render_asset::RenderAssets,
        render_resource::{CachedRenderPipelineId, PipelineCache},
        renderer::ViewQuery,
        sync_world::{MainEntity, MainEntityHashMap},
        view::RetainedViewEntity,
    },
};

/// What Bevy adds to the key for a single mesh, and the shader def that shows it.
const MESH_BITS: [(&str, MeshPipelineKey); 5] = [
    ("LIGHTMAP", MeshPipelineKey::LIGHTMAPPED),
    (
        "LIGHTMAP_BICUBIC_SAMPLING",
        MeshPipelineKey::LIGHTMAP_BICUBIC_SAMPLING,
    ),
    (
        "VISIBILITY_RANGE_DITHER",
        MeshPipelineKey::VISIBILITY_RANGE_DITHER,
    ),
    ("HAS_PREVIOUS_SKIN", MeshPipelineKey::HAS_PREVIOUS_SKIN),
    ("HAS_PREVIOUS_MORPH", MeshPipelineKey::HAS_PREVIOUS_MORPH),
];

pub(super) fn plugin(app: &mut App) {
    let is_used = |materials: Res<CameraMaterials>| !materials.0.is_empty();
    let swaps = (
        swap::<true>
            .after(Core3dSystems::Prepass)
            .before(Core3dSystems::MainPass),
        swap::<false>
            .after(Core3dSystems::MainPass)
            .before(Core3dSystems::EarlyPostProcess),
    );
    let specialize = specialize
        .after(RenderSystems::Specialize)
        .before(RenderSystems::Queue);
    app.sub_app_mut(RenderApp)
        .init_resource::<CameraMaterials>()
        .add_systems(Render, specialize.run_if(is_used))
        .add_systems(Core3d, swaps.distributive_run_if(is_used));
}

/// By camera and mesh.
#[derive(Resource, Default)]
pub(super) struct CameraMaterials(EntityHashMap<MainEntityHashMap<Replacement>>);

struct Replacement {
    /// It holds for as long as the mesh has this material.
    main: UntypedAssetId,
    material: UntypedAssetId,
    pipeline: Option<CachedRenderPipelineId>,
}

impl CameraMaterials {
    pub fn insert(
        &mut self,
        mesh: Entity,
        main: UntypedAssetId,
        others: impl Iterator<Item = (Entity, UntypedAssetId)>,
    ) {
        for (camera, material) in others {
            let new = Replacement {
                main,
                material,
                pipeline: None,
            };
            self.0.entry(camera).or_default().insert(mesh.into(), new);
        }
    }
}

type Lookups<'w> = (
    Res<'w, PipelineCache>,
    Res<'w, ViewKeyCache>,
    Res<'w, RenderMeshInstances>,
    Res<'w, RenderAssets<RenderMesh>>,
    Res<'w, ErasedRenderAssets<PreparedMaterial>>,
);

fn specialize(world: &mut World, lookups: &mut SystemState<Lookups<'static>>) {
    // A pipeline's descriptor cannot be read while it is queued.
    world.resource_mut::<PipelineCache>().process_queue();
    let mut cameras = core::mem::take(&mut world.resource_mut::<CameraMaterials>().0);
    cameras.retain(|&camera, meshes| {
        let view = RetainedViewEntity::new(camera.into(), None, 0);
        let instances = &world.resource::<RenderMaterialInstances>().instances;
        meshes.retain(|mesh, it| {
            instances
                .get(mesh)
                .is_some_and(|now| now.asset_id == it.main)
        });
        for (&mesh, it) in meshes.iter_mut() {
            let known = world
                .resource::<SpecializedMaterialPipelineCache>()
                .get(&view);
            let Some(&known) = known.and_then(|pipelines| pipelines.get(&mesh)) else {
                continue;
            };
            if it.pipeline == Some(known) {
                continue;
            }
            it.pipeline = pipeline_like(known, view, mesh, it.material, world, lookups);
            if let Some(pipeline) = it.pipeline {
                let mut all = world.resource_mut::<SpecializedMaterialPipelineCache>();
                all.entry(view).or_default().insert(mesh, pipeline);
                // If the material came late, the mesh is in its phase already.
                let mut dirty = world.resource_mut::<DirtySpecializations>();
                dirty.changed_renderables.insert(mesh);
            }
        }
        !meshes.is_empty()
    });
    world.resource_mut::<CameraMaterials>().0 = cameras;
}

/// What `known` would be with another material.
fn pipeline_like(
    known: CachedRenderPipelineId,
    view: RetainedViewEntity,
    mesh: MainEntity,
    material: UntypedAssetId,
    world: &mut World,
    lookups: &mut SystemState<Lookups<'static>>,
) -> Option<CachedRenderPipelineId> {
    let (cache, views, instances, meshes, materials) = lookups.get(world).ok()?;
    let properties = materials.get(material)?.properties.clone();
    let (view, mesh) = (
        *views.get(&view)?,
        meshes.get(instances.mesh_asset_id(mesh)?)?,
    );
    let mut key = view
        | MeshPipelineKey::from_bits_retain(mesh.key_bits.bits())
        | properties.mesh_pipeline_key_bits.downcast()
        | alpha_mode_pipeline_key(
            properties.alpha_mode,
            &Msaa::from_samples(view.msaa_samples()),
        );
    let defs = &cache
        .get_render_pipeline_descriptor(known)
        .vertex
        .shader_defs;
    for (def, bit) in MESH_BITS {
        key.set(bit, defs.contains(&def.into()));
    }
    let key = ErasedMaterialPipelineKey {
        type_id: material.type_id(),
        mesh_key: ErasedMeshPipelineKey::new(key),
        material_key: properties.material_key.clone(),
    };
    let layout = mesh.layout.clone();
    let pipeline = (properties.base_specialize?)(world, key, &layout, &properties);
    pipeline.inspect_err(|error| error_once!("{error}")).ok()
}

fn swap<const IN: bool>(
    view: ViewQuery<&MainEntity>,
    materials: Res<CameraMaterials>,
    mut instances: ResMut<RenderMaterialInstances>,
) {
    for (mesh, it) in materials
        .0
        .get(&view.into_inner().id())
        .into_iter()
        .flatten()
    {
        if let (Some(instance), Some(_)) = (instances.instances.get_mut(mesh), it.pipeline) {
            instance.asset_id = if IN { it.material } else { it.main };
        }
    }
}
