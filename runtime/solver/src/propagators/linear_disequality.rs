//! A weighted sum differs from a constant. Domain consistent: nothing can go until one variable is
//! left.

use super::{Cost, Linear, Propagator, Status, rename_all};
use crate::space::{Events, Failure, Outcome, Space, Var};
use crate::{Relation, Solver};

#[derive(Clone)]
pub(crate) struct LinearDisequality(pub Linear);

impl Propagator for LinearDisequality {
    fn subscribe(&self, on: &mut impl FnMut(Var, Events)) {
        self.0.watch(Events::FIXED, on);
    }

    fn rename(&mut self, renamed: &mut impl FnMut(Var) -> Var) {
        rename_all(self.0.variables(), renamed);
    }

    fn cost(&self) -> Cost {
        Cost::by_length(self.0.terms.len(), Cost::Immediate)
    }

    fn fits_machine(&self, magnitude: &impl Fn(Var) -> u64) -> bool {
        self.0.fits_machine(magnitude)
    }

    #[inline]
    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        self.0.differ(space)
    }

    fn post(self, solver: &mut Solver) -> Outcome {
        self.0.comparison(Relation::NotEqual).post(solver)
    }
}

#[cfg(test)]
mod tests {
    use super::super::linear::{SAMPLES, dot};
    use super::*;
    use crate::harness::{Case, Consistency};

    #[test]
    fn matches_brute_force() {
        for (coefficients, constant) in SAMPLES {
            Case::integers(coefficients.len(), |v| dot(coefficients, v) != constant)
                .reaches(Consistency::Domain)
                .check(|solver, v| {
                    LinearDisequality(Linear::new(coefficients, v, constant)).post(solver)
                });
        }
    }
}
