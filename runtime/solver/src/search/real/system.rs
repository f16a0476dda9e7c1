//! A copy, as one expression graph, of the real constraints that some variables reach in the store.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::cell::Cell;
use crate::constraints::AnyPropagator;
use crate::contract::node::NodeId;
use crate::contract::{Builder, Graph, Leaf};
use crate::linear::exact::{Arithmetic, Form};
use crate::model::Var;
use crate::model::real_expression::Expression;
use crate::number::real::{Constant, Interval};
use crate::parameters::Parameters;
use crate::store::{Solver, Store};

#[derive(Clone)]
pub(super) struct System {
    /// The variable of each unknown. The first `listed` are those that the caller named.
    pub vars: Vec<Var>,
    pub listed: usize,
    pub unknown_of: IndexSet<Var, FxBuildHasher>,
    /// The values of the other variables of the constraints.
    pub known: FxHashMap<Var, Constant>,
    /// The initial box.
    pub start: Cell,
    /// For each unknown, the interval whose members certainly meet its declared bounds.
    pub declared: Vec<Option<Interval>>,
    /// False if some constraint is undecided or is not in the graph, so that no proof would hold.
    pub allows_proofs: bool,
    pub constraints: Vec<Arc<Expression>>,
    pub graph: Graph,
    pub objective: Option<NodeId>,
    /// The unknown that is the whole objective, up to sign. Its value follows from the others.
    pub dependent: Option<usize>,
    /// Whether there are holes in domains or integer propagators, which only the store knows.
    pub needs_store: bool,
    pub parameters: Arc<Parameters>,
}

impl System {
    pub fn reached_from(solver: &Solver, listed: &[Var], objective: Option<&Expression>) -> System {
        let (store, parameters) = (solver.store(), solver.parameters.clone());
        let is_unknown = |var: &Var| store.known_value(*var).is_none();
        let mut vars = IndexSet::from_iter(listed.iter().copied().filter(is_unknown));
        let listed = vars.len();
        let (mut constraints, mut seen) = (Vec::new(), FxHashSet::default());
        let (mut needs_store, mut allows_proofs, mut visited) = (false, store.allows_proofs(), 0);
        while let Some(&var) = vars.get_index(visited) {
            visited += 1;
            allows_proofs &= store.arithmetic(var) == Arithmetic::Intervals;
            needs_store |= store.domain(var).ranges().nth(1).is_some();
            let mut reach = |var: Var| vars.extend(Some(var).filter(is_unknown));
            for (id, posted) in store.propagators_of(var).filter(|(id, _)| seen.insert(*id)) {
                posted.propagator.subscribe(&mut |other, _| reach(other));
                match &posted.propagator {
                    AnyPropagator::Real(real) if real.is_one_way() => allows_proofs = false,
                    AnyPropagator::Real(real) => constraints.push((id, real.expression().clone())),
                    _ => needs_store = true,
                }
            }
        }
        constraints.sort_by_key(|&(id, _)| id);
        let constraints = Vec::from_iter(constraints.into_iter().map(|(_, constraint)| constraint));
        let leaf = |var: Var| match vars.get_index_of(&var) {
            Some(unknown) => Leaf::Unknown(unknown),
            None => Leaf::Known(store.interval(var)),
        };
        let mut builder = Builder::new(vars.iter().map(|&var| !store.is_real(var)).collect());
        builder.max_polynomial_degree = parameters.contraction.max_polynomial_degree;
        for constraint in &constraints {
            builder.require(constraint, leaf);
        }
        builder.add_implied_sums(parameters.contraction.max_elimination_entries);
        System {
            objective: objective.map(|objective| builder.objective(objective, leaf)),
            dependent: None,
            graph: builder.finish(),
            known: (constraints.iter())
                .flat_map(|constraint| constraint.variables())
                .filter_map(|var| Some((var, store.known_value(var)?)))
                .collect(),
            declared: vars.iter().map(|&var| store.declared(var)).collect(),
            start: initial_box(store, vars.iter(), parameters.exact.initial_box_work),
            vars: vars.iter().copied().collect(),
            unknown_of: vars,
            listed,
            allows_proofs,
            constraints,
            needs_store,
            parameters,
        }
    }

    /// The magnitude of an unknown below which digits of precision count as decimal places.
    pub fn unit(&self, unknown: usize) -> f64 {
        self.start[unknown].magnitude().min(1.0)
    }

    /// A box with each real unknown widened by the `margin` for its index.
    pub fn widened(&self, cell: &[Interval], margin: impl Fn(usize) -> f64) -> Cell {
        let widened = |unknown: usize| match self.graph.integral[unknown] {
            true => cell[unknown],
            false => cell[unknown].widened(margin(unknown)),
        };
        (0..cell.len()).map(widened).collect()
    }
}

/// The intervals of `vars`. The exact tableau makes infinite bounds finite where it can, within
/// `budget`.
fn initial_box<'a>(store: &Store, vars: impl Iterator<Item = &'a Var>, budget: u64) -> Cell {
    let (mut tableau, mut spent) = (store.tableau().clone(), 0);
    let mut lower_bound = |known: f64, form: Form| {
        if known.is_finite() || spent > budget || !tableau.is_open(form.terms[0].0) {
            return known;
        }
        let mut pause = |work| {
            spent += work;
            spent > budget
        };
        match tableau.minimum(&form, &[], &mut pause) {
            Ok(Some(found)) => Constant::fraction(found.value).enclosure().lo,
            _ => known,
        }
    };
    let bounded = |&var: &Var| {
        let x = store.interval(var);
        let lo = lower_bound(x.lo, Form::variable(var));
        let hi = -lower_bound(-x.hi, Form::variable(var).negated());
        Interval::new(lo, hi).unwrap_or(x)
    };
    vars.map(bounded).collect()
}
