//! Swaps styled materials in on their way to the renderer.
//!
//! The game's world keeps each mesh's own `MeshMaterial3d`, so its
//! queries, such as one for a hit flash, work the same with and without a style. All that it can
//! notice is that the component counts as changed in a frame in which the mesh's style does.

use core::any::TypeId;

use bevy::{
    pbr::{
        MaterialExtractionSystems, MeshExtractionSystems, RenderMaterialInstances,
        late_sweep_material_instances,
    },
    prelude::*,
    render::{Extract, RenderApp, sync_world::MainEntity},
};

use super::{
    character::{Characters, PosedMaterials},
    materials::Restyled,
    per_camera::CameraMaterials,
    rebind::JoinedMaterials,
};
use crate::render::compiling::SwitchedMeshes;

#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
struct Substitute;

pub(super) fn plugin(app: &mut App) {
    let clear = |mut joined: ResMut<JoinedMaterials>| joined.clear();
    app.sub_app_mut(RenderApp)
        .configure_sets(
            ExtractSchedule,
            Substitute
                .after(MaterialExtractionSystems)
                .before(late_sweep_material_instances)
                .before(MeshExtractionSystems),
        )
        .add_systems(ExtractSchedule, clear.before(Substitute));
}

pub(super) fn add_source<M: Material>(app: &mut App) {
    (app.sub_app_mut(RenderApp)).add_systems(
        ExtractSchedule,
        (substitute_materials::<M>, extract_poses::<M>).in_set(Substitute),
    );
}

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
    mut switched: ResMut<SwitchedMeshes>,
) {
    (switched.0).extend(
        restyled
            .switched_on_screen
            .iter()
            .copied()
            .map(MainEntity::from),
    );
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

fn extract_poses<M: Material>(
    restyled: Extract<Res<Restyled<M>>>,
    mut characters: Extract<Characters>,
    mut posed: ResMut<PosedMaterials>,
) {
    if !characters.is_empty() {
        posed.poses.extend(restyled.iter().filter_map(|it| {
            let pose = characters.pose(it.styles.character?)?;
            Some((it.handle.as_ref()?.id(), pose))
        }));
    }
}
