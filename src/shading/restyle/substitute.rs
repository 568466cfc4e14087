//! Swaps styled materials in during extraction.
//!
//! The main world keeps each mesh's own `MeshMaterial3d`, so a game's queries, such as one for a hit
//! flash, work the same with and without a style. The only visible effect is that the component is
//! marked as changed in a frame in which the mesh's style changes.

use bevy::{
    pbr::{
        MaterialExtractionSystems, MeshExtractionSystems, RenderMaterialInstances,
        late_sweep_material_instances,
    },
    prelude::*,
    render::{Extract, RenderApp, sync_world::MainEntity},
};

use super::materials::{Restyled, styled_id};
use crate::render::compiling::SwitchedMeshes;

pub(super) fn plugin<M: Material>(app: &mut App) {
    let substitute = (substitute::<M>.after(MaterialExtractionSystems))
        .before(late_sweep_material_instances)
        .before(MeshExtractionSystems);
    (app.sub_app_mut(RenderApp)).add_systems(ExtractSchedule, substitute);
}

/// The changes that make Bevy extract a mesh's material again.
type Reextracted<M> = Or<(Changed<ViewVisibility>, Changed<MeshMaterial3d<M>>)>;

/// Replaces the material ids that Bevy has just extracted with those of the styled materials.
fn substitute<M: Material>(
    restyled: Extract<Res<Restyled<M>>>,
    extracted: Extract<Query<Entity, (With<MeshMaterial3d<M>>, Reextracted<M>)>>,
    mut instances: ResMut<RenderMaterialInstances>,
    mut switched: ResMut<SwitchedMeshes>,
) {
    (switched.0).extend(restyled.switched.iter().map(|&it| MainEntity::from(it)));
    if restyled.meshes.is_empty() {
        return;
    }
    for mesh in &extracted {
        if let Some(&pair) = restyled.meshes.get(&mesh)
            && let Some(instance) = instances.instances.get_mut(&MainEntity::from(mesh))
            && instance.asset_id == pair.0.untyped()
        {
            instance.asset_id = styled_id(pair).untyped();
        }
    }
}
