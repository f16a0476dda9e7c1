//! Runs goals from Rust. A builtin may do so too: a query leaves the terms made before it in place.

use super::constraints::Snapshot;
use super::{Context, Machine};
use crate::code::Address;
use crate::{Exception, ModuleId, Result, Solved, Term};

/// Each query within another takes room on the Rust stack.
const DEEPEST_QUERY: usize = 128;

/// A goal whose solutions are being asked for. Queries end in the reverse order of their start.
#[must_use = "a query must be finished"]
pub struct Query {
    /// The goal, until it has been started.
    goal: Option<Term>,
    outer: Outer,
}

/// Work that will be taken back. Trials and queries end in the reverse order of their start.
#[must_use = "a trial must be ended"]
pub struct Trial {
    outer: Outer,
    /// The length of the heap and the constraints, if no query was open.
    outermost: Option<(usize, Snapshot)>,
}

/// What a query sets aside of the one around it.
struct Outer {
    context: Context,
    woken: Vec<Term>,
    pending: Vec<Term>,
}

impl Machine {
    fn push_barrier(&mut self) -> Outer {
        let (woken, pending) = (
            std::mem::take(&mut self.heap.woken),
            std::mem::take(&mut self.pending),
        );
        let outer = Outer {
            context: self.context,
            woken,
            pending,
        };
        self.context.barrier = self.choices.height();
        self.context.depth += 1;
        self.push_choice(Address::EXHAUSTED, 0);
        outer
    }

    fn pop_barrier(&mut self, outer: Outer) -> Result<()> {
        let outcome = self.cut(self.context.barrier);
        (self.context, self.heap.woken, self.pending) = (outer.context, outer.woken, outer.pending);
        self.heap.alarm = 0;
        outcome
    }

    /// Undoes everything since the innermost barrier.
    pub(super) fn rewind(&mut self) -> Result<()> {
        let outcome = self.cut(self.context.barrier + 1);
        self.backtrack();
        outcome
    }

    /// Begins a query for a goal, which runs in `user` unless it names a module.
    pub fn query(&mut self, goal: Term) -> Query {
        Query {
            goal: Some(goal),
            outer: self.push_barrier(),
        }
    }

    /// Looks for the next solution. After a failure or an exception, the query's work is undone.
    pub fn next_solution(&mut self, query: &mut Query) -> Solved {
        if self.context.depth > DEEPEST_QUERY {
            return Err(Exception::resource("nested_queries"));
        }
        self.context.continuation = Address::SOLVED;
        let mut goal = query.goal.take();
        loop {
            let start = goal.map_or(Ok(Address::FAIL), |goal| {
                self.start_goal(goal, ModuleId::USER)
            });
            match start
                .and_then(|pc| self.execute(pc))
                .map_err(|exception| self.catch(exception))
            {
                Ok(solved) => return Ok(solved),
                Err(Ok(recovery)) => goal = Some(recovery),
                Err(Err(uncaught)) => {
                    self.unwind(self.context.barrier + 1);
                    self.backtrack();
                    return Err(uncaught);
                }
            }
        }
    }

    /// Whether the innermost query has left a choice point, and so may have another solution.
    pub fn has_alternatives(&self) -> bool {
        self.choices.height() > self.context.barrier + 1
    }

    /// Ends a query, and keeps the bindings of its last solution.
    pub fn finish(&mut self, query: Query) -> Result<()> {
        self.pop_barrier(query.outer)
    }

    /// Runs a goal to its first solution, and keeps the bindings of that.
    pub fn once(&mut self, goal: Term) -> Solved {
        let mut query = self.query(goal);
        let solved = self.next_solution(&mut query);
        let finished = self.finish(query);
        solved.and_then(|solved| finished.map(|()| solved))
    }

    pub fn begin_trial(&mut self) -> Trial {
        let is_outermost = self.choices.height() == 0;
        Trial {
            outermost: is_outermost.then(|| (self.heap.cells.len(), self.constraints.snapshot(0))),
            outer: self.push_barrier(),
        }
    }

    /// Takes back the terms, bindings and constraints since the trial began.
    pub fn end_trial(&mut self, trial: Trial) -> Result<()> {
        let outcome = self.rewind().and(self.pop_barrier(trial.outer));
        if let Some((length, constraints)) = trial.outermost {
            self.thaw(length);
            self.constraints.reset(constraints);
        }
        outcome
    }

    /// Does some `work` as a trial.
    pub fn tentatively<T>(&mut self, work: impl FnOnce(&mut Machine) -> Result<T>) -> Result<T> {
        let trial = self.begin_trial();
        let result = work(self).map_err(|exception| exception.detached(&mut self.heap, None));
        let outcome = self.end_trial(trial);
        result.and_then(|value| outcome.map(|()| value))
    }
}
