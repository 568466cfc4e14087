//! The lined meshes that each camera sees, in batches of one mesh and one style. They are listed
//! anew only when that changes, and otherwise only what moves is looked at.

use core::ops::Range;
use std::sync::Arc;

use bevy::{
    ecs::{entity::EntityHashMap, system::SystemParam},
    platform::collections::HashMap,
    prelude::*,
};

use super::{
    geometry::{Geometries, Geometry},
    mesh_lines::{Filters, Line, Styles},
    pose::Poser,
};

/// What one camera sees.
pub(super) struct Sight<'a> {
    pub camera: Entity,
    pub filters: Filters,
    /// Sorted, as Bevy leaves them.
    pub meshes: &'a [Entity],
}

pub(super) struct Group {
    pub line: Line,
    pub geometry: Arc<Geometry>,
    pub is_mirrored: bool,
    /// In [`Instances::starts`].
    pub instances: Range<u32>,
}

/// What the GPU needs to know of every instance. An edit gives it a new address.
#[derive(Clone, Default)]
pub(super) struct Instances {
    /// Where each one's pose begins.
    pub starts: Vec<u32>,
    /// For each mesh: its morph weights, one to a texel, and then the three rows of its
    /// transform, or of each of its joints'.
    pub poses: Vec<Vec4>,
}

#[derive(Default)]
pub(super) struct Listing {
    pub instances: Arc<Instances>,
    cameras: EntityHashMap<Listed>,
    posed: EntityHashMap<Posed>,
    /// Skinned and morphed meshes, which move without a change to their own transform.
    deformed: Vec<Entity>,
    /// Whether a mesh still waits for its joints.
    is_incomplete: bool,
}

struct Listed {
    filters: Filters,
    meshes: Vec<Entity>,
    groups: Vec<Group>,
}

struct Posed {
    geometry: Arc<Geometry>,
    is_mirrored: bool,
    texels: Range<usize>,
}

#[derive(SystemParam)]
pub(super) struct Scene<'w, 's> {
    pub styles: Styles<'w, 's>,
    poser: Poser<'w, 's>,
    geometries: Geometries<'w>,
    meshes: Query<'w, 's, Ref<'static, Mesh3d>>,
    /// Bevy marks `Mesh3d` as changed along with its material.
    stirred: Query<
        'w,
        's,
        Entity,
        (
            With<Mesh3d>,
            Or<(Changed<Mesh3d>, Changed<GlobalTransform>)>,
        ),
    >,
}

impl Listing {
    pub fn groups(&self, camera: Entity) -> &[Group] {
        self.cameras
            .get(&camera)
            .map_or(&[], |listed| &listed.groups)
    }

    pub fn update(&mut self, sights: &[Sight], scene: &mut Scene) {
        let is_stale = self.is_incomplete
            || scene.styles.have_changed()
            || scene.geometries.have_changed()
            || !self.lists(sights);
        if is_stale || self.follow_motion(scene).is_none() {
            *self = default();
            let mut instances = Instances::default();
            for sight in sights {
                self.list(sight, scene, &mut instances);
            }
            self.instances = Arc::new(instances);
        }
    }

    fn lists(&self, sights: &[Sight]) -> bool {
        sights.len() == self.cameras.len()
            && sights.iter().all(|sight| {
                self.cameras.get(&sight.camera).is_some_and(|listed| {
                    listed.filters == sight.filters && listed.meshes == sight.meshes
                })
            })
    }

    /// Gives `None` if a change is too large for the batches as they are.
    fn follow_motion(&mut self, scene: &Scene) -> Option<()> {
        if self.cameras.values().all(|listed| listed.meshes.is_empty()) {
            return Some(());
        }
        let mut pose = Vec::new();
        for mesh in scene.stirred.iter().chain(self.deformed.iter().copied()) {
            let is_seen = |listed: &Listed| listed.meshes.binary_search(&mesh).is_ok();
            if scene.meshes.get(mesh).ok()?.is_changed() && self.cameras.values().any(is_seen) {
                return None;
            }
            let Some(posed) = self.posed.get(&mesh) else {
                continue;
            };
            pose.clear();
            let is_mirrored = scene.poser.pose(mesh, &posed.geometry, &mut pose)?;
            if is_mirrored != posed.is_mirrored || pose.len() != posed.texels.len() {
                return None;
            }
            if self.instances.poses[posed.texels.clone()] != pose {
                Arc::make_mut(&mut self.instances).poses[posed.texels.clone()]
                    .copy_from_slice(&pose);
            }
        }
        Some(())
    }

    fn list(&mut self, sight: &Sight, scene: &mut Scene, instances: &mut Instances) {
        let mut batches = HashMap::new();
        for &mesh in sight.meshes {
            let mut lines = scene.styles.lines_of(mesh, sight.filters).peekable();
            if lines.peek().is_some()
                && let Ok(asset) = scene.meshes.get(mesh)
                && let Some(geometry) = scene.geometries.get(asset.id())
                && let Some(posed) = self.pose(mesh, geometry, &scene.poser, &mut instances.poses)
            {
                for (line, settings) in lines {
                    let key = (line.method(), settings, asset.id(), posed.is_mirrored);
                    let (.., starts) = (batches.entry(key))
                        .or_insert_with(|| (line, geometry.clone(), Vec::new()));
                    starts.push(posed.texels.start as u32);
                }
            }
        }

        let mut batches: Vec<_> = batches.into_iter().collect();
        // A steady order keeps overlapping lines from flickering.
        batches.sort_by_key(|(key, _)| *key);
        let groups = batches
            .into_iter()
            .map(|((.., is_mirrored), (line, geometry, starts))| {
                let first = instances.starts.len() as u32;
                instances.starts.extend(starts);
                Group {
                    line,
                    geometry,
                    is_mirrored,
                    instances: first..instances.starts.len() as u32,
                }
            });
        let listed = Listed {
            filters: sight.filters,
            meshes: sight.meshes.into(),
            groups: groups.collect(),
        };
        self.cameras.insert(sight.camera, listed);
    }

    /// Cameras share a mesh's pose.
    fn pose(
        &mut self,
        mesh: Entity,
        geometry: &Arc<Geometry>,
        poser: &Poser,
        poses: &mut Vec<Vec4>,
    ) -> Option<&Posed> {
        if !self.posed.contains_key(&mesh) {
            let start = poses.len();
            let is_mirrored = poser.pose(mesh, geometry, poses);
            self.is_incomplete |= is_mirrored.is_none();
            let posed = Posed {
                geometry: geometry.clone(),
                is_mirrored: is_mirrored?,
                texels: start..poses.len(),
            };
            self.posed.insert(mesh, posed);
            if geometry.is_skinned || geometry.morph_count > 0 {
                self.deformed.push(mesh);
            }
        }
        self.posed.get(&mesh)
    }
}
