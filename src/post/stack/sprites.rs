//! Marks where a 2D camera shows `Unfiltered` sprites.
//!
//! What Bevy has sorted is drawn once more, into alpha alone: an `Unfiltered` item adds to it, and
//! any other covers it. Nothing here knows what a sprite is, so it needs no 2D crate, and serves
//! text and blended meshes as well.

use bevy::{
    core_pipeline::{
        Core2d, Core2dSystems,
        core_2d::{AlphaMask2d, Opaque2d, Transparent2d, main_transparent_pass_2d},
    },
    ecs::entity::EntityHashMap,
    platform::collections::HashMap,
    prelude::*,
    render::{
        Extract, Render, RenderApp, RenderStartup, RenderSystems,
        camera::ExtractedCamera,
        diagnostic::RecordDiagnostics,
        render_phase::*,
        render_resource::*,
        renderer::{RenderContext, ViewQuery},
        sync_world::{MainEntity, MainEntityHashSet},
        view::{ExtractedView, ViewDepthTexture},
    },
};

use crate::{
    geometry::PlanPasses,
    render::{
        camera_needs::{CameraNeeds, Layers, PrepareLayers},
        compiling::Compiler,
        resources::flat_texture,
        scratch::Scratch,
    },
    style::Unfiltered,
};

/// The layer, whose alpha is the mask.
pub(super) const UNFILTERED_SPRITES: &str = "unfiltered_sprites";

pub(super) fn plugin(app: &mut App) {
    let reset = |mut masks: ResMut<Masks>| masks.pipelines.clear();
    let split =
        (split_batches.in_set(RenderSystems::PhaseSort)).after(sort_phase_system::<Transparent2d>);
    let prepare = (prepare.in_set(RenderSystems::PrepareResources))
        .in_set(PrepareLayers)
        .after(PlanPasses);
    let draw = draw.after(main_transparent_pass_2d);
    (app.sub_app_mut(RenderApp).init_resource::<Masks>())
        .add_systems(RenderStartup, reset)
        .add_systems(
            ExtractSchedule,
            extract.run_if(|cameras: Extract<Query<(), With<Camera2d>>>| !cameras.is_empty()),
        )
        .add_systems(
            Render,
            (split, prepare, remove_gaps.in_set(RenderSystems::Cleanup))
                .run_if(any_with_component::<Camera2d>),
        )
        .add_systems(Core2d, draw.in_set(Core2dSystems::MainPass));
}

#[derive(Resource, Default)]
struct Masks {
    unfiltered: MainEntityHashSet,
    /// By an item's own pipeline.
    pipelines: HashMap<CachedRenderPipelineId, CachedRenderPipelineId>,
    views: EntityHashMap<Mask>,
}

struct Mask {
    /// The first item that counts.
    first: usize,
    /// Then it is full to begin with, since what is below has been filtered.
    is_overlay: bool,
    layer: TextureView,
    samples: Option<TextureView>,
}

fn extract(
    roots: Extract<Query<Entity, (With<Unfiltered>, Without<Camera>)>>,
    children: Extract<Query<&Children>>,
    mut masks: ResMut<Masks>,
) {
    let all = (roots.iter()).flat_map(|root| children.iter_descendants(root).chain([root]));
    masks.unfiltered = all.map(MainEntity::from).collect();
}

/// Bevy draws neighbours that share an image at once. An empty item between two keeps them apart.
fn split_batches(
    views: Query<(Entity, &MainEntity, &ExtractedView), With<Camera2d>>,
    needs: Res<CameraNeeds>,
    masks: Res<Masks>,
    mut phases: ResMut<ViewSortedRenderPhases<Transparent2d>>,
) {
    for (entity, camera, view) in &views {
        let is_needed = needs.mask.contains(&camera.id()) && !masks.unfiltered.is_empty();
        let Some(phase) = phases
            .get_mut(&view.retained_view_entity)
            .filter(|_| is_needed)
        else {
            continue;
        };
        // Items are hashed by their main entities, so each gap has one that no game reaches.
        let mut unused = (0..u32::MAX - 1).rev().filter_map(Entity::from_raw_u32);
        let mut earlier = None;
        for (key, item) in Vec::from_iter(phase.items.drain(..)) {
            let is_unfiltered = masks.unfiltered.contains(&key.1);
            if earlier.replace(is_unfiltered) == Some(!is_unfiltered)
                && let Some(unique) = unused.next()
            {
                phase.add_retained(Transparent2d {
                    entity: (entity, unique.into()),
                    batch_range: 0..0,
                    extracted_index: usize::MAX,
                    extra_index: PhaseItemExtraIndex::None,
                    ..item
                });
            }
            phase.items.insert(key, item);
        }
    }
}

/// Bevy's own removal would reorder the meshes that stay, which shows where they are equally deep.
fn remove_gaps(
    views: Query<(Entity, &ExtractedView), With<Camera2d>>,
    masks: Res<Masks>,
    mut phases: ResMut<ViewSortedRenderPhases<Transparent2d>>,
) {
    for (entity, view) in views.iter().filter(|_| !masks.unfiltered.is_empty()) {
        if let Some(phase) = phases.get_mut(&view.retained_view_entity) {
            phase.items.retain(|key, _| key.0 != entity);
        }
    }
}

