//! Constraints as local search sees them. An invariant computes a result from the values of its
//! operands, and measures by how much those values violate it.

use fastrand::Rng;

use crate::model::{Literal, Relation, Var};
use crate::number::{Domain, Number};
use crate::propagation::Propagator;

/// What an operand adds to the total that its invariant keeps up to date.
#[derive(Clone, Copy)]
pub(crate) enum Effect {
    /// So many times its value.
    Weight(i64),
    /// 1 while it has this value.
    Match(i64),
    /// 1 while an earlier operand has the same value.
    Collision,
    /// Nothing: the invariant reads its operands anew after each change.
    None,
}

/// From the values and the result variable, to the value for that and the violation that remains.
type Evaluate = dyn Fn(&[i64], Option<Var>) -> (i64, i64) + Send;

/// From the values and a wanted result, to an operand to change and perhaps the value to give it.
type Repair = dyn Fn(&[i64], i64, &mut Rng) -> (Var, Option<i64>) + Send;

pub(crate) enum Function {
    /// The result is the total.
    Total,
    /// The total compares so with 0, or else the result says whether it does.
    Comparison(Relation),
    /// The total, of collisions among values in this range, is 0.
    Different {
        least: i64,
        span: usize,
    },
    Custom(Box<Evaluate>),
}

pub(crate) struct Invariant {
    pub function: Function,
    pub operands: Vec<(Var, Effect)>,
    /// The total where all operands add nothing.
    pub constant: i64,
    pub result: Option<Var>,
    /// Whether it gives the result its value. Otherwise any difference is a violation.
    pub defines: bool,
    /// The work of one evaluation.
    pub effort: u64,
    /// Without one, a random operand takes a random value.
    pub repair: Option<Box<Repair>>,
    /// Whether its custom function can compute any operand from the others.
    is_relation: bool,
}

/// The least change that makes a total compare so with 0.
pub(crate) fn shortfall(relation: Relation, total: i64) -> i64 {
    match relation {
        Relation::Equal => -total,
        Relation::NotEqual => i64::from(total == 0),
        Relation::Less => (-1 - total).min(0),
        Relation::LessEqual => (-total).min(0),
        Relation::Greater => (1 - total).max(0),
        Relation::GreaterEqual => (-total).max(0),
    }
}

impl Invariant {
    pub fn repair_by(
        &mut self,
        repair: impl Fn(&[i64], i64, &mut Rng) -> (Var, Option<i64>) + Send + 'static,
    ) {
        self.repair = Some(Box::new(repair));
    }

    /// Whether the other operands determine this one, or at least leave it few values.
    pub fn can_solve_for(&self, position: usize) -> bool {
        let is_equation = matches!(self.function, Function::Comparison(Relation::Equal));
        let is_unit = matches!(self.operands[position].1, Effect::Weight(1 | -1));
        self.result.is_none() && (self.is_relation || is_equation && is_unit)
    }

    /// Makes such an operand the result.
    pub fn solve_for(&mut self, position: usize) {
        let (var, effect) = self.operands.remove(position);
        self.result = Some(var);
        if let Effect::Weight(own) = effect {
            (self.function, self.constant) = (Function::Total, -own * self.constant);
            for (_, effect) in &mut self.operands {
                if let Effect::Weight(weight) = effect {
                    *weight *= -own;
                }
            }
        }
    }

    /// The violation that is as bad as a false clause: the most that one step of an operand removes.
    pub fn unit(&self) -> i64 {
        let size = |&(_, effect): &(Var, Effect)| match effect {
            Effect::Weight(weight) => weight.abs(),
            _ => 1,
        };
        self.operands.iter().map(size).max().unwrap_or(1)
    }

    /// The value that the result should have, and the violation that is left even then.
    #[inline]
    pub fn evaluate(&self, total: i64, values: &[i64]) -> (i64, i64) {
        match &self.function {
            Function::Total => (total, 0),
            &Function::Comparison(relation) => match self.result {
                None => (0, shortfall(relation, total).abs()),
                Some(_) if self.defines => (relation.holds(total.cmp(&0)).into(), 0),
                Some(truth) if values[truth] == 0 => {
                    (0, shortfall(relation.negated(), total).abs())
                }
                Some(_) => (1, shortfall(relation, total).abs()),
            },
            Function::Different { .. } => (0, total),
            Function::Custom(evaluate) => evaluate(values, self.result),
        }
    }
}

/// Collects the invariants of a problem.
pub(crate) struct Invariants<'a> {
    domains: &'a [Domain],
    all: Vec<Invariant>,
    is_hopeless: bool,
}

