//! Integers that have no bounds even after propagation.
//!
//! The search keeps to bounds that are assumed for them. Once it has ended, a second search tries
//! to prove that no other solution lies outside those bounds.

use std::sync::atomic::AtomicBool;
use std::time::Instant;

use tauten_solver::{
    Domain, Event, Failure, Int, Outcome, Search, Selection, Solver, Store, Strategy, Var,
};

use crate::instance::Instance;

/// A variable without bounds is searched within plus and minus this.
pub(crate) const ASSUMED_BOUND: i64 = (1 << 31) - 1;

/// How often the second search may go on to variables that its decisions have made finite.
const MOST_NESTED_SEARCHES: usize = 100;

/// A part of the search space that the assumed bounds leave out.
pub(crate) struct Excluded {
    /// It has the bounds that were assumed before.
    store: Store,
    var: Var,
    values: Domain,
}

/// The second search.
pub(crate) struct Refutation<'r> {
    pub integers: Vec<Var>,
    pub interrupt: &'r AtomicBool,
    pub deadline: Instant,
    /// Whether any solution in the solver's store would print what was printed already.
    pub is_printed: &'r dyn Fn(&Instance) -> bool,
}

impl Instance<'_> {
    /// Bounds each of `vars` that propagation has not. The outcome is a failure where that leaves
    /// no solution.
    pub fn assume_bounds(&mut self, vars: &[Var]) -> (Vec<Excluded>, Outcome) {
        let mut excluded = Vec::new();
        let outcome = vars.iter().try_for_each(|&var| {
            let domain = self.solver.store().domain(var);
            if domain.is_finite() {
                return Ok(());
            }
            let (min, max, width) = (domain.min(), domain.max(), Int::from(ASSUMED_BOUND));
            let lowest = match min {
                Int::NegInfinity => max.clone().min(0.into()) - width.clone(),
                _ => min.clone(),
            };
            let highest = match max {
                Int::Infinity => min.max(0.into()) + width,
                _ => max,
            };
            let sides = [
                Domain::range(Int::NegInfinity, lowest.clone() - 1.into()),
                Domain::range(highest.clone() + 1.into(), Int::Infinity),
            ];
            excluded.extend(sides.into_iter().flatten().map(|values| Excluded {
                store: self.solver.store().clone(),
                var,
                values,
            }));
            let inside = Domain::range(lowest, highest).ok_or(Failure)?;
            self.solver.restrict(var, &inside)?;
            self.solver.propagate()
        });
        (excluded, outcome)
    }
}

impl Refutation<'_> {
    /// Whether the part is proved to have no new solution in which the objective is among the
    /// `better` values.
    pub fn refutes(
        &self,
        instance: &mut Instance,
        part: &Excluded,
        better: Option<&(Var, Domain)>,
    ) -> bool {
        let enter = |solver: &mut Solver| {
            solver.restore(part.store.clone());
            solver.restrict(part.var, &part.values)?;
            if let Some((objective, values)) = better {
                solver.restrict(*objective, values)?;
            }
            solver.propagate()
        };
        enter(&mut instance.solver).is_err() || self.has_nothing_new(instance, MOST_NESTED_SEARCHES)
    }

    /// Labels the integers that are finite, and then those that this has made finite.
    fn has_nothing_new(&self, instance: &mut Instance, depth_left: usize) -> bool {
        if (self.is_printed)(instance) {
            return true;
        }
        let is_open = |&var: &Var| {
            let domain = instance.solver.store().domain(var);
            domain.is_finite() && domain.value().is_none()
        };
        let open: Vec<Var> = self.integers.iter().copied().filter(is_open).collect();
        if open.is_empty() || depth_left == 0 {
            return false;
        }
        let mut strategy = Strategy::default();
        strategy.heuristic.selection = Selection::FirstFail;
        let Ok(mut search) = Search::new(&mut instance.solver, open, strategy) else {
            return false;
        };
        loop {
            match search.advance(&mut instance.solver, self.interrupt, Some(self.deadline)) {
                Ok(Event::Exhausted) => return true,
                Ok(Event::Solution) if Instant::now() < self.deadline => {}
                _ => return false,
            }
            if instance.keep_assignments().is_ok()
                && !self.has_nothing_new(instance, depth_left - 1)
            {
                return false;
            }
        }
    }
}
