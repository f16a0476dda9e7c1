//! Branch and prune: covers the solutions of a system with boxes, one for each isolated root.
//!
//! The search is depth first. When it meets a box that is narrow and still undecided, it starts a
//! cluster, and examines the pending boxes adjacent to that cluster before any others.
//!
//! The linear relaxation saves nearly all boxes on some systems, and on others only makes each box
//! ten times as slow. So at growing intervals the search holds a trial: it prunes the next boxes
//! with and without the relaxation, for equal work, and keeps the choice that got further.

use std::collections::VecDeque;
use std::sync::atomic::AtomicBool;

use super::cache::{Cache, Pruned, Round};
use super::cell::{Cell, enclose, is_within, max_width, overlap};
use super::cluster::Cluster;
use super::proof::{Certificate, Zero};
use super::pruner::{Contractors, Pruner};
use super::system::System;
use super::{Interrupted, poll};
use crate::model::{Failure, Outcome, Var};
use crate::number::real::{Interval, Precision};
use crate::parameters::RootParameters;
use crate::store::Solver;

/// What is known of the solutions in an answer's box.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Proof {
    /// There is exactly one.
    Unique,
    /// There may be none, one or many.
    Unknown,
}

/// One box of a covering.
#[derive(Clone, Debug)]
pub struct Answer {
    pub intervals: Vec<(Var, Interval)>,
    pub proof: Proof,
}

impl Answer {
    pub(super) fn new(vars: &[Var], cell: Cell, proof: Proof) -> Answer {
        let intervals = vars.iter().copied().zip(cell).collect();
        Answer { intervals, proof }
    }

    /// Narrows the solver to this box, and propagates.
    pub fn impose(&self, solver: &mut Solver) -> Outcome {
        for &(var, interval) in &self.intervals {
            solver.confine(var, interval)?;
        }
        solver.propagate()
    }
}

enum Examined {
    /// The box is refuted, or its only root is among the answers.
    Decided,
    Split([Cell; 2]),
    Undecided(Cell),
}

/// Narrows `vars`, and the variables that constraints link to them, by HC4 and interval Newton.
pub fn narrow_by_newton(solver: &mut Solver, vars: &[Var]) -> Outcome {
    let mut pruner = Pruner::reached_from(solver, vars, None);
    let start = pruner.system.start.clone();
    let contracted = pruner.contract(&start, Contractors::Newton);
    contracted.ok_or(Failure)?;
    let mut narrowed = pruner.system.vars.iter().zip(pruner.cell());
    narrowed.try_for_each(|(&var, x)| solver.narrow_to(var, x))
}

/// A search for the solutions of the constraints that reach some variables. It splits only those.
pub struct Roots {
    pruner: Pruner,
    precision: Precision,
    parameters: RootParameters,
    pending: Vec<Cell>,
    cluster: Cluster,
    /// The boxes adjacent to the cluster that are yet to be examined.
    adjacent: Vec<Cell>,
    /// The proved roots that a pending box may find again.
    known: Vec<Zero>,
    answers: VecDeque<(Cell, Proof)>,
    cache: Cache,
    boxes: u64,
    /// The work of pruning the boxes that the search has visited, on whichever thread.
    work: u64,
    next_trial_work: u64,
    /// How many threads may prune boxes. The answers are the same for any number.
    pub threads: usize,
}

impl Roots {
    pub fn new(solver: &Solver, vars: &[Var], precision: Precision) -> Roots {
        let pruner = Pruner::reached_from(solver, vars, None);
        Roots {
            precision,
            parameters: solver.parameters.roots,
            pending: vec![pruner.system.start.clone()],
            pruner,
            cluster: Cluster::default(),
            adjacent: Vec::new(),
            known: Vec::new(),
            answers: VecDeque::new(),
            cache: Cache::new(Contractors::Shaving, precision),
            boxes: 0,
            work: 0,
            next_trial_work: solver.parameters.roots.first_trial_work,
            threads: 1,
        }
    }

    /// How many boxes the search has examined.
    pub fn boxes(&self) -> u64 {
        self.boxes
    }

    /// Whether the search is known to have no more answers.
    pub fn is_finished(&self) -> bool {
        self.answers.is_empty() && self.pending.is_empty() && self.cluster.is_empty()
    }

    /// The next answer. After an interruption, the search can go on from where it was.
    pub fn next(&mut self, interrupt: &AtomicBool) -> Result<Option<Answer>, Interrupted> {
        loop {
            if self.is_first_answer_final()
                && let Some((cell, proof)) = self.answers.pop_front()
            {
                return Ok(Some(Answer::new(&self.system().vars, cell, proof)));
            }
            poll(interrupt)?;
            if let Some(cell) = self.adjacent.pop() {
                self.visit(Pruned::Leaf(cell));
            } else if !self.cluster.is_empty() {
                self.close_cluster();
            } else if self.work >= self.next_trial_work {
                self.choose_contractors(interrupt)?;
            } else {
                let (system, round) = (&self.pruner.system, self.round());
                self.cache.prefetch(system, &self.pending, round, interrupt);
                let Some(cell) = self.pending.pop() else {
                    return Ok(None);
                };
                self.forget_distant_roots(&cell);
                let (pruned, work) = self.cache.prune(&mut self.pruner, &cell);
                self.work += work;
                self.visit(pruned);
            }
        }
    }

