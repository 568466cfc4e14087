//! Lets systems sleep until a game first uses their technique.
//!
//! Even a system with nothing to do is a task for Bevy's executor, and a `MaterialPlugin` alone
//! brings ten. Those cannot be given a run condition from outside, so it is added in the schedule's
//! graph. A group that has woken stays awake, so no system has to tidy up before it sleeps.

use core::{
    any::TypeId,
    sync::atomic::{AtomicBool, Ordering::Relaxed},
};
use std::sync::Arc;

use bevy::{
    app::SubApp,
    core_pipeline::{Core2d, Core3d},
    ecs::{
        archetype::Archetype,
        schedule::{ConditionWithAccess, InternedScheduleLabel, ScheduleLabel, SystemKey},
    },
    platform::collections::{HashMap, HashSet},
    prelude::*,
    render::{Extract, Render, RenderApp},
};

/// The group of all that plans and draws lines and effects.
pub(crate) struct Passes;

pub(super) fn plugin(app: &mut App) {
    let extract = |groups: Extract<Res<Groups>>| {
        for group in groups.0.values() {
            group.is_extracted.store(group.is_awake(), Relaxed);
        }
    };
    (app.init_resource::<Groups>().sub_app_mut(RenderApp)).add_systems(ExtractSchedule, extract);
}

#[derive(Resource, Default)]
struct Groups(HashMap<TypeId, Arc<Group>>);

#[derive(Default)]
pub(crate) struct Group {
    is_awake: AtomicBool,
    /// The renderer may still be in the frame before, and must not wake halfway through that.
    is_extracted: AtomicBool,
}

impl Group {
    /// Any type can name one.
    pub fn of<G: 'static>(app: &mut App) -> Arc<Self> {
        let mut groups = app.world_mut().get_resource_or_init::<Groups>();
        groups.0.entry(TypeId::of::<G>()).or_default().clone()
    }

    pub fn is_awake(&self) -> bool {
        self.is_awake.load(Relaxed)
    }

    pub fn wake(&self) {
        self.is_awake.store(true, Relaxed);
    }
}

/// Wakes the group `G` when an entity has any component of `B`.
pub(crate) fn wake_on<G: 'static, B: Bundle>(app: &mut App) {
    let group = Group::of::<G>(app);
    let world = app.world_mut();
    let ids = world.register_bundle::<B>().explicit_components().to_vec();
    let has_any = |it: &Archetype| !it.is_empty() && ids.iter().any(|&id| it.contains(id));
    if world.archetypes().iter().any(has_any) {
        group.wake();
    }
    app.add_observer(move |_: On<Add, B>| group.wake());
}

/// The systems that `add` adds to each frame sleep until the group `G` wakes. They see all changes
/// from before that, but no messages.
pub(crate) fn dormant<G: 'static>(app: &mut App, add: impl FnOnce(&mut App)) {
    let group = Group::of::<G>(app);
    let earlier = HashSet::<_>::from_iter(systems(app));
    add(app);
    for (label, key) in systems(app).into_iter().filter(|it| !earlier.contains(it)) {
        let (group, is_rendering) = (group.clone(), is_rendering(label));
        let is_awake = IntoSystem::into_system(move || match is_rendering {
            true => group.is_extracted.load(Relaxed),
            false => group.is_awake(),
        });
        if let Some(schedule) = schedule(app, label)
            && let Some(conditions) = schedule.graph_mut().systems.get_conditions_mut(key)
        {
            conditions.push(ConditionWithAccess::new(Box::new(is_awake)));
        }
    }
}

fn systems(app: &mut App) -> Vec<(InternedScheduleLabel, SystemKey)> {
    let labels = [
        PreUpdate.intern(),
        PostUpdate.intern(),
        Last.intern(),
        ExtractSchedule.intern(),
        Render.intern(),
        Core2d.intern(),
        Core3d.intern(),
    ];
    let mut all = Vec::new();
    for label in labels {
        let systems = schedule(app, label)
            .into_iter()
            .flat_map(|it| it.graph().systems.iter());
        all.extend(systems.map(|(key, ..)| (label, key)));
    }
    all
}

fn is_rendering(label: InternedScheduleLabel) -> bool {
    [Render.intern(), Core2d.intern(), Core3d.intern()].contains(&label)
}

fn schedule(app: &mut App, label: InternedScheduleLabel) -> Option<&mut Schedule> {
    let owner: &mut SubApp = match is_rendering(label) || label == ExtractSchedule.intern() {
        true => app.get_sub_app_mut(RenderApp)?,
        false => app.main_mut(),
    };
    owner.get_schedule_mut(label)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Component)]
    struct Used;

    #[derive(Resource, Default)]
    struct Runs(u32);

    fn add_counter(app: &mut App) {
        wake_on::<Used, Used>(app);
        dormant::<Used>(app.init_resource::<Runs>(), |app| {
            app.add_systems(PostUpdate, |mut runs: ResMut<Runs>| runs.0 += 1);
        });
    }

    fn runs_after_a_frame(app: &mut App) -> u32 {
        app.update();
        app.world().resource::<Runs>().0
    }

    #[test]
    fn a_system_runs_from_the_frame_of_the_first_use_on() {
        let mut app = App::new();
        add_counter(&mut app);
        assert_eq!(runs_after_a_frame(&mut app), 0);
        let user = app.world_mut().spawn(Used).id();
        assert_eq!(runs_after_a_frame(&mut app), 1);
        app.world_mut().despawn(user);
        assert_eq!(runs_after_a_frame(&mut app), 2);

        let mut app = App::new();
        app.world_mut().spawn(Used);
        add_counter(&mut app);
        assert_eq!(runs_after_a_frame(&mut app), 1);
    }
}
