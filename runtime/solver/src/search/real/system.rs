//! A dense copy of the constraints that some variables reach in the store.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::pruner::Cell;
use crate::constraints::AnyPropagator;
use crate::contract::builder::{Builder, Leaf};
use crate::contract::graph::Graph;
use crate::contract::node::NodeId;
use crate::linear::exact::{Arithmetic, Form};
use crate::model::Var;
use crate::model::real_expression::Expression;
use crate::number::real::{Constant, Interval};
use crate::store::Store;

/// The work in exact arithmetic that may go into bounding the unbounded unknowns.
const MOST_BOUNDING_WORK: u64 = 1 << 23;

#[derive(Clone)]
pub(super) struct System {
    /// The variable of each unknown. The first `listed` are those that the caller named.
    pub vars: Vec<Var>,
    pub listed: usize,
    pub unknown_of: FxHashMap<Var, usize>,
    /// The other variables of the constraints.
    pub known: FxHashMap<Var, Constant>,
    pub start: Cell,
    /// The bounds within which each unknown certainly meets its declaration.
    pub declared: Vec<Option<Interval>>,
    /// Whether some constraint is undecided or left out, so that no solution can be proved.
    pub is_doubtful: bool,
    pub constraints: Vec<Arc<Expression>>,
    pub graph: Graph,
    pub objective: Option<NodeId>,
    /// Whether there are holes in domains or integer propagators, which only the store knows.
    pub has_integer_side: bool,
}

impl System {
    pub fn reached_from(store: &Store, listed: &[Var], objective: Option<&Expression>) -> System {
        let (mut vars, mut unknown_of) = (Vec::new(), FxHashMap::default());
        let mut reach = |vars: &mut Vec<Var>, var: Var| {
            if store.known_value(var).is_none() && !unknown_of.contains_key(&var) {
                unknown_of.insert(var, vars.len());
                vars.push(var);
            }
        };
        listed.iter().for_each(|&var| reach(&mut vars, var));
        let listed = vars.len();
        let (mut constraints, mut seen) = (Vec::new(), FxHashSet::default());
        let (mut has_integer_side, mut visited) = (false, 0);
        let mut is_doubtful = store.is_doubtful();
        while let Some(&var) = vars.get(visited) {
            is_doubtful |= store.arithmetic(var) != Arithmetic::Intervals;
            visited += 1;
            has_integer_side |= store.domain(var).ranges().nth(1).is_some();
            for (id, posted) in store.propagators_of(var).filter(|(id, _)| seen.insert(*id)) {
                posted
                    .propagator
                    .subscribe(&mut |other, _| reach(&mut vars, other));
                match &posted.propagator {
                    AnyPropagator::Real(real) if real.is_one_way() => is_doubtful = true,
                    AnyPropagator::Real(real) => constraints.push((id, real.expression().clone())),
                    _ => has_integer_side = true,
                }
            }
        }
        constraints.sort_by_key(|&(id, _)| id);
        let leaf = |var: Var| match unknown_of.get(&var) {
            Some(&unknown) => Leaf::Unknown(unknown),
            None => Leaf::Known(
                store
                    .known_value(var)
                    .map_or(Interval::ENTIRE, |c| c.enclosure()),
            ),
        };
        let mut builder = Builder::new(vars.iter().map(|&var| !store.is_real(var)).collect())
            .gathering_polynomials();
        constraints
            .iter()
            .for_each(|(_, constraint)| builder.require(constraint, leaf));
        builder.add_implied_sums();
        let objective = objective.map(|objective| builder.objective(objective, leaf));
        System {
            known: constraints
                .iter()
                .flat_map(|(_, constraint)| constraint.variables())
                .filter_map(|var| Some((var, store.known_value(var)?)))
                .collect(),
            declared: vars.iter().map(|&var| store.declared(var)).collect(),
            is_doubtful,
            start: start(store, &vars),
            constraints: constraints
                .into_iter()
                .map(|(_, constraint)| constraint)
                .collect(),
            graph: builder.finish(),
            has_integer_side,
            vars,
            listed,
            unknown_of,
            objective,
        }
    }
}

/// The intervals of some variables, with any infinite bound that the linear constraints make finite.
fn start(store: &Store, vars: &[Var]) -> Cell {
    let (mut tableau, mut spent) = (store.tableau().clone(), 0);
    let mut least = |form: Form| {
        let is_worthwhile = spent <= MOST_BOUNDING_WORK && tableau.is_open(form.terms[0].0);
        let mut pause = |work| {
            spent += work;
            spent > MOST_BOUNDING_WORK
        };
        let found = is_worthwhile
            .then(|| tableau.minimum(&form, &[], &mut pause).ok())
            .flatten()
            .flatten();
        found.map_or(f64::NEG_INFINITY, |found| {
            Constant::fraction(found.value).enclosure().lo
        })
    };
    let bounded = |&var: &Var| {
        let x = store.interval(var);
        let lo = if x.lo.is_finite() {
            x.lo
        } else {
            least(Form::variable(var))
        };
        let hi = if x.hi.is_finite() {
            x.hi
        } else {
            -least(Form::variable(var).negated())
        };
        Interval::new(lo, hi).unwrap_or(x)
    };
    vars.iter().map(bounded).collect()
}
