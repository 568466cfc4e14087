use core::ops::Range;

use bevy::tasks::{ComputeTaskPool, TaskPool};

/// Does each job on Bevy's task pool, and returns the results in order.
pub(super) fn in_parallel<Job: Send, Done: Send>(
    jobs: impl Iterator<Item = Job>,
    work: impl Fn(Job) -> Done + Sync,
) -> Vec<Done> {
    // A task's return value must be `'static`, so results that borrow are written to slots instead.
    let (jobs, mut slots): (Vec<_>, Vec<_>) = jobs.map(|job| (job, None)).unzip();
    let (jobs, work) = (jobs.into_iter().zip(&mut slots), &work);
    ComputeTaskPool::get_or_init(TaskPool::default).scope(|scope| {
        for (job, slot) in jobs {
            scope.spawn(async move { *slot = Some(work(job)) });
        }
    });
    slots.into_iter().flatten().collect()
}

/// Cuts `0..count` into jobs of `length`, and joins their results.
pub(super) fn in_ranges<T: Clone + Send>(
    count: u32,
    length: u32,
    work: impl Fn(Range<u32>) -> Vec<T> + Sync,
) -> Vec<T> {
    let starts = (0..count).step_by(length as usize);
    in_parallel(starts, |start| work(start..count.min(start + length))).concat()
}
