//! The traits through which a constraint over reals reads and narrows its variables, which may be
//! integers too.

use super::{Outcome, Var};
use crate::number::real::{Constant, Interval};
use crate::number::{Domain, Int};

pub(crate) trait RealDomains {
    fn is_real(&self, var: Var) -> bool;

    /// Encloses the values of a variable of either kind.
    fn interval(&self, var: Var) -> Interval;

    /// The value of a variable of either kind that has only one.
    fn known_value(&self, var: Var) -> Option<Constant>;

    /// The values of an integer variable.
    fn integers(&self, var: Var) -> &Domain;
}

pub(crate) trait RealSpace {
    fn domains(&self) -> &dyn RealDomains;

    /// Narrows a variable of either kind to bounds that all solutions are known to meet.
    fn narrow_to(&mut self, var: Var, bounds: Interval) -> Outcome;

    fn remove_integer(&mut self, var: Var, value: Int) -> Outcome;

    /// Records that a constraint on known numbers could not be decided, and was accepted.
    fn note_undecided(&mut self);
}
