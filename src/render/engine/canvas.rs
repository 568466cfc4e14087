//! Renders a camera's scene to a canvas: a private render target, which may be smaller and have no MSAA.
//!
//! `MainPassResolutionOverride` will not do, since Bevy's point lights, spot lights and skyboxes ignore it. So the
//! extracted camera is shrunk, and every pass sees an ordinary small camera. Once the effects have upscaled the image,
//! the camera's real size and target are restored, for UI and for later cameras.
//!
//! This relies on `prepare_view_targets` and `prepare_core_3d_depth_textures`, which share textures among
//! cameras by their `target`.

use core::{mem::swap, sync::atomic::AtomicUsize};
use std::sync::Weak;

use bevy::{
    anti_alias::fxaa::Fxaa,
    camera::{CameraMainTextureUsages, MsaaWriteback, NormalizedRenderTarget, Viewport},
    core_pipeline::Core3d,
    ecs::entity::EntityHashSet,
    platform::collections::HashMap,
    post_process::dof::{DepthOfField, prepare_auxiliary_depth_of_field_textures},
    prelude::*,
    render::{
        RenderApp, RenderSystems,
        camera::{ExtractedCamera, MipBias},
        render_resource::{TextureFormat, TextureUsages},
        renderer::{CurrentView, RenderDevice},
        sync_world::MainEntity,
        texture::TextureCache,
        view::{ExtractedView, ViewTarget, ViewTargetAttachments, prepare_view_targets},
    },
};

use crate::render::{
    camera_needs::{CameraNeeds, has_passes},
    resolution::{Blocks, Resolution},
};

/// At a lower mip bias, `surface.wgsl` leaves the edges of bands hard.
const BLOCKS_MIP_BIAS: f32 = -1.5;

#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum CanvasSystems {
    /// In `Render`. `CameraNeeds` must be complete before this set.
    Shrink,
    /// In `Core3d`.
    Restore,
}

/// Marks a view that is drawn over a camera's finished image, and so is prepared at full size.
#[derive(Component, Default)]
pub(crate) struct FullSizeView;

pub(super) fn plugin(app: &mut App) {
    use RenderSystems::*;
    let shrink =
        (shrink.in_set(CanvasSystems::Shrink).after(ExtractCommands)).before(PrepareAssets);
    let own_targets = (
        exchange,
        keep_shared_targets,
        prepare_own_targets,
        prepare_bokeh,
    )
        .chain();
    let systems = (
        shrink,
        // Bevy prepares views at full size, so the final target is shared with other cameras as usual.
        exchange.after(Specialize).before(PrepareViews),
        own_targets.after(PrepareViews).before(Queue),
        name_targets.after(Prepare).before(Render),
        remove.in_set(Cleanup),
    );
    app.sub_app_mut(RenderApp)
        .add_systems(bevy::render::Render, systems.run_if(has_passes))
        .add_systems(Core3d, restore.in_set(CanvasSystems::Restore));
}

/// Added to a render-world camera for one frame, while it renders to a canvas.
#[derive(Component)]
pub(crate) struct Canvas {
    /// The original full-size view, and its target.
    pub view: ExtractedView,
    pub target: Option<ViewTarget>,
    /// The origin and size of the area that the original view shows, in canvas pixels.
    pub area: Vec4,
    name: Option<NormalizedRenderTarget>,
    /// The sizes that are swapped out: the camera's while it renders to the canvas, and otherwise the canvas's.
    other: Sizes,
}

struct Sizes {
    viewport: Option<Viewport>,
    viewport_size: Option<UVec2>,
    target_size: Option<UVec2>,
    msaa: Msaa,
}

impl Canvas {
    fn exchange(&mut self, camera: &mut ExtractedCamera, msaa: &mut Msaa) {
        let other = &mut self.other;
        swap(&mut other.viewport, &mut camera.viewport);
        swap(&mut other.viewport_size, &mut camera.physical_viewport_size);
        swap(&mut other.target_size, &mut camera.physical_target_size);
        swap(&mut other.msaa, msaa);
    }

