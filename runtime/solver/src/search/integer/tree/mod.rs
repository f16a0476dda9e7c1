//! Depth-first search, the same in either representation.
//!
//! A search goes through stages: branch and bound on each objective in turn, and then enumeration.
//! Each stage is one walk of a tree, which may restart, or fork to threads.

mod forking;
mod optimising;
mod restarting;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use super::brancher::Brancher;
use super::partition::Partition;
use super::restarts::Nogoods;
use super::split::Split;
use super::workspace::Workspace;
use super::{SearchError, Statistics, Strategy};
use crate::model::{Outcome, Var};
use crate::number::Int;
use crate::number::interval::Interval;
use crate::parameters::Parameters;
pub(super) use optimising::Incumbent;

/// The steps between two looks at the clock.
const STEPS_PER_CHECK: u32 = 32;

/// The work of a step apart from propagation, and that of a choice which it already covers.
const EFFORT_PER_STEP: u64 = 40;
const SHORT_CHOICE: u64 = 500;

/// Down to this depth the share of each branch is always measured.
const MEASURED_DEPTH: u32 = 12;

/// Why the search stopped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stop {
    Solution,
    /// The incumbent is new.
    Improvement,
    Exhausted,
    /// The time to pause has come.
    Pause,
    /// See [`Workspace::is_copy_due`].
    CopyDue,
    /// Its time slice is over, and the portfolio may have one.
    SliceEnd,
    /// It is back at the start of its stage, for threads to explore that.
    Fork,
    /// Nothing has happened that the caller need see. A thread should look at what the others
    /// share.
    Continue,
}

/// Where in the tree a node is.
#[derive(Clone, Copy)]
struct Cursor {
    /// The variables before this position are fixed.
    first_unfixed: usize,
    /// Its node in the partition, while it is above the subproblems.
    node: Option<u32>,
    depth: u32,
    /// Its share of the tree, where that is measured.
    share: f32,
}

/// What is left to do at a saved state.
#[derive(Clone)]
enum Frame {
    /// The values that fail the test, which are at `cursor`.
    Values { split: Split, cursor: Cursor },
    /// A stage began here, and may come back.
    Base,
    /// Branch and bound on this objective began here. Its best solutions are yet to be given.
    Best { objective: usize },
    /// The solutions that are worse than `optimum`.
    Worse { objective: usize, optimum: Int },
}

#[derive(Clone, Copy)]
enum Step {
    /// Find the optimum of this objective, given the values of those before it.
    Optimise(usize),
    /// Go back to the start of the stage.
    Restart,
    /// Go back as far as there are open branches, and search from there anew.
    Rewind,
    /// Drop the open branches, which have no solution.
    Close,
    /// Drop the open branches on hidden variables, which would only repeat the last solution.
    SkipHidden,
    Branch {
        enumerated: Option<usize>,
    },
    Backtrack,
}

const BRANCH: Step = Step::Branch { enumerated: None };

#[derive(Clone)]
pub(super) struct Tree {
    pub brancher: Brancher,
    pub strategy: Strategy,
    pub parameters: Arc<Parameters>,
    frames: Vec<Frame>,
    step: Step,
    cursor: Cursor,
    /// The objective under branch and bound. While there is one, solutions are not answers.
    pub optimising: Option<usize>,
    pub incumbent: Option<Incumbent>,
    /// Of the first objective, once it is proved.
    pub optimum: Option<Int>,
    pub partition: Option<Partition>,
    /// The subproblem of the partition that it took last.
    pub subproblem: usize,
    /// True while this tree is that of one of several threads.
    is_worker: bool,
    /// Where the search restarts, the parts of the tree that are done.
    nogoods: Option<Nogoods>,
    /// The count of nodes at which to hand the stage to threads.
    fork_at: u64,
    /// The solutions that this stage has given.
    pub given: u64,
    pub statistics: Statistics,
    /// How many stages have begun, and the bounds of the objectives in the last.
    pub stage: u64,
    pub objective_bounds: Vec<Interval<Int>>,
    /// The work since its time slice began or it gave a solution, and the work at which the slice
    /// ends.
    pub effort: u64,
    pub slice_end: u64,
}

