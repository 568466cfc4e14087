//! Sorts each camera's batches into those that are posed here, and those that are traced.

use std::sync::Arc;

use bevy::{
    ecs::entity::EntityHashMap,
    pbr::{PreparedMaterial, RenderMaterialInstances, SpecializedMaterialPipelineCache},
    prelude::*,
    render::{
        Render, RenderApp, erased_render_asset::ErasedRenderAssets, sync_world::MainEntity,
        view::RetainedViewEntity,
    },
};

use super::{
    batches::{self, Batch, Batches, Redraw, Tracing},
    meshes::{Instances, Meshes},
    trace::{AddTraces, Trace, Traces},
};
use crate::render::{engine::draw::Versions, prepass::has_own_vertex_shader};

/// Keeps [`Redraws<R>`] up to date.
pub(crate) fn plugin<R: Redraw>(app: &mut App) {
    app.add_plugins(batches::plugin::<R>)
        .sub_app_mut(RenderApp)
        .init_resource::<Batches<R>>()
        .insert_resource(Redraws::<R> {
            cameras: default(),
            instances: default(),
        })
        .add_systems(Render, sort::<R>.in_set(AddTraces));
}

/// What a technique draws under each camera.
#[derive(Resource)]
pub(crate) struct Redraws<R: Redraw> {
    cameras: EntityHashMap<Sorted<R>>,
    instances: Arc<Instances>,
}

struct Sorted<R> {
    batches: Arc<[Batch<R>]>,
    posed: Vec<usize>,
    /// The first batch of each style.
    traced: Vec<(usize, Trace)>,
}

impl<R: Redraw> Redraws<R> {
    pub fn styles(&self, camera: Entity) -> impl Iterator<Item = &R> {
        let sorted = self.cameras.get(&camera).into_iter();
        sorted.flat_map(|it| it.batches.iter().map(|batch| &batch.style))
    }

    /// The meshes whose vertices our shaders can fetch.
    pub fn posed(&self, camera: Entity) -> impl Iterator<Item = (&R, Meshes<'_>)> + Clone {
        let sorted = self.cameras.get(&camera).into_iter();
        let batches = sorted.flat_map(|it| it.posed.iter().map(|&index| &it.batches[index]));
        batches.filter_map(|Batch { style, posed, .. }| {
            let (batch, instances) = (posed.as_ref()?, &self.instances);
            Some((style, Meshes { batch, instances }))
        })
    }

    /// The others.
    pub fn traced(&self, camera: Entity) -> impl Iterator<Item = (&R, Trace)> + Clone {
        let sorted = self.cameras.get(&camera).into_iter();
        sorted.flat_map(|it| {
            (it.traced.iter()).map(|&(index, trace)| (&it.batches[index].style, trace))
        })
    }

    /// Under all cameras.
    pub fn traced_meshes(&self) -> impl Iterator<Item = (&R, &[Entity])> {
        self.cameras.values().flat_map(|it| {
            (it.batches.iter().enumerate())
                .filter(|(index, _)| it.posed.binary_search(index).is_err())
                .map(|(_, batch)| (&batch.style, &batch.meshes[..]))
        })
    }
}

fn sort<R: Redraw>(
    all: Res<Batches<R>>,
    instances: Res<RenderMaterialInstances>,
    materials: Res<ErasedRenderAssets<PreparedMaterial>>,
    (pipelines, versions): (Res<SpecializedMaterialPipelineCache>, Versions),
    mut traces: ResMut<Traces>,
    mut redraws: ResMut<Redraws<R>>,
) {
    let is_moved = |mesh: &Entity| {
        let instance = instances.instances.get(&MainEntity::from(*mesh));
        let material = instance.and_then(|instance| materials.get(instance.asset_id));
        material.map(|material| has_own_vertex_shader(&material.properties))
    };
    redraws.instances = all.instances.clone();
    redraws.cameras.clear();
    for (&camera, batches) in &all.cameras {
        let (mut posed, mut traced) = (Vec::new(), Vec::<(usize, Trace)>::new());
        let pipelines = pipelines.get(&RetainedViewEntity::new(camera.into(), None, 0));
        let is_outlined = |&mesh: &Entity| {
            let main = pipelines.and_then(|all| all.get(&MainEntity::from(mesh)));
            main.is_some_and(|&main| versions.passes(main, mesh.into(), camera).outline.is_some())
        };
        for (index, batch) in batches.iter().enumerate() {
            let must_trace = batch.meshes.iter().find_map(is_moved) == Some(true)
                || R::COVERS_OUTLINE
                    && !versions.passes.0.is_empty()
                    && batch.meshes.iter().any(is_outlined);
            if batch.posed.is_some() && !must_trace {
                posed.push(index);
                continue;
            }
            if R::TRACES == Tracing::Nothing {
                continue;
            }
            // Batches of one style are side by side.
            if traced
                .last()
                .is_none_or(|&(last, _)| batches[last].key != batch.key)
            {
                let Some(new) = traces.begin(camera) else {
                    continue;
                };
                traced.push((index, new));
            }
            if let Some(&(_, trace)) = traced.last() {
                traces.add(camera, trace, &batch.meshes);
            }
        }
        let batches = batches.clone();
        (redraws.cameras).insert(
            camera,
            Sorted {
                batches,
                posed,
                traced,
            },
        );
    }
}
