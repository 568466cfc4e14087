//! What lines and post effects ask of a camera, beyond its picture.

use bevy::{
    camera::MsaaWriteback,
    core_pipeline::core_3d::prepare_core_3d_depth_textures,
    ecs::entity::{EntityHashMap, EntityHashSet},
    platform::collections::HashMap,
    prelude::*,
    render::{
        Render, RenderApp, RenderSystems,
        camera::ExtractedCamera,
        extract_resource::{ExtractResource, ExtractResourcePlugin},
        render_resource::{TextureUsages, TextureView},
        renderer::RenderDevice,
        sync_world::MainEntity,
    },
};

/// This frame's needs, by camera.
#[derive(Resource, ExtractResource, Clone, Default)]
pub(crate) struct CameraNeeds {
    /// Whether anything has had lines or effects yet. Unlike the rest, it lasts.
    pub has_passes: bool,
    /// Whether any mesh has a lighting model.
    pub has_models: bool,
    /// It has a lighting model of its own, and blurs or warps its picture before tonemapping. The marks
    /// of styled pixels cannot follow that, so all count as styled.
    pub all_styled: EntityHashSet,
    /// Its clear colour is a look's.
    pub backgrounds: EntityHashSet,
    /// It draws over a picture that has been tonemapped or filtered.
    pub over_finished: EntityHashSet,
    /// A shader reads the depth buffer.
    pub depth: EntityHashSet,
    /// A shader reads the normal prepass. Then it must ask for depth too.
    pub normals: EntityHashSet,
    /// It has a normal prepass that can be trusted.
    pub has_normals: EntityHashSet,
    /// Marks stay on surfaces, and need [`REST_POSITIONS`]. Then it must ask for depth too.
    pub rest_positions: EntityHashSet,
    /// There are effects for `Unfiltered` meshes to stay out of.
    pub mask: EntityHashSet,
    /// An effect bends its picture.
    pub bent: EntityHashSet,
    /// Pixel art needs [`WIRES`], for blocks of this many physical pixels. Then it must ask for
    /// depth too.
    pub block_wires: EntityHashMap<u32>,
    /// It draws over a picture that has been filtered, which its own effects must leave alone.
    pub overlays: EntityHashSet,
    /// Its look or its prepass has changed, so Bevy may need new pipelines for it.
    pub switched: EntityHashSet,
    /// Its physical pixels to a logical one, which Bevy does not extract.
    pub scale_factors: EntityHashMap<f32>,
}

/// Textures that meshes were drawn into for the post effects, by view and name.
#[derive(Resource, Default, Deref, DerefMut)]
pub(crate) struct Layers(HashMap<(Entity, &'static str), TextureView>);

/// The layer that tells how much of each pixel `Unfiltered` meshes cover, if any is in view.
pub(crate) const UNFILTERED: &str = "unfiltered_mask";

/// The layer that `rest.wgsl` reads.
pub(crate) const REST_POSITIONS: &str = "rest_positions";

/// The layer of what is thinner than a block: in red its share of one, and in green whether it is steep.
pub(crate) const WIRES: &str = "block_wires";

/// The layer that holds the highlights of a picture that is to be bent.
pub(crate) const HIGHLIGHTS: &str = "highlights";

/// Draws a camera's post effects, in `Core3d`.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct DrawEffects;

/// Fills [`Layers`], in `Render`.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PrepareLayers;

/// Asks for normals, in `PostUpdate`.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct NoteNeeds;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<CameraNeeds>()
        .add_plugins(ExtractResourcePlugin::<CameraNeeds>::default())
        .add_systems(First, |mut needs: ResMut<CameraNeeds>| {
            let has_passes = needs.has_passes;
            *needs = CameraNeeds {
                has_passes,
                ..default()
            };
        })
        .add_systems(Last, note_scale_factors);
    app.sub_app_mut(RenderApp)
        .init_resource::<Layers>()
        .init_resource::<CameraNeeds>()
        .configure_sets(Render, PrepareLayers.run_if(has_passes))
        .add_systems(
            Render,
            (
                switch_off_msaa
                    .run_if(|device: Res<RenderDevice>| !can_read_samples(&device))
                    .after(RenderSystems::ExtractCommands)
                    .before(RenderSystems::PrepareAssets),
                make_depth_readable
                    .in_set(RenderSystems::PrepareResources)
                    .before(prepare_core_3d_depth_textures),
            ),
        );
}

/// A run condition, in either world, that lets a game with no lines or effects pay for none.
pub(crate) fn has_passes(needs: Res<CameraNeeds>) -> bool {
    needs.has_passes
}

fn note_scale_factors(cameras: Query<(Entity, &Camera)>, mut needs: ResMut<CameraNeeds>) {
    let known = (cameras.iter()).filter_map(|(id, it)| Some((id, it.target_scaling_factor()?)));
    needs.scale_factors.extend(known);
}

fn make_depth_readable(needs: Res<CameraNeeds>, mut views: Query<(&MainEntity, &mut Camera3d)>) {
    for (camera, mut view) in &mut views {
        if needs.depth.contains(&camera.id()) {
            let usages = TextureUsages::from(view.depth_texture_usages);
            view.depth_texture_usages = (usages | TextureUsages::TEXTURE_BINDING).into();
        }
    }
}

/// Whether a shader can read a multisampled texture. WebGL2, which cannot, is recognised by its lack
/// of storage buffers.
pub(crate) fn can_read_samples(device: &RenderDevice) -> bool {
    device.limits().max_storage_buffers_per_shader_stage > 0
}

/// Cameras with one target share their depth buffer's usage, so all of them lose MSAA. Only the
/// render world's copy changes, which Bevy extracts anew in each frame.
fn switch_off_msaa(
    mut views: Query<(&MainEntity, &mut ExtractedCamera, &mut Msaa)>,
    needs: Res<CameraNeeds>,
    mut has_warned: Local<bool>,
) {
    let targets: Vec<_> = (views.iter())
        .filter(|(camera, ..)| needs.depth.contains(&camera.id()))
        .map(|(_, camera, _)| camera.target.clone())
        .collect();
    let orders: Vec<_> = (views.iter())
        .map(|(_, camera, _)| (camera.target.clone(), camera.order))
        .collect();
    for (_, mut camera, mut msaa) in &mut views {
        if !targets.contains(&camera.target) || !msaa.set_if_neq(Msaa::Off) {
            continue;
        }
        // With MSAA, a later camera would have kept the picture below.
        let is_later = orders
            .iter()
            .any(|it| it.0 == camera.target && it.1 < camera.order);
        if is_later && camera.msaa_writeback != MsaaWriteback::Off {
            camera.clear_color = ClearColorConfig::None;
        }
        if !core::mem::replace(&mut *has_warned, true) {
            warn!(
                "MSAA is off, since this device cannot read multisampled depth. That is needed by Edges, FeatureLines, BlockEdges, marks that stay on surfaces, Unfiltered meshes, a MeshOutline on a mesh that is not opaque, and effects on a camera that draws over other effects. Give the cameras Msaa::Off, and Smaa or Fxaa for smooth shapes"
            );
        }
    }
}
