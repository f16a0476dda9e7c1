//! Checks a constraint against brute force, by the `check` of its kind.
//!
//! Each trial posts the constraint on random domains, perhaps on aliased variables and perhaps
//! before the domains are known. It then narrows the store and a dense copy side by side. At each
//! step they must agree, have lost no solution, be at a true fixpoint, and be as consistent as the
//! case states. Search in both must find exactly the solutions, and so must an audited learner.
//! The violation for local search must be 0 at exactly the solutions.

mod global_model;
mod learning;
mod model;
mod side_by_side;
mod trial;
mod violation;

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::atomic::AtomicBool;

use crate::constraints::Kind;
use crate::model::Space;
use crate::{
    Domain, Expr, Int, Operation, Origin, Outcome, Relation, Search, Solver, Strategy, Var,
};
pub(crate) use learning::{audited_parameters, learned_solutions};
use trial::Trial;

pub(crate) use global_model::{global_model, range, sum};
pub(crate) use model::RandomModel;
pub(crate) use side_by_side::narrow_side_by_side;

const TRIALS: u64 = 250;

/// How much a constraint prunes when its variables are distinct.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Consistency<'a> {
    /// Every value is part of a solution.
    Domain,
    /// Every bound is part of a solution in the integers between the other bounds.
    Bounds,
    /// `Domain`, once at most one variable is open.
    LastVariable,
    /// `Bounds`, once at most one variable is open.
    LastVariableBounds,
    /// The last variable is fixed once the others are.
    Function,
    /// Every bound satisfies this equation with reals between the other bounds.
    LinearBounds {
        coefficients: &'a [i64],
        constant: i64,
    },
}

type GroundCheck<'a> = Box<dyn Fn(&[i64]) -> bool + 'a>;

pub(crate) struct Case<'a> {
    /// The values of each variable, or none where it takes any integer.
    ranges: Vec<Option<RangeInclusive<i64>>>,
    /// The definition, where it is not the `check` of one constraint.
    holds: Option<GroundCheck<'a>>,
    consistency: Option<Consistency<'a>>,
}

