//! Finds `bevy_pbr::atmosphere::render_sky`, which would cover lines. It is private, and known only by
//! its place: between the two main passes, and in no set but its own.

use bevy::{
    core_pipeline::core_3d::{main_opaque_pass_3d, main_transparent_pass_3d},
    ecs::schedule::{InternedSystemSet, NodeId, ScheduleGraph, graph::Direction},
    prelude::*,
};

pub(crate) fn sky(graph: &ScheduleGraph) -> Vec<InternedSystemSet> {
    let node = |set| graph.system_sets.get_key(set).map(NodeId::Set);
    let (Some(opaque), Some(transparent)) = (
        node(main_opaque_pass_3d.into_system_set().intern()),
        node(main_transparent_pass_3d.into_system_set().intern()),
    ) else {
        return Vec::new();
    };
    let is_sky = |system| {
        graph.dependency().contains_edge(opaque, system)
            && graph.dependency().contains_edge(system, transparent)
            && graph
                .hierarchy()
                .neighbors_directed(system, Direction::Incoming)
                .count()
                == 1
    };
    (graph.systems.iter())
        .filter(|&(key, ..)| is_sky(NodeId::System(key)))
        .flat_map(|(_, system, _)| system.default_system_sets())
        .collect()
}