impl Tree {
    pub fn new(brancher: Brancher, strategy: Strategy, parameters: Arc<Parameters>) -> Tree {
        Tree {
            brancher,
            strategy,
            parameters,
            frames: Vec::new(),
            step: Step::Optimise(0),
            cursor: Cursor {
                first_unfixed: 0,
                node: None,
                depth: 0,
                share: 1.0,
            },
            optimising: None,
            incumbent: None,
            optimum: None,
            partition: None,
            subproblem: 0,
            is_worker: false,
            nogoods: None,
            fork_at: u64::MAX,
            given: 0,
            stage: 0,
            objective_bounds: Vec::new(),
            effort: 0,
            slice_end: u64::MAX,
            statistics: Statistics::default(),
        }
    }

    /// The variables to branch on, and the objectives.
    pub fn roots(&mut self) -> impl Iterator<Item = &mut Var> {
        let objectives = self
            .strategy
            .objectives
            .iter_mut()
            .map(|objective| &mut objective.var);
        self.brancher.vars.iter_mut().chain(objectives)
    }

    /// Takes the current node to be done with.
    pub fn skip(&mut self) {
        self.step = Step::Backtrack;
    }

    /// Whether it has stopped at a node that it has yet to branch on.
    pub fn is_at_node(&self) -> bool {
        matches!(self.step, Step::Branch { .. } | Step::Restart)
    }

    pub fn is_exhausted(&self) -> bool {
        matches!(self.step, Step::Backtrack)
            && self.frames.iter().all(|frame| matches!(frame, Frame::Base))
    }

    fn is_last_branch_hidden(&self) -> bool {
        let hidden = self.brancher.shown..self.brancher.labelled;
        matches!(self.frames.last(), Some(Frame::Values { split, .. }) if hidden.contains(&split.position))
    }

    /// The share of the current stage that is done.
    pub fn progress(&self) -> f32 {
        let waiting = self.frames.iter().rev().map_while(|frame| {
            if let Frame::Values { cursor, .. } = frame {
                Some(cursor.share)
            } else {
                None
            }
        });
        (1.0 - waiting.sum::<f32>() - self.cursor.share).max(0.0)
    }

    /// Goes on from where it last stopped.
    pub fn explore<W: Workspace>(
        &mut self,
        work: &mut W,
        interrupt: &AtomicBool,
        pause_at: Option<Instant>,
    ) -> Result<Stop, SearchError> {
        let mut steps = 0_u32;
        self.set_objective(work, self.optimising);
        loop {
            steps = steps.wrapping_add(1);
            if interrupt.load(Ordering::Relaxed) {
                return Err(SearchError::Interrupted);
            } else if steps.is_multiple_of(STEPS_PER_CHECK) && super::is_due(pause_at) {
                return Ok(Stop::Pause);
            }
            let outcome = match self.step {
                Step::Branch { .. } if work.is_copy_due() => return Ok(Stop::CopyDue),
                Step::Branch { .. } if self.effort >= self.slice_end => return Ok(Stop::SliceEnd),
                Step::Branch { .. } if self.statistics.nodes >= self.fork_at => {
                    return Ok(self.prepare_fork(work));
                }
                Step::Branch { .. } if self.cursor.node.is_some() => {
                    match self.follow_partition(work) {
                        Ok(true) if self.is_worker => return Ok(Stop::Continue),
                        outcome => outcome.map(drop),
                    }
                }
                Step::Branch { enumerated } => {
                    match self.brancher.choose(
                        work.space(),
                        &mut self.cursor.first_unfixed,
                        enumerated,
                    ) {
                        Some(split) => {
                            self.effort += self.effort_of_weighing();
                            self.descend(work, split, None)
                        }
                        None => return self.reach_solution(work.space()),
                    }
                }
                Step::Optimise(objective) => self.begin_stage(work, objective),
                Step::Restart => self.restart(work),
                Step::Rewind | Step::Close => {
                    self.drop_branches(work);
                    Ok(())
                }
                Step::SkipHidden => {
                    while self.is_last_branch_hidden() {
                        self.frames.pop();
                        work.backtrack();
                    }
                    self.step = Step::Backtrack;
                    Ok(())
                }
                Step::Backtrack => {
                    let Some(frame) = self.frames.pop() else {
                        return Ok(Stop::Exhausted);
                    };
                    work.backtrack();
                    self.resume(work, frame)
                }
            };
            if outcome.is_err() {
                self.fail(work);
            }
            self.effort += EFFORT_PER_STEP + work.take_effort();
        }
    }