    /// Also shrinks `view`. `scale` is the number of view pixels per canvas pixel.
    fn new(
        (camera, view, msaa): (&ExtractedCamera, &mut ExtractedView, Msaa),
        scale: f32,
        blocks: Option<Blocks>,
    ) -> Self {
        let own = ExtractedView {
            color_grading: view.color_grading.clone(),
            ..*view
        };
        let pixels = own.viewport.zw().as_vec2();
        let corner = (own.viewport.xy().as_vec2() / scale).floor();
        let (mut size, mut area) = ((pixels / scale).ceil(), None);
        if let Some(blocks) = blocks {
            // An orthographic camera's block grid may slide, and the canvas must keep its size when it does.
            if own.clip_from_view.w_axis.w == 1.0 || blocks.origin != Vec2::ZERO {
                size = blocks.count(own.viewport.zw()).as_vec2();
            }
            // Adjust the projection so that each canvas pixel samples the middle pixel of its block.
            let first = blocks.origin + (scale / 2.0).floor() + 0.5 - scale / 2.0;
            let zoom = pixels / (size * scale);
            let shift = (zoom * (1.0 - 2.0 * first / pixels) - 1.0) * vec2(1.0, -1.0);
            view.clip_from_view = Mat4::from_translation(shift.extend(0.0))
                * Mat4::from_scale(zoom.extend(1.0))
                * own.clip_from_view;
            area = Some((corner - blocks.origin / scale, pixels / scale));
        }
        view.viewport = Vec4::from((corner, size)).as_uvec4();
        // Bloom computes its viewport as a fraction of the target size, so the target shrinks too.
        let whole = camera.physical_target_size.unwrap_or_default().as_vec2() / scale;
        let viewport = camera.viewport.as_ref().map(|it| Viewport {
            physical_position: view.viewport.xy(),
            physical_size: view.viewport.zw(),
            depth: it.depth.clone(),
        });
        Self {
            view: own,
            target: None,
            area: area.unwrap_or((corner, size)).into(),
            name: camera.target.clone(),
            other: Sizes {
                viewport,
                viewport_size: Some(size.as_uvec2()),
                target_size: Some(whole.ceil().max(corner + size).as_uvec2()),
                msaa,
            },
        }
    }
}

fn shrink(
    cameras: Query<(
        (Entity, &MainEntity),
        (&mut ExtractedCamera, &mut ExtractedView, &mut Msaa),
        (Option<&MipBias>, Option<&mut Fxaa>),
    )>,
    mut needs: ResMut<CameraNeeds>,
    mut had_no_msaa: Local<EntityHashSet>,
    mut commands: Commands,
) {
    let earlier = core::mem::take(&mut *had_no_msaa);
    for ((entity, main), (mut camera, mut view, mut msaa), (bias, fxaa)) in cameras {
        let needs = needs.of(main.id());
        // Turning MSAA on or off needs new mesh pipelines.
        needs.has_switched |= needs.keeps_samples != earlier.contains(&entity);
        had_no_msaa.extend(needs.keeps_samples.then_some(entity));
        let (scale, blocks) = match needs.resolution {
            Resolution::Reduced(step @ 2..) => (step as f32, None),
            Resolution::Blocks(it) if it.size > 1.0 => (it.size, Some(it)),
            _ if needs.keeps_samples => (1.0, None),
            _ => continue,
        };
        let mut canvas = Canvas::new((&camera, &mut view, *msaa), scale, blocks);
        if needs.keeps_samples {
            canvas.other.msaa = Msaa::Off;
            fxaa.into_iter().for_each(|mut it| it.enabled = false);
        }
        if blocks.is_some() {
            let bias = bias.map_or(0.0, |it| it.0) - scale.log2();
            (commands.entity(entity)).insert(MipBias(bias.min(BLOCKS_MIP_BIAS)));
        }
        canvas.exchange(&mut camera, &mut msaa);
        camera.msaa_writeback = MsaaWriteback::Off;
        commands.entity(entity).insert(canvas);
    }
}

