//! Gets a 2D camera's transparent phase ready to be drawn again, one class of things at a time.
//!
//! Bevy draws neighbours that share an image at once, so an empty item goes between two of different
//! classes. An opaque mesh is in another phase, so it gets an item here too, which Bevy's pass passes over.
//! Nothing here knows what a sprite is, so it needs no 2D crate, and serves text and meshes as well.

use bevy::{
    core_pipeline::core_2d::*,
    math::FloatOrd,
    platform::collections::HashMap,
    prelude::*,
    render::{
        Render, RenderApp, RenderStartup, RenderSystems,
        render_phase::*,
        render_resource::CachedRenderPipelineId,
        sync_world::{MainEntity, MainEntityHashMap},
        view::ExtractedView,
    },
};

use super::unfiltered::UnfilteredEntities;
use crate::render::camera_needs::CameraNeeds;

pub(super) fn plugin(app: &mut App) {
    let systems = (
        (add_items.in_set(RenderSystems::PhaseSort)).after(sort_phase_system::<Transparent2d>),
        remove_items.in_set(RenderSystems::Cleanup),
    );
    let add_function = |functions: If<Res<DrawFunctions<Transparent2d>>>| {
        functions.write().add(DrawSolid);
    };
    (app.sub_app_mut(RenderApp)
        .init_resource::<HighlightRanks2d>())
    .init_resource::<Added>()
    .add_systems(RenderStartup, add_function)
    .add_systems(Render, systems.run_if(any_with_component::<Camera2d>));
}

/// The place of each highlighted entity's highlight, from 1.
#[derive(Resource, Default, Deref, DerefMut)]
pub(crate) struct HighlightRanks2d(MainEntityHashMap<u16>);

/// This frame's added items have their view's entity in the place of their own.
#[derive(Resource, Default)]
struct Added {
    has_any: bool,
    solids: HashMap<(Entity, MainEntity), Solid>,
}

#[derive(Clone)]
enum Solid {
    Opaque(BatchSetKey2d, Opaque2dBinKey),
    CutOut(BatchSetKey2d, AlphaMask2dBinKey),
}

impl Solid {
    fn pipeline(&self) -> (CachedRenderPipelineId, BatchSetKey2d) {
        match self {
            Self::Opaque(set, key) => (key.pipeline, *set),
            Self::CutOut(set, key) => (key.pipeline, *set),
        }
    }
}

fn binned<P: BinnedPhaseItem>(
    phase: Option<&BinnedRenderPhase<P>>,
    solid: fn(P::BatchSetKey, P::BinKey) -> Solid,
) -> impl Iterator<Item = (MainEntity, Solid)> {
    let batched = (phase.into_iter().flat_map(|it| &it.batchable_meshes))
        .flat_map(|(keys, bin)| bin.entities().keys().map(move |&mesh| (mesh, keys)));
    let single = (phase.into_iter().flat_map(|it| &it.unbatchable_meshes))
        .flat_map(|(keys, bin)| bin.entities.keys().map(move |&mesh| (mesh, keys)));
    (batched.chain(single)).map(move |(mesh, (set, key))| (mesh, solid(set.clone(), key.clone())))
}

