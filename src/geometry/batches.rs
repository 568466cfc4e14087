//! Groups the visible meshes that a technique draws into instanced batches, one per camera, mesh asset and style.
//! Batches are rebuilt only when their contents change; otherwise only the poses of moving meshes are updated.

use core::ops::Range;
use std::{collections::BTreeMap, sync::Arc};

use bevy::{
    camera::visibility::VisibilityRange,
    ecs::{
        entity::EntityHashMap,
        system::{StaticSystemParam, SystemParam, SystemParamItem},
    },
    math::FloatOrd,
    prelude::*,
    render::extract_resource::{ExtractResource, ExtractResourcePlugin},
};
use smart_default::SmartDefault;

use super::{
    cache::{Geometries, follow_meshes},
    meshes::{Cover, PosedBatch},
    opacity::{Opacities, Opacity, Sides},
    packed::{Details, Geometry},
    pose::{Instances, Poses, add_seeds},
    visible::Visible,
};
use crate::render::{
    camera_needs::{CameraNeeds, Needs, has_passes},
    sets::NprSystems,
};

/// A technique that draws meshes again. A value holds what one batch shares, such as a line's style.
pub(crate) trait Redraw: Clone + Send + Sync + 'static {
    /// The main-world data that the technique reads.
    type Param: SystemParam + 'static;

    /// Whether the technique could apply to any mesh under this camera. If not, no mesh is visited.
    fn is_used(param: &Item<Self>, camera: Entity, needs: Needs) -> bool;

    /// Whether [`Self::of`] may return something new for the same `Seen`.
    fn has_changed(param: &Item<Self>) -> bool;

    /// The style to draw a mesh with, and a batching key that is equal for equal styles.
    fn of(param: &Item<Self>, seen: &Seen) -> Option<(Self, u64)>;

    /// Whether the technique's shaders read the camera's depth buffer.
    const READS_DEPTH: bool = false;

    /// Whether to fall back to edge detection (a trace) for meshes that cannot be posed: alpha-masked ones, those that
    /// a vertex shader moves, and those with no edge data. If not, they are skipped.
    const IS_TRACED: bool = true;

    /// Whether to sort each batch by size on screen, so that splitting it by size gives few draw calls.
    const IS_SORTED: bool = false;

    /// Whether the technique also draws occluded meshes.
    fn shows_hidden(&self) -> bool {
        false
    }

    /// The mesh data that the technique's shaders need beyond vertices and edges.
    fn details(&self) -> Details {
        default()
    }
}

pub(crate) type Item<'w, 's, R> = SystemParamItem<'w, 's, <R as Redraw>::Param>;

/// A mesh as one camera sees it.
pub(crate) struct Seen {
    pub mesh: Entity,
    pub camera: Entity,
    pub opacity: Opacity,
    /// Below 1 while it is dithered in or out of its `VisibilityRange`.
    pub fade: f32,
}

impl Seen {
    /// The factor on the opacity of the mesh's lines. It is quantised, because each value needs a batch of its own, and
    /// for a cut-out several passes.
    pub fn strength(&self) -> f32 {
        let (share, steps) = match self.opacity {
            Opacity::Solid => (self.fade, 16.0),
            Opacity::CutOut => (self.fade, 4.0),
            Opacity::Blended(alpha) | Opacity::Veil(alpha) => (self.fade * alpha, 64.0),
        };
        (share * steps).round() / steps
    }

    fn cover(&self) -> Cover {
        match self.opacity {
            Opacity::Veil(_) => Cover::Uneven,
            Opacity::Solid if self.fade == 1.0 => Cover::Solid,
            _ => Cover::Even,
        }
    }
}

/// Keeps [`Batches<R>`] up to date, in both worlds.
pub(super) fn plugin<R: Redraw>(app: &mut App) {
    let batch = (batch::<R>.after(follow_meshes).after(add_seeds)).run_if(has_passes);
    app.init_resource::<Batches<R>>()
        .add_plugins(ExtractResourcePlugin::<Batches<R>>::default())
        .add_systems(Last, batch.in_set(NprSystems::ReadTransforms));
}

#[derive(Resource, ExtractResource, Clone, SmartDefault)]
pub(super) struct Batches<R: Redraw> {
    pub cameras: EntityHashMap<Arc<[Batch<R>]>>,
    pub instances: Arc<Instances>,
}

pub(super) struct Batch<R> {
    pub style: R,
    /// Equal for equal styles.
    pub key: u64,
    pub meshes: Vec<Entity>,
    /// Whether every mesh has a `StandardMaterial`. A custom material's shaders may do anything.
    pub is_standard: bool,
    /// `None` if only the meshes' own materials can draw their shapes.
    pub posed: Option<PosedBatch>,
}

