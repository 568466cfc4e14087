//! The meshes that each camera sees and a technique draws, in batches of one mesh and one style.
//! They are batched anew only when that changes, and otherwise only what moves is looked at.

use core::{any::TypeId, ops::Range};
use std::sync::Arc;

use bevy::{
    camera::visibility::VisibleEntities,
    ecs::{
        entity::EntityHashMap,
        system::{StaticSystemParam, SystemParam, SystemParamItem},
    },
    platform::collections::HashMap,
    prelude::*,
    render::extract_resource::{ExtractResource, ExtractResourcePlugin},
};

use super::{
    cache::{Geometries, follow_meshes},
    packed::Geometry,
    pose::Poses,
};
use crate::render::camera_needs::CameraNeeds;

/// What the meshes of one batch share, such as a line's style.
pub(crate) trait Redraw: Clone + Send + Sync + 'static {
    /// What it reads of the main world.
    type Param: SystemParam + 'static;

    /// Whether any mesh could have one under this camera. If not, none is looked at.
    fn is_used(param: &SystemParamItem<Self::Param>, camera: Entity, needs: &CameraNeeds) -> bool;

    /// Whether [`Self::of`] may have a new answer, for a mesh whose material has not changed.
    fn has_changed(param: &SystemParamItem<Self::Param>) -> bool;

    /// How to draw a mesh again, each way with a number that is equal for equal values.
    fn of(param: &SystemParamItem<Self::Param>, mesh: Entity) -> [Option<(Self, u64)>; 2];

    /// Whether its shaders read the camera's depth.
    const READS_DEPTH: bool;
}

/// Keeps [`Batches<R>`] up to date, in both worlds.
pub(crate) fn plugin<R: Redraw>(app: &mut App) {
    app.insert_resource(Batches::<R> {
        cameras: default(),
        instances: default(),
    })
    .add_plugins(ExtractResourcePlugin::<Batches<R>>::default())
    .add_systems(Last, batch::<R>.after(follow_meshes));
}

#[derive(Resource, ExtractResource, Clone)]
pub(crate) struct Batches<R: Redraw> {
    cameras: EntityHashMap<Arc<[(R, Batch)]>>,
    instances: Arc<Instances>,
}

pub(crate) struct Batch {
    pub(super) geometry: Arc<Geometry>,
    pub(super) is_mirrored: bool,
    /// In [`Instances::starts`].
    pub(super) range: Range<u32>,
}

/// What the GPU needs to know of every instance. An edit gives it a new address.
#[derive(Clone, Default)]
pub(crate) struct Instances {
    /// Where each one's pose begins.
    pub(super) starts: Vec<u32>,
    /// For each mesh: its morph weights, one to a texel, and then the three rows of its
    /// transform, or of each of its joints'.
    pub(super) poses: Vec<Vec4>,
}

/// What one instanced call draws.
pub(crate) type Meshes<'a> = (&'a Batch, &'a Arc<Instances>);

impl<R: Redraw> Batches<R> {
    pub fn of(&self, camera: Entity) -> impl Iterator<Item = (&R, Meshes<'_>)> {
        let batches = self.cameras.get(&camera).map_or(&[][..], |all| all);
        (batches.iter()).map(|(style, batch)| (style, (batch, &self.instances)))
    }
}

/// What the batches were made from.
#[derive(Default)]
struct Batched {
    /// Each camera's meshes, sorted as Bevy leaves them.
    visible: Vec<(Entity, Vec<Entity>)>,
    posed: EntityHashMap<Posed>,
    /// Skinned and morphed meshes, which move without a change to their own transform.
    deformed: Vec<Entity>,
    /// Whether a mesh still waits for its joints.
    is_incomplete: bool,
}

struct Posed {
    geometry: Arc<Geometry>,
    is_mirrored: bool,
    texels: Range<usize>,
}

#[derive(SystemParam)]
struct Scene<'w, 's> {
    poses: Poses<'w, 's>,
    geometries: Geometries<'w>,
    /// Bevy marks `Mesh3d` as changed along with its material.
    meshes: Query<'w, 's, Ref<'static, Mesh3d>>,
    changed: Query<
        'w,
        's,
        Entity,
        (
            With<Mesh3d>,
            Or<(Changed<Mesh3d>, Changed<GlobalTransform>)>,
        ),
    >,
}

