//! Splits each camera's batches into posed meshes, which our shaders draw by vertex pulling, and traced meshes, which
//! the render phase draws into a depth buffer for edge detection.

use std::sync::Arc;

use bevy::{
    prelude::*,
    render::{GpuResourceAppExt, Render, RenderApp, RenderSystems, view::RetainedViewEntity},
};
use smart_default::SmartDefault;

use super::{
    batches::{self, Batch, Batches, Redraw},
    meshes::{Cover, GpuPoses, Meshes, PosedBatch},
    phase::{QueueRedraws, Roles, Shape, Shapes, Trace},
    upload::Uploads,
};
use crate::render::camera_needs::{CameraNeeds, has_passes};

/// Keeps [`Redraws<R>`] up to date.
pub(crate) fn plugin<R: Redraw>(app: &mut App) {
    let sort = (sort::<R>.in_set(RenderSystems::QueueMeshes)).before(QueueRedraws);
    app.add_plugins(batches::plugin::<R>)
        .sub_app_mut(RenderApp)
        .init_resource::<Batches<R>>()
        .init_gpu_resource::<Redraws<R>>()
        .add_systems(Render, sort.run_if(has_passes));
}

/// The meshes that a technique draws in this frame, each group with its camera and style.
#[derive(Resource, SmartDefault)]
pub(crate) struct Redraws<R: Redraw> {
    posed: Vec<(Entity, R, PosedBatch)>,
    traced: Vec<(Entity, R, Trace)>,
    poses: Option<GpuPoses>,
}

impl<R: Redraw> Redraws<R> {
    pub fn styles(&self, camera: Entity) -> impl Iterator<Item = &R> {
        (self.posed(camera).map(|it| it.0)).chain(self.traced(camera).map(|it| it.0))
    }

    /// The meshes whose vertices our shaders can fetch.
    pub fn posed(&self, camera: Entity) -> impl Iterator<Item = (&R, Meshes<'_>)> + Clone {
        let own = self.posed.iter().filter(move |it| it.0 == camera);
        (own.zip(self.poses.iter().cycle()))
            .map(|((_, style, batch), poses)| (style, Meshes::new(batch, poses)))
    }

    /// The meshes whose lines must come from edge detection instead.
    pub fn traced(&self, camera: Entity) -> impl Iterator<Item = (&R, Trace)> {
        (self.traced.iter().filter(move |it| it.0 == camera)).map(|it| (&it.1, it.2))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Way {
    Posed(Cover),
    Traced,
    Skipped,
}

fn way_of<R>(batch: &Batch<R>, shape: Option<Shape>) -> Way {
    let Some(shape) = shape.filter(|it| !it.is_wireframe) else {
        return Way::Skipped;
    };
    let is_uneven = shape.is_blended && (!shape.is_standard || shape.has_vertex_colors);
    let is_exact = !shape.is_moved && (batch.is_standard || !shape.is_cut);
    match batch.posed.as_ref().filter(|_| is_exact) {
        Some(_) if is_uneven => Way::Posed(Cover::Uneven),
        Some(it) => Way::Posed(it.cover),
        // A custom blended material's alpha is unknown, so the line would frame the whole mesh.
        None if shape.is_blended && !shape.is_standard => Way::Skipped,
        None => Way::Traced,
    }
}

fn sort<R: Redraw>(
    (all, uploads, needs): (Res<Batches<R>>, Res<Uploads>, Res<CameraNeeds>),
    mut shapes: Shapes,
    mut roles: ResMut<Roles>,
    mut redraws: ResMut<Redraws<R>>,
) {
    let (mut posed, mut traced) = (Vec::new(), Vec::new());
    for (&camera, batches) in &all.cameras {
        let view = RetainedViewEntity::new(camera.into(), None, 0);
        // Batches of one style are adjacent, and share a trace.
        let mut last_trace = None;
        for batch in batches.iter() {
            let mut pose = |part| posed.push((camera, batch.style.clone(), part));
            let is_plain = |it: &&PosedBatch| {
                batch.is_standard && !needs.has_moved_vertices && it.cover == Cover::Solid
            };
            if let Some(whole) = batch.posed.as_ref().filter(is_plain) {
                pose(whole.clone());
                continue;
            }
            let mut way = |mesh: Entity| way_of(batch, shapes.of(view, mesh.into()).map(|it| it.1));
            let ways = Vec::from_iter((0..).zip(&batch.meshes).map(|(at, &it)| (way(it), at, it)));
            for run in ways.chunk_by(|a, b| a.0 == b.0) {
                if let ((Way::Posed(cover), first, _), Some(whole)) = (run[0], &batch.posed) {
                    let start = whole.range.start + first;
                    let range = start..start + run.len() as u32;
                    pose(PosedBatch {
                        cover,
                        range,
                        ..whole.clone()
                    });
                } else if run[0].0 == Way::Traced && R::IS_TRACED {
                    last_trace.take_if(|(key, _)| *key != batch.key);
                    let &mut (_, trace) = last_trace.get_or_insert_with(|| {
                        let trace = roles.begin_trace(camera);
                        traced.push((camera, batch.style.clone(), trace));
                        (batch.key, trace)
                    });
                    (roles.sees_hidden).extend(batch.style.shows_hidden().then_some(camera));
                    (run.iter()).for_each(|it| roles.of(camera, it.2).traces.0 |= trace.0);
                }
            }
        }
    }
    let poses = match redraws.poses.take() {
        _ if posed.is_empty() => None,
        Some(old) if Arc::ptr_eq(&old.instances, &all.instances) => Some(old),
        old => {
            (uploads.poses(&all.instances, old.map(|it| it.uploaded))).map(|uploaded| GpuPoses {
                instances: all.instances.clone(),
                uploaded,
                uploads: uploads.clone(),
            })
        }
    };
    *redraws = Redraws {
        posed,
        traced,
        poses,
    };
}
