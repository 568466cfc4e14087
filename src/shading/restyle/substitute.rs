//! Swaps styled materials in on their way to the renderer.
//!
//! The game's world keeps each mesh's `MeshMaterial3d<StandardMaterial>`, so its own
//! queries, such as one for a hit flash, work the same with and without a style.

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

use super::materials::Restyled;

pub(super) fn plugin(app: &mut App) {
    app.sub_app_mut(RenderApp)
        .init_resource::<SwitchedOnScreen>()
        .add_systems(
            ExtractSchedule,
            substitute_materials
                .after(MaterialExtractionSystems)
                .before(late_sweep_material_instances)
                .before(MeshExtractionSystems),
        )
        .add_systems(
            Render,
            wait_for_pipelines
                .run_if(|switched: Res<SwitchedOnScreen>| switched.0)
                .after(RenderSystems::Prepare)
                .before(RenderSystems::Render),
        );
}

#[derive(Resource, Default)]
struct SwitchedOnScreen(bool);

/// Overwrites what Bevy has just extracted, so it watches the same changes as Bevy does.
fn substitute_materials(
    restyled: Extract<Res<Restyled>>,
    extracted: Extract<
        Query<
            Entity,
            Or<(
                Changed<ViewVisibility>,
                Changed<MeshMaterial3d<StandardMaterial>>,
            )>,
        >,
    >,
    mut instances: ResMut<RenderMaterialInstances>,
    mut switched: ResMut<SwitchedOnScreen>,
) {
    switched.0 = restyled.switched_on_screen;
    if restyled.is_empty() {
        return;
    }
    for mesh in &extracted {
        if let Some(material) = restyled.material_of(mesh)
            && let Some(instance) = instances.instances.get_mut(&MainEntity::from(mesh))
        {
            instance.asset_id = material;
        }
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
