//! The options of a search. The defaults are those of clpfd's `labeling/2`.

use super::split::Test;
use crate::model::Var;
use crate::number::Int;
use crate::problem::{Direction, Objective};

/// Which unfixed variable to branch on. A tie goes to the leftmost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Selection {
    #[default]
    Leftmost,
    /// `ff`: the one with the fewest values.
    FirstFail,
    /// `ffc`: of those with the fewest values, the one that had most propagators at the start.
    FirstFailConstrained,
    /// The one with the most values.
    AntiFirstFail,
    /// `min`: the one with the least lower bound.
    Min,
    /// `max`: the one with the greatest upper bound.
    Max,
    /// The one that had most propagators at the start, and of those the one with the fewest values.
    MostConstrained,
    /// The one that had most propagators at the start.
    Occurrence,
    /// The one whose two least values lie furthest apart.
    MaxRegret,
    /// Any, as the seed decides.
    Random,
    /// `dom_wdeg`: the one with the fewest values for the failures that its constraints have had.
    WeightedDegree,
    /// The same, but the orders of tasks come first. It also picks values by itself.
    Automatic,
}

/// Which values to try first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Order {
    /// The smallest.
    #[default]
    Up,
    /// The largest.
    Down,
    /// The one nearest to the middle of the bounds.
    Middle,
    /// The one with as many values below it as above, or else the lower of two.
    Median,
    /// Any, as the seed decides.
    Random,
}

/// How to split a domain.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Branching {
    /// Into its first value and the rest. The variable is then selected anew.
    #[default]
    Step,
    /// Into all of its values.
    Enum,
    /// At its midpoint. The variable is then selected anew. [`Order::Random`] picks the half that
    /// comes first, and the orders that start inside the domain take one value, as in a step.
    Bisect,
    /// Into its first run of consecutive values and the rest. A domain without holes is bisected.
    Interval,
    /// As in a step, but the rest comes first.
    Exclude,
}

/// How to choose the next decision. FlatZinc's value choices are these pairs:
///
/// | | `Step` | `Enum` | `Bisect` | `Interval` | `Exclude` |
/// | --- | --- | --- | --- | --- | --- |
/// | `Up` | `indomain_min` | `indomain` | `indomain_split` | `indomain_interval` | `outdomain_min` |
/// | `Down` | `indomain_max` | | `indomain_reverse_split` | | `outdomain_max` |
/// | `Middle` | `indomain_middle` | | | | |
/// | `Median` | `indomain_median` | | | | `outdomain_median` |
/// | `Random` | `indomain_random` | | `indomain_split_random` | | `outdomain_random` |
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Heuristic {
    pub selection: Selection,
    pub order: Order,
    pub branching: Branching,
}

impl Heuristic {
    fn is_lexicographic(self) -> bool {
        self.selection == Selection::Leftmost
            && matches!(self.order, Order::Up | Order::Down)
            && self.branching != Branching::Exclude
    }

    /// Whether it looks at where the failures have been.
    pub(super) fn is_weighted(self) -> bool {
        matches!(
            self.selection,
            Selection::WeightedDegree | Selection::Automatic
        )
    }

    /// Whether it looks at how many propagators a variable has.
    pub fn counts_propagators(self) -> bool {
        use Selection::{FirstFailConstrained, MostConstrained, Occurrence};
        self.is_weighted()
            || matches!(
                self.selection,
                FirstFailConstrained | MostConstrained | Occurrence
            )
    }
}

/// Variables that are all fixed before those of any later phase is branched on.
#[derive(Clone, Debug, Default)]
pub struct Phase {
    pub vars: Vec<Var>,
    pub heuristic: Heuristic,
}

/// After how many failures a search starts again. Each run is `scale` times a term of a sequence.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Restarts {
    /// 1, 1, 2, 1, 1, 2, 4, ...
    Luby { scale: u64 },
    /// 1, `base`, `base` squared, ...
    Geometric { base: f64, scale: u64 },
    /// 1, 2, 3, ...
    Linear { scale: u64 },
    /// 1, 1, 1, ...
    Constant { scale: u64 },
}

impl Default for Restarts {
    fn default() -> Restarts {
        Restarts::Luby { scale: 50 }
    }
}

impl Objective {
    /// The test that the values as good as the pivot pass.
    pub(super) fn test(&self) -> Test {
        if self.direction == Direction::Minimize {
            Test::AtMost
        } else {
            Test::AtLeast
        }
    }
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

/// How the portfolio takes part. It never changes the set of solutions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Learning {
    /// As far as it pays.
    #[default]
    Automatic,
    /// From the start, but with no decisions other than the heuristics' own.
    FixedSearch,
    Never,
}

#[derive(Clone, Debug, Default)]
pub struct Strategy {
    /// These are labelled first, in turn. A variable belongs to the first phase that names it.
    pub phases: Vec<Phase>,
    /// For the variables that are in no phase.
    pub heuristic: Heuristic,
    /// These are labelled last, only to show that they have values. [`super::Search::best`] leaves
    /// them out.
    pub hidden: Vec<Var>,
    pub learning: Learning,
    /// The distance from the bound, as a share of the first objective, that is near enough.
    pub gap: Option<f64>,
    /// The value to try first for some of the labelled variables.
    pub hint: Vec<(Var, Int)>,
    /// Decides the random choices. Equal seeds give equal searches.
    pub seed: u64,
    /// Solutions come best first. Each objective breaks the ties of those before it.
    pub objectives: Vec<Objective>,
    /// Whether to give only the solutions that no other beats.
    pub only_optimal: bool,
    /// Solutions are counted, and never given.
    pub only_counts: bool,
    pub restarts: Option<Restarts>,
    /// Whether to stop at each solution that improves the first objective.
    pub shows_improvements: bool,
    /// They share the tree of a dense copy. In an adaptive search they run the portfolio instead.
    pub threads: usize,
    /// Whether solutions may come in any order.
    pub is_unordered: bool,
    pub shard: Option<Shard>,
    /// Whether to estimate how much of the tree is done.
    pub is_measured: bool,
    pub representation: Representation,
}

impl Strategy {
    fn heuristics(&self) -> impl Iterator<Item = Heuristic> {
        let phases = self.phases.iter().map(|phase| phase.heuristic);
        phases.chain([self.heuristic])
    }

    /// Whether solutions come in lexicographic order, each variable up or down, whatever is pruned.
    pub(super) fn is_lexicographic(&self) -> bool {
        self.heuristics().all(Heuristic::is_lexicographic)
            && self.hint.is_empty()
            && self.restarts.is_none()
    }

    /// Whether the portfolio has most of the work from the start.
    pub(super) fn is_led_by_portfolio(&self) -> bool {
        self.learning == Learning::FixedSearch
            || self
                .heuristics()
                .any(|heuristic| heuristic.selection == Selection::Automatic)
    }

    /// Whether nobody can tell which solution should come first.
    pub(super) fn is_any_first(&self) -> bool {
        self.is_unordered || self.heuristics().any(Heuristic::is_weighted)
    }

    /// Whether the shape of the tree depends on what the search has met before.
    pub(super) fn is_adaptive(&self) -> bool {
        self.restarts.is_some()
            || self.learning == Learning::FixedSearch
            || self.heuristics().any(Heuristic::is_weighted)
    }
}

/// One of several disjoint parts of a search, numbered from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}
