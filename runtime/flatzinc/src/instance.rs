//! A model as the solver has it. The integer constraints become a `Problem`, which is loaded into a
//! store. The float constraints are then posted there.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tauten_solver::exact::Side;
use tauten_solver::real::{Constant, Expression};
use tauten_solver::{
    Domain, Failure, Objective, Origin, Outcome, ProblemBuilder, Rows, Solver, Var,
};

use crate::Error;
use crate::floats::constraint::FloatConstraint;
use crate::model::{Constraint, Kind, Model, Value};

/// Why a constraint could not be posted.
pub(crate) enum Refusal {
    /// The model has no solution.
    Failure,
    Malformed(String),
}

impl From<Failure> for Refusal {
    fn from(_: Failure) -> Refusal {
        Refusal::Failure
    }
}

pub(crate) type Posted<T = ()> = Result<T, Refusal>;

pub(crate) struct Instance<'m> {
    pub model: &'m Model<'m>,
    pub solver: Solver,
    /// These two are filled while the constraints are read, and then emptied into the solver.
    pub builder: ProblemBuilder,
    pub unposted_reals: Vec<Expression>,
    /// One for each variable of the model. Those that must be equal share one.
    pub vars: Vec<Var>,
    constants: FxHashMap<i64, Var>,
    /// The tables made so far, by the addresses of their arrays and their widths.
    pub tables: FxHashMap<(usize, usize), Arc<Rows>>,
    pub lists: FxHashMap<usize, Arc<[i64]>>,
    /// Each solution is checked against these.
    pub float_constraints: Vec<FloatConstraint>,
    /// Whether no constraint has failed.
    pub is_consistent: bool,
}

/// The two variables of a constraint that only makes them equal.
fn equated(constraint: &Constraint, model: &Model) -> Option<[usize; 2]> {
    let [Value::Variable(a), Value::Variable(b)] = constraint.arguments[..] else {
        return None;
    };
    let is_equation = matches!(
        (
            constraint.name,
            &model.variables[a].kind,
            &model.variables[b].kind
        ),
        ("bool2int", Kind::Bool, Kind::Int(_))
            | ("bool_eq", Kind::Bool, Kind::Bool)
            | ("int_eq", Kind::Int(_), Kind::Int(_))
    );
    is_equation.then_some([a, b])
}

/// For each variable, the first that it must equal.
fn representatives(model: &Model, constraints: &[Constraint]) -> Vec<usize> {
    let mut parents: Vec<usize> = (0..model.variables.len()).collect();
    for pair in constraints
        .iter()
        .filter_map(|constraint| equated(constraint, model))
    {
        let [a, b] = pair.map(|mut at| {
            while parents[at] != at {
                parents[at] = parents[parents[at]];
                at = parents[at];
            }
            at
        });
        parents[a.max(b)] = a.min(b);
    }
    (0..parents.len()).for_each(|at| parents[at] = parents[parents[at]]);
    parents
}

impl<'m> Instance<'m> {
    /// After a failure the other constraints are still read, for their errors.
    ///
    /// They are dropped only once all are read, since `tables` and `lists` go by their addresses.
    pub fn new(
        model: &'m Model<'m>,
        constraints: Vec<Constraint<'m>>,
    ) -> Result<Instance<'m>, Error> {
        let (solver, builder, unposted_reals, vars, constants, tables, lists) = Default::default();
        let mut instance = Instance {
            model,
            solver,
            builder,
            unposted_reals,
            vars,
            constants,
            tables,
            lists,
            float_constraints: Vec::new(),
            is_consistent: true,
        };
        for (number, first) in representatives(model, &constraints).into_iter().enumerate() {
            instance.is_consistent &= instance.declare(number, first).is_ok();
        }
        let others = constraints.iter().filter(|it| equated(it, model).is_none());
        let exact_conditions = instance.exact_conditions(others.clone());
        for constraint in others {
            instance.builder.origin = Origin(constraint.offset as u32);
            match instance.post(constraint, &exact_conditions) {
                Ok(()) => {}
                Err(Refusal::Failure) => instance.is_consistent = false,
                Err(Refusal::Malformed(cause)) => {
                    let cause = format!("{}: {cause}", constraint.name);
                    return Err(Error::at(model.text, constraint.offset, cause));
                }
            }
        }
        drop(constraints);
        instance.is_consistent &= instance.load().is_ok();
        Ok(instance)
    }

    /// A float gets a variable of the problem too, which no integer constraint mentions.
    fn declare(&mut self, number: usize, first: usize) -> Outcome {
        let domain = match &self.model.variables[number].kind {
            Kind::Bool => Some(Domain::boolean()),
            Kind::Int(domain) => domain.clone(),
            Kind::Float(_) => Some(Domain::all()),
        };
        let var = match self.vars.get(first) {
            Some(&var) => var,
            None => self
                .builder
                .new_var(domain.clone().unwrap_or_else(Domain::boolean)),
        };
        self.vars.push(var);
        self.builder.restrict(var, &domain.ok_or(Failure)?)
    }

    fn load(&mut self) -> Outcome {
        let objective = match &self.model.objective {
            Some((direction, value @ Value::Variable(number))) if !self.is_float(value) => {
                Some(Objective {
                    var: self.vars[*number],
                    direction: *direction,
                })
            }
            _ => None,
        };
        let problem = std::mem::take(&mut self.builder).finish(objective);
        self.solver.load(Arc::new(problem))?;
        for (variable, &var) in self.model.variables.iter().zip(&self.vars) {
            if let Kind::Float(range) = variable.kind {
                self.solver.make_real(var);
                for (side, bound) in range
                    .into_iter()
                    .flat_map(|(lo, hi)| [(Side::Lower, lo), (Side::Upper, hi)])
                {
                    if let Some(bound) = Constant::decimal(bound) {
                        self.solver.declare(var, side, &bound)?;
                    }
                }
            }
        }
        for constraint in self.unposted_reals.drain(..) {
            self.solver.post_real(constraint, Origin::default())?;
        }
        Ok(())
    }

    pub fn constant(&mut self, value: i64) -> Var {
        let fixed = || self.builder.new_var(Domain::singleton(value.into()));
        *self.constants.entry(value).or_insert_with(fixed)
    }
}