fn prepare(
    views: Query<(Entity, &MainEntity, &ExtractedView, &ExtractedCamera, &Msaa), With<Camera2d>>,
    phases: Res<ViewSortedRenderPhases<Transparent2d>>,
    opaque: Res<ViewBinnedRenderPhases<Opaque2d>>,
    cut_out: Res<ViewBinnedRenderPhases<AlphaMask2d>>,
    needs: Res<CameraNeeds>,
    masks: ResMut<Masks>,
    mut layers: ResMut<Layers>,
    mut scratch: Scratch,
    mut compiler: Compiler,
) {
    let masks = masks.into_inner();
    masks.views.clear();
    for (entity, main, view, camera, msaa) in &views {
        let id = &view.retained_view_entity;
        let (Some(phase), Some(size)) = (phases.get(id), camera.physical_target_size) else {
            continue;
        };
        let is_overlay = needs.overlays.contains(&main.id());
        if !needs.mask.contains(&main.id()) || masks.unfiltered.is_empty() && !is_overlay {
            continue;
        }
        let mut solid = binned(opaque.get(id)).chain(binned(cut_out.get(id)));
        if solid.any(|mesh| is_overlay != masks.unfiltered.contains(&mesh)) {
            warn_once!(
                "effects treat an opaque 2D mesh as they do its background, though it is Unfiltered or on a camera that draws over other effects. Give its material AlphaMode2d::Blend"
            );
        }
        let counts = |item: &Transparent2d| is_overlay || masks.unfiltered.contains(&item.entity.1);
        let Some(first) = (phase.items.values().position(counts)).or(is_overlay.then_some(0))
        else {
            continue;
        };

        for item in phase.items.values().skip(first) {
            masks.pipelines.entry(item.pipeline).or_insert_with(|| {
                // A descriptor cannot be read while it is queued.
                compiler.cache.process_queue();
                let own = compiler.cache.get_render_pipeline_descriptor(item.pipeline);
                compiler.compile(into_alpha(own.clone()))
            });
        }
        let flat = flat_texture(UNFILTERED_SPRITES, size, view.target_format);
        let multisampled = TextureDescriptor {
            sample_count: msaa.samples(),
            usage: TextureUsages::RENDER_ATTACHMENT,
            ..flat.clone()
        };
        let mask = Mask {
            first,
            is_overlay,
            layer: scratch.take(entity, flat),
            samples: (msaa.samples() > 1).then(|| scratch.take(entity, multisampled)),
        };
        layers.insert((entity, UNFILTERED_SPRITES), mask.layer.clone());
        masks.views.insert(entity, mask);
    }
}

fn binned<P: BinnedPhaseItem>(
    phase: Option<&BinnedRenderPhase<P>>,
) -> impl Iterator<Item = MainEntity> {
    let bins = phase
        .into_iter()
        .flat_map(|it| it.batchable_meshes.values());
    bins.flat_map(|bin| bin.entities().keys().copied())
}

/// The blend constant tells whether an item is `Unfiltered`.
fn into_alpha(mut descriptor: RenderPipelineDescriptor) -> RenderPipelineDescriptor {
    let alpha = BlendComponent {
        src_factor: BlendFactor::Constant,
        ..BlendComponent::OVER
    };
    let targets = descriptor
        .fragment
        .iter_mut()
        .flat_map(|it| &mut it.targets);
    for target in targets.flatten() {
        target.blend = Some(BlendState {
            color: alpha,
            alpha,
        });
    }
    descriptor.label = Some(UNFILTERED_SPRITES.into());
    descriptor
}

fn draw(
    world: &World,
    view: ViewQuery<(&ExtractedView, &ExtractedCamera, &ViewDepthTexture)>,
    masks: Res<Masks>,
    phases: Res<ViewSortedRenderPhases<Transparent2d>>,
    functions: Res<DrawFunctions<Transparent2d>>,
    mut context: RenderContext,
) {
    let entity = view.entity();
    let (view, camera, depth) = view.into_inner();
    let (Some(mask), Some(phase)) = (
        masks.views.get(&entity),
        phases.get(&view.retained_view_entity),
    ) else {
        return;
    };
    let share = |is_full| {
        if is_full {
            LinearRgba::WHITE
        } else {
            LinearRgba::NONE
        }
    };
    let diagnostics = context.diagnostic_recorder();
    let diagnostics = diagnostics.as_deref();
    let mut pass = context.begin_tracked_render_pass(RenderPassDescriptor {
        label: Some(UNFILTERED_SPRITES),
        color_attachments: &[Some(RenderPassColorAttachment {
            view: mask.samples.as_ref().unwrap_or(&mask.layer),
            depth_slice: None,
            resolve_target: mask.samples.as_ref().map(|_| &*mask.layer),
            ops: Operations {
                load: LoadOp::Clear(share(mask.is_overlay).into()),
                store: StoreOp::Store,
            },
        })],
        // Opaque meshes hide what is behind them.
        depth_stencil_attachment: Some(depth.get_attachment(StoreOp::Store)),
        ..default()
    });
    let span = diagnostics.pass_span(&mut pass, UNFILTERED_SPRITES);
    if let Some(viewport) = &camera.viewport {
        pass.set_camera_viewport(viewport);
    }

    let mut functions = functions.write();
    functions.prepare(world);
    let mut index = mask.first;
    while let Some((_, item)) = phase.items.get_index(index) {
        index += item.batch_range.len().max(1);
        if !item.batch_range.is_empty()
            && let Some(&pipeline) = masks.pipelines.get(&item.pipeline)
            && let Some(function) = functions.get_mut(item.draw_function)
        {
            let again = Transparent2d {
                pipeline,
                batch_range: item.batch_range.clone(),
                extra_index: item.extra_index.clone(),
                ..*item
            };
            pass.set_blend_constant(share(masks.unfiltered.contains(&item.entity.1)));
            if let Err(error) = function.draw(world, &mut pass, entity, &again) {
                error_once!("an Unfiltered sprite is filtered: {error}");
            }
        }
    }
    span.end(&mut pass);
}
