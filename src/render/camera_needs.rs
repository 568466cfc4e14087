//! What lines and post effects ask of a camera, beyond its picture.

use bevy::{
    camera::{NormalizedRenderTarget, RenderTarget},
    core_pipeline::core_3d::prepare_core_3d_depth_textures,
    ecs::entity::{EntityHashMap, EntityHashSet},
    pbr::check_views_need_specialization,
    prelude::*,
    render::{
        Render, RenderApp, RenderSystems,
        camera::{DirtySpecializations, DirtyWireframeSpecializations},
        extract_resource::{ExtractResource, ExtractResourcePlugin},
        render_resource::TextureUsages,
        sync_world::MainEntity,
    },
    window::PrimaryWindow,
};

/// What the meshes in view can be drawn into for an effect. Ask for it in
/// [`PostEffect::layers`](crate::effect::PostEffect::layers), and take it from
/// [`Plan::layer`](crate::effect::Plan::layer).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layer {
    /// A `texture_2d<u32>`. Red tells opaque objects apart and green their materials. Both are 0
    /// where there is none.
    Ids,
    /// Red is the mesh's number in [`EffectTags`](crate::effect::EffectTags), as a byte.
    Tags,
    /// Red is how much of the pixel shows a mesh that has a [`Highlight`](crate::Highlight).
    Highlighted,
    /// Red is how much glass, smoke, water and lines cover of what is opaque.
    Veil,
    /// Which point of which mesh a pixel shows, at half the picture's size. [`Surfaces`](crate::effect::Surfaces)
    /// makes it ready to use.
    Anchors,
    /// The axis of whatever is thinner than this many physical pixels. Red is its share of that
    /// width, and green whether it is steep.
    Wires(u32),
}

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
    /// What is read of its meshes. Then it must ask for depth too.
    pub layers: Vec<(Entity, Layer)>,
    /// It has `Edges`, and whether those read normal maps.
    pub edges: EntityHashMap<bool>,
    /// It blurs lines, and whether by motion.
    pub blurred: EntityHashMap<bool>,
    /// There are effects for `Unfiltered` meshes to stay out of.
    pub mask: EntityHashSet,
    /// An effect bends its picture.
    pub bent: EntityHashSet,
    /// It draws over a picture that has been filtered, which its own effects must leave alone.
    pub overlays: EntityHashSet,
    /// Its look has changed, so Bevy may need new pipelines for it.
    pub switched: EntityHashSet,
    /// It draws to a window that nothing shows through.
    pub opaque_windows: EntityHashSet,
    /// Its physical pixels to a logical one, which Bevy does not extract.
    pub scale_factors: EntityHashMap<f32>,
}

impl CameraNeeds {
    pub fn has(&self, camera: Entity, layer: Layer) -> bool {
        self.layers.contains(&(camera, layer))
    }

    pub fn add(&mut self, camera: Entity, layer: Layer) {
        self.layers.push((camera, layer));
        self.depth.insert(camera);
    }
}

/// Fills [`CameraNeeds`], in `PostUpdate`.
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
        .add_systems(Last, note_targets);
    app.sub_app_mut(RenderApp)
        .init_resource::<CameraNeeds>()
        .add_systems(
            Render,
            (
                refresh_wireframes
                    .after(check_views_need_specialization)
                    .before(RenderSystems::Specialize),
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

fn note_targets(
    cameras: Query<(Entity, &Camera, &RenderTarget)>,
    (windows, primary): (Query<&Window>, Query<Entity, With<PrimaryWindow>>),
    mut needs: ResMut<CameraNeeds>,
) {
    for (id, camera, target) in cameras {
        (needs.scale_factors).extend(camera.target_scaling_factor().map(|it| (id, it)));
        if let Some(NormalizedRenderTarget::Window(window)) =
            target.normalize(primary.single().ok())
            && windows.get(window.entity()).is_ok_and(|it| !it.transparent)
        {
            needs.opaque_windows.insert(id);
        }
    }
}

fn make_depth_readable(needs: Res<CameraNeeds>, mut views: Query<(&MainEntity, &mut Camera3d)>) {
    for (camera, mut view) in &mut views {
        if needs.depth.contains(&camera.id()) {
            let usages = TextureUsages::from(view.depth_texture_usages);
            view.depth_texture_usages = (usages | TextureUsages::TEXTURE_BINDING).into();
        }
    }
}

/// When a look changes a camera's tonemapping or MSAA, Bevy's wireframes keep their old pipelines, and
/// the GPU refuses the frame.
fn refresh_wireframes(
    meshes: Res<DirtySpecializations>,
    mut wireframes: ResMut<DirtyWireframeSpecializations>,
) {
    wireframes.views.extend(&meshes.views);
}
