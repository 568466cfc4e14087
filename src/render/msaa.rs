//! WebGL2 cannot read a multisampled depth buffer, so there FXAA replaces MSAA on cameras that read depth.

use bevy::{
    anti_alias::{fxaa::Fxaa, smaa::Smaa},
    camera::MsaaWriteback,
    prelude::*,
    render::{
        Render, RenderApp, RenderSystems, camera::ExtractedCamera, renderer::RenderDevice,
        sync_world::MainEntity,
    },
};

use super::{camera_needs::CameraNeeds, engine::canvas::CanvasSystems};

pub(super) fn plugin(app: &mut App) {
    let systems = (
        (replace_msaa.after(RenderSystems::ExtractCommands)).before(CanvasSystems::Shrink),
        remove_fxaa.in_set(RenderSystems::Cleanup),
    );
    let is_needed = |device: Res<RenderDevice>| !can_read_samples(&device);
    (app.sub_app_mut(RenderApp)).add_systems(Render, systems.run_if(is_needed));
}

/// Whether a shader can read a multisampled texture. WebGL2, which cannot, is recognised by its lack
/// of storage buffers.
pub(crate) fn can_read_samples(device: &RenderDevice) -> bool {
    device.limits().max_storage_buffers_per_shader_stage > 0
}

/// Marks an `Fxaa` that this module added, as opposed to the game's own.
#[derive(Component)]
struct AddedFxaa;

/// Cameras with the same render target share their depth texture's usage flags, so all of them lose MSAA. Only the
/// render world's copy changes, which Bevy extracts again in each frame.
fn replace_msaa(
    mut views: Query<(Entity, &MainEntity, &mut ExtractedCamera, &mut Msaa)>,
    jagged: Query<(), (With<Camera3d>, Without<Fxaa>, Without<Smaa>)>,
    needs: Res<CameraNeeds>,
    mut commands: Commands,
) {
    let reads_depth = |camera: &MainEntity| needs.get(camera.id()).depth;
    let all =
        (views.iter()).map(|(_, main, it, _)| (it.target.clone(), it.order, reads_depth(main)));
    let all = Vec::from_iter(all);
    for (entity, _, mut camera, mut msaa) in &mut views {
        let mut sharing = all.iter().filter(|it| it.0 == camera.target);
        if !sharing.clone().any(|it| it.2) || !msaa.set_if_neq(Msaa::Off) {
            continue;
        }
        // MSAA writeback would have preserved the earlier camera's image, so do not clear it.
        let is_later = sharing.any(|it| it.1 < camera.order);
        if is_later && camera.msaa_writeback != MsaaWriteback::Off {
            camera.clear_color = ClearColorConfig::None;
        }
        // FXAA on a full-screen overlay would smooth the earlier image a second time.
        if jagged.contains(entity) && (!is_later || camera.viewport.is_some()) {
            commands.entity(entity).insert((Fxaa::default(), AddedFxaa));
        }
    }
}

fn remove_fxaa(views: Query<Entity, With<AddedFxaa>>, mut commands: Commands) {
    for view in &views {
        commands.entity(view).remove::<(Fxaa, AddedFxaa)>();
    }
}
