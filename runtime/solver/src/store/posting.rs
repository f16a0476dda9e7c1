//! The ways in which a constraint enters the store.

use std::rc::Rc;
use std::sync::Arc;

use super::{Exclusion, Posted, Solver};
use crate::constraints::linear::Disequality;
use crate::constraints::{
    AllDifferent, AnyPropagator, Constraint, Cumulative, Kind, Posting, Task,
};
use crate::decompose::{require_comparison, require_formula};
use crate::model::polynomial::Polynomials;
use crate::model::{
    Comparison, Definition, Expr, Failure, Formula, NodeId, Origin, Outcome, Relation, Space,
    Subterm, Var, require,
};
use crate::number::{Domain, Int};
use crate::problem::Problem;
use crate::propagation::agenda::{Priority, PropagatorId, Suspension};
use crate::propagation::{Cost, Status};

/// Each of these posts one constraint, and says whether the store now refers to `origin`. If it
/// does not, the domains alone express the constraint and the number is free for the next.
impl Solver {
    /// Requires `left` to stand in `relation` to `right`.
    pub fn post_comparison(
        &mut self,
        left: &Expr,
        relation: Relation,
        right: &Expr,
        origin: Origin,
    ) -> Result<bool, Failure> {
        self.posting(origin, |solver| {
            require_comparison(solver, left, relation, right)
        })
    }

    /// Requires the sum of `terms` and `addend` to stand in `relation` to zero. The shapes that
    /// searches and puzzles post most often need no normalising.
    pub fn post_sum(
        &mut self,
        terms: &[(i64, Var)],
        addend: i64,
        relation: Relation,
        origin: Origin,
    ) -> Result<bool, Failure> {
        let offset = Int::from(addend).to_machine().map(|addend| -addend);
        self.posting(origin, |solver| match (terms, relation, offset) {
            (&[(1, x)], _, Some(value)) => solver.compare_with(x, relation, value),
            (&[(1, x), (-1, y)], Relation::NotEqual, Some(offset)) if x != y => {
                solver.install(Disequality { x, y, offset }.into(), false)
            }
            _ => Comparison {
                constant: -Int::from(addend),
                ..Comparison::of(terms.iter().copied(), relation, 0)
            }
            .post(solver),
        })
    }

    fn compare_with(&mut self, x: Var, relation: Relation, value: i64) -> Outcome {
        match relation {
            Relation::Equal => self.fix(x, value.into()),
            Relation::NotEqual => self.remove(x, value.into()),
            Relation::Less => self.at_most(x, (value - 1).into()),
            Relation::LessEqual => self.at_most(x, value.into()),
            Relation::Greater => self.at_least(x, (value + 1).into()),
            Relation::GreaterEqual => self.at_least(x, value.into()),
        }
    }

    /// Requires the node `root` of `formula` to be true.
    pub fn post_formula(
        &mut self,
        formula: &Formula,
        root: NodeId,
        origin: Origin,
    ) -> Result<bool, Failure> {
        self.posting(origin, |solver| require_formula(solver, formula, root))
    }

    pub fn post(
        &mut self,
        constraint: impl Into<Constraint>,
        origin: Origin,
    ) -> Result<bool, Failure> {
        self.posting(origin, |solver| constraint.into().post(solver))
    }

    /// Posts a resource on which each task counts only if its Boolean is 1.
    pub fn post_optional_tasks(
        &mut self,
        tasks: &[(Task, Var)],
        capacity: Var,
        origin: Origin,
    ) -> Result<bool, Failure> {
        self.posting(origin, |solver| {
            let tasks = tasks
                .iter()
                .map(|&(task, present)| task.optional(solver, present));
            let tasks = tasks.collect::<Result<_, _>>()?;
            Cumulative { tasks, capacity }.post(solver)
        })
    }

    /// Requires `vars` to differ from each other and from the `constants`, and those from each other.
    pub fn post_all_different(
        &mut self,
        vars: &[Var],
        mut constants: Vec<Int>,
        origin: Origin,
    ) -> Result<bool, Failure> {
        constants.sort_unstable();
        require(constants.windows(2).all(|pair| pair[0] != pair[1]))?;
        let taken = Domain::from_ranges(constants.into_iter().map(|value| (value.clone(), value)));
        if let Some(free) = taken.and_then(|taken| taken.complement()) {
            vars.iter().try_for_each(|&var| self.restrict(var, &free))?;
        }
        self.posting(origin, |solver| AllDifferent::new(vars, false).post(solver))
    }

