//! What each camera's lines are this frame, as the render world takes them over.

use core::{any::TypeId, ops::Range};
use std::sync::Arc;

use bevy::{camera::visibility::VisibleEntities, prelude::*, render::sync_world::RenderEntity};

use super::{
    api::Edges,
    geometry::Geometry,
    listing::{Instances, Listing, Scene, Sight},
    mesh_lines::{Filters, Method},
    uniform::{Pen, Viewing},
};
use crate::camera_needs::CameraNeeds;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Frames>().add_systems(Last, gather);
}

pub(super) struct Batch {
    pub method: Method,
    pub pen: Pen,
    pub geometry: Arc<Geometry>,
    pub is_mirrored: bool,
    /// In [`Instances::starts`].
    pub instances: Range<u32>,
}

pub(super) struct Frame {
    pub view: Entity,
    pub batches: Vec<Batch>,
    pub edges: Option<Pen>,
}

#[derive(Resource, Default)]
pub(super) struct Frames {
    pub cameras: Vec<Frame>,
    pub instances: Arc<Instances>,
}

impl Frame {
    pub fn has(&self, method: Method) -> bool {
        self.batches.iter().any(|batch| batch.method == method)
    }

    fn reads_depth(&self) -> bool {
        self.edges.is_some() || self.has(Method::Features) || self.has(Method::Mask)
    }
}

pub(super) fn gather(
    cameras: Query<
        (
            Entity,
            RenderEntity,
            &Camera,
            &VisibleEntities,
            Option<&Edges>,
            Option<&DistanceFog>,
        ),
        With<Camera3d>,
    >,
    mut scene: Scene,
    mut listing: Local<Listing>,
    time: Res<Time>,
    mut needs: ResMut<CameraNeeds>,
    mut frames: ResMut<Frames>,
) {
    let active = || cameras.iter().filter(|(_, _, camera, ..)| camera.is_active);
    let sights = active().map(|(camera, _, _, visible, edges, _)| {
        let filters = Filters {
            edges: edges.is_some_and(|edges| edges.style.shows()),
            effects: needs.mask.contains(&camera),
        };
        let meshes = if scene.styles.are_unused(filters) {
            &[]
        } else {
            visible.get(TypeId::of::<Mesh3d>())
        };
        Sight {
            camera,
            filters,
            meshes,
        }
    });
    let sights: Vec<_> = sights.collect();
    listing.update(&sights, &mut scene);

    frames.cameras.clear();
    frames.instances = listing.instances.clone();
    for (entity, view, camera, _, edges, fog) in active() {
        let viewing = Viewing {
            scale_factor: camera.target_scaling_factor().unwrap_or(1.0),
            fog,
            seconds: time.elapsed_secs_f64(),
        };
        let batches = listing.groups(entity).iter().map(|group| Batch {
            method: group.line.method(),
            pen: group.line.pen(&viewing).on(&group.geometry),
            geometry: group.geometry.clone(),
            is_mirrored: group.is_mirrored,
            instances: group.instances.clone(),
        });
        let frame = Frame {
            view,
            batches: batches.collect(),
            edges: (edges.filter(|edges| edges.style.shows()))
                .map(|edges| Pen::for_edges(edges, &viewing)),
        };
        if frame.reads_depth() {
            needs.depth.insert(entity);
        }
        if frame.edges.is_some() || !frame.batches.is_empty() {
            frames.cameras.push(frame);
        }
    }
}
