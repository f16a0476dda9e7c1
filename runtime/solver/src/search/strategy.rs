//! The options of a search. They have the meaning and the defaults of clpfd's `labeling/2`.

use crate::Var;

/// Which unfixed variable to branch on. A tie goes to the leftmost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Selection {
    #[default]
    Leftmost,
    /// `ff`: the one with the fewest values.
    FirstFail,
    /// `ffc`: of those with the fewest values, the one that had most propagators at the start.
    FirstFailConstrained,
    /// `min`: the one with the least lower bound.
    Min,
    /// `max`: the one with the greatest upper bound.
    Max,
}

/// Which values to try first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Order {
    /// The smallest.
    #[default]
    Up,
    /// The largest.
    Down,
}

impl Order {
    pub(super) fn reversed(self) -> Order {
        if self == Order::Up { Order::Down } else { Order::Up }
    }
}

/// How to split a domain.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Branching {
    /// Into its first value and the rest. The variable is then selected anew.
    #[default]
    Step,
    /// Into all of its values.
    Enum,
    /// At its midpoint. The variable is then selected anew.
    Bisect,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Minimize,
    Maximize,
}

/// A variable whose value ranks the solutions. Labelling must fix it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Objective {
    pub var: Var,
    pub direction: Direction,
}

/// Where a search runs. The answers and their order do not depend on it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Representation {
    /// In the store, until the search has done enough work to pay for a dense copy.
    #[default]
    Automatic,
    /// In the store.
    Persistent,
    /// In a dense copy from the start, if the numbers are small enough for one.
    Dense,
}

#[derive(Clone, Debug, Default)]
pub struct Strategy {
    pub selection: Selection,
    pub order: Order,
    pub branching: Branching,
    /// Solutions come best first. Each objective breaks the ties of those before it.
    pub objectives: Vec<Objective>,
    pub representation: Representation,
}
