//! Background tasks for work that takes longer than a frame, and a way to tell when they are done.

use std::sync::Arc;

use bevy::{
    prelude::*,
    tasks::{AsyncComputeTaskPool, Task, futures::check_ready},
};

/// Tells whether the plugin is still preparing something in the background, such as a painted
/// texture, or the shaders of [`WarmLooks`](crate::WarmLooks). Meshes show without it meanwhile,
/// so a loading screen may want to wait.
#[derive(Resource, Default, Debug)]
pub struct NprProgress {
    /// Each [`Job`] holds a clone.
    jobs: Arc<()>,
    /// Each camera that is warming up looks holds a clone.
    warm_ups: Arc<()>,
}

impl NprProgress {
    /// Whether anything is being prepared.
    pub fn is_busy(&self) -> bool {
        self.has_jobs() || self.is_warming_up()
    }

    pub(crate) fn has_jobs(&self) -> bool {
        Arc::strong_count(&self.jobs) > 1
    }

    pub(crate) fn is_warming_up(&self) -> bool {
        Arc::strong_count(&self.warm_ups) > 1
    }

    /// The warm-up counts as running until the result is dropped.
    pub(crate) fn begin_warm_up(&self) -> Arc<()> {
        self.warm_ups.clone()
    }

    pub(crate) fn spawn<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Job<T> {
        Job {
            task: AsyncComputeTaskPool::get().spawn(async move { work() }),
            _counted: self.jobs.clone(),
        }
    }
}

/// Dropping a job cancels it.
pub(crate) struct Job<T> {
    task: Task<T>,
    _counted: Arc<()>,
}

impl<T> Job<T> {
    /// Takes the job out of `slot` if it has finished.
    pub fn finished(slot: &mut Option<Self>) -> Option<T> {
        let result = check_ready(&mut slot.as_mut()?.task)?;
        *slot = None;
        Some(result)
    }
}
