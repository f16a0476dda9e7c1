//! Solves a model with floats. The integers are enumerated, and for each assignment the floats are
//! solved with intervals. Only a point that has been checked against the constraints is reported.

pub(crate) mod constraint;
mod matching;
mod optimum;
mod points;

use std::sync::atomic::AtomicBool;

use rustc_hash::FxHashSet;
use tauten_solver::real::{Interrupted, Precision, Proof, Roots};
use tauten_solver::{Search, SearchError, Store, Strategy, Var};

use crate::instance::Instance;
use crate::model::{Kind, Value};
use crate::output::Assignment;
use points::{Finding, Point, PointSearch};

const PRECISION: Precision = Precision::Digits(9);

/// Solutions count as one where their floats differ by less than this share of their size.
const SAME_SOLUTION: f64 = 1e-7;

/// The search was stopped, or could not label some variable.
struct Unfinished;

impl From<Interrupted> for Unfinished {
    fn from(_: Interrupted) -> Unfinished {
        Unfinished
    }
}

impl From<SearchError> for Unfinished {
    fn from(_: SearchError) -> Unfinished {
        Unfinished
    }
}

/// Receives a solution, and says whether to go on.
type Take<'t> = &'t mut dyn FnMut(&Instance, &Assignment) -> bool;

struct FloatSearch<'s, 'm> {
    points: PointSearch<'s, 'm>,
    labelled: Vec<Var>,
    strategy: Strategy,
    take: Take<'s>,
}

impl Instance<'_> {
    pub fn has_floats(&self) -> bool {
        let mut variables = self.model.variables.iter();
        !self.float_constraints.is_empty()
            || variables.any(|variable| matches!(variable.kind, Kind::Float(_)))
    }

    /// Gives each solution, or each better one, to `take`. Says whether it is proved that there is
    /// no other solution, or no better one.
    pub fn solve_with_floats(
        &mut self,
        mut labelled: Vec<Var>,
        mut strategy: Strategy,
        wants_several: bool,
        interrupt: &AtomicBool,
        take: Take,
    ) -> bool {
        strategy.objectives.clear();
        self.label_integers_of_floats(&mut labelled, &mut strategy);
        let objective = match self.model.objective {
            Some((direction, Value::Variable(number))) => Some((direction, self.vars[number])),
            _ => None,
        };
        let mut search = FloatSearch {
            points: PointSearch::new(self, interrupt),
            labelled,
            strategy,
            take,
        };
        let outcome = match objective {
            Some((direction, var)) => search.optimise(direction, var),
            None => search.enumerate(wants_several),
        };
        outcome.unwrap_or(false)
    }

    /// A search tries only one assignment of its hidden variables. Those in float constraints need
    /// all of theirs tried, since propagation does not decide whether the floats have a solution.
    fn label_integers_of_floats(&self, labelled: &mut Vec<Var>, strategy: &mut Strategy) {
        let in_phases = strategy.phases.iter().flat_map(|phase| &phase.vars);
        let mut visible: FxHashSet<Var> = labelled.iter().chain(in_phases).copied().collect();
        let vars = self
            .float_constraints
            .iter()
            .flat_map(|constraint| constraint.variables());
        labelled
            .extend(vars.filter(|&var| !self.solver.store().is_real(var) && visible.insert(var)));
        strategy.hidden.retain(|var| !visible.contains(var));
    }
}

impl FloatSearch<'_, '_> {
    fn start(&mut self) -> Result<Search, SearchError> {
        let solver = &mut self.points.instance.solver;
        Search::new(solver, self.labelled.clone(), self.strategy.clone())
    }

    /// Puts the next assignment of the integers into the store, and says whether there was one.
    fn next_assignment(&mut self, search: &mut Search) -> Result<bool, Unfinished> {
        let instance = &mut *self.points.instance;
        while search.next(&mut instance.solver, self.points.interrupt)? {
            if instance.keep_assignments().is_ok() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Reports a point that was found under the assignment of the integers in `store`.
    fn report(&mut self, store: &Store, floats: Point) -> Result<(), Unfinished> {
        self.points.instance.solver.restore(store.clone());
        let assignment = Assignment {
            floats,
            ..Assignment::default()
        };
        match (self.take)(self.points.instance, &assignment) {
            true => Ok(()),
            false => Err(Unfinished),
        }
    }

    /// Says whether all solutions were reported.
    fn enumerate(&mut self, wants_several: bool) -> Result<bool, Unfinished> {
        let mut printed = self.points.instance.printed();
        printed.retain(|&var| self.points.store().is_real(var));
        let (mut search, mut is_complete) = (self.start()?, true);
        while self.next_assignment(&mut search)? {
            let store = self.points.store().clone();
            if !wants_several || !self.points.free().is_empty() {
                is_complete &= self.report_one(&store, &printed, Proof::Unknown)?;
                continue;
            }
            let solver = self.points.solver_for(&store);
            let mut roots = Roots::new(&solver, &self.points.open(), PRECISION);
            while let Some(answer) = roots.next(self.points.interrupt)? {
                if self.points.try_from(&store, |solver| answer.impose(solver)) {
                    is_complete &= self.report_one(&store, &printed, answer.proof)?;
                }
            }
        }
        Ok(is_complete)
    }

    /// Reports a solution in the current box, a part of `store`, and says whether it has no other.
    fn report_one(
        &mut self,
        store: &Store,
        printed: &FxHashSet<Var>,
        proof: Proof,
    ) -> Result<bool, Unfinished> {
        let is_one_value = |&var: &Var| {
            let x = self.points.store().interval(var);
            let unit = store.interval(var).magnitude().min(1.0);
            x.width() <= SAME_SOLUTION * x.mignitude().max(unit)
        };
        let has_at_most_one = proof == Proof::Unique || printed.iter().all(is_one_value);
        Ok(match self.points.find()? {
            Finding::Point(point) => self.report(store, point).map(|()| has_at_most_one)?,
            Finding::Refuted => true,
            Finding::Undecided => false,
        })
    }
}