/// The inputs that the batches were built from, kept to detect changes.
#[derive(Default)]
struct Batched {
    /// Each camera's visible meshes, sorted as Bevy sorts them.
    visible: Vec<(Entity, Vec<Entity>)>,
    posed: EntityHashMap<Posed>,
    /// Skinned and morphed meshes, which move without a change to their own transform.
    deformed: Vec<Entity>,
    /// Each mesh with a `VisibilityRange`, its camera, and how far it has faded.
    ranged: Vec<(Entity, Entity, f32)>,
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
    opacities: Opacities<'w, 's>,
    ranges_changed: Query<'w, 's, (), Changed<VisibilityRange>>,
    changed: Query<'w, 's, Entity, (With<Mesh3d>, Moved)>,
}

type Moved = Or<(Changed<Mesh3d>, Changed<GlobalTransform>)>;

fn batch<R: Redraw>(
    visible: Visible,
    param: StaticSystemParam<R::Param>,
    mut scene: Scene,
    mut batched: Local<Batched>,
    mut batches: ResMut<Batches<R>>,
    mut needs: ResMut<CameraNeeds>,
) {
    let visible =
        Vec::from_iter(visible.under(|camera| R::is_used(&param, camera, needs.get(camera))));
    if visible.is_empty() && batched.visible.is_empty() {
        return;
    }
    let known = (batched.visible.iter()).map(|(camera, meshes)| (*camera, &meshes[..]));
    let is_stale = batched.is_incomplete
        || R::has_changed(&param)
        || scene.geometries.have_changed()
        || known.ne(visible.iter().map(|it| (it.0, &it.1[..])))
        || batched.has_faded(&scene);
    if is_stale || batched.follow_motion(&scene, &mut batches).is_none() {
        *batched = default();
        let mut instances = Instances::default();
        let cameras = visible.into_iter().map(|(camera, meshes)| {
            let all = batched.batch::<R>(camera, &meshes, &param, &mut scene, &mut instances);
            batched.visible.push((camera, meshes.into()));
            (camera, all)
        });
        batches.cameras = cameras.collect();
        batches.instances = Arc::new(instances);
    }
    // Request depth even with no mesh in view, or WebGL2's MSAA would toggle as the camera turns.
    for &camera in batches.cameras.keys() {
        needs.of(camera).depth |= R::READS_DEPTH;
    }
}

impl Batched {
    fn has_faded(&self, scene: &Scene) -> bool {
        let fade = |mesh, camera| scene.opacities.fade(mesh, camera);
        !scene.ranges_changed.is_empty()
            || (self.ranged.iter()).any(|&(mesh, camera, known)| fade(mesh, camera) != Some(known))
    }

    /// Updates the poses of meshes that moved. Returns `None` if the batches must be rebuilt.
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
            let is_mirrored = (scene.poses).append(mesh, &posed.geometry, &mut pose)?;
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
        camera: Entity,
        meshes: &[Entity],
        param: &Item<R>,
        scene: &mut Scene,
        instances: &mut Instances,
    ) -> Arc<[Batch<R>]> {
        // A stable order keeps overlapping lines from flickering.
        let mut batches = BTreeMap::new();
        for &mesh in meshes {
            let fade = scene.opacities.fade(mesh, camera);
            self.ranged.extend(fade.map(|fade| (mesh, camera, fade)));
            let (opacity, fade) = (scene.opacities.of(mesh), fade.unwrap_or(1.0));
            let seen = Seen {
                mesh,
                camera,
                opacity,
                fade,
            };
            let (Some((style, key)), Ok(asset)) = (R::of(param, &seen), scene.meshes.get(mesh))
            else {
                continue;
            };
            let geometry = match opacity {
                Opacity::CutOut => None,
                _ => scene.geometries.get(asset.id(), style.details()),
            };
            let posed = geometry.and_then(|it| self.pose(mesh, it, &scene.poses, instances));
            let shape = posed.map(|posed| (asset.id(), posed.is_mirrored, seen.cover()));
            let id = (key, shape, scene.opacities.sides(mesh));
            // Not the pose's geometry: another camera may have asked for fewer details.
            let new = || (style, geometry.cloned(), Vec::new());
            let (.., members) = batches.entry(id).or_insert_with(new);
            members.push(mesh);
        }
        let batches = batches
            .into_iter()
            .map(|(id, (style, geometry, mut meshes))| {
                if R::IS_SORTED {
                    meshes.sort_by_cached_key(|&it| FloatOrd(scene.poses.remoteness(it, camera)));
                }
                let (key, shape, sides) = id;
                let both = geometry.zip(shape);
                let posed = both.map(|(geometry, (_, is_mirrored, cover))| {
                    let first = instances.starts.len() as u32;
                    let starts = meshes.iter().map(|it| self.posed[it].texels.start as u32);
                    instances.starts.extend(starts);
                    PosedBatch {
                        geometry,
                        cover,
                        is_mirrored,
                        sides,
                        range: first..instances.starts.len() as u32,
                    }
                });
                Batch {
                    style,
                    key,
                    meshes,
                    is_standard: sides != Sides::Unknown,
                    posed,
                }
            });
        batches.collect()
    }

    /// Writes the mesh's pose on first use. All cameras share it.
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
            if !geometry.is_rigid() {
                self.deformed.push(mesh);
            }
        }
        self.posed.get(&mesh)
    }
}
