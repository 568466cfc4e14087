//! Finds the modifiers that each mesh has under each camera.

use core::hash::BuildHasher;
use std::sync::Arc;

use bevy::{
    ecs::entity::EntityHashMap,
    platform::{collections::HashMap, hash::FixedHasher},
    prelude::*,
    render::render_resource::RenderPipelineDescriptor,
};

use super::definition::{Hook, SurfaceModifier};
use crate::{
    geometry::DepthCopy,
    render::{camera_needs::CameraNeeds, strengths::Strengths},
    shading::model::ModelInputs,
    style::{Inherited, StyleSystems},
};

/// A type-erased [`SurfaceModifier`].
pub(crate) struct ModifierType {
    pub number: usize,
    pub hooks: &'static [Hook],
    pub specialize: fn(&mut RenderPipelineDescriptor),
}

impl ModifierType {
    /// The shader def that enables this modifier. The def's value is the index of the modifier's first parameter.
    pub fn def(&self) -> String {
        format!("MODIFIER_{}", self.number)
    }
}

/// A modifier type with the shader inputs for one set of settings.
pub(crate) struct Modifier {
    pub of_type: Arc<ModifierType>,
    pub inputs: ModelInputs,
    /// A hash of the type, settings, marker and strength.
    pub key: u64,
}

/// A mesh's modifier of one type, for each camera under which it has one.
type ByCamera = Vec<(Entity, Arc<Modifier>)>;

#[derive(Resource, Default)]
pub(crate) struct Modifiers {
    /// Each mesh's modifiers, indexed by `ModifierType::number`.
    types: Vec<EntityHashMap<ByCamera>>,
    /// The meshes whose modifiers changed this frame.
    pub changed: Vec<Entity>,
}

impl Modifiers {
    pub fn of(&self, mesh: Entity, camera: Entity) -> impl Iterator<Item = &Arc<Modifier>> {
        let all = (self.types.iter()).flat_map(move |it| it.get(&mesh).into_iter().flatten());
        all.filter(move |it| it.0 == camera).map(|it| &it.1)
    }

    pub fn is_empty(&self) -> bool {
        self.types.iter().all(|it| it.is_empty())
    }
}

pub(super) fn plugin(app: &mut App) {
    let forget = |mut all: ResMut<Modifiers>| all.changed.clear();
    (app.init_resource::<Modifiers>())
        .add_systems(PostUpdate, forget.in_set(StyleSystems::Inherit));
}

pub(super) fn follow<M: SurfaceModifier>(app: &mut App, of_type: Arc<ModifierType>) {
    let mut all = app.world_mut().resource_mut::<Modifiers>();
    all.types.push(default());
    let find = (move || of_type.clone()).pipe(find::<M>);
    app.add_systems(PostUpdate, find.in_set(StyleSystems::Modify));
}

fn find<M: SurfaceModifier>(
    In(of_type): In<Arc<ModifierType>>,
    (settings, markers): (Res<Inherited<M>>, Res<Inherited<M::Marker>>),
    cameras: Query<(Entity, Option<&Strengths>), With<Camera3d>>,
    meshes: Query<Entity, With<Mesh3d>>,
    added: Query<Entity, Added<Mesh3d>>,
    mut removed: RemovedComponents<Mesh3d>,
    (all, mut depth, mut needs): (ResMut<Modifiers>, ResMut<DepthCopy>, ResMut<CameraNeeds>),
    (mut known, mut reads_depth): (Local<Vec<(Entity, f32)>>, Local<bool>),
) {
    let Modifiers { types, changed } = all.into_inner();
    let own = &mut types[of_type.number];
    let mut stale = Vec::from_iter(removed.read());
    if markers.is_empty() && own.is_empty() {
        return;
    }
    let strength = |(camera, it): (_, Option<_>)| (camera, it.map_or(1.0, Strengths::of::<M>));
    let now = Vec::from_iter(cameras.iter().map(strength));
    if settings.cameras_changed() || markers.cameras_changed() || now != *known {
        *known = now;
        stale.extend(&meshes);
    } else {
        stale.extend(settings.changed().chain(markers.changed()).chain(&added));
    }

    let (mut made, plain) = (HashMap::new(), M::default());
    for mesh in stale {
        let under = |&(camera, strength): &(Entity, f32)| {
            let marker = markers.get(meshes.get(mesh).ok()?, camera)?;
            let settings = settings.get(mesh, camera);
            let keys = (marker.key, settings.map(|it| it.key), strength.to_bits());
            let key = FixedHasher.hash_one((of_type.number, keys));
            let make = || {
                let inputs = settings.map_or(&plain, |it| it).inputs(marker, strength);
                let of_type = of_type.clone();
                Arc::new(Modifier {
                    of_type,
                    inputs,
                    key,
                })
            };
            Some((camera, made.entry(key).or_insert_with(make).clone()))
        };
        let new = ByCamera::from_iter(known.iter().filter_map(under));
        let old = own.remove(&mesh).unwrap_or_default();
        let identity = |it: &(Entity, Arc<Modifier>)| (it.0, it.1.key);
        if !new.iter().map(identity).eq(old.iter().map(identity)) {
            changed.push(mesh);
        }
        if !new.is_empty() {
            own.insert(mesh, new);
        }
    }
    *reads_depth = made.values().any(|it| it.inputs.reads_depth) || *reads_depth && !own.is_empty();
    depth.is_wanted |= *reads_depth;
    needs.has_moved_vertices |= M::HOOKS.contains(&Hook::Vertex) && !own.is_empty();
}