    fn system(&self) -> &System {
        &self.pruner.system
    }

    /// An undecided answer is held back while a pending box nearby may yet be merged with it.
    fn is_first_answer_final(&self) -> bool {
        match self.answers.front() {
            Some((_, Proof::Unique)) => true,
            Some((cell, Proof::Unknown)) if self.cluster.is_empty() => {
                let around = self.widened(cell, |x, unit| self.merging_gap(x, unit));
                self.answers.len() > self.parameters.max_delayed_answers
                    || !self.pending.iter().any(|other| overlap(other, &around))
            }
            _ => false,
        }
    }

    /// Rounds grow with the work so far, so that little is wasted if only one answer is wanted.
    fn round(&self) -> Round {
        let limits = &self.parameters;
        let is_parallel = self.work >= limits.min_round_work && !self.system().needs_store;
        let work = (self.work / limits.round_divisor).max(limits.min_round_work);
        Round {
            threads: if is_parallel { self.threads } else { 1 },
            work: work.min(limits.max_round_work),
        }
    }

    /// Holds a trial with and without the linear relaxation. The boxes that the winner pruned stay
    /// in the cache, so only the loser's work is lost.
    fn choose_contractors(&mut self, interrupt: &AtomicBool) -> Result<(), Interrupted> {
        let (mut budget, round) = (self.work / self.parameters.trial_divisor, self.round());
        if self.pruner.relaxation_work() <= budget {
            let mut other = match self.cache.contractors {
                Contractors::Relaxation => Cache::new(Contractors::Shaving, self.precision),
                _ => Cache::new(Contractors::Relaxation, self.precision),
            };
            let mut explore = |cache: &mut Cache, budget| {
                let stack = self.pending.clone();
                cache.explore(&mut self.pruner, stack, budget, round, interrupt)
            };
            let mut progress = explore(&mut self.cache, budget);
            // If the whole search is finished, the other choice wins only by needing less work.
            budget -= std::mem::take(&mut progress.unspent_work);
            let is_other_better = explore(&mut other, budget) > progress;
            poll(interrupt)?;
            if is_other_better {
                self.cache = other;
            }
        }
        self.next_trial_work = self.work * self.parameters.trial_interval_factor;
        Ok(())
    }

    fn visit(&mut self, pruned: Pruned) {
        self.boxes += 1;
        let examined = match pruned {
            Pruned::Empty => Examined::Decided,
            Pruned::Split(parts) => Examined::Split(parts),
            Pruned::Leaf(cell) => self.examine(&cell, false),
        };
        match examined {
            Examined::Decided => {}
            Examined::Split(parts) => {
                for part in parts.into_iter().rev() {
                    match self.is_adjacent(&part) {
                        true => self.adjacent.push(part),
                        false => self.pending.push(part),
                    }
                }
            }
            Examined::Undecided(cell) if self.cluster.is_empty() || self.is_adjacent(&cell) => {
                let around = self.neighbourhood(&cell);
                let neighbours = self.pending.extract_if(.., |other| overlap(other, &around));
                self.adjacent.extend(neighbours);
                self.cluster.add(cell, self.pruner.system.listed);
            }
            Examined::Undecided(cell) => self.pending.push(cell),
        }
    }

    fn is_adjacent(&self, cell: &[Interval]) -> bool {
        !self.cluster.is_empty() && self.cluster.overlaps(&self.neighbourhood(cell))
    }

    /// Contraction leaves gaps between the boxes around a singular root, so adjacency has a margin.
    fn neighbourhood(&self, cell: &[Interval]) -> Cell {
        let gap = self.parameters.adjacency_gap;
        self.widened(cell, |x, unit| gap * self.precision.tolerance(x, unit))
    }

    fn merging_gap(&self, x: Interval, unit: f64) -> f64 {
        self.parameters.merging_gap * x.mignitude().max(unit)
    }

    /// The listed unknowns of a box, each with the `margin` for its interval and its unit.
    fn widened(&self, cell: &[Interval], margin: impl Fn(Interval, f64) -> f64) -> Cell {
        let (system, listed) = (self.system(), &cell[..self.system().listed]);
        system.widened(listed, |at| margin(cell[at], system.unit(at)))
    }

