//! Draws the case that the address names after its `#`, and gives the page that title when the
//! picture is finished.

use std::sync::{
    Arc,
    atomic::{AtomicU32, Ordering},
};

use bevy::{
    post_process::auto_exposure::AutoExposurePlugin,
    prelude::*,
    render::{Render, RenderApp, RenderSystems, render_resource::*},
    window::WindowResolution,
};
use bevy_stylize::prelude::*;

use crate::cases::{self, Case};

/// A mesh takes a few frames from having its assets to asking for its last pipeline.
const QUIET_FRAMES: u32 = 5;

#[derive(Resource)]
struct Cases(Vec<Case>);

/// The frames since anything was being prepared.
#[derive(Resource, Clone, Default)]
struct Quiet(Arc<AtomicU32>);

pub fn main() -> AppExit {
    let window = Window {
        resolution: WindowResolution::from(cases::SIZE),
        ..default()
    };
    let mut app = App::new();
    app.add_plugins(DefaultPlugins.set(WindowPlugin {
        primary_window: Some(window),
        ..default()
    }))
    .add_plugins((NprPlugin, cases::plugin));
    if web_sys::window().is_some_and(|it| it.location().search().is_ok_and(|it| it == "?webgpu")) {
        app.add_plugins(AutoExposurePlugin);
    }
    let (cases, quiet) = (cases::all(app.world_mut()), Quiet::default());
    app.sub_app_mut(RenderApp)
        .insert_resource(quiet.clone())
        .add_systems(Render, count_quiet_frames.in_set(RenderSystems::Cleanup));
    app.insert_resource(Cases(cases))
        .insert_resource(quiet)
        .add_systems(PreUpdate, follow_address)
        .run()
}

fn follow_address(world: &mut World, mut staged: Local<String>) -> Result {
    let page = web_sys::window().ok_or("there is no page")?;
    let wanted = page.location().hash().unwrap_or_default().replace('#', "");
    let Quiet(quiet) = world.resource::<Quiet>().clone();
    if wanted != *staged {
        let mut cases = world.resource::<Cases>().0.iter();
        let case = cases.find(|case| case.name == wanted).cloned();
        (case.ok_or("there is no such case")?).stage(world, default(), Msaa::default());
        *staged = wanted;
        quiet.store(0, Ordering::Relaxed);
    } else if world.resource::<NprProgress>().is_busy() {
        quiet.store(0, Ordering::Relaxed);
    } else if quiet.load(Ordering::Relaxed) >= QUIET_FRAMES {
        page.document()
            .ok_or("there is no page")?
            .set_title(&staged);
    }
    Ok(())
}

fn count_quiet_frames(pipelines: Res<PipelineCache>, quiet: Res<Quiet>, mut known: Local<usize>) {
    let is_ready =
        |pipeline: &&CachedPipeline| matches!(pipeline.state, CachedPipelineState::Ok(_));
    let ready = pipelines.pipelines().filter(is_ready).count();
    // On WebGL2, Bevy queues a compute pipeline that it never loads.
    let is_waiting = pipelines.pipelines().any(|pipeline| {
        matches!(
            pipeline.descriptor,
            PipelineDescriptor::RenderPipelineDescriptor(_)
        ) && !is_ready(&pipeline)
    });
    if is_waiting || std::mem::replace(&mut *known, ready) != ready {
        quiet.0.store(0, Ordering::Relaxed);
    }
    quiet.0.fetch_add(1, Ordering::Relaxed);
}
