//! Orders our passes against systems that we cannot name: a game's own passes, and Bevy's private `render_sky`. They
//! are found by inspecting the `ScheduleGraph`.
//!
//! Two unordered passes may swap the camera's main textures in one order and be submitted in the other. The frame then
//! fails validation, and Bevy exits.

use bevy::{
    core_pipeline::{
        Core2d, Core2dSystems, Core3d, Core3dSystems,
        core_3d::{main_opaque_pass_3d, main_transparent_pass_3d},
        tonemapping::tonemapping,
    },
    ecs::schedule::{
        InternedSystemSet, NodeId, ScheduleGraph,
        graph::Direction::{self, Incoming, Outgoing},
    },
    platform::collections::HashSet,
    prelude::*,
    render::{RenderApp, RenderStartup},
};

use crate::render::sets::NprSystems;

/// The passes that must run after an `Atmosphere`'s sky, which would cover them.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct AfterSky;

/// Present if the game has ordered one of its own passes after the effects.
#[derive(Resource)]
pub(crate) struct HasLatePass;

pub(super) fn plugin(app: &mut App) {
    // Every plugin has added its passes by then.
    (app.sub_app_mut(RenderApp)).add_systems(RenderStartup, fix_order.run_if(run_once));
}

fn fix_order(mut schedules: ResMut<Schedules>, mut commands: Commands) {
    if let Some(schedule) = schedules.get_mut(Core3d) {
        if has_late_pass(schedule.graph()) {
            commands.insert_resource(HasLatePass);
        }

        // Identify the sky pass by position: between the two main passes, and in no set but its own.
        let graph = schedule.graph();
        let mut sky = &beyond(graph, main_opaque_pass_3d, Outgoing)
            & &beyond(graph, main_transparent_pass_3d, Incoming);
        sky.retain(|&it| family(graph, it, Incoming).len() == 2);
        place(schedule, AfterSky, sky, Incoming);

        let (ours, graph) = (NprSystems::Tonemap, schedule.graph());
        let later = beyond(graph, tonemapping, Outgoing);
        let earlier = &members(graph, Core3dSystems::PostProcess) - &later;
        place(schedule, ours, later, Outgoing);
        place(schedule, ours, earlier, Incoming);
        place_effects(schedule, Core3dSystems::PostProcess);
    }
    if let Some(schedule) = schedules.get_mut(Core2d) {
        place_effects(schedule, Core2dSystems::PostProcess);
    }
}

/// UI comes after all of `PostProcess`, and so does not count.
fn has_late_pass(graph: &ScheduleGraph) -> bool {
    let ours = members(graph, NprSystems::DrawEffects);
    let later = &beyond(graph, NprSystems::DrawEffects, Outgoing) - &ours;
    let set = graph.system_sets.get_key(NprSystems::DrawEffects.intern());
    let mut next = (set.into_iter()).flat_map(|it| {
        graph
            .dependency()
            .neighbors_directed(NodeId::Set(it), Outgoing)
    });
    next.next().is_some() || !later.is_disjoint(&members(graph, Core3dSystems::PostProcess))
}

fn place_effects(schedule: &mut Schedule, post_process: impl SystemSet) {
    let graph = schedule.graph();
    let others = &members(graph, post_process) | &beyond(graph, tonemapping, Outgoing);
    place(schedule, NprSystems::DrawEffects, others, Incoming);
}

/// Puts `others` before `ours` (`Incoming`) or after it, unless they have an order already.
fn place(schedule: &mut Schedule, ours: impl SystemSet, others: HashSet<NodeId>, side: Direction) {
    let (ours, graph) = (ours.intern(), schedule.graph());
    let ordered = &beyond(graph, ours, Incoming) | &beyond(graph, ours, Outgoing);
    let free = &(&others - &ordered) - &members(graph, ours);
    let systems = (graph.systems.iter()).filter(|it| free.contains(&NodeId::System(it.0)));
    // Bevy refuses an ordering against a system function that was added twice.
    let is_single = |&set: &InternedSystemSet| members(graph, set).len() == 2;
    let sets = systems.filter_map(|it| it.1.default_system_sets().into_iter().find(is_single));
    for other in Vec::from_iter(sets) {
        schedule.configure_sets(match side {
            Incoming => ours.after(other),
            Outgoing => ours.before(other),
        });
    }
}

/// A node with all its ancestors (`Incoming`) or descendants in the hierarchy of system sets.
fn family(graph: &ScheduleGraph, node: NodeId, way: Direction) -> HashSet<NodeId> {
    let next = graph.hierarchy().neighbors_directed(node, way);
    next.flat_map(|it| family(graph, it, way))
        .chain([node])
        .collect()
}

fn members<M>(graph: &ScheduleGraph, set: impl IntoSystemSet<M>) -> HashSet<NodeId> {
    let key = graph.system_sets.get_key(set.into_system_set().intern());
    key.map_or_else(default, |it| family(graph, NodeId::Set(it), Outgoing))
}

/// All nodes that must run before a set (`Incoming`) or after it, transitively.
fn beyond<M>(graph: &ScheduleGraph, set: impl IntoSystemSet<M>, way: Direction) -> HashSet<NodeId> {
    let (mut found, mut open) = (HashSet::new(), Vec::from_iter(members(graph, set)));
    while let Some(node) = open.pop() {
        for holder in family(graph, node, Incoming) {
            for next in graph.dependency().neighbors_directed(holder, way) {
                let all = family(graph, next, Outgoing);
                open.extend(all.into_iter().filter(|&it| found.insert(it)));
            }
        }
    }
    found
}