fn add_items(
    views: Query<(Entity, &ExtractedView), With<Camera2d>>,
    (needs, unfiltered, ranks): (
        Res<CameraNeeds>,
        Res<UnfilteredEntities>,
        Res<HighlightRanks2d>,
    ),
    opaque: Res<ViewBinnedRenderPhases<Opaque2d>>,
    cut_out: Res<ViewBinnedRenderPhases<AlphaMask2d>>,
    functions: Res<DrawFunctions<Transparent2d>>,
    mut phases: ResMut<ViewSortedRenderPhases<Transparent2d>>,
    mut added: ResMut<Added>,
) {
    for (entity, view) in &views {
        let id = view.retained_view_entity;
        let needs = needs.get(id.main_entity.id());
        let spares = needs.is_overlay || needs.mask && !unfiltered.is_empty();
        let Some(phase) = phases.get_mut(&id).filter(|_| spares || !ranks.is_empty()) else {
            continue;
        };
        let class = |it: &MainEntity| (needs.mask && unfiltered.contains(it), ranks.get(it));
        let solids =
            binned(opaque.get(&id), Solid::Opaque).chain(binned(cut_out.get(&id), Solid::CutOut));
        let solids =
            Vec::from_iter(solids.filter(|it| needs.is_overlay || class(&it.0) != default()));
        if solids.is_empty() && phase.items.keys().all(|it| class(&it.1) == default()) {
            continue;
        }
        added.has_any = true;
        let draw_function = functions.read().id::<DrawSolid>();
        // Their depth tells what they hide, so they can come first.
        let solids = solids.into_iter().map(|(mesh, solid)| {
            let (pipeline, BatchSetKey2d { indexed }) = solid.pipeline();
            added.solids.insert((entity, mesh), solid);
            let item = Transparent2d {
                sort_key: FloatOrd(f32::MIN),
                entity: (entity, mesh),
                pipeline,
                draw_function,
                batch_range: 0..1,
                extracted_index: usize::MAX,
                extra_index: PhaseItemExtraIndex::None,
                indexed,
            };
            (item.entity, item)
        });

        // Items are hashed by their main entities, so each gap has one that no game reaches.
        let mut unused = (0..u32::MAX - 1).rev().filter_map(Entity::from_raw_u32);
        let mut earlier = None;
        for (key, item) in Vec::from_iter(solids.chain(phase.items.drain(..))) {
            let own = class(&key.1);
            if earlier.replace(own).is_some_and(|it| it != own)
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
fn remove_items(
    views: Query<(Entity, &ExtractedView), With<Camera2d>>,
    mut phases: ResMut<ViewSortedRenderPhases<Transparent2d>>,
    mut added: ResMut<Added>,
) {
    let Added { has_any, .. } = core::mem::take(&mut *added);
    for (entity, view) in views.iter().filter(|_| has_any) {
        if let Some(phase) = phases.get_mut(&view.retained_view_entity) {
            phase.items.retain(|key, _| key.0 != entity);
        }
    }
}

/// Draws an opaque mesh as its own phase would, but only with another pipeline than its own.
struct DrawSolid;

impl Draw<Transparent2d> for DrawSolid {
    fn draw<'w>(
        &mut self,
        world: &'w World,
        pass: &mut TrackedRenderPass<'w>,
        view: Entity,
        item: &Transparent2d,
    ) -> Result<(), DrawError> {
        let (solid, pipeline) = (
            world.resource::<Added>().solids.get(&item.entity),
            item.pipeline,
        );
        match solid.filter(|it| it.pipeline().0 != pipeline).cloned() {
            Some(Solid::Opaque(set, key)) => draw_as::<Opaque2d>(
                (set, Opaque2dBinKey { pipeline, ..key }),
                item,
                world,
                pass,
                view,
            ),
            Some(Solid::CutOut(set, key)) => draw_as::<AlphaMask2d>(
                (set, AlphaMask2dBinKey { pipeline, ..key }),
                item,
                world,
                pass,
                view,
            ),
            None => Ok(()),
        }
    }
}

fn draw_as<'w, P: BinnedPhaseItem>(
    (set, key): (P::BatchSetKey, P::BinKey),
    item: &Transparent2d,
    world: &'w World,
    pass: &mut TrackedRenderPass<'w>,
    view: Entity,
) -> Result<(), DrawError> {
    let own = P::new(
        set,
        key,
        item.entity,
        item.batch_range.clone(),
        item.extra_index(),
    );
    let mut functions = world.resource::<DrawFunctions<P>>().write();
    functions.prepare(world);
    (functions.get_mut(own.draw_function())).map_or(Ok(()), |it| it.draw(world, pass, view, &own))
}
