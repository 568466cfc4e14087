//! Queues meshes in each view's render phase. As in Bevy's retained phases, only changed meshes are visited.

use core::hash::{BuildHasher, Hash};

use bevy::{
    ecs::system::SystemParam,
    pbr::RenderMeshInstances,
    platform::{collections::HashMap, hash::FixedHasher},
    prelude::*,
    render::{
        GpuResourceAppExt, Render, RenderApp, RenderSystems,
        batching::gpu_preprocessing::{GpuPreprocessingMode, GpuPreprocessingSupport},
        camera::DirtySpecializations,
        mesh::{RenderMesh, RenderMeshBufferInfo, allocator::MeshAllocator},
        occlusion_culling::OcclusionCulling,
        render_asset::RenderAssets,
        render_phase::*,
        sync_world::{MainEntity, MainEntityHashMap, MainEntityHashSet},
        view::{ExtractedView, NoIndirectDrawing, RenderVisibleEntities, RetainedViewEntity},
    },
};

use super::{
    draw::DrawAgain,
    item::{RedrawBatchSetKey, RedrawPhaseItem},
    role::{Role, Roles},
    shape::{self, Shape, Shapes},
};
use crate::render::camera_needs::{CameraNeeds, MeshNeeds, has_passes};

/// The number of distinct seeds for surface-anchored marks. Each seed costs a draw call.
const SEEDS: u32 = 61;

/// Queues the phase, in `Render`. Systems that begin traces must run before this set.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::geometry) struct QueueRedraws;

pub(super) fn plugin(app: &mut App) {
    let queue = (queue.in_set(QueueRedraws).run_if(has_passes)).in_set(RenderSystems::QueueMeshes);
    (app.sub_app_mut(RenderApp).init_gpu_resource::<Queued>())
        .init_gpu_resource::<shape::Known>()
        .add_systems(Render, queue);
}

/// Whether a mesh with no role must still be queued.
fn is_wanted(shape: Shape, wants: MeshNeeds) -> bool {
    match shape.is_blended {
        true => wants.veil,
        false if shape.is_wireframe && (wants.edges || wants.veil) => true,
        false => wants.ids || wants.normals || wants.anchors,
    }
}

#[derive(Resource, Default, Deref)]
pub(super) struct Queued(HashMap<RetainedViewEntity, ViewQueue>);

#[derive(Default)]
pub(super) struct ViewQueue {
    wants: MeshNeeds,
    /// Each batch set, with its number of meshes.
    pub sets: HashMap<RedrawBatchSetKey, usize>,
    meshes: MainEntityHashMap<RedrawBatchSetKey>,
    roles: MainEntityHashMap<Role>,
    /// Visible meshes that Bevy cannot draw yet. They are retried in every frame.
    pending: Vec<MainEntity>,
}

impl ViewQueue {
    fn remove(&mut self, mesh: MainEntity, phase: &mut BinnedRenderPhase<RedrawPhaseItem>) {
        if let Some(set) = self.meshes.remove(&mesh) {
            phase.remove(mesh);
            self.sets.entry(set).and_modify(|count| *count -= 1);
        }
    }
}

fn queue(
    views: Query<(Entity, &ExtractedView, &RenderVisibleEntities), With<Camera3d>>,
    direct: Query<(), With<NoIndirectDrawing>>,
    (needs, dirty): (Res<CameraNeeds>, Res<DirtySpecializations>),
    mut meshes: Meshes,
    mut phases: ResMut<ViewBinnedRenderPhases<RedrawPhaseItem>>,
    mut roles: ResMut<Roles>,
    mut queued: ResMut<Queued>,
    mut commands: Commands,
) {
    let (mut earlier, mut roles) = (core::mem::take(&mut queued.0), core::mem::take(&mut *roles));
    for (entity, view, visible) in &views {
        let view = view.retained_view_entity;
        let camera = view.main_entity.id();
        // Occlusion culling would apply to this phase too. Bevy extracts the component again in each frame.
        if roles.sees_hidden.contains(&camera) {
            commands.entity(entity).remove::<OcclusionCulling>();
        }
        let wants = needs.get(camera).meshes;
        let roles = roles.meshes.remove(&camera).unwrap_or_default();
        let is_used = wants != default() || !roles.is_empty();
        let visible = visible.get::<Mesh3d>().filter(|_| is_used);
        let known = (earlier.remove(&view)).filter(|it| it.wants == wants && visible.is_some());
        if known.is_none() {
            phases.remove(&view);
        }
        let mode = match direct.contains(entity) {
            true => GpuPreprocessingMode::PreprocessingOnly,
            false => GpuPreprocessingMode::Culling,
        };
        // Prepare even an empty phase: Bevy keeps running the GPU preprocessing work of a removed one.
        phases.prepare_for_new_frame(view, meshes.support.min(mode));
        let (Some(phase), Some(visible)) = (phases.get_mut(&view), visible) else {
            continue;
        };
        let mut queue = known.unwrap_or_else(|| ViewQueue {
            wants,
            pending: visible.iter_visible().map(|it| *it.1).collect(),
            ..default()
        });

        let is_other = |mesh: &&MainEntity| roles.get(*mesh) != queue.roles.get(*mesh);
        let changed = roles.keys().chain(queue.roles.keys()).filter(is_other);
        let stale = (changed.chain(dirty.iter_to_dequeue(view, visible)))
            .chain(visible.added_entities().iter().map(|it| &it.1))
            .chain(&queue.pending);
        let stale = MainEntityHashSet::from_iter(stale.copied());
        queue.pending.clear();
        for mesh in stale {
            queue.remove(mesh, phase);
            let sorted = &visible.entities_cpu_culling;
            let is_visible = visible.entities_gpu_culling.contains_key(&mesh)
                || sorted.binary_search_by_key(&mesh, |it| it.1).is_ok();
            let role = roles.get(&mesh).copied().unwrap_or_default();
            if is_visible && meshes.add((view, mesh), role, &mut queue, phase).is_none() {
                queue.pending.push(mesh);
            }
        }
        queue.sets.retain(|_, count| *count > 0);
        queued.0.insert(view, ViewQueue { roles, ..queue });
    }
    phases.retain(|view, _| views.iter().any(|it| it.1.retained_view_entity == *view));
}

