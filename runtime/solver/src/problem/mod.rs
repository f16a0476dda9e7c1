//! A model as a value: domains, whole constraints and an objective. Every working copy is built from
//! one, and every solution of the portfolio is checked against one.

mod encoding;
mod polarity;

use serde::{Deserialize, Serialize};

use crate::constraints::Constraint;
use crate::invariants::{Invariant, Invariants};
use crate::model::{Origin, Var};
use crate::number::{Domain, Number};
pub(crate) use encoding::Encoding;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Problem {
    /// One for each variable, by its number.
    pub domains: Vec<Domain>,
    pub constraints: Vec<Entry>,
    pub objective: Option<Objective>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Entry {
    pub constraint: Constraint,
    /// Unique within the problem, and greater for a constraint that was posted later.
    pub id: u32,
    /// Leads the caller to the place in the source. The pieces of one formula share it.
    pub origin: Origin,
    /// How far above the variables it stands in its expression, which decides when it propagates.
    pub height: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Direction {
    Minimize,
    Maximize,
}

/// A variable whose value ranks the solutions. Labelling must fix it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Objective {
    pub var: Var,
    pub direction: Direction,
}

impl Direction {
    /// Turns a value of the objective into a cost, which is to be low, and back.
    pub(crate) fn signed<T: std::ops::Neg<Output = T>>(self, value: T) -> T {
        match self {
            Direction::Minimize => value,
            Direction::Maximize => -value,
        }
    }
}

/// Why some values are no solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Violation {
    Domain(Var),
    Constraint { kind: &'static str, origin: Origin },
}

impl Problem {
    pub(crate) fn vars(&self) -> impl Iterator<Item = Var> + use<> {
        (0..self.domains.len() as u32).map(Var)
    }

    /// Checks a value for each variable against the definitions of the constraints.
    pub(crate) fn check<N: Number>(&self, values: &[N]) -> Result<(), Violation> {
        let is_outside = |&var: &Var| !self.domains[var.index()].contains(&values[var].to_int());
        if let Some(var) = self.vars().find(is_outside) {
            return Err(Violation::Domain(var));
        }
        let violated = self
            .constraints
            .iter()
            .find(|it| !it.constraint.check(values));
        violated.map_or(Ok(()), |it| {
            Err(Violation::Constraint {
                kind: it.constraint.name(),
                origin: it.origin,
            })
        })
    }

    /// Whether no value exceeds `limit` in magnitude, and propagators cannot overflow a machine word.
    pub(crate) fn fits_machine(&self, limit: i64) -> bool {
        let magnitude = |domain: &Domain| {
            [domain.min(), domain.max()].map(|end| i64::from_int(&end).unsigned_abs())
        };
        let magnitudes = Vec::from_iter(self.domains.iter().map(magnitude).map(|[a, b]| a.max(b)));
        let fits = |it: &Entry| it.constraint.fits_machine(&|var| magnitudes[var.index()]);
        magnitudes.iter().all(|&it| it <= limit as u64) && self.constraints.iter().all(fits)
    }

    /// None where local search has no chance.
    pub(crate) fn invariants(&self) -> Option<Vec<Invariant>> {
        Invariants::collect(&self.domains, |invariants| {
            for constraint in self.in_posting_order() {
                constraint.violation(invariants);
            }
        })
    }

    pub(crate) fn in_posting_order(&self) -> Vec<&Constraint> {
        let mut entries = Vec::from_iter(&self.constraints);
        entries.sort_unstable_by_key(|entry| entry.id);
        entries.into_iter().map(|it| &it.constraint).collect()
    }
}
