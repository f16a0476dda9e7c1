//! What a propagator is, and the queue in which it waits. Each is written once, against [`Space`].

pub(crate) mod agenda;
mod variables;

use crate::model::{Failure, Outcome, Space, Var};
pub(crate) use variables::{Variables, Watching, watching};

/// How a propagator that did not fail leaves its constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    /// Its own changes may let it prune more, so they wake it again.
    Unfinished,
    /// Running it again would change nothing.
    Fixpoint,
    /// Every combination of the remaining values satisfies it.
    Entailed,
}

impl Status {
    /// This status, unless `entailed`.
    #[inline]
    pub fn unless(self, entailed: bool) -> Status {
        if entailed { Status::Entailed } else { self }
    }
}

/// What a run costs, which decides when it happens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cost {
    /// Run through `on_fixed` as soon as a variable is fixed, without queueing. Such a propagator
    /// waits only for events that fix a variable.
    Immediate,
    /// A few operations on words.
    Constant,
    /// A node of an expression, scheduled by its height.
    Arithmetic,
    /// A pass over many variables.
    Long,
    /// It is never run. It stands for a constraint whose parts do all the propagation.
    Never,
}

impl Cost {
    /// `short`, unless there are too many variables for that.
    pub fn by_length(length: usize, short: Cost) -> Cost {
        if length > 16 { Cost::Long } else { short }
    }
}

/// A constraint and the rules that narrow its variables.
///
/// The rules must be monotone, so that the order in which propagators run makes no difference, and
/// must decide the constraint once all of its variables are fixed.
pub(crate) trait Propagator: Watching + Clone + Send + 'static {
    /// The name under which a derivation shows its work: that of its paper, if it has one.
    const RULE: &'static str;

    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure>;

    fn cost(&self) -> Cost {
        Cost::Arithmetic
    }

    /// Roughly how many things a run looks at, from which its work is counted.
    fn size(&self) -> usize {
        let mut variables = 0;
        self.subscribe(&mut |_, _| variables += 1);
        variables
    }

    /// What an immediate propagator does when `_var` takes `_value`.
    #[inline]
    fn on_fixed<S: Space>(&self, space: &mut S, _var: Var, _value: &S::Int) -> Outcome {
        self.propagate(space).map(drop)
    }

    /// Whether `propagate` is free of overflow on machine words, given the greatest magnitude of
    /// each variable.
    fn fits_machine(&self, _magnitude: &impl Fn(Var) -> u64) -> bool {
        true
    }

    /// The rule by which this has just narrowed `_var`, or else failed.
    fn rule(&self, _var: Option<Var>, _space: &impl Space) -> &'static str {
        Self::RULE
    }
}
