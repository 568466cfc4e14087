//! Caches each mesh asset's smoothed normals and edge adjacency.

use std::sync::Arc;

use bevy::{ecs::system::SystemParam, platform::collections::HashMap, prelude::*};

use super::{
    mesh_data::MeshData,
    packed::{Details, Geometry},
};
use crate::render::background::{Job, NprProgress};

/// How many triangles are processed synchronously per frame, so that small meshes have their lines at once. The rest
/// wait for a background task, and get lines from edge detection meanwhile.
const TRIANGLES_PER_FRAME: usize = 8_000;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Cache>()
        .add_systems(Last, follow_meshes);
}

#[derive(Resource, Default)]
pub(super) struct Cache {
    entries: HashMap<AssetId<Mesh>, Entry>,
    /// The entries that have a job.
    working: Vec<AssetId<Mesh>>,
    /// The meshes that were modified in this frame.
    edited: Vec<AssetId<Mesh>>,
    budget: usize,
    /// Whether a mesh or its geometry changed this frame.
    has_changed: bool,
}

#[derive(Default)]
struct Entry {
    ready: Option<Arc<Geometry>>,
    job: Option<Job<Geometry>>,
    /// The union of all details requested so far.
    details: Details,
    is_current: bool,
}

pub(super) fn follow_meshes(cache: ResMut<Cache>, mut events: MessageReader<AssetEvent<Mesh>>) {
    let cache = cache.into_inner();
    cache.budget = TRIANGLES_PER_FRAME;
    cache.has_changed = !core::mem::take(&mut cache.edited).is_empty();
    for event in events.read() {
        cache.has_changed |= match event {
            AssetEvent::Added { .. } => true,
            AssetEvent::Modified { id } => (cache.entries.get_mut(id))
                .map(|entry| (entry.is_current, entry.ready) = (false, None))
                .map(|()| cache.edited.push(*id))
                .is_some(),
            AssetEvent::Removed { id } | AssetEvent::Unused { id } => {
                cache.entries.remove(id).is_some()
            }
            AssetEvent::LoadedWithDependencies { .. } => false,
        };
    }
    cache.working.retain(|id| {
        let Some(entry) = cache.entries.get_mut(id) else {
            return false;
        };
        if let Some(geometry) = Job::finished(&mut entry.job) {
            // The mesh may have been edited since.
            entry.ready = (entry.is_current.then(|| Arc::new(geometry))).or(entry.ready.take());
            cache.has_changed = true;
        }
        entry.job.is_some()
    });
}

#[derive(SystemParam)]
pub(super) struct Geometries<'w> {
    cache: ResMut<'w, Cache>,
    meshes: Res<'w, Assets<Mesh>>,
    progress: Res<'w, NprProgress>,
}

impl Geometries<'_> {
    pub fn have_changed(&self) -> bool {
        self.cache.has_changed
    }

    /// Returns the mesh's geometry if it is ready. The first call starts building it.
    pub fn get(&mut self, id: AssetId<Mesh>, wanted: Details) -> Option<&Arc<Geometry>> {
        let mesh = self.meshes.get(id)?;
        let cache = &mut *self.cache;
        let entry = cache.entries.entry(id).or_default();
        let details = entry.details.union(wanted);
        entry.is_current &= details == core::mem::replace(&mut entry.details, details);
        if !entry.is_current && entry.job.is_none() {
            entry.is_current = true;
            match MeshData::read(mesh, details.paint) {
                Some(source) if source.triangle_count() <= cache.budget => {
                    cache.budget -= source.triangle_count();
                    entry.ready = Some(Arc::new(Geometry::build(&source, details)));
                }
                // A mesh edited every frame, like cloth, would keep a job and a loading screen going for ever.
                Some(_) if cache.edited.contains(&id) => entry.is_current = false,
                Some(source) => {
                    let build = move || Geometry::build(&source, details);
                    entry.job = Some(self.progress.spawn(build));
                    cache.working.push(id);
                }
                None => entry.ready = None,
            }
        }
        let serves = |it: &&Arc<Geometry>| {
            !it.triangles.is_empty() && it.details.union(wanted) == it.details
        };
        entry.ready.as_ref().filter(serves)
    }
}
