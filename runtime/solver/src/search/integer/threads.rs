//! One stage of a depth-first search on several threads: embarrassingly parallel search.
//!
//! Each thread walks the same partition in its own copy of the dense space, and explores the
//! subproblems that no other has taken. They share the best solution, and their reports are merged
//! in the order of the subproblems.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use super::partition::Partition;
use super::tree::{Incumbent, Stop, Tree};
use super::{SearchError, Statistics};
use crate::dense::{Changes, Dense};

/// The time between two exchanges of the best solution, which is also how long a thread holds back
/// answers.
const EXCHANGE_INTERVAL: Duration = Duration::from_micros(500);

/// A thread waits when so many of its reports, each with at most so many solutions, are unread.
const UNREAD_REPORTS: usize = 512;
const LONGEST_REPORT: usize = 128;

/// The time between two reports of a thread that gives no answers. Each wakes the caller, which
/// takes a core from a thread.
const REPORT_INTERVAL: Duration = Duration::from_millis(10);

#[derive(Default)]
struct Shared {
    stop: Arc<AtomicBool>,
    incumbent: Mutex<Option<Incumbent>>,
}

#[derive(Default)]
struct Report {
    solutions: Vec<Changes>,
    /// The solutions that were only counted.
    count: u64,
    /// The subproblem that the thread's next solutions will be from, or lie to the right of.
    reached: usize,
    statistics: Statistics,
    runs: u64,
    effort: u64,
    error: Option<SearchError>,
}

struct Worker {
    reports: Receiver<Report>,
    reached: usize,
}

pub(super) struct Threads {
    shared: Arc<Shared>,
    /// Those that have not finished.
    workers: Vec<Worker>,
    threads: Vec<JoinHandle<()>>,
    ready: std::vec::IntoIter<Changes>,
    pub runs: u64,
    pub count: u64,
    subproblems: usize,
}

/// Leaves the better of the two in both.
fn exchange(tree: &mut Tree, shared: &Shared) {
    let Some(objective) = tree.optimising else {
        return;
    };
    let direction = tree.strategy.objectives[objective].direction;
    let rank = |best: &Incumbent| (direction.signed(best.cost.clone()), best.subproblem);
    let beats = |a: &Option<Incumbent>, b: &Option<Incumbent>| {
        a.as_ref()
            .is_some_and(|a| b.as_ref().is_none_or(|b| rank(a) < rank(b)))
    };
    let mut common = shared
        .incumbent
        .lock()
        .unwrap_or_else(PoisonError::into_inner);
    if beats(&tree.incumbent, &common) {
        common.clone_from(&tree.incumbent);
    } else if beats(&common, &tree.incumbent) {
        tree.incumbent.clone_from(&common);
    }
}

fn work(mut tree: Tree, mut dense: Dense, shared: &Shared, reports: &SyncSender<Report>) {
    dense.interrupt = shared.stop.clone();
    dense.save();
    let (mut report, mut last_report) = (Report::default(), Instant::now());
    let mut next_exchange = last_report + EXCHANGE_INTERVAL;
    loop {
        let stop = tree.explore(&mut dense, &shared.stop, Some(next_exchange));
        if stop == Ok(Stop::Solution) {
            match tree.strategy.only_counts {
                true => report.count += 1,
                false => report.solutions.push(dense.changes()),
            }
            if report.solutions.len() < LONGEST_REPORT && Instant::now() < next_exchange {
                continue;
            }
        }
        exchange(&mut tree, shared);
        let is_last = matches!(stop, Ok(Stop::Exhausted) | Err(_));

        if is_last || gives_solutions(&tree) || last_report.elapsed() > REPORT_INTERVAL {
            (report.reached, report.error) = (tree.subproblem, stop.err());
            (report.statistics, report.runs) = (
                std::mem::take(&mut tree.statistics),
                std::mem::take(&mut dense.runs),
            );
            report.effort = std::mem::take(&mut tree.effort);
            if reports.send(std::mem::take(&mut report)).is_err() || is_last {
                return;
            }
            last_report = Instant::now();
        }
        next_exchange = Instant::now() + EXCHANGE_INTERVAL;
    }
}

