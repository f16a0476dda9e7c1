//! Solves linear equations on intervals together where the exact tableau cannot, because their
//! numbers are no known fractions or have grown too long.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::{Solver, Store};
use crate::constraints::AnyPropagator;
use crate::constraints::real::Real;
use crate::contract::contraction::Fast;
use crate::contract::newton::Newton;
use crate::contract::tangents::Tangents;
use crate::contract::{Builder, Leaf};
use crate::model::{Failure, Outcome, Var};
use crate::propagation::agenda::PropagatorId;

/// Each step gains what the condition of the matrix leaves of a float's digits.
const STEPS: usize = 3;

impl Store {
    fn linear_equations_of(&self, var: Var) -> impl Iterator<Item = (PropagatorId, &Real)> {
        self.propagators_of(var)
            .filter_map(|(id, posted)| match &posted.propagator {
                AnyPropagator::Real(real) if real.is_linear_equation() => Some((id, real)),
                _ => None,
            })
    }
}

impl Solver {
    /// Narrows the variables that linear equations link to those of a new one, if there are now as
    /// many equations as variables.
    pub(super) fn solve_equations_with(&mut self, latest: &[Var]) -> Outcome {
        let store = &self.store;
        let is_open = |var: &Var| store.known_value(*var).is_none();
        let mut vars: IndexSet<Var, FxBuildHasher> =
            latest.iter().copied().filter(is_open).collect();
        // An equation with a variable of its own says nothing about the others.
        let has_own = vars
            .iter()
            .any(|&var| store.linear_equations_of(var).nth(1).is_none());
        if has_own || vars.len() < 2 || !store.linear.has_credit() {
            return Ok(());
        }
        let mut equations = IndexMap::<_, _, FxBuildHasher>::default();
        let (mut visited, mut work) = (0, 0);
        while let Some(&var) = vars.get_index(visited) {
            visited += 1;
            for (id, real) in store.linear_equations_of(var) {
                work += 4;
                if equations.insert(id, real).is_none() {
                    vars.extend(real.expression().variables().filter(is_open));
                }
            }
        }
        if equations.len() < vars.len() {
            self.store.linear.debt += work;
            return Ok(());
        }
        let mut builder = Builder::new(vec![false; vars.len()]);
        for real in equations.values() {
            builder.require(real.expression(), |var| match vars.get_index_of(&var) {
                Some(unknown) => Leaf::Unknown(unknown),
                None => Leaf::Known(store.interval(var)),
            });
        }
        let graph = builder.finish();
        let mut values: Vec<Fast> = vars.iter().map(|&var| store.interval(var).cast()).collect();
        let (mut tangents, mut newton) = (Tangents::new(&graph, None), Newton::default());
        let (rows, weights) = (
            Vec::from_iter(0..tangents.rows.len()),
            vec![1.0; vars.len()],
        );
        for _ in 0..STEPS {
            tangents.fit(&graph, &values);
            newton.step(&tangents, &rows, &weights).ok_or(Failure)?;
            for (value, image) in values.iter_mut().zip(&newton.images) {
                *value = value.meet(image.cast()).ok_or(Failure)?;
            }
        }
        self.store.linear.debt += work * vars.len() as u64;
        vars.into_iter()
            .zip(values)
            .try_for_each(|(var, value)| self.narrow_to(var, value.cast()))
    }
}