    /// Runs `post` for the constraint `origin`, and says whether the store now refers to it.
    pub(crate) fn posting(
        &mut self,
        origin: Origin,
        post: impl FnOnce(&mut Solver) -> Outcome,
    ) -> Result<bool, Failure> {
        (self.origin, self.height, self.origin_is_used) = (origin, 1, false);
        if let Some(profile) = self.profile() {
            profile.add_origin(origin);
        }
        post(self)?;
        Ok(self.origin_is_used)
    }

    /// Keeps a propagator, and has it wait on its unknown variables, or `even_on_fixed` ones.
    pub(super) fn suspend(&mut self, posted: Posted, even_on_fixed: bool) {
        let propagator = PropagatorId(self.store.propagator_count);
        self.store.propagator_count += 1;
        self.agenda.reserve(propagator.index() + 1);
        let cost = posted.propagator.cost();
        let priority = Priority::of(cost, posted.height);
        for (var, events) in posted.propagator.subscriptions() {
            if even_on_fixed || !self.is_fixed(var) {
                let lists = self.store.suspensions.get_or_default(var);
                let suspension = Suspension {
                    propagator,
                    events,
                    priority,
                };
                if cost == Cost::Immediate {
                    let exclusion = Exclusion::of(&posted.propagator, var);
                    lists.immediate.push((suspension, exclusion));
                } else {
                    lists.queued.push(suspension);
                }
            }
        }
        self.store.propagators.insert(propagator, Rc::new(posted));
    }

    /// Runs a propagator once, and keeps it unless that entails it.
    pub(super) fn install(&mut self, propagator: AnyPropagator, is_part: bool) -> Outcome {
        let (fixed_before, origin) = (self.newly_fixed.len(), self.origin);
        let run = |solver: &mut Solver| propagator.propagate(solver);
        if self.observed(&propagator, origin, run)? == Status::Entailed {
            return Ok(());
        }
        self.check_differences(&propagator)
            .inspect_err(|_| self.note_refutation("CYCLE OF DIFFERENCES", origin))?;
        self.origin_is_used = true;
        let posted = Posted {
            propagator,
            origin,
            height: self.height,
            is_part,
        };
        // A variable that this first run fixed still has its events to deliver.
        self.suspend(posted, self.newly_fixed.len() > fixed_before);
        Ok(())
    }

    /// Fills an empty store with a problem, whose variables keep their numbers.
    pub fn load(&mut self, problem: Arc<Problem>) -> Outcome {
        for domain in &problem.domains {
            self.new_var(domain.clone());
        }
        self.loaded = Some(problem.clone());
        problem.constraints.iter().try_for_each(|entry| {
            (self.origin, self.height) = (entry.origin, entry.height);
            entry.constraint.clone().add_to(self)
        })
    }
}

impl Posting for Solver {
    fn keep(&mut self, constraint: impl Kind) -> Outcome {
        let parts = constraint.parts(self);
        self.install(constraint.propagator(), false)?;
        parts
            .into_iter()
            .try_for_each(|part| self.install(part, true))
    }

    fn auxiliary(&mut self, domain: Domain) -> Var {
        self.new_var(domain)
    }

    fn unite(&mut self, kept: Var, other: Var) -> Outcome {
        self.merge(kept, other)
    }

    fn borrow_definition(&mut self, subterm: &Subterm) -> Option<Definition> {
        let definition = *self.store.definitions.get(subterm)?;
        self.store.domains.get(&definition.var)?;
        if definition.origin != self.origin && !matches!(subterm, Subterm::Constant(_)) {
            self.store
                .borrowers
                .entry(definition.origin)
                .or_default()
                .push(self.origin);
            self.origin_is_used = true;
        }
        Some(definition)
    }

    fn record_definition(&mut self, subterm: Subterm, var: Var, height: u8) {
        let definition = Definition {
            var,
            origin: self.origin,
            height,
        };
        self.origin_is_used |= !matches!(subterm, Subterm::Constant(_));
        self.note_definition(var, &subterm);
        self.store.definitions.insert(subterm, definition);
    }

    fn set_height(&mut self, height: u8) {
        self.height = height;
    }

    fn polynomials(&self) -> Polynomials {
        self.polynomials
    }
}
