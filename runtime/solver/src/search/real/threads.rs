//! Shares boxes among threads, for both the search for roots and the optimiser.

use std::thread;

use super::pruner::Pruner;
use super::system::System;

/// Runs one round: assigns `boxes` to threads round-robin, and calls `work` on each thread with its
/// boxes and a pruner of its own. Threads do not communicate, so the results do not depend on
/// timing.
///
/// The store cannot go to another thread, so the system must not need it.
pub(super) fn run_round<T: Send, R: Send>(
    system: &System,
    threads: usize,
    boxes: Vec<T>,
    work: impl Fn(Pruner, Vec<T>) -> R + Sync,
) -> Vec<R> {
    let mut jobs = Vec::from_iter((0..threads.min(boxes.len())).map(|_| (Vec::new(), None)));
    for (index, item) in boxes.into_iter().enumerate() {
        jobs[index % threads].0.push(item);
    }
    let run = |(boxes, result): &mut (Vec<T>, Option<R>)| {
        result.get_or_insert_with(|| work(Pruner::new(system.clone()), std::mem::take(boxes)));
    };
    thread::scope(|scope| {
        for job in &mut jobs {
            _ = thread::Builder::new().spawn_scoped(scope, || run(job));
        }
    });
    // This runs only the jobs for which the operating system refused a thread.
    jobs.iter_mut().for_each(run);
    jobs.into_iter().filter_map(|(_, result)| result).collect()
}
