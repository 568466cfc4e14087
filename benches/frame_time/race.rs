//! Times cases in turn, round after round, so that a busy moment slows them all alike.

use std::time::Instant;

use bevy::{
    camera::RenderTarget,
    prelude::*,
    render::{
        RenderApp,
        renderer::{RenderAdapterInfo, RenderGraph, RenderGraphSystems},
    },
};

use crate::common::{Fallible, headless::Headless};

pub const SIZE: UVec2 = UVec2::new(1280, 720);

pub struct Track {
    pub app: Headless,
    pub camera: Entity,
    pub target: Handle<Image>,
    /// Short frames are noisy, and need more.
    pub rounds: usize,
}

impl Track {
    /// An app with a default camera.
    pub fn new(configure: impl FnOnce(&mut App)) -> Fallible<Self> {
        let mut app = Headless::new(configure)?;
        let target = app.target(SIZE)?;
        let camera = app
            .world_mut()
            .spawn((Camera3d::default(), RenderTarget::from(target.clone())))
            .id();
        Ok(Self {
            app,
            camera,
            target,
            rounds: 5,
        })
    }

    pub fn camera(&mut self) -> EntityWorldMut<'_> {
        self.app.world_mut().entity_mut(self.camera)
    }

    /// The median frame time of each case, in milliseconds. `enter` switches to a case.
    pub fn race<Case>(
        &mut self,
        title: &str,
        cases: &[Case],
        enter: impl Fn(&mut Self, &Case),
    ) -> Fallible<Vec<f64>> {
        let adapter = self.app.world().resource::<RenderAdapterInfo>();
        println!(
            "\n{title}\n{}x{} on {} ({:?}), median of {}",
            SIZE.x, SIZE.y, adapter.name, adapter.device_type, self.rounds
        );
        self.time(cases, enter, |app| {
            let start = Instant::now();
            app.frame()?;
            Ok(start.elapsed().as_secs_f64() * 1000.0)
        })
    }

    /// The same, of what `measure` takes of a frame.
    pub fn time<Case>(
        &mut self,
        cases: &[Case],
        enter: impl Fn(&mut Self, &Case),
        measure: fn(&mut Headless) -> Fallible<f64>,
    ) -> Fallible<Vec<f64>> {
        for case in cases {
            enter(self, case);
            self.app.settle()?;
        }
        let mut times = vec![Vec::new(); cases.len()];
        for _ in 0..self.rounds {
            for (case, times) in cases.iter().zip(&mut times) {
                enter(self, case);
                // The frame of the switch builds materials and textures.
                self.app.frame()?;
                times.push(measure(&mut self.app)?);
            }
        }
        Ok(times.into_iter().map(median).collect())
    }
}

/// When the last frame's commands were recorded.
#[derive(Resource)]
struct Recorded(Instant);

/// The milliseconds until a frame's commands are recorded. On a software driver, submitting them
/// waits for the drawing, which is not the app's time.
pub fn time_cpu(app: &mut Headless) -> Fallible<f64> {
    if !app.render_world().contains_resource::<Recorded>() {
        let stop_clock = (|mut recorded: ResMut<Recorded>| recorded.0 = Instant::now())
            .after(RenderGraphSystems::Render)
            .before(RenderGraphSystems::Submit);
        (app.sub_app_mut(RenderApp)
            .insert_resource(Recorded(Instant::now())))
        .add_systems(RenderGraph, stop_clock);
    }
    let start = Instant::now();
    app.frame()?;
    let Recorded(end) = app.render_world().resource();
    Ok((*end - start).as_secs_f64() * 1000.0)
}

/// The rest of the frame: from then until the GPU has drawn it.
pub fn time_gpu(app: &mut Headless) -> Fallible<f64> {
    time_cpu(app)?;
    let Recorded(start) = app.render_world().resource();
    Ok(start.elapsed().as_secs_f64() * 1000.0)
}

pub fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}
