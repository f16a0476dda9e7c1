//! A choice in a search: a test on one variable, which holds on the left and fails on the right.

use super::workspace::Workspace;
use crate::model::{Outcome, Space, Var};
use crate::number::interval::Interval;
use crate::number::{Int, Number};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Test {
    AtMost,
    AtLeast,
    Equal,
    NotEqual,
}

impl Test {
    /// Narrows `var` to the values for which the test against `pivot` has this outcome.
    #[inline]
    pub fn impose<W: Workspace>(self, work: &mut W, var: Var, pivot: &Int, holds: bool) -> Outcome {
        let pivot = <W::Space as Space>::Int::from_int(pivot);
        let far = <W::Space as Space>::Int::infinity();
        let bounds = match (self, holds) {
            (Test::AtMost, true) => Interval::new(-far, pivot),
            (Test::AtMost, false) => Interval::new(pivot.plus(1), far),
            (Test::AtLeast, true) => Interval::new(pivot, far),
            (Test::AtLeast, false) => Interval::new(-far, pivot.plus(-1)),
            (Test::Equal, true) | (Test::NotEqual, false) => Interval::new(pivot.clone(), pivot),
            (Test::Equal, false) | (Test::NotEqual, true) => return work.exclude(var, pivot),
        };
        work.decide(var, bounds)
    }

    /// The test whose failure leaves the values that come before the pivot.
    pub fn reversed(self) -> Test {
        if self == Test::AtMost {
            Test::AtLeast
        } else {
            Test::AtMost
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Split {
    /// The variable's place among those of the search, which is the same in any representation.
    pub position: usize,
    pub test: Test,
    pub pivot: Int,
}

impl Split {
    #[inline]
    pub fn impose(&self, work: &mut impl Workspace, vars: &[Var], holds: bool) -> Outcome {
        self.test
            .impose(work, vars[self.position], &self.pivot, holds)
    }

    /// The outcome of the test, if all the values that are left agree on it.
    pub fn truth<S: Space>(&self, space: &S, vars: &[Var]) -> Option<bool> {
        let (var, pivot) = (vars[self.position], S::Int::from_int(&self.pivot));
        let Interval { min, max } = space.bounds(var);
        let (all, any) = match self.test {
            Test::AtMost => (max <= pivot, min <= pivot),
            Test::AtLeast => (min >= pivot, max >= pivot),
            Test::Equal => (min == max && min == pivot, space.contains(var, &pivot)),
            Test::NotEqual => (!space.contains(var, &pivot), min != max || min != pivot),
        };
        (all == any).then_some(all)
    }

    /// Roughly the share of the variable's values that pass the test.
    pub fn share<S: Space>(&self, space: &S, vars: &[Var]) -> f32 {
        let (var, pivot) = (vars[self.position], S::Int::from_int(&self.pivot));
        let Interval { min, max } = space.bounds(var);
        let one_value = || 1.0 / i64::from_int(&space.size(var).to_int()) as f32;
        match self.test {
            Test::Equal => one_value(),
            Test::NotEqual => 1.0 - one_value(),
            Test::AtMost if pivot == min => one_value(),
            Test::AtLeast if pivot == max => one_value(),
            Test::AtMost | Test::AtLeast => 0.5,
        }
    }
}
