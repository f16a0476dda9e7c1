//! Solves linear equations together by interval Newton steps where the exact tableau cannot,
//! because their numbers are not known fractions or have grown too long.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::{Solver, Store};
use crate::constraints::AnyPropagator;
use crate::constraints::real::Real;
use crate::contract::jacobian::Jacobian;
use crate::contract::newton::Newton;
use crate::contract::{Builder, Fast, Leaf};
use crate::model::{Failure, Outcome, Var};
use crate::propagation::agenda::PropagatorId;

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
        let mut vars = IndexSet::<_, FxBuildHasher>::from_iter(latest.iter().copied());
        vars.retain(is_open);
        // An equation with a variable that no other equation has says nothing about the others.
        let is_private = |&var: &Var| store.linear_equations_of(var).nth(1).is_none();
        if vars.iter().any(is_private) || vars.len() < 2 || self.linear_budget() == 0 {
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
            self.store.linear.net_work += work;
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
        let mut jacobian = Jacobian::new(&graph, None);
        let mut newton = Newton::new(self.parameters.newton);
        let rows = Vec::from_iter(0..jacobian.rows.len());
        let weights = vec![1.0; vars.len()];
        for _ in 0..self.parameters.reals.linear_newton_steps {
            jacobian.evaluate(&graph, &values);
            newton.step(&jacobian, &rows, &weights).ok_or(Failure)?;
            for (value, image) in values.iter_mut().zip(&newton.images) {
                *value = value.meet(image.cast()).ok_or(Failure)?;
            }
        }
        self.store.linear.net_work += work * vars.len() as u64;
        vars.into_iter()
            .zip(values)
            .try_for_each(|(var, value)| self.narrow_to(var, value.cast()))
    }
}