    /// Contracts a box, and then splits it or tries to decide it. While a complete cluster is
    /// refined, boxes are also shaved, and split to a finer width than was requested.
    fn examine(&mut self, cell: &[Interval], is_refining: bool) -> Examined {
        let (contractors, scale) = match is_refining {
            true => (Contractors::Shaving, self.parameters.refinement_scale),
            false => (Contractors::Newton, 1.0),
        };
        if self.pruner.contract(cell, contractors).is_none() {
            return Examined::Decided;
        }
        let scale = scale * self.cluster.tolerance_factor(&self.parameters);
        let is_inner = self.pruner.is_inner();
        let Some(parts) = self.split(scale, if is_inner { f64::INFINITY } else { 0.0 }) else {
            return self.certify();
        };
        // Near a root, rounding errors may keep a very narrow box from ever being refuted.
        if !is_refining
            && self.pruner.is_narrow(self.parameters.proof_width)
            && matches!(self.certify(), Examined::Decided)
        {
            return Examined::Decided;
        }
        match self.cluster.coarse_width(&self.parameters) {
            Some(width) if self.split(scale, width).is_none() && self.pruner.seems_feasible() => {
                self.certify()
            }
            _ => Examined::Split(parts),
        }
    }

    /// Splits the current box if it is wider than `min_width`, and than `scale` times the
    /// tolerance.
    fn split(&self, scale: f64, min_width: f64) -> Option<[Cell; 2]> {
        let tolerance = |x, unit| min_width.max(scale * self.precision.tolerance(x, unit));
        self.pruner.split_listed(tolerance)
    }

    /// Tries to prove that the current box has one root or none. A new root becomes an answer.
    fn certify(&mut self) -> Examined {
        let (cell, equations) = (self.pruner.cell(), self.pruner.equations());
        let covers = |root: &Zero, cell: &[Interval]| {
            is_within(cell, &root.region) && root.equations.iter().all(|e| equations.contains(e))
        };
        if self.known.iter().any(|root| covers(root, &cell)) {
            return Examined::Decided;
        }
        let root = match self.pruner.certify() {
            Certificate::Empty => return Examined::Decided,
            Certificate::Undecided => return Examined::Undecided(cell),
            Certificate::Unique(root) => root,
        };
        let is_same = |other: &Zero| {
            covers(other, &root.enclosure)
                || is_within(&other.enclosure, &root.region) && other.equations == root.equations
        };
        let overlaps = |other: &&Zero| overlap(&other.enclosure, &root.enclosure);
        match self.known.iter().find(overlaps) {
            Some(other) if is_same(other) => {}
            Some(_) => return Examined::Undecided(cell),
            None => {
                let answer = (root.enclosure.clone(), Proof::Unique);
                self.answers.push_back(answer);
                self.known.push(root);
            }
        }
        Examined::Decided
    }

    /// Makes a complete cluster one undecided answer, unless a finer search decides all its boxes.
    fn close_cluster(&mut self) {
        let cluster = std::mem::take(&mut self.cluster);
        let (known, mut position) = (self.known.len(), self.answers.len());
        if self.refine(cluster.members) {
            return;
        }
        self.known.truncate(known);
        self.answers.truncate(position);
        let mut hull = cluster.hull;
        while let Some(at) = (self.answers.iter()).rposition(|other| self.can_merge(&hull, other))
            && let Some((other, _)) = self.answers.remove(at)
        {
            enclose(&mut hull, &other);
            position = position.min(at);
        }
        self.answers.insert(position, (hull, Proof::Unknown));
    }

    /// Whether an answer and the hull of a cluster seem to surround the same multiple root. Long
    /// curves can have overlapping hulls and still be far apart, so one of the two must be small.
    fn can_merge(&self, hull: &[Interval], (other, proof): &(Cell, Proof)) -> bool {
        let system = self.system();
        let [a, b] = [hull, other].map(|cell| max_width(&cell[..system.listed]));
        let around = self.widened(hull, |x, unit| self.merging_gap(x, unit).min(a.max(b)));
        *proof == Proof::Unknown
            && (0..system.listed).any(|at| a.min(b) <= self.merging_gap(hull[at], system.unit(at)))
            && overlap(other, &around)
    }

    /// Searches the boxes of a cluster again at a finer width, since they may hold close simple
    /// roots or none. Returns whether that decided all of them.
    fn refine(&mut self, mut cells: Vec<Cell>) -> bool {
        cells.reverse();
        let per_member = self.parameters.refinement_boxes_per_member;
        for _ in 0..self.parameters.refinement_boxes + per_member * cells.len() {
            let Some(cell) = cells.pop() else { return true };
            self.boxes += 1;
            match self.examine(&cell, true) {
                Examined::Decided => {}
                Examined::Split([first, second]) => {
                    let is_small = self.split(1.0, 0.0).is_none();
                    if !is_small || !matches!(self.certify(), Examined::Decided) {
                        cells.extend([second, first]);
                    }
                }
                Examined::Undecided(_) => return false,
            }
        }
        false
    }

    /// Drops the known roots that are near neither `next` nor a pending box, once there are many.
    fn forget_distant_roots(&mut self, next: &[Interval]) {
        let interval = self.parameters.boxes_per_root_sweep;
        if self.known.len() as u64 > interval && self.boxes.is_multiple_of(interval) {
            let mut known = std::mem::take(&mut self.known);
            known.retain(|root| {
                let around = self.neighbourhood(&root.region);
                overlap(next, &around) || self.pending.iter().any(|cell| overlap(cell, &around))
            });
            self.known = known;
        }
    }
}
