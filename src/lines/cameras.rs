//! Lends a camera the prepass that `Edges` needs, and takes it back.

use bevy::{core_pipeline::prepass::NormalPrepass, prelude::*};

use super::api::Edges;
use crate::{camera_needs::CameraNeeds, inherit::StyleSystems};

pub(super) fn plugin(app: &mut App) {
    app.add_systems(PostUpdate, lend_prepass.in_set(StyleSystems::Inherit));
}

#[derive(Component)]
struct LentPrepass;

fn lend_prepass(
    cameras: Query<(Entity, Has<NormalPrepass>), (With<Edges>, With<Camera3d>)>,
    mut needs: ResMut<CameraNeeds>,
    done: Query<Entity, (With<LentPrepass>, Without<Edges>)>,
    mut commands: Commands,
) {
    for (camera, has_prepass) in &cameras {
        // Even with no line to draw: WebGL2 cannot make a multisampled prepass either.
        needs.depth.insert(camera);
        if !has_prepass {
            (commands.entity(camera)).try_insert((NormalPrepass, LentPrepass));
        }
    }
    for camera in &done {
        commands.entity(camera).queue_silenced(take_back_prepass);
    }
}

/// Something that was added meanwhile, such as ambient occlusion, may need it too.
fn take_back_prepass(mut camera: EntityWorldMut) {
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
    camera.remove::<LentPrepass>();
    if !is_required {
        camera.remove::<NormalPrepass>();
    }
}