impl<'a> Case<'a> {
    /// A constraint on any integers. Trials use magnitudes of up to 20,000.
    pub fn integers(arity: usize) -> Case<'a> {
        Case {
            ranges: vec![None; arity],
            holds: None,
            consistency: None,
        }
    }

    pub fn booleans(arity: usize) -> Case<'a> {
        Case::over(vec![0..=1; arity])
    }

    /// A constraint on one variable for each range, whose domain lies within that range.
    pub fn over(ranges: impl IntoIterator<Item = RangeInclusive<i64>>) -> Case<'a> {
        let ranges = ranges.into_iter().map(Some).collect();
        Case {
            ranges,
            ..Case::integers(0)
        }
    }

    pub fn and_a_boolean(mut self) -> Case<'a> {
        self.ranges.push(Some(0..=1));
        self
    }

    pub fn defined_by(mut self, holds: impl Fn(&[i64]) -> bool + 'a) -> Case<'a> {
        self.holds = Some(Box::new(holds));
        self
    }

    pub fn reaches(self, consistency: Consistency<'a>) -> Case<'a> {
        Case {
            consistency: Some(consistency),
            ..self
        }
    }

    /// Tests one constraint. A definition that the case states is compared with its `check`.
    pub fn check<K: Kind>(mut self, constraint: impl Fn(&[Var]) -> K) {
        let plain = constraint(&Vec::from_iter((0..self.ranges.len() as u32).map(Var)));
        let (stated, checked) = (self.holds.take(), plain.clone());
        let case = self.defined_by(move |values| {
            let holds = checked.check(values);
            assert!(
                stated.as_ref().is_none_or(|it| it(values) == holds),
                "check of {values:?}"
            );
            holds
        });
        for seed in 0..TRIALS {
            let trial = Trial::new(&case, seed);
            violation::check(plain.clone().into(), trial.allowed());
            trial.run(&|solver, v| solver.post(constraint(v), Origin(0)).map(drop));
        }
    }

    /// Tests whatever `post` does, against the definition that the case states.
    pub fn check_posting(self, post: impl Fn(&mut Solver, &[Var]) -> Outcome) {
        (0..TRIALS).for_each(|seed| Trial::new(&self, seed).run(&post));
    }

    fn holds(&self, values: &[i64]) -> bool {
        self.holds.as_ref().expect("the case has a definition")(values)
    }

    /// The domain that says no more about a position than the case does.
    fn widest(&self, position: usize) -> Domain {
        let range = self.ranges[position].clone();
        range.map_or_else(Domain::all, |range| domain_of(&range.collect::<Vec<_>>()))
    }
}

/// Posts `vars[0] operation vars[1] = vars[2]`.
pub(crate) fn post_function(solver: &mut Solver, operation: Operation, vars: &[Var]) -> Outcome {
    let mut left = Expr::from(vars[0]);
    left.push_variable(vars[1]);
    left.push_operation(operation);
    solver
        .post_comparison(&left, Relation::Equal, &vars[2].into(), Origin(0))
        .map(drop)
}

pub(crate) fn domain_of(values: &[i64]) -> Domain {
    Domain::from_ranges(values.iter().map(|&value| (value.into(), value.into()))).unwrap()
}

/// Every way to pick one value from each list, in lexicographic order.
pub(crate) fn tuples<T: Clone>(lists: &[Vec<T>]) -> Vec<Vec<T>> {
    lists.iter().fold(vec![Vec::new()], |prefixes, list| {
        let extended = |prefix| {
            list.iter()
                .map(move |last| [prefix, std::slice::from_ref(last)].concat())
        };
        prefixes
            .iter()
            .map(Vec::as_slice)
            .flat_map(extended)
            .collect()
    })
}

/// The values of `vars` in the solution that the solver has just been given.
pub(crate) fn solution(solver: &mut Solver, vars: &[Var]) -> Vec<Int> {
    let assigned: BTreeMap<Var, Int> = solver.take_assignments().collect();
    let value = |var| assigned.get(var).cloned().or_else(|| solver.value(*var));
    vars.iter()
        .map(|var| value(var).expect("a labelled variable is fixed"))
        .collect()
}

/// All solutions, in the order in which they are found. Leaves the store as it was.
pub(crate) fn solutions(solver: &mut Solver, vars: &[Var], strategy: Strategy) -> Vec<Vec<Int>> {
    let mut search = Search::new(solver, vars.to_vec(), strategy).unwrap();
    let mut found = Vec::new();
    while search.next(solver, &AtomicBool::new(false)).unwrap() {
        found.push(solution(solver, vars));
    }
    found
}

/// Whether running any propagator of the store would change nothing.
pub(crate) fn is_fixpoint(solver: &mut Solver) -> bool {
    let store = solver.store().clone();
    let vars = (0..store.variable_count()).map(|index| Var(index as u32));
    store.has_lost_events()
        || vars
            .flat_map(|var| store.propagators_of(var))
            .all(|(_, posted)| posted.propagator.propagate(solver).is_ok() && !solver.has_changes())
}

mod tests {
    use super::*;
    use crate::constraints::{AllDifferent, Linear};

    fn check_less_equal(holds: impl Fn(&[i64]) -> bool) {
        let linear = |v: &[Var]| Linear::new(&[(1, v[0]), (-1, v[1])], Relation::LessEqual, 0);
        Case::integers(2)
            .defined_by(holds)
            .check_posting(|solver, v| linear(v).post(solver));
    }

    #[test]
    #[should_panic(expected = "lost")]
    fn a_lost_solution_is_noticed() {
        check_less_equal(|v| v[0] <= v[1] + 1);
    }

    #[test]
    #[should_panic(expected = "invented")]
    fn an_invented_solution_is_noticed() {
        check_less_equal(|v| v[0] < v[1]);
    }

    #[test]
    #[should_panic(expected = "not Domain consistent")]
    fn an_overstated_consistency_is_noticed() {
        Case::over(vec![1..=3; 3])
            .reaches(Consistency::Domain)
            .check(|v| AllDifferent::new(v, false));
    }
}
