//! A mesh's role: the flags and indices that one camera's lines and effects attach to it.

use bevy::{
    ecs::entity::{EntityHashMap, EntityHashSet},
    prelude::*,
    render::{Extract, RenderApp, sync_world::MainEntityHashMap},
};

use crate::{
    geometry::{pose::Seeds, visible::Visible},
    render::camera_needs::CameraNeeds,
    style::{Inherited, Unfiltered, inherited_marker},
};

pub(super) fn plugin(app: &mut App) {
    let is_used = |needs: Extract<Res<CameraNeeds>>| needs.has_passes;
    app.init_resource::<EffectTags>()
        .add_plugins(inherited_marker::<Unfiltered>)
        .sub_app_mut(RenderApp)
        .init_resource::<Roles>()
        .add_systems(ExtractSchedule, extract.run_if(is_used));
}

/// Your own per-mesh numbers, which an effect can read from [`Layer::Tags`](crate::effect::Layer::Tags).
/// [`Pixelate`](crate::Pixelate) uses them to keep its dither pattern in place on moving objects.
#[derive(Resource, Default, Debug, Deref, DerefMut)]
pub struct EffectTags(pub EntityHashMap<u8>);

/// Part of the batch set key, so only meshes with equal roles are batched together.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Role {
    pub has_no_edges: bool,
    /// The mesh has `NoInnerEdges`, so no edges are drawn between it and other such meshes.
    pub has_no_inner_edges: bool,
    pub is_unfiltered: bool,
    pub group: Option<u32>,
    /// Indices into the camera's tables of per-mesh line styles and of highlights. Both count from 1; 0 is none.
    pub own_line: u16,
    pub highlight: u16,
    pub tag: u8,
    pub seed: u32,
    pub traces: Trace,
}

/// A bit mask of traces. A trace is a set of meshes drawn into a separate depth buffer for edge detection.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Trace(pub(in crate::geometry) u64);

impl Trace {
    pub fn intersects(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

/// This frame's roles, by camera. Techniques assign them during extraction, and traces just before queueing.
#[derive(Resource, Default)]
pub(crate) struct Roles {
    pub(super) meshes: EntityHashMap<MainEntityHashMap<Role>>,
    pub(super) traces: EntityHashMap<u32>,
    /// The cameras that draw lines or highlights for occluded meshes.
    pub sees_hidden: EntityHashSet,
}

impl Roles {
    pub fn of(&mut self, camera: Entity, mesh: Entity) -> &mut Role {
        let meshes = self.meshes.entry(camera).or_default();
        meshes.entry(mesh.into()).or_default()
    }

    pub fn has_unfiltered(&self, camera: Entity) -> bool {
        (self.meshes.get(&camera)).is_some_and(|it| it.values().any(|role| role.is_unfiltered))
    }

    pub(in crate::geometry) fn begin_trace(&mut self, camera: Entity) -> Trace {
        let count = self.traces.entry(camera).or_default();
        *count += 1;
        Trace(1u64.checked_shl(*count - 1).unwrap_or_else(|| {
            warn_once!(
                "some lines are not drawn: a camera sees more than 64 styles of them on cut-outs and on meshes that a shader moves. Let those share styles"
            );
            0
        }))
    }
}

fn extract(
    visible: Extract<Visible>,
    needs: Extract<Res<CameraNeeds>>,
    unfiltered: Extract<Res<Inherited<Unfiltered>>>,
    (tags, seeds): (Extract<Res<EffectTags>>, Extract<Res<Seeds>>),
    mut roles: ResMut<Roles>,
) {
    let spares = |camera| needs.get(camera).mask && unfiltered.is_used(camera);
    for (camera, meshes) in visible.under(spares) {
        let spared = (meshes.iter()).filter(|&&it| unfiltered.get(it, camera).is_some());
        spared.for_each(|&mesh| roles.of(camera, mesh).is_unfiltered = true);
    }
    for (camera, meshes) in visible.under(|it| !tags.is_empty() && needs.get(it).tags) {
        let tagged = meshes.iter().filter_map(|it| Some((*it, *tags.get(it)?)));
        tagged.for_each(|(mesh, tag)| roles.of(camera, mesh).tag = tag);
    }
    for (camera, meshes) in visible.under(|it| needs.get(it).meshes.anchors) {
        (meshes.iter()).for_each(|&mesh| roles.of(camera, mesh).seed = seeds.of(mesh));
    }
}