fn batch<R: Redraw>(
    cameras: Query<(Entity, &Camera, &VisibleEntities), With<Camera3d>>,
    param: StaticSystemParam<R::Param>,
    mut scene: Scene,
    mut batched: Local<Batched>,
    mut batches: ResMut<Batches<R>>,
    mut needs: ResMut<CameraNeeds>,
) {
    let visible: Vec<_> = (cameras.iter())
        .filter(|&(entity, camera, _)| camera.is_active && R::is_used(&param, entity, &needs))
        .map(|(entity, _, visible)| (entity, visible.get(TypeId::of::<Mesh3d>())))
        .collect();
    if visible.is_empty() && batched.visible.is_empty() {
        return;
    }
    let known = (batched.visible.iter()).map(|(camera, meshes)| (*camera, &meshes[..]));
    let is_stale = batched.is_incomplete
        || R::has_changed(&param)
        || scene.geometries.have_changed()
        || known.ne(visible.iter().copied());
    if is_stale || batched.follow_motion(&scene, &mut batches).is_none() {
        *batched = default();
        let mut instances = Instances::default();
        let cameras = visible.into_iter().map(|(camera, meshes)| {
            batched.visible.push((camera, meshes.into()));
            (
                camera,
                batched.batch::<R>(meshes, &param, &mut scene, &mut instances),
            )
        });
        batches.cameras = cameras.collect();
        batches.instances = Arc::new(instances);
    }
    let readers = (batches.cameras.iter()).filter(|(_, all)| R::READS_DEPTH && !all.is_empty());
    needs.depth.extend(readers.map(|(&camera, _)| camera));
}

impl Batched {
    /// Gives `None` if a change is too large for the batches as they are.
    fn follow_motion<R: Redraw>(
        &self,
        scene: &Scene,
        batches: &mut ResMut<Batches<R>>,
    ) -> Option<()> {
        let mut pose = Vec::new();
        for mesh in scene.changed.iter().chain(self.deformed.iter().copied()) {
            let is_seen = |(_, meshes): &(_, Vec<_>)| meshes.binary_search(&mesh).is_ok();
            if scene.meshes.get(mesh).ok()?.is_changed() && self.visible.iter().any(is_seen) {
                return None;
            }
            let Some(posed) = self.posed.get(&mesh) else {
                continue;
            };
            pose.clear();
            let is_mirrored = scene.poses.append(mesh, &posed.geometry, &mut pose)?;
            if is_mirrored != posed.is_mirrored || pose.len() != posed.texels.len() {
                return None;
            }
            if batches.instances.poses[posed.texels.clone()] != pose {
                Arc::make_mut(&mut batches.instances).poses[posed.texels.clone()]
                    .copy_from_slice(&pose);
            }
        }
        Some(())
    }

    fn batch<R: Redraw>(
        &mut self,
        meshes: &[Entity],
        param: &SystemParamItem<R::Param>,
        scene: &mut Scene,
        instances: &mut Instances,
    ) -> Arc<[(R, Batch)]> {
        let mut batches = HashMap::new();
        for &mesh in meshes {
            for (style, key) in R::of(param, mesh).into_iter().flatten() {
                if let Ok(asset) = scene.meshes.get(mesh)
                    && let Some(geometry) = scene.geometries.get(asset.id())
                    && let Some(posed) = self.pose(mesh, geometry, &scene.poses, instances)
                {
                    let (.., starts) = (batches.entry((key, asset.id(), posed.is_mirrored)))
                        .or_insert_with(|| (style, geometry.clone(), Vec::new()));
                    starts.push(posed.texels.start as u32);
                }
            }
        }

        let mut batches: Vec<_> = batches.into_iter().collect();
        // A steady order keeps overlapping lines from flickering.
        batches.sort_by_key(|(key, _)| *key);
        let batches = batches
            .into_iter()
            .map(|((.., is_mirrored), (style, geometry, starts))| {
                let first = instances.starts.len() as u32;
                instances.starts.extend(starts);
                let range = first..instances.starts.len() as u32;
                (
                    style,
                    Batch {
                        geometry,
                        is_mirrored,
                        range,
                    },
                )
            });
        batches.collect()
    }

    /// Cameras share a mesh's pose.
    fn pose(
        &mut self,
        mesh: Entity,
        geometry: &Arc<Geometry>,
        poses: &Poses,
        instances: &mut Instances,
    ) -> Option<&Posed> {
        if !self.posed.contains_key(&mesh) {
            let start = instances.poses.len();
            let is_mirrored = poses.append(mesh, geometry, &mut instances.poses);
            self.is_incomplete |= is_mirrored.is_none();
            let posed = Posed {
                geometry: geometry.clone(),
                is_mirrored: is_mirrored?,
                texels: start..instances.poses.len(),
            };
            self.posed.insert(mesh, posed);
            if geometry.is_skinned || geometry.morph_count > 0 {
                self.deformed.push(mesh);
            }
        }
        self.posed.get(&mesh)
    }
}
