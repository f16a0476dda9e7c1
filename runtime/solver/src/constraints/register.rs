//! The list of all kinds of constraint and of all propagators. A new kind takes one line below.

use smallvec::SmallVec;

use super::all_different::Matching;
use super::linear::{Disequality, IsValue, LessEqual, Offset, Reified, Sum, Test};
use super::prelude::*;
use super::real::Real;
use super::rectangles::Separation;

/// Declares [`Constraint`] and [`AnyPropagator`], which pass each method on by static dispatch.
macro_rules! register {
    (
        kinds { $($file:ident::$kind:ident,)* }
        linear { $($linear:ident($linear_type:ty),)* }
        others { $($other:ident,)* }
    ) => {
        $(pub use super::$file::$kind;)*

        /// A whole constraint over integers.
        #[derive(Clone, Serialize, Deserialize)]
        pub enum Constraint {
            $($kind($kind),)*
        }

        $(impl From<$kind> for Constraint {
            fn from(constraint: $kind) -> Constraint {
                Constraint::$kind(constraint)
            }
        })*

        impl Constraint {
            pub fn name(&self) -> &'static str {
                match self { $(Constraint::$kind(_) => stringify!($kind),)* }
            }

            /// Names each variable, perhaps more than once.
            pub(crate) fn scope(&self, on: &mut impl FnMut(Var)) {
                match self { $(Constraint::$kind(it) => it.subscribe(&mut |var, _| on(var)),)* }
            }

            pub(crate) fn rename(&mut self, renamed: &mut impl FnMut(Var) -> Var) {
                match self { $(Constraint::$kind(it) => it.rename(renamed),)* }
            }

            pub(crate) fn fits_machine(&self, magnitude: &impl Fn(Var) -> u64) -> bool {
                match self { $(Constraint::$kind(it) => it.fits_machine(magnitude),)* }
            }

            pub(crate) fn check<N: Number>(&self, values: &[N]) -> bool {
                match self { $(Constraint::$kind(it) => it.check(values),)* }
            }

            pub(crate) fn simplify(self, model: &mut impl Posting) -> Simplified<Constraint> {
                match self { $(Constraint::$kind(it) => Ok(it.simplify(model)?.map(Into::into)),)* }
            }

            pub(crate) fn post(self, model: &mut impl Posting) -> Outcome {
                match self { $(Constraint::$kind(it) => it.post(model),)* }
            }

            pub(crate) fn add_to(self, model: &mut impl Posting) -> Outcome {
                match self { $(Constraint::$kind(it) => model.add(it),)* }
            }

            pub(crate) fn propagator(self) -> AnyPropagator {
                match self { $(Constraint::$kind(it) => it.propagator(),)* }
            }

            pub(crate) fn parts(&self, space: &impl Space) -> Vec<AnyPropagator> {
                match self { $(Constraint::$kind(it) => it.parts(space),)* }
            }

            pub(crate) fn encode(&self, encoder: &mut Encoder) -> Encoded {
                match self { $(Constraint::$kind(it) => it.encode(encoder),)* }
            }

            pub(crate) fn linearise(&self, lp: &mut Linearisation) {
                match self { $(Constraint::$kind(it) => it.linearise(lp),)* }
            }

            pub(crate) fn violation(&self, invariants: &mut Invariants) {
                match self { $(Constraint::$kind(it) => it.violation(invariants),)* }
            }
        }

        impl AnyPropagator {
            /// The constraint whose [`Kind::propagator`] this is.
            pub fn constraint(&self) -> Option<Constraint> {
                match self {
                    $(AnyPropagator::$kind(it) => Some(it.clone().into()),)*
                    $(AnyPropagator::$linear(it) => Some(it.linear().into()),)*
                    $(AnyPropagator::$other(_) => None,)*
                }
            }
        }

        register! { $($kind($kind),)* $($linear($linear_type),)* $($other($other),)* }
    };
    ($($name:ident($type:ty),)*) => {
        #[derive(Clone)]
        pub(crate) enum AnyPropagator {
            $($name($type),)*
        }

        $(impl From<$type> for AnyPropagator {
            fn from(propagator: $type) -> AnyPropagator {
                AnyPropagator::$name(propagator)
            }
        })*

        impl AnyPropagator {
            pub fn subscribe(&self, on: &mut impl FnMut(Var, Events)) {
                match self { $(AnyPropagator::$name(it) => it.subscribe(on),)* }
            }

            pub fn rename(&mut self, renamed: &mut impl FnMut(Var) -> Var) {
                match self { $(AnyPropagator::$name(it) => it.rename(renamed),)* }
            }

            #[inline(always)]
            pub fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
                match self { $(AnyPropagator::$name(it) => it.propagate(space),)* }
            }

            pub fn size(&self) -> usize {
                match self { $(AnyPropagator::$name(it) => it.size(),)* }
            }

            pub fn cost(&self) -> Cost {
                match self { $(AnyPropagator::$name(it) => it.cost(),)* }
            }

            #[inline]
            pub fn on_fixed<S: Space>(&self, space: &mut S, var: Var, value: &S::Int) -> Outcome {
                match self { $(AnyPropagator::$name(it) => it.on_fixed(space, var, value),)* }
            }

            pub fn rule(&self, var: Option<Var>, space: &impl Space) -> &'static str {
                match self { $(AnyPropagator::$name(it) => it.rule(var, space),)* }
            }
        }
    };
}

register! {
    kinds {
        absolute::Absolute,
        all_different::AllDifferent,
        bitwise::Bitwise,
        cardinality::Cardinality,
        circuit::Circuit,
        clause::Clause,
        cumulative::Cumulative,
        disjunction::Disjunction,
        disjunctive::Disjunctive,
        division::Division,
        element::Element,
        exponential::Exponential,
        extremum::Extremum,
        inverse::Inverse,
        lexicographic::Lexicographic,
        linear::Linear,
        lookup::Lookup,
        member::Member,
        parity::Parity,
        polynomial::Direct,
        power::Power,
        precedence::Precedence,
        product::Product,
        rectangles::Rectangles,
        subcircuit::Subcircuit,
        table::Table,
        value_count::ValueCount,
    }
    // Faster propagators for short linear constraints.
    linear {
        Disequality(Disequality),
        LessEqual(LessEqual),
        Offset(Offset),
        Sum(Sum),
        ReifiedIsValue(Reified<IsValue>),
        ReifiedLessEqual(Reified<LessEqual>),
        ReifiedOffset(Reified<Offset>),
    }
    // Parts of other constraints, and constraints on reals, which never leave the store.
    others {
        Matching,
        Separation,
        Real,
    }
}

impl AnyPropagator {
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
