//! What lines and post effects ask of a camera, beyond its picture.

use bevy::{
    core_pipeline::core_3d::prepare_core_3d_depth_textures,
    ecs::entity::{EntityHashMap, EntityHashSet},
    prelude::*,
    render::{
        Render, RenderApp, RenderSystems,
        extract_resource::{ExtractResource, ExtractResourcePlugin},
        render_resource::{TextureUsages, TextureView},
        renderer::RenderDevice,
        sync_world::MainEntity,
    },
};

/// Keeps this mesh, and every mesh below this entity, out of the cameras' post effects: a crisp
/// hero in a painted world. It is hidden behind other things as before, and a
/// [`Fisheye`](crate::Fisheye) still bends it.
#[derive(Component, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Component, Default, Clone, Debug)]
pub struct Unfiltered;

/// This frame's needs, by camera.
#[derive(Resource, ExtractResource, Clone, Default)]
pub(crate) struct CameraNeeds {
    /// A shader reads the depth buffer.
    pub depth: EntityHashSet,
    /// There are effects for [`Unfiltered`] meshes to stay out of.
    pub mask: EntityHashSet,
}

/// For each view that sees [`Unfiltered`] meshes, how much of each pixel they cover.
#[derive(Resource, Default, Deref, DerefMut)]
pub(crate) struct Masks(EntityHashMap<TextureView>);

/// Fills [`Masks`], in `Render`.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PrepareMasks;

/// Acts on the needs, in `Last`.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct MeetNeeds;

pub(crate) fn plugin(app: &mut App) {
    app.init_resource::<CameraNeeds>()
        .add_plugins(ExtractResourcePlugin::<CameraNeeds>::default())
        .add_systems(First, |mut needs: ResMut<CameraNeeds>| *needs = default())
        .add_systems(
            Last,
            switch_off_msaa
                .in_set(MeetNeeds)
                .run_if(cannot_read_multisampled_depth),
        );
    app.sub_app_mut(RenderApp)
        .init_resource::<Masks>()
        .init_resource::<CameraNeeds>()
        .add_systems(
            Render,
            make_depth_readable
                .in_set(RenderSystems::PrepareResources)
                .before(prepare_core_3d_depth_textures),
        );
}

fn make_depth_readable(needs: Res<CameraNeeds>, mut views: Query<(&MainEntity, &mut Camera3d)>) {
    for (camera, mut view) in &mut views {
        if needs.depth.contains(&camera.id()) {
            let usages = TextureUsages::from(view.depth_texture_usages);
            view.depth_texture_usages = (usages | TextureUsages::TEXTURE_BINDING).into();
        }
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
    needs: Res<CameraNeeds>,
    mut has_warned: Local<bool>,
    mut commands: Commands,
) {
    for (camera, mut msaa, own) in &mut cameras {
        if needs.depth.contains(&camera) {
            if *msaa != Msaa::Off {
                commands
                    .entity(camera)
                    .try_insert(OwnMsaa(msaa.replace_if_neq(Msaa::Off).unwrap_or_default()));
                if !core::mem::replace(&mut *has_warned, true) {
                    warn!(
                        "this device cannot read multisampled depth, so MSAA is off on cameras that draw Edges, FeatureLines, BlockEdges, Unfiltered meshes, or a MeshOutline on a mesh that is not opaque"
                    );
                }
            }
        } else if let Some(OwnMsaa(own)) = own {
            *msaa = *own;
            commands.entity(camera).try_remove::<OwnMsaa>();
        }
    }
}