#[derive(SystemParam)]
struct Meshes<'w> {
    shapes: Shapes<'w>,
    instances: Res<'w, RenderMeshInstances>,
    assets: Res<'w, RenderAssets<RenderMesh>>,
    allocator: Res<'w, MeshAllocator>,
    functions: Res<'w, DrawFunctions<RedrawPhaseItem>>,
    support: Res<'w, GpuPreprocessingSupport>,
}

impl Meshes<'_> {
    fn add(
        &mut self,
        (view, entity): (RetainedViewEntity, MainEntity),
        mut role: Role,
        queue: &mut ViewQueue,
        phase: &mut BinnedRenderPhase<RedrawPhaseItem>,
    ) -> Option<()> {
        let (passes, shape) = self.shapes.of(view, entity)?;
        if role == default() && !is_wanted(shape, queue.wants) {
            return Some(());
        }
        let mesh = self.instances.render_mesh_queue_data(entity)?;
        let asset = mesh.mesh_asset_id();
        let material = self.shapes.instances.instances.get(&entity)?.asset_id;
        let group = self.shapes.materials.get(material)?.binding.group.0;
        if queue.wants.anchors {
            // Mix in the triangle count, so that different meshes at the same origin get different seeds.
            let mesh = self.assets.get(asset)?;
            let corners = match mesh.buffer_info {
                RenderMeshBufferInfo::Indexed { count, .. } => count,
                RenderMeshBufferInfo::NonIndexed => mesh.vertex_count,
            };
            role.seed = (role.seed ^ (corners / 3)) % SEEDS;
        }
        let salt = || (self.gltf_mesh(asset)).or(shape.is_moved.then(|| number(asset)));
        let set = RedrawBatchSetKey {
            passes,
            material: group,
            lightmap: mesh.shared.lightmap_slab_index().map(|index| index.get()),
            slabs: self.allocator.mesh_slabs(&asset)?,
            draw_function: self.functions.read().id::<DrawAgain>(),
            shape,
            role,
            object_salt: queue.wants.ids.then(salt).flatten(),
            material_salt: u32::from(queue.wants.ids) * number((material.type_id(), group)),
        };
        let kind = BinnedRenderPhaseType::mesh(mesh.should_batch(), &self.support);
        let both = (Entity::PLACEHOLDER, entity);
        phase.add(set, asset, both, mesh.current_uniform_index, kind);
        queue.meshes.insert(entity, set);
        *queue.sets.entry(set).or_default() += 1;
        Some(())
    }

    /// A number shared by the primitives of one glTF mesh, which Bevy loads as separate assets with labels such as
    /// `Mesh3/Primitive1`. A lone primitive gets `None`, and so can share a draw call.
    fn gltf_mesh(&self, asset: AssetId<Mesh>) -> Option<u32> {
        let path = self.shapes.assets.get_path(asset)?;
        let (mesh, _) = path.label()?.split_once("/Primitive")?;
        let second = path.clone_owned().with_label(format!("{mesh}/Primitive1"));
        self.shapes.assets.get_path_id(&second).map(number)
    }
}

fn number(of: impl Hash) -> u32 {
    (FixedHasher.hash_one(of) >> 32) as u32
}
