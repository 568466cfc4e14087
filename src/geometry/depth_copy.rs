//! Lets materials such as water read the depth of the other opaque meshes, with no prepass.
//!
//! These materials are queued in Bevy's transparent phase. After the opaque pass, the depth buffer is copied into an
//! image that they bind, and they are drawn early. Lines and effects then treat them as opaque, and Bevy's
//! transparent pass skips them. Cameras render in turn, so all share the image.

use bevy::{
    asset::RenderAssetUsages,
    camera::CameraUpdateSystems,
    core_pipeline::{
        Core3d,
        core_3d::{Transparent3d, main_transparent_pass_3d},
    },
    ecs::entity::EntityHashMap,
    image::ToExtents,
    prelude::*,
    render::{
        Render, RenderApp,
        extract_resource::{ExtractResource, ExtractResourcePlugin},
        render_asset::RenderAssets,
        render_phase::ViewSortedRenderPhases,
        render_resource::{TextureDimension, TextureFormat, TextureUsages},
        renderer::ViewQuery,
        texture::GpuImage,
        view::ExtractedView,
    },
    shader::load_shader_library,
};

use super::phase::{Shapes, draw_items};
use crate::{
    render::{
        camera_needs::CameraNeeds,
        engine::order::AfterSky,
        graph::{Draw, Graphs, PlanPasses, Texture, fullscreen},
    },
    style::StyleSystems,
};

const SHADER: &str = "embedded://bevy_stylize/geometry/depth_copy.wgsl";

/// The image's size is rounded up to a multiple of this, since a new image means rebuilding materials.
const SIZE_STEP: u32 = 128;

#[derive(Resource, ExtractResource, Clone, Default)]
pub(crate) struct DepthCopy {
    /// Set in each frame, in [`StyleSystems::Modify`].
    pub is_wanted: bool,
    /// Each RGBA8 texel holds the four bytes of an `f32` depth.
    pub image: Option<Handle<Image>>,
    size: UVec2,
}

/// For each camera, the indices of the items in its transparent phase that are drawn early.
#[derive(Resource, Default)]
struct DrawnEarly(EntityHashMap<Vec<usize>>);

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "depth_copy.wgsl");
    let fit =
        (fit.after(StyleSystems::Modify).after(CameraUpdateSystems)).before(StyleSystems::Restyle);
    let skip = skip.after(AfterSky).before(main_transparent_pass_3d);
    app.init_resource::<DepthCopy>()
        .add_plugins(ExtractResourcePlugin::<DepthCopy>::default())
        .add_systems(PostUpdate, fit)
        .sub_app_mut(RenderApp)
        .init_resource::<DepthCopy>()
        .init_resource::<DrawnEarly>()
        .add_systems(Render, plan.in_set(PlanPasses::DepthReaders))
        .add_systems(Core3d, skip);
}

fn fit(
    cameras: Query<(Entity, &Camera), With<Camera3d>>,
    mut copy: ResMut<DepthCopy>,
    mut images: ResMut<Assets<Image>>,
    mut needs: ResMut<CameraNeeds>,
) {
    let is_wanted = core::mem::take(&mut copy.is_wanted);
    let mut size = UVec2::ZERO;
    for (entity, camera) in cameras.iter().filter(|it| is_wanted && it.1.is_active) {
        needs.has_passes = true;
        needs.of(entity).depth = true;
        size = size.max(camera.physical_target_size().unwrap_or_default());
    }
    let size = size.map(|side| side.next_multiple_of(SIZE_STEP));
    if core::mem::replace(&mut copy.size, size) != size {
        let (format, usage) = (TextureFormat::Rgba8Unorm, RenderAssetUsages::all());
        let mut image = Image::new_uninit(size.to_extents(), TextureDimension::D2, format, usage);
        image.texture_descriptor.usage |= TextureUsages::RENDER_ATTACHMENT;
        copy.image = (size.min_element() > 0).then(|| images.add(image));
    }
}

fn plan(
    (copy, images): (Res<DepthCopy>, Res<RenderAssets<GpuImage>>),
    phases: Res<ViewSortedRenderPhases<Transparent3d>>,
    mut shapes: Shapes,
    (mut graphs, mut early): (ResMut<Graphs>, ResMut<DrawnEarly>),
) {
    early.0.clear();
    let Some(image) = copy.image.as_ref().and_then(|it| images.get(it)) else {
        return;
    };
    let fits = |size: UVec2| size.cmple(copy.size).all();
    for graph in (graphs.in_3d()).filter(|it| it.view.needs.depth && fits(it.view.size)) {
        let indices = early.0.entry(graph.view.camera).or_default();
        let readers = draw_items(graph, &phases, |index, item| {
            let (_, shape) = shapes.of(graph.view.id, item.entity.1)?;
            indices.extend(shape.reads_depth.then_some(index));
            (shape.reads_depth).then_some((item.pipeline, LinearRgba::NONE))
        });
        let target = graph.given(&image.texture_view);
        let draw = Draw::new(fullscreen(SHADER, "fragment", None)).read(1, Texture::DEPTH);
        graph.pass_if(readers.is_some(), "depth_copy", target, [draw]);
        if readers.is_some() {
            graph.pass("depth_readers", (Texture::COLOR, Texture::DEPTH), readers);
        }
    }
}

/// Bevy skips an item whose batch is empty, and batches the phase again in the next frame.
fn skip(
    view: ViewQuery<&ExtractedView>,
    early: Res<DrawnEarly>,
    mut phases: ResMut<ViewSortedRenderPhases<Transparent3d>>,
) {
    let id = view.into_inner().retained_view_entity;
    let Some((indices, phase)) = early.0.get(&id.main_entity.id()).zip(phases.get_mut(&id)) else {
        return;
    };
    for &index in indices {
        if let Some((_, item)) = phase.items.get_index_mut(index) {
            item.batch_range = 0..0;
        }
    }
}
