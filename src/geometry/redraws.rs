//! Sorts each camera's meshes into those that are posed here, and those that the phase traces.

use std::sync::Arc;

use bevy::{
    ecs::entity::EntityHashMap,
    prelude::*,
    render::{Render, RenderApp, RenderSystems, view::RetainedViewEntity},
};

use super::{
    batches::{self, Batch, Batches, Redraw},
    meshes::{Cover, Meshes, PosedBatch},
    phase::{QueueRedraws, Roles, Shapes, Trace},
    pose::Instances,
    upload::Uploads,
};
use crate::render::camera_needs::has_passes;

/// Keeps [`Redraws<R>`] up to date.
pub(crate) fn plugin<R: Redraw>(app: &mut App) {
    let sort = (sort::<R>
        .in_set(RenderSystems::QueueMeshes)
        .run_if(has_passes))
    .before(QueueRedraws);
    app.add_plugins(batches::plugin::<R>)
        .sub_app_mut(RenderApp)
        .init_resource::<Batches<R>>()
        .insert_resource(Redraws::<R>(default()))
        .add_systems(Render, sort);
}

/// What a technique draws under each camera.
#[derive(Resource)]
pub(crate) struct Redraws<R: Redraw>(EntityHashMap<Sorted<R>>);

struct Sorted<R> {
    batches: Arc<[Batch<R>]>,
    instances: Arc<Instances>,
    uploads: Uploads,
    /// Each with the batch that has its style.
    posed: Vec<(usize, PosedBatch)>,
    traced: Vec<(usize, Trace)>,
}

impl<R: Redraw> Redraws<R> {
    pub fn styles(&self, camera: Entity) -> impl Iterator<Item = &R> {
        let sorted = self.0.get(&camera).into_iter();
        sorted.flat_map(|it| it.batches.iter().map(|batch| &batch.style))
    }

    /// The meshes whose vertices our shaders can fetch.
    pub fn posed(&self, camera: Entity) -> impl Iterator<Item = (&R, Meshes<'_>)> + Clone {
        self.0.get(&camera).into_iter().flat_map(|it| {
            let (instances, uploads) = (&it.instances, &it.uploads);
            it.posed.iter().map(move |(index, batch)| {
                (
                    &it.batches[*index].style,
                    Meshes {
                        batch,
                        instances,
                        uploads,
                    },
                )
            })
        })
    }

    /// The others.
    pub fn traced(&self, camera: Entity) -> impl Iterator<Item = (&R, Trace)> {
        self.0.get(&camera).into_iter().flat_map(|it| {
            (it.traced.iter()).map(|&(index, trace)| (&it.batches[index].style, trace))
        })
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Way {
    Posed(Cover),
    Traced,
    Skipped,
}

fn sort<R: Redraw>(
    all: Res<Batches<R>>,
    uploads: Res<Uploads>,
    mut shapes: Shapes,
    mut roles: ResMut<Roles>,
    mut redraws: ResMut<Redraws<R>>,
) {
    redraws.0.clear();
    for (&camera, batches) in &all.cameras {
        let view = RetainedViewEntity::new(camera.into(), None, 0);
        let (mut posed, mut traced) = (Vec::new(), Vec::<(usize, Trace)>::new());
        for (index, batch) in batches.iter().enumerate() {
            if let Some(whole) = &batch.posed
                && batch.is_standard
                && whole.cover == Cover::Solid
            {
                posed.push((index, whole.clone()));
                continue;
            }
            let ways = batch
                .meshes
                .iter()
                .map(|&mesh| match shapes.of(view, mesh.into()) {
                    Some((_, shape)) if !shape.is_wireframe => {
                        let is_uneven =
                            shape.is_blended && (!shape.is_standard || shape.has_vertex_colors);
                        let is_exact = !shape.is_moved && (batch.is_standard || !shape.is_cut);
                        match batch.posed.as_ref().filter(|_| is_exact) {
                            Some(_) if is_uneven => Way::Posed(Cover::Uneven),
                            Some(it) => Way::Posed(it.cover),
                            // Nothing tells where it is clear, so it would get a frame.
                            None if shape.is_blended && !shape.is_standard => Way::Skipped,
                            None => Way::Traced,
                        }
                    }
                    _ => Way::Skipped,
                });
            let mut first = 0;
            for run in Vec::from_iter(ways).chunk_by(Way::eq) {
                let meshes = &batch.meshes[first..first + run.len()];
                match (run[0], &batch.posed) {
                    (Way::Posed(cover), Some(whole)) => {
                        let start = whole.range.start + first as u32;
                        let range = start..start + run.len() as u32;
                        posed.push((
                            index,
                            PosedBatch {
                                cover,
                                range,
                                ..whole.clone()
                            },
                        ));
                    }
                    (Way::Traced, _) if R::IS_TRACED => {
                        // Batches of one style are side by side.
                        if traced
                            .last()
                            .is_none_or(|it| batches[it.0].key != batch.key)
                        {
                            traced.push((index, roles.begin_trace(camera)));
                        }
                        roles
                            .sees_hidden
                            .extend(batch.style.shows_hidden().then_some(camera));
                        let bit = traced.last().map_or(0, |it| it.1.0);
                        meshes
                            .iter()
                            .for_each(|&it| roles.of(camera, it).traces.0 |= bit);
                    }
                    _ => {}
                }
                first += run.len();
            }
        }
        let sorted = Sorted {
            batches: batches.clone(),
            instances: all.instances.clone(),
            uploads: uploads.clone(),
            posed,
            traced,
        };
        redraws.0.insert(camera, sorted);
    }
}