/// Swaps each camera between its canvas's size and its real size.
pub(crate) fn exchange(cameras: Query<(&mut Canvas, &mut ExtractedCamera, &mut Msaa)>) {
    for (mut canvas, mut camera, mut msaa) in cameras {
        canvas.exchange(&mut camera, &mut msaa);
    }
}

/// Saves each canvas camera's shared target. Until rendering, a unique dummy `target` keeps its textures private.
fn keep_shared_targets(
    mut cameras: Query<(
        &mut ExtractedCamera,
        Option<&mut Canvas>,
        Option<&ViewTarget>,
    )>,
    mut attachments: ResMut<ViewTargetAttachments>,
) {
    let firsts = (cameras.iter()).filter(|it| it.0.sorted_camera_index_for_target == 0);
    let clear_colors = Vec::from_iter(firsts.map(|it| (it.0.target.clone(), it.0.clear_color)));
    for (width, (mut camera, canvas, target)) in (0..).zip(&mut cameras) {
        let Some(mut canvas) = canvas else {
            continue;
        };
        canvas.target = target.cloned();
        // In a split screen, the first camera would have cleared the shared target for the others.
        if matches!(camera.clear_color, ClearColorConfig::None)
            && let Some(first) = clear_colors.iter().find(|it| it.0 == camera.target)
        {
            camera.clear_color = first.1;
        }
        let own = NormalizedRenderTarget::None { width, height: 0 };
        let shared = camera.target.replace(own.clone());
        let attachment = shared.and_then(|it| attachments.get(&it).cloned());
        attachments.extend(attachment.map(|it| (own, it)));
    }
}

type TextureKey = (
    Option<NormalizedRenderTarget>,
    TextureUsages,
    TextureFormat,
    Msaa,
);

fn prepare_own_targets(
    commands: Commands,
    (clear_color, device, cache): (Res<ClearColor>, Res<RenderDevice>, ResMut<TextureCache>),
    mut cameras: Query<
        (
            Entity,
            &ExtractedCamera,
            &ExtractedView,
            &CameraMainTextureUsages,
            &Msaa,
        ),
        With<Canvas>,
    >,
    attachments: Res<ViewTargetAttachments>,
    turns: Local<HashMap<TextureKey, Weak<AtomicUsize>>>,
) {
    let mut lens = cameras.transmute_lens();
    prepare_view_targets(
        commands,
        clear_color,
        device,
        cache,
        lens.query(),
        attachments,
        turns,
    );
}

/// Prepares the depth of field texture again, since Bevy sized it for the shared target.
fn prepare_bokeh(
    commands: Commands,
    (device, cache): (Res<RenderDevice>, ResMut<TextureCache>),
    mut cameras: Query<(Entity, &ViewTarget, &DepthOfField), With<Canvas>>,
) {
    let mut lens = cameras.transmute_lens();
    prepare_auxiliary_depth_of_field_textures(commands, device, cache, lens.query());
}

fn name_targets(cameras: Query<(&Canvas, &mut ExtractedCamera)>) {
    for (canvas, mut camera) in cameras {
        camera.target.clone_from(&canvas.name);
    }
}

fn restore(
    view: Res<CurrentView>,
    mut cameras: Query<(
        &mut Canvas,
        &mut ExtractedCamera,
        &mut Msaa,
        &mut ViewTarget,
    )>,
) {
    if let Ok((mut canvas, mut camera, mut msaa, mut target)) = cameras.get_mut(view.0)
        && let Some(shared) = canvas.target.take()
    {
        canvas.exchange(&mut camera, &mut msaa);
        *target = shared;
    }
}

/// A window cannot be resized while a view of its surface texture is alive.
fn remove(cameras: Query<Entity, With<Canvas>>, mut commands: Commands) {
    for camera in cameras {
        commands.entity(camera).remove::<Canvas>();
    }
}