impl Invariants<'_> {
    /// None where local search has no chance on the constraints that `add` states.
    pub fn collect(
        domains: &[Domain],
        add: impl FnOnce(&mut Invariants),
    ) -> Option<Vec<Invariant>> {
        let (all, is_hopeless) = (Vec::new(), false);
        let mut invariants = Invariants {
            domains,
            all,
            is_hopeless,
        };
        add(&mut invariants);
        (!invariants.is_hopeless).then_some(invariants.all)
    }

    pub fn domain(&self, var: Var) -> &Domain {
        &self.domains[var]
    }

    pub fn is_fixed(&self, var: Var) -> bool {
        self.domains[var].value().is_some()
    }

    /// For a constraint that moves of a few variables hardly ever satisfy.
    pub fn give_up(&mut self) {
        self.is_hopeless = true;
    }

    fn add(
        &mut self,
        function: Function,
        operands: Vec<(Var, Effect)>,
        result: Option<Var>,
    ) -> &mut Invariant {
        self.all.push_mut(Invariant {
            function,
            operands,
            constant: 0,
            result,
            defines: false,
            effort: 4,
            repair: None,
            is_relation: false,
        })
    }

    pub fn total(&mut self, operands: Vec<(Var, Effect)>, result: Var) {
        self.add(Function::Total, operands, Some(result));
    }

    /// The total stands in `relation` to `limit`, or else `truth` says whether it does.
    pub fn comparison(
        &mut self,
        operands: Vec<(Var, Effect)>,
        mut relation: Relation,
        limit: i64,
        truth: Option<Literal>,
    ) {
        if truth.is_some_and(|truth| !truth.positive) {
            relation = relation.negated();
        }
        let result = truth.map(|truth| truth.var);
        self.add(Function::Comparison(relation), operands, result)
            .constant = -limit;
    }

    pub fn any_of(&mut self, literals: &[Literal], truth: Option<Literal>) {
        let operand = |it: &Literal| (it.var, Effect::Match(it.positive.into()));
        self.comparison(
            literals.iter().map(operand).collect(),
            Relation::Greater,
            0,
            truth,
        );
    }

    /// Counts the variables that have each value, and says whether the values lie close enough for that.
    pub fn all_different(&mut self, vars: &[Var]) -> bool {
        let domains = || vars.iter().map(|&var| &self.domains[var]);
        let least = domains()
            .map(|it| i64::from_int(&it.min()))
            .min()
            .unwrap_or(0);
        let most = domains()
            .map(|it| i64::from_int(&it.max()))
            .fold(least, i64::max);
        let span = (most - least + 1) as usize;
        let is_close = span <= (100 * vars.len()).min(1 << 16);
        if is_close {
            let operands = vars.iter().map(|&var| (var, Effect::Collision)).collect();
            self.add(Function::Different { least, span }, operands, None);
        }
        is_close
    }

    pub fn custom(
        &mut self,
        operands: impl IntoIterator<Item = Var>,
        result: Option<Var>,
        evaluate: impl Fn(&[i64], Option<Var>) -> (i64, i64) + Send + 'static,
    ) -> &mut Invariant {
        let operands = operands.into_iter().map(|var| (var, Effect::None));
        let invariant = self.add(
            Function::Custom(Box::new(evaluate)),
            operands.collect(),
            result,
        );
        invariant.effort = invariant.effort.max(invariant.operands.len() as u64);
        invariant
    }

    /// `result` is a function of the operands, which gives None where it is undefined.
    pub fn function(
        &mut self,
        operands: impl IntoIterator<Item = Var>,
        result: Var,
        value: impl Fn(&[i64]) -> Option<i64> + Send + 'static,
    ) -> &mut Invariant {
        let evaluate =
            move |values: &[i64], _| value(values).map_or((values[result], 1), |it| (it, 0));
        self.custom(operands, Some(result), evaluate)
    }

    /// `solve` gives a value for the unknown variable that suits the others. Where there is no
    /// unknown, it gives any number if the constraint holds.
    pub fn relation(
        &mut self,
        vars: Box<[Var]>,
        solve: impl Fn(&[i64], Option<Var>) -> Option<i64> + Send + 'static,
    ) -> &mut Invariant {
        let invariant = self.custom(vars, None, move |values, unknown| {
            match solve(values, unknown) {
                Some(value) => (value, 0),
                None => (unknown.map_or(0, |var| values[var]), 1),
            }
        });
        (invariant.is_relation, invariant.effort) = (true, 20 + 5 * invariant.effort);
        invariant
    }

    pub fn penalty(
        &mut self,
        vars: impl IntoIterator<Item = Var>,
        violation: impl Fn(&[i64]) -> i64 + Send + 'static,
    ) -> &mut Invariant {
        self.custom(vars, None, move |values, _| (0, violation(values)))
    }

    /// The violation is 0 where `check` passes, and otherwise 1.
    pub fn by_check<P: Propagator>(&mut self, constraint: &P, check: fn(&P, &[i64]) -> bool) {
        let (constraint, mut vars) = (constraint.clone(), Vec::new());
        constraint.subscribe(&mut |var, _| vars.push(var));
        self.penalty(vars, move |values| i64::from(!check(&constraint, values)))
            .effort *= 5;
    }
}
