//! Adds the normal prepass to a camera that needs it, and removes it afterwards.

use bevy::{core_pipeline::prepass::NormalPrepass, prelude::*};

use super::camera_needs::{CameraNeeds, NoteNeeds};

pub(super) fn plugin(app: &mut App) {
    app.add_systems(PostUpdate, update_prepasses.after(NoteNeeds));
}

/// The camera's `NormalPrepass` is not the game's own.
#[derive(Component)]
struct AddedPrepass;

fn update_prepasses(
    cameras: Query<(Entity, Has<NormalPrepass>, Has<AddedPrepass>), With<Camera>>,
    needs: Res<CameraNeeds>,
    mut commands: Commands,
) {
    for (camera, has_prepass, is_added) in &cameras {
        let mut entity = commands.entity(camera);
        match needs.normals.contains(&camera) {
            true if !has_prepass => _ = entity.try_insert((NormalPrepass, AddedPrepass)),
            false if is_added => _ = entity.queue_silenced(remove_prepass),
            _ => {}
        }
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
