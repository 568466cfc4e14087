//! Collects what lines and post effects need from each camera, such as readable depth or extra per-pixel layers.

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

/// A texture of per-pixel data that the visible meshes are drawn into for an effect. Request it in
/// [`PostEffect::layers`](crate::effect::PostEffect::layers), and get it from
/// [`Plan::layer`](crate::effect::Plan::layer).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layer {
    /// A `texture_2d<u32>`. Red is the opaque object's id and green its material's id. Both are 0 where no mesh was
    /// drawn.
    Ids,
    /// Red is the mesh's number in [`EffectTags`](crate::effect::EffectTags), as a byte.
    Tags,
    /// Red is how much of the pixel shows a mesh that has a [`Highlight`](crate::Highlight).
    Highlighted,
    /// Red is how much glass, smoke, water and lines cover of what is opaque.
    Veil,
    /// The mesh and the object-space position that each pixel shows, at half resolution.
    /// [`Surfaces`](crate::effect::Surfaces) makes it ready to use.
    Anchors,
    /// The centre lines of geometry thinner than this many physical pixels. Red is the line's strength, which grows
    /// with its thickness, and green is 1 where the line is nearer vertical than horizontal.
    Wires(u32),
}

/// What the cameras need in this frame. It is filled in the main world and extracted.
#[derive(Resource, ExtractResource, Clone, Default)]
pub(crate) struct CameraNeeds {
    /// Whether anything has had lines or effects yet. Once set, it is never cleared.
    pub has_passes: bool,
    /// Whether any mesh has a lighting model.
    pub has_models: bool,
    /// Whether a surface modifier moves any vertices in this frame.
    pub has_moved_vertices: bool,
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

/// The needs of one camera.
#[derive(Clone, Copy, Default)]
pub(crate) struct Needs {
    /// A shader reads the depth buffer.
    pub depth: bool,
    pub meshes: MeshNeeds,
    pub tags: bool,
    /// As in [`Layer::Wires`].
    pub wires: Option<u32>,
    /// `Some` if depth of field or motion blur blurs the camera's lines, and `Some(true)` with motion blur.
    pub blurs: Option<bool>,
    /// The camera has effects, so `Unfiltered` meshes must be masked out of them.
    pub mask: bool,
    /// An effect distorts the image.
    pub is_bent: bool,
    /// The camera draws over another's filtered image, which its own effects must leave alone.
    pub is_overlay: bool,
    /// The camera draws over an image that is already tonemapped or filtered.
    pub is_over_finished: bool,
    /// The camera draws over another camera's image.
    pub is_over_another: bool,
    /// The scene resolution that the effects need, and the grid of blocks that they output.
    pub resolution: Resolution,
    pub blocks: Option<Blocks>,
    /// The effects point-sample the scene, so anti-aliasing must not have blended its pixels.
    pub keeps_samples: bool,
    /// A lighting model may draw marks whose size is in pixels.
    pub has_marks: bool,
    /// The fog that the camera's lines fade in.
    pub fog: FogShape,
    /// The clear colour comes from a look.
    pub has_background: bool,
    /// The camera's look has changed, so Bevy may need new pipelines for it.
    pub has_switched: bool,
    /// The render target is a window that is not transparent.
    pub has_opaque_window: bool,
    /// Physical pixels per logical pixel, which Bevy does not extract.
    pub scale_factor: Option<f32>,
}

/// The per-pixel data that is needed of every mesh, even one with no role.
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
            needs.cameras.clear();
            needs.has_moved_vertices = false;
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

/// A run condition for either world, so that a game with no lines or effects skips their systems.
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

/// Respecializes wireframes along with meshes. Otherwise they keep their old pipelines when a look changes a camera's
/// tonemapping or MSAA, and the frame fails validation.
fn refresh_wireframes(
    meshes: Res<DirtySpecializations>,
    mut wireframes: ResMut<DirtyWireframeSpecializations>,
) {
    wireframes.views.extend(&meshes.views);
}
