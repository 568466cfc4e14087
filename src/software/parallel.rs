use bevy::tasks::{ComputeTaskPool, TaskPool};

/// Does each job on Bevy's task pool, and returns the results in order.
pub(super) fn in_parallel<Job: Send, Done: Send + 'static>(
    jobs: impl Iterator<Item = Job>,
    work: impl Fn(Job) -> Done + Sync,
) -> Vec<Done> {
    ComputeTaskPool::get_or_init(TaskPool::default).scope(|scope| {
        for job in jobs {
            let work = &work;
            scope.spawn(async move { work(job) });
        }
    })
}
