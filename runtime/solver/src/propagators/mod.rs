//! The propagators, one to a file. Each is written once, against [`Space`].

mod absolute;
mod all_different;
mod all_distinct;
mod bitwise;
mod cardinality;
mod circuit;
mod clause;
mod cumulative;
mod direct;
mod disequality;
mod disjunction;
mod division;
mod edge_finding;
mod element;
mod exponential;
mod extremum;
mod flow;
mod inverse;
mod is_value;
mod less_equal;
mod lexicographic;
mod linear;
mod linear_disequality;
mod linear_equality;
mod linear_inequality;
mod member;
mod offset;
mod parity;
mod power;
mod precedence;
mod product;
mod real;
mod reified;
mod separation;
mod sum;
mod table;
mod value_count;
mod word_flow;

use smallvec::SmallVec;

use crate::Solver;
use crate::space::{Events, Failure, Outcome, Space, Var};
pub(crate) use {
    absolute::Absolute, all_different::AllDifferent, all_distinct::AllDistinct, bitwise::Bitwise,
    cardinality::Cardinality, circuit::Circuit, clause::Clause, cumulative::Cumulative,
    direct::Direct, disequality::Disequality, disjunction::Disjunction, division::Division,
    division::Rounding, edge_finding::EdgeFinding, element::Element, exponential::Exponential,
    extremum::Extremum, inverse::Inverse, is_value::IsValue, less_equal::LessEqual,
    lexicographic::Lexicographic, linear::Linear, linear::Term,
    linear_disequality::LinearDisequality, linear_equality::LinearEquality,
    linear_inequality::LinearInequality, member::Member, offset::Offset, parity::Parity,
    power::Power, precedence::Precedence, product::Product, real::Real, reified::Reified,
    reified::Test, separation::Separation, sum::Sum, table::Table, value_count::ValueCount,
};
pub use {bitwise::BitFunction, cumulative::Task, table::Rows};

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
    fn unless(self, entailed: bool) -> Status {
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
}

impl Cost {
    /// `short`, unless there are too many variables for that.
    fn by_length(length: usize, short: Cost) -> Cost {
        if length > 16 { Cost::Long } else { short }
    }
}

/// A constraint and the rules that narrow its variables.
///
/// The rules must be monotone, so that the order in which propagators run makes no difference, and
/// must decide the constraint once all of its variables are fixed.
pub(crate) trait Propagator: Clone {
    /// Names every variable, with the events that can let the rules prune more.
    fn subscribe(&self, on: &mut impl FnMut(Var, Events));

    /// Replaces every variable.
    fn rename(&mut self, renamed: &mut impl FnMut(Var) -> Var);

    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure>;

    fn cost(&self) -> Cost {
        Cost::Arithmetic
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

    /// Enters the store. A propagator that assumes distinct variables, or can exploit equal ones,
    /// rewrites itself here: merging two variables posts their propagators again.
    fn post(self, solver: &mut Solver) -> Outcome
    where
        Self: Into<Constraint>,
    {
        solver.add(self)
    }
}

/// Gathers the propagators into one type with static dispatch.
macro_rules! constraints {
    ($($name:ident($propagator:ty),)*) => {
        #[derive(Clone)]
        pub(crate) enum Constraint {
            $($name($propagator),)*
        }

        $(impl From<$propagator> for Constraint {
            fn from(propagator: $propagator) -> Constraint {
                Constraint::$name(propagator)
            }
        })*

        impl Constraint {
            pub fn subscribe(&self, on: &mut impl FnMut(Var, Events)) {
                match self { $(Constraint::$name(p) => Propagator::subscribe(p, on),)* }
            }

            pub fn rename(&mut self, renamed: &mut impl FnMut(Var) -> Var) {
                match self { $(Constraint::$name(p) => Propagator::rename(p, renamed),)* }
            }

            #[inline(always)]
            pub fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
                match self { $(Constraint::$name(p) => p.propagate(space),)* }
            }

            pub fn cost(&self) -> Cost {
                match self { $(Constraint::$name(p) => Propagator::cost(p),)* }
            }

            #[inline]
            pub fn on_fixed<S: Space>(&self, space: &mut S, var: Var, value: &S::Int) -> Outcome {
                match self { $(Constraint::$name(p) => p.on_fixed(space, var, value),)* }
            }

            pub fn fits_machine(&self, magnitude: &impl Fn(Var) -> u64) -> bool {
                match self { $(Constraint::$name(p) => Propagator::fits_machine(p, magnitude),)* }
            }

            pub fn post(self, solver: &mut Solver) -> Outcome {
                match self { $(Constraint::$name(p) => p.post(solver),)* }
            }
        }
    };
}

constraints! {
    Absolute(Absolute),
    AllDifferent(AllDifferent),
    AllDistinct(AllDistinct),
    Bitwise(Bitwise),
    Cardinality(Cardinality),
    Circuit(Circuit),
    Clause(Clause),
    Cumulative(Cumulative),
    Direct(Direct),
    Disequality(Disequality),
    Disjunction(Disjunction),
    Division(Division),
    EdgeFinding(EdgeFinding),
    Element(Element),
    Exponential(Exponential),
    Extremum(Extremum),
    Inverse(Inverse),
    LessEqual(LessEqual),
    Lexicographic(Lexicographic),
    LinearDisequality(LinearDisequality),
    LinearEquality(LinearEquality),
    LinearInequality(LinearInequality),
    Offset(Offset),
    Parity(Parity),
    Power(Power),
    Precedence(Precedence),
    Product(Product),
    Real(Real),
    ReifiedIsValue(Reified<IsValue>),
    ReifiedLessEqual(Reified<LessEqual>),
    ReifiedLinearEquality(Reified<LinearEquality>),
    ReifiedLinearInequality(Reified<LinearInequality>),
    ReifiedMember(Reified<Member>),
    ReifiedOffset(Reified<Offset>),
    Separation(Separation),
    Sum(Sum),
    Table(Table),
    ValueCount(ValueCount),
}

impl Constraint {
    /// Each variable once, with all the events on it that matter.
    pub fn subscriptions(&self) -> SmallVec<[(Var, Events); 4]> {
        let mut all = SmallVec::<[(Var, Events); 4]>::new();
        self.subscribe(&mut |var, events| all.push((var, events)));
        all.sort_unstable_by_key(|&(var, _)| var);
        all.dedup_by(|later, kept| {
            let same = later.0 == kept.0;
            if same {
                kept.1 |= later.1;
            }
            same
        });
        all
    }
}

/// Renames each of a propagator's variables.
fn rename_all<'a>(
    vars: impl IntoIterator<Item = &'a mut Var>,
    renamed: &mut impl FnMut(Var) -> Var,
) {
    for var in vars {
        *var = renamed(*var);
    }
}

fn has_repeats(vars: impl Iterator<Item = Var>) -> bool {
    let mut vars: SmallVec<[Var; 8]> = vars.collect();
    vars.sort_unstable();
    vars.windows(2).any(|pair| pair[0] == pair[1])
}
