//! Adds the normal prepass to a camera that needs it, and removes it afterwards. Where a prepass
//! would spoil the picture, there is none, and normals are worked out from depth.

use core::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::Arc;

use bevy::{
    asset::AssetEventSystems,
    camera::RenderTarget,
    core_pipeline::prepass::NormalPrepass,
    ecs::change_detection::Tick,
    material::{MaterialProperties, RenderPhaseType},
    pbr::{
        MaterialVertexShader, PreparedMaterial, PrepassVertexShader,
        check_views_need_specialization,
    },
    prelude::*,
    render::{
        Render, RenderApp, RenderSystems,
        camera::{DirtySpecializations, DirtyWireframeSpecializations},
        erased_render_asset::ErasedRenderAssets,
    },
    window::PrimaryWindow,
};

use super::camera_needs::{CameraNeeds, NoteNeeds};

pub(super) fn plugin(app: &mut App) {
    let spoils = PrepassSpoils::default();
    app.insert_resource(spoils.clone())
        .add_systems(
            PostUpdate,
            (
                check_meshes.after(AssetEventSystems),
                update_prepasses.after(NoteNeeds),
            )
                .chain(),
        )
        .sub_app_mut(RenderApp)
        .insert_resource(spoils)
        .add_systems(
            Render,
            (
                check_materials.in_set(RenderSystems::Cleanup),
                refresh_wireframes
                    .after(check_views_need_specialization)
                    .before(RenderSystems::Specialize),
            ),
        );
}

/// Whether a game's shader may move the vertices. A lighting model's is not among these properties.
pub(crate) fn has_own_vertex_shader(material: &MaterialProperties) -> bool {
    material.get_shader(MaterialVertexShader).is_some()
}

/// Whether a material has another shape in the prepass, whose depth would cut holes in the picture:
/// it moves its vertices in the main pass alone, or is cut out by `AlphaToCoverage`, which Bevy's
/// prepass ignores. Or whether a mesh has no positions, for which the GPU would refuse the prepass.
/// Once set, it stays, so lines do not jump.
#[derive(Resource, Clone, Default)]
struct PrepassSpoils(Arc<AtomicBool>);

fn check_meshes(
    mut events: MessageReader<AssetEvent<Mesh>>,
    meshes: Res<Assets<Mesh>>,
    spoils: Res<PrepassSpoils>,
) {
    for event in events.read() {
        if let AssetEvent::Added { id } | AssetEvent::Modified { id } = *event
            && let Some(mesh) = meshes.get(id)
            && let Ok(false) = mesh.try_contains_attribute(Mesh::ATTRIBUTE_POSITION)
        {
            spoils.0.store(true, Relaxed);
        }
    }
}

fn check_materials(
    materials: Res<ErasedRenderAssets<PreparedMaterial>>,
    needs: Res<CameraNeeds>,
    spoils: Res<PrepassSpoils>,
    mut checked: Local<Tick>,
) {
    let changed = materials.last_changed();
    if needs.normals.is_empty() || core::mem::replace(&mut *checked, changed) == changed {
        return;
    }
    let is_misdrawn = |material: &MaterialProperties| {
        let phase = material.render_phase_type;
        let moves = || {
            has_own_vertex_shader(material) && material.get_shader(PrepassVertexShader).is_none()
        };
        material.prepass_enabled
            && matches!(phase, RenderPhaseType::Opaque | RenderPhaseType::AlphaMask)
            && (material.alpha_mode == AlphaMode::AlphaToCoverage || moves())
    };
    if materials.iter().any(|(_, it)| is_misdrawn(&it.properties)) {
        spoils.0.store(true, Relaxed);
    }
}

/// The camera's `NormalPrepass` is not the game's own.
#[derive(Component)]
struct AddedPrepass;

fn update_prepasses(
    cameras: Query<(
        Entity,
        &Camera,
        &RenderTarget,
        &Msaa,
        Has<NormalPrepass>,
        Has<AddedPrepass>,
    )>,
    primary: Query<Entity, With<PrimaryWindow>>,
    spoils: Res<PrepassSpoils>,
    mut needs: ResMut<CameraNeeds>,
    mut commands: Commands,
) {
    let primary = primary.single().ok();
    for (id, camera, target, msaa, has_prepass, is_added) in &cameras {
        // Bevy keeps one texture of normals for a target, whatever its cameras' MSAA.
        let is_taken = || {
            cameras
                .iter()
                .any(|(other, it, its_target, its_msaa, has_prepass, is_added)| {
                    let comes_first =
                        needs.normals.contains(&other) && (it.order, other) < (camera.order, id);
                    (comes_first || has_prepass && !is_added)
                        && its_msaa != msaa
                        && its_target.normalize(primary) == target.normalize(primary)
                })
        };
        // Bevy's prepass does not invert its culling.
        let is_wanted = needs.normals.contains(&id)
            && !camera.invert_culling
            && !spoils.0.load(Relaxed)
            && !is_taken();
        if is_wanted || has_prepass && !is_added && !camera.invert_culling {
            needs.has_normals.insert(id);
        }
        let mut entity = commands.entity(id);
        match is_wanted {
            true if !has_prepass => _ = entity.try_insert((NormalPrepass, AddedPrepass)),
            false if is_added => _ = entity.queue_silenced(remove_prepass),
            _ => continue,
        }
        needs.switched.insert(id);
    }
}

/// Something that was added meanwhile, such as ambient occlusion, may need it too.
fn remove_prepass(mut camera: EntityWorldMut) {
    let components = camera.world().components();
    let prepass = components.component_id::<NormalPrepass>();
    let infos = camera
        .archetype()
        .components()
        .iter()
        .filter_map(|&id| components.get_info(id));
    let is_required = infos
        .flat_map(|info| info.required_components().iter_ids())
        .any(|id| Some(id) == prepass);
    camera.remove::<AddedPrepass>();
    if !is_required {
        camera.remove::<NormalPrepass>();
    }
}

/// When a camera gains a prepass or loses its tonemapping, Bevy's wireframes keep their old
/// pipelines, and the GPU refuses the frame.
fn refresh_wireframes(
    meshes: Res<DirtySpecializations>,
    mut wireframes: ResMut<DirtyWireframeSpecializations>,
) {
    wireframes.views.extend(&meshes.views);
}
