//! Changes a camera as its lines need, and undoes that when they are gone.

use bevy::{core_pipeline::prepass::NormalPrepass, prelude::*, render::renderer::RenderDevice};

use super::{
    api::Edges,
    gather::{Frames, gather},
};
use crate::inherit::StyleSystems;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(PostUpdate, lend_prepass.in_set(StyleSystems::Inherit))
        .add_systems(
            Last,
            switch_off_msaa
                .after(gather)
                .run_if(cannot_read_multisampled_depth),
        );
}

#[derive(Component)]
struct LentPrepass;

fn lend_prepass(
    lacking: Query<Entity, (With<Edges>, With<Camera3d>, Without<NormalPrepass>)>,
    done: Query<Entity, (With<LentPrepass>, Without<Edges>)>,
    mut commands: Commands,
) {
    for camera in &lacking {
        commands
            .entity(camera)
            .try_insert((NormalPrepass, LentPrepass));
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

/// WebGL2 cannot. It is recognised by its lack of storage buffers.
fn cannot_read_multisampled_depth(device: Option<Res<RenderDevice>>) -> bool {
    device.is_some_and(|device| device.limits().max_storage_buffers_per_shader_stage == 0)
}

#[derive(Component)]
struct OwnMsaa(Msaa);

fn switch_off_msaa(
    mut cameras: Query<(Entity, &mut Msaa, Option<&OwnMsaa>)>,
    frames: Res<Frames>,
    mut has_warned: Local<bool>,
    mut commands: Commands,
) {
    for (camera, mut msaa, own) in &mut cameras {
        if frames.read_depth(camera) {
            if *msaa != Msaa::Off {
                commands
                    .entity(camera)
                    .try_insert(OwnMsaa(msaa.replace_if_neq(Msaa::Off).unwrap_or_default()));
                if !core::mem::replace(&mut *has_warned, true) {
                    warn!(
                        "this device cannot read multisampled depth, so MSAA is off on cameras that draw Edges or FeatureLines"
                    );
                }
            }
        } else if let Some(OwnMsaa(own)) = own {
            *msaa = *own;
            commands.entity(camera).try_remove::<OwnMsaa>();
        }
    }
}
