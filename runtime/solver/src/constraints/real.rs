//! A constraint over reals and integers, narrowed by one forward and one backward sweep of its
//! expression (HC4). That reaches hull consistency where each variable occurs once.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::contract::{Builder, Difference, Graph, Leaf, Verdict};
use crate::model::real_expression::Expression;
use crate::model::{Events, Failure, RealDomains, RealSpace, Space, Var, require};
use crate::number::real::{Constant, Interval};
use crate::propagation::{Propagator, Status, Watching};

#[derive(Clone)]
pub(crate) struct Real(Arc<Compiled>);

#[derive(Clone)]
struct Compiled {
    expression: Arc<Expression>,
    /// The variable of each unknown of the graph.
    vars: Vec<Var>,
    graph: Graph,
    differences: Vec<Difference>,
    is_linear_equation: bool,
    /// The only variables to narrow, where the constraint works one way.
    included: Option<Vec<Var>>,
}

impl Real {
    pub fn new(expression: Expression, store: &dyn RealDomains) -> Real {
        let open = expression
            .variables()
            .filter(|&var| store.known_value(var).is_none());
        let vars: IndexSet<Var, FxBuildHasher> = open.collect();
        let mut builder = Builder::new(vars.iter().map(|&var| !store.is_real(var)).collect());
        builder.require(&expression, |var| match vars.get_index_of(&var) {
            Some(unknown) => Leaf::Unknown(unknown),
            None => Leaf::Known(store.interval(var)),
        });
        let (graph, vars) = (builder.finish(), Vec::from_iter(vars));
        let included = expression.included();
        let differences = match included {
            Some(_) => Vec::new(),
            None => Difference::all_of(&graph, &vars),
        };
        Real(Arc::new(Compiled {
            expression: Arc::new(expression),
            is_linear_equation: included.is_none() && graph.is_linear_equation(),
            included,
            vars,
            graph,
            differences,
        }))
    }

    /// The same constraint, with a graph that is built for its present variables.
    pub fn recompiled(&self, store: &dyn RealDomains) -> Real {
        Real::new(Expression::clone(&self.0.expression), store)
    }

    pub fn expression(&self) -> &Arc<Expression> {
        &self.0.expression
    }

    pub fn is_linear_equation(&self) -> bool {
        self.0.is_linear_equation
    }

    pub fn is_one_way(&self) -> bool {
        self.0.included.is_some()
    }

    pub fn differences(&self) -> &[Difference] {
        &self.0.differences
    }

    pub fn is_entailed(&self, store: &dyn RealDomains) -> bool {
        self.0.graph.revise(&mut self.intervals(store)) == Verdict::Satisfied
    }

    fn intervals(&self, store: &dyn RealDomains) -> Vec<Interval> {
        self.0.vars.iter().map(|&var| store.interval(var)).collect()
    }

    /// Settles by exact arithmetic what rounding left open: the constraint on known numbers, or the
    /// value of its last variable where that is a truth value.
    fn decide(&self, space: &mut dyn RealSpace) -> Result<Status, Failure> {
        let store = space.domains();
        let mut open = self
            .0
            .vars
            .iter()
            .copied()
            .filter(|&var| store.known_value(var).is_none());
        match (open.next(), open.next()) {
            (None, _) => {
                match self
                    .0
                    .expression
                    .holds_exactly(|var| store.known_value(var))
                {
                    Some(holds) => require(holds)?,
                    None => space.note_undecided(),
                }
                return Ok(Status::Entailed);
            }
            (Some(last), None)
                if !self.is_one_way()
                    && !store.is_real(last)
                    && store.interval(last).width() == 1.0 =>
            {
                let ends = [store.integers(last).min(), store.integers(last).max()];
                let is_refuted = |end: &crate::number::Int| {
                    let value = |var| match var == last {
                        true => Some(Constant::integer(&end.to_big()?)),
                        false => store.known_value(var),
                    };
                    self.0.expression.holds_exactly(value) == Some(false)
                };
                if let Some(end) = ends.into_iter().find(is_refuted) {
                    space.remove_integer(last, end)?;
                }
            }
            _ => {}
        }
        Ok(Status::Unfinished)
    }
}

impl Watching for Real {
    fn subscribe(&self, on: &mut impl FnMut(Var, Events)) {
        self.0.vars.iter().for_each(|&var| on(var, Events::BOUNDS));
    }

    fn rename(&mut self, renamed: &mut impl FnMut(Var) -> Var) {
        let compiled = Arc::make_mut(&mut self.0);
        Arc::make_mut(&mut compiled.expression).rename(renamed);
        compiled.vars.iter_mut().for_each(|it| *it = renamed(*it));
    }
}

impl Propagator for Real {
    const RULE: &'static str = "CONTRACTION";

    /// A constraint that holds throughout the box stays while it has a real variable, because
    /// proofs look a little beyond the box.
    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        let space = real_space(space);
        let before = self.intervals(space.domains());
        let mut values = before.clone();
        match self.0.graph.revise(&mut values) {
            Verdict::Violated => Err(Failure),
            Verdict::Satisfied => {
                let store = space.domains();
                let is_open = |&var: &Var| store.is_real(var) && store.known_value(var).is_none();
                Ok(Status::Fixpoint.unless(!self.0.vars.iter().any(is_open)))
            }
            Verdict::Undecided => {
                let mut has_changed = false;
                for ((&var, old), new) in self.0.vars.iter().zip(before).zip(values) {
                    if new != old
                        && self
                            .0
                            .included
                            .as_ref()
                            .is_none_or(|only| only.contains(&var))
                    {
                        space.narrow_to(var, new)?;
                        has_changed |= space.domains().interval(var) != old;
                    }
                }
                if has_changed {
                    Ok(Status::Unfinished)
                } else {
                    self.decide(space)
                }
            }
        }
    }
}

fn real_space(space: &mut impl Space) -> &mut dyn RealSpace {
    space
        .reals()
        .expect("real constraints never leave the persistent store")
}
