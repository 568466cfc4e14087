//! Swaps styled materials in on their way to the renderer.
//!
//! The game's world keeps each mesh's own `MeshMaterial3d`, so its
//! queries, such as one for a hit flash, work the same with and without a style.

use core::any::TypeId;

use bevy::{
    pbr::{
        MaterialExtractionSystems, MeshExtractionSystems, RenderMaterialInstances,
        late_sweep_material_instances,
    },
    prelude::*,
    render::{
        Extract, Render, RenderApp, RenderSystems,
        render_resource::{CachedPipelineState, PipelineCache},
        sync_world::MainEntity,
    },
};

use super::{materials::Restyled, per_camera::CameraMaterials, rebind::JoinedMaterials};

#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
struct Substitute;

pub(super) fn plugin(app: &mut App) {
    let clear = |mut switched: ResMut<SwitchedOnScreen>, mut joined: ResMut<JoinedMaterials>| {
        switched.0 = false;
        joined.clear();
    };
    app.sub_app_mut(RenderApp)
        .init_resource::<SwitchedOnScreen>()
        .configure_sets(
            ExtractSchedule,
            Substitute
                .after(MaterialExtractionSystems)
                .before(late_sweep_material_instances)
                .before(MeshExtractionSystems),
        )
        .add_systems(ExtractSchedule, clear.before(Substitute))
        .add_systems(
            Render,
            wait_for_pipelines
                .run_if(|switched: Res<SwitchedOnScreen>| switched.0)
                .after(RenderSystems::Prepare)
                .before(RenderSystems::Render),
        );
}

pub(super) fn add_source<M: Material>(app: &mut App) {
    (app.sub_app_mut(RenderApp)).add_systems(
        ExtractSchedule,
        substitute_materials::<M>.in_set(Substitute),
    );
}

#[derive(Resource, Default)]
struct SwitchedOnScreen(bool);

/// Overwrites what Bevy has just extracted, so it watches the same changes as Bevy does.
fn substitute_materials<M: Material>(
    restyled: Extract<Res<Restyled<M>>>,
    extracted: Extract<
        Query<
            Entity,
            (
                With<MeshMaterial3d<M>>,
                Or<(Changed<ViewVisibility>, Changed<MeshMaterial3d<M>>)>,
            ),
        >,
    >,
    mut instances: ResMut<RenderMaterialInstances>,
    mut of_cameras: ResMut<CameraMaterials>,
    mut joined: ResMut<JoinedMaterials>,
    mut switched: ResMut<SwitchedOnScreen>,
) {
    switched.0 |= restyled.switched_on_screen;
    if restyled.meshes.is_empty() {
        return;
    }
    for mesh in &extracted {
        if let Some(assigned) = restyled.meshes.get(&mesh)
            && let Some(main) = restyled.id_of(assigned.source, assigned.main)
            && let Some(instance) = instances.instances.get_mut(&MainEntity::from(mesh))
        {
            instance.asset_id = main;
            let others = (assigned.others.iter())
                .filter_map(|&(camera, key)| Some((camera, restyled.id_of(assigned.source, key)?)));
            of_cameras.insert(mesh, main, others);
        }
    }
    if TypeId::of::<M>() != TypeId::of::<StandardMaterial>() {
        let all = restyled.iter();
        joined.extend(all.filter_map(|it| Some((it.handle.as_ref()?.id(), it.joined.clone()?))));
    }
}

/// Bevy compiles pipelines in the background and skips their meshes meanwhile. When a mesh
/// on screen changes its model, one long frame is better than a few frames without it.
fn wait_for_pipelines(mut cache: ResMut<PipelineCache>) {
    cache.process_queue();
    let is_compiling = |state: &_| matches!(state, CachedPipelineState::Creating(_));
    let compiling: Vec<_> = (cache.pipelines().enumerate())
        .filter(|(_, pipeline)| is_compiling(&pipeline.state))
        .map(|(id, _)| id)
        .collect();
    for id in compiling {
        cache.block_on_render_pipeline(bevy::render::render_resource::CachedRenderPipelineId::new(
            id,
        ));
    }
}