fn gives_solutions(tree: &Tree) -> bool {
    !tree.strategy.only_counts && tree.optimising.is_none()
}

impl Threads {
    /// `dense` is at the start of the tree's stage. None where the system has no thread to give.
    pub fn start(tree: &Tree, dense: &Dense, partition: &Partition) -> Option<Threads> {
        let (shared, partition) = (Arc::<Shared>::default(), partition.shared());
        let subproblems = partition.nodes.len().div_ceil(2);
        let mut threads = Threads {
            shared,
            workers: Vec::new(),
            threads: Vec::new(),
            ready: Vec::new().into_iter(),
            runs: 0,
            count: 0,
            subproblems,
        };
        for _ in 0..tree.strategy.threads {
            let tree = tree.worker(partition.clone());
            let dense = dense.clone();
            let shared = threads.shared.clone();
            let (sender, reports) = sync_channel(UNREAD_REPORTS);
            let Ok(thread) =
                std::thread::Builder::new().spawn(move || work(tree, dense, &shared, &sender))
            else {
                break;
            };
            threads.threads.push(thread);
            threads.workers.push(Worker {
                reports,
                reached: 0,
            });
        }
        (!threads.threads.is_empty()).then_some(threads)
    }

    pub fn progress(&self) -> f32 {
        self.workers
            .iter()
            .map(|worker| worker.reached)
            .min()
            .map_or(1.0, |reached| reached as f32 / self.subproblems as f32)
    }

    /// The next solution, or else why there is none yet.
    pub fn next(
        &mut self,
        tree: &mut Tree,
        interrupt: &AtomicBool,
        pause_at: Option<Instant>,
    ) -> Result<Result<Changes, Stop>, SearchError> {
        loop {
            match self.ready.next() {
                Some(solution) => return Ok(Ok(solution)),
                None if interrupt.load(Ordering::Relaxed) => return Err(SearchError::Interrupted),
                None => {
                    let cost = tree.incumbent.as_ref().map(|best| best.cost.clone());
                    exchange(tree, &self.shared);
                    if tree.incumbent.as_ref().map(|best| &best.cost) != cost.as_ref() {
                        return Ok(Err(Stop::Improvement));
                    } else if self.workers.is_empty() {
                        return Ok(Err(Stop::Exhausted));
                    } else if tree.effort >= tree.slice_end {
                        return Ok(Err(Stop::SliceEnd));
                    } else if super::is_due(pause_at) {
                        return Ok(Err(Stop::Pause));
                    }
                    self.receive(tree)?;
                }
            }
        }
    }

    /// Reads a report from the thread that is furthest left, or from any where order is free.
    fn receive(&mut self, tree: &mut Tree) -> Result<(), SearchError> {
        let mut timeout = REPORT_INTERVAL;
        if gives_solutions(tree) && !tree.strategy.is_unordered {
            self.workers.sort_by_key(|worker| worker.reached);
        } else {
            self.workers.rotate_left(1);
            timeout /= self.workers.len() as u32;
        }
        match self.workers[0].reports.recv_timeout(timeout) {
            Ok(report) => {
                self.workers[0].reached = report.reached;
                self.ready = report.solutions.into_iter();
                self.runs += report.runs;
                tree.effort += report.effort;
                self.count += report.count;
                tree.statistics += report.statistics;
                return report.error.map_or(Ok(()), Err);
            }
            Err(RecvTimeoutError::Disconnected) => _ = self.workers.remove(0),
            Err(RecvTimeoutError::Timeout) => {}
        }
        Ok(())
    }
}

impl Drop for Threads {
    fn drop(&mut self) {
        self.shared.stop.store(true, Ordering::Relaxed);
        self.workers.clear();
        self.threads
            .drain(..)
            .for_each(|thread| drop(thread.join()));
    }
}
