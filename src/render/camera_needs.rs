//! What lines and post effects ask of a camera, beyond its picture.

use bevy::{
    camera::{NormalizedRenderTarget, RenderTarget},
    core_pipeline::core_3d::prepare_core_3d_depth_textures,
    ecs::entity::EntityHashMap,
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

use super::{
    fog::FogShape,
    resolution::{Blocks, Resolution},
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

/// This frame's needs.
#[derive(Resource, ExtractResource, Clone, Default)]
pub(crate) struct CameraNeeds {
    /// Whether anything has had lines or effects yet. Unlike the rest, it lasts.
    pub has_passes: bool,
    /// Whether any mesh has a lighting model.
    pub has_models: bool,
    /// Whether a model may draw marks whose size is in pixels.
    pub has_marks: bool,
    pub cameras: EntityHashMap<Needs>,
}

impl CameraNeeds {
    pub fn get(&self, camera: Entity) -> Needs {
        self.cameras.get(&camera).copied().unwrap_or_default()
    }

    pub fn of(&mut self, camera: Entity) -> &mut Needs {
        self.cameras.entry(camera).or_default()
    }
}

/// Those of one camera.
#[derive(Clone, Copy, Default)]
pub(crate) struct Needs {
    /// A shader reads the depth buffer.
    pub depth: bool,
    pub meshes: MeshNeeds,
    pub tags: bool,
    /// As in [`Layer::Wires`].
    pub wires: Option<u32>,
    /// It blurs lines, and whether by motion.
    pub blurs: Option<bool>,
    /// There are effects for `Unfiltered` meshes to stay out of.
    pub mask: bool,
    /// An effect bends its picture.
    pub is_bent: bool,
    /// It draws over a picture that has been filtered, which its own effects must leave alone.
    pub is_overlay: bool,
    /// It draws over a picture that has been tonemapped or filtered.
    pub is_over_finished: bool,
    /// It draws over any camera's picture.
    pub is_over_another: bool,
    /// What its effects make do with, and the blocks that they end in.
    pub resolution: Resolution,
    pub blocks: Option<Blocks>,
    /// They keep single pixels, which nothing may have blended.
    pub keeps_samples: bool,
    /// Its lines fade in this.
    pub fog: FogShape,
    /// Its clear colour is a look's.
    pub has_background: bool,
    /// Its look has changed, so Bevy may need new pipelines for it.
    pub has_switched: bool,
    /// It draws to a window that nothing shows through.
    pub has_opaque_window: bool,
    /// Its physical pixels to a logical one, which Bevy does not extract.
    pub scale_factor: Option<f32>,
}

/// What is read of every mesh, whether it has a role or not.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct MeshNeeds {
    pub edges: bool,
    pub ids: bool,
    pub normals: bool,
    pub anchors: bool,
    pub veil: bool,
}

impl Needs {
    pub fn add(&mut self, layer: Layer) {
        self.depth = true;
        match layer {
            Layer::Ids => self.meshes.ids = true,
            Layer::Veil => self.meshes.veil = true,
            Layer::Anchors => self.meshes.anchors = true,
            Layer::Tags => self.tags = true,
            Layer::Wires(size) => self.wires = Some(size),
            Layer::Highlighted => {}
        }
    }
}

/// Fills [`CameraNeeds`], in `PostUpdate`.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct NoteNeeds;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<CameraNeeds>()
        .add_plugins(ExtractResourcePlugin::<CameraNeeds>::default())
        .add_systems(First, |mut needs: ResMut<CameraNeeds>| {
            needs.cameras.clear()
        })
        .add_systems(Last, note_targets);
    let systems = (
        (refresh_wireframes.after(check_views_need_specialization))
            .before(RenderSystems::Specialize),
        (make_depth_readable.in_set(RenderSystems::PrepareResources))
            .before(prepare_core_3d_depth_textures),
    );
    (app.sub_app_mut(RenderApp).init_resource::<CameraNeeds>()).add_systems(Render, systems);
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
        let needs = needs.of(id);
        needs.scale_factor = camera.target_scaling_factor();
        if let Some(NormalizedRenderTarget::Window(it)) = target.normalize(primary.single().ok()) {
            needs.has_opaque_window = windows.get(it.entity()).is_ok_and(|it| !it.transparent);
        }
    }
}

fn make_depth_readable(needs: Res<CameraNeeds>, mut views: Query<(&MainEntity, &mut Camera3d)>) {
    for (camera, mut view) in &mut views {
        if needs.get(camera.id()).depth {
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