    /// A choice by weights looks at every open variable, which in a large model is most of a step.
    #[inline]
    fn effort_of_weighing(&self) -> u64 {
        self.brancher.weights.as_ref().map_or(0, |_| {
            let effort = self.brancher.effort_of_choice(self.cursor.first_unfixed, 0);
            effort.saturating_sub(SHORT_CHOICE)
        })
    }

    #[inline]
    fn fail(&mut self, work: &mut impl Workspace) {
        self.statistics.failures += 1;
        self.step = Step::Backtrack;
        if let Some(nogoods) = &mut self.nogoods {
            nogoods.failures += 1;
        }
        if let Some(weights) = &mut self.brancher.weights {
            work.failed_variables(&mut |var| weights.bump(var));
            weights.decay();
        }
    }

    /// Takes the values that pass the test, and leaves a frame for the rest. `left` is the next
    /// node of the partition.
    #[inline]
    fn descend(&mut self, work: &mut impl Workspace, split: Split, left: Option<u32>) -> Outcome {
        let left_share = if self.strategy.is_measured || self.cursor.depth < MEASURED_DEPTH {
            split.share(work.space(), &self.brancher.vars)
        } else {
            0.5
        };
        let Cursor {
            first_unfixed,
            depth,
            share,
            ..
        } = self.cursor;
        self.cursor = Cursor {
            first_unfixed,
            node: left,
            depth: depth + 1,
            share: share * left_share,
        };
        let right = Cursor {
            node: left.map(|left| left + 1),
            share: share - self.cursor.share,
            ..self.cursor
        };
        work.save();
        self.step = BRANCH;
        let outcome = self.take(work, &split, true);
        self.frames.push(Frame::Values {
            split,
            cursor: right,
        });
        outcome
    }

    #[inline]
    fn take(&mut self, work: &mut impl Workspace, split: &Split, holds: bool) -> Outcome {
        self.statistics.nodes += 1;
        if self.restarts_instead(split, holds) {
            return Ok(());
        }
        if !holds {
            self.demand_improvement(work)?;
        }
        split.impose(work, &self.brancher.vars, holds)?;
        self.propagate(work)
    }

    #[inline]
    fn propagate(&mut self, work: &mut impl Workspace) -> Outcome {
        work.propagate()?;
        self.nogoods.as_mut().map_or(Ok(()), |nogoods| {
            nogoods.enforce(work, &self.brancher.vars, &mut self.effort)
        })
    }

    #[inline]
    fn resume(&mut self, work: &mut impl Workspace, frame: Frame) -> Outcome {
        match frame {
            Frame::Values { split, cursor } => {
                let enumerated = self.brancher.enumerated(&split);
                self.step = Step::Branch { enumerated };
                self.cursor = cursor;
                self.take(work, &split, false)
            }
            Frame::Base => Ok(()),
            Frame::Best { objective } => self.conclude(work, objective),
            Frame::Worse { objective, optimum } => self.go_past(work, objective, &optimum),
        }
    }

    fn push(&mut self, work: &mut impl Workspace, frame: Frame) {
        work.save();
        self.frames.push(frame);
    }

    fn enter_root(&mut self) {
        self.step = BRANCH;
        self.cursor = Cursor {
            first_unfixed: 0,
            node: self.partition.as_ref().map(|_| 0),
            depth: 0,
            share: 1.0,
        };
    }
}
