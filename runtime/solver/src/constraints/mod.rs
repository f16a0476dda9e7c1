//! The kinds of constraint. All that is particular to one kind is in its file, or in its folder
//! where its algorithms are long. `register` lists them.

mod flow;
mod register;

pub(crate) mod absolute;
pub(crate) mod all_different;
pub(crate) mod bitwise;
pub(crate) mod cardinality;
pub(crate) mod circuit;
pub(crate) mod clause;
pub(crate) mod cumulative;
pub(crate) mod disjunction;
pub(crate) mod disjunctive;
pub(crate) mod division;
pub(crate) mod element;
pub(crate) mod exponential;
pub(crate) mod extremum;
pub(crate) mod inverse;
pub(crate) mod lexicographic;
pub(crate) mod linear;
pub(crate) mod lookup;
pub(crate) mod member;
pub(crate) mod parity;
pub(crate) mod polynomial;
pub(crate) mod power;
pub(crate) mod precedence;
pub(crate) mod product;
pub(crate) mod real;
pub(crate) mod rectangles;
pub(crate) mod subcircuit;
pub(crate) mod table;
pub(crate) mod value_count;

/// What the file of a kind needs.
mod prelude {
    pub(crate) use serde::{Deserialize, Serialize};

    pub(crate) use super::{AnyPropagator, Kind, Posting, Simplified};
    pub(crate) use crate::invariants::{Effect, Invariants};
    pub(crate) use crate::learning::{Encoded, Encoder, IntView, Linearisation, Lit};
    pub(crate) use crate::model::{Events, Failure, Literal, Outcome, Space, Var, require};
    pub(crate) use crate::number::interval::Interval;
    pub(crate) use crate::number::{Domain, Int, Number};
    pub(crate) use crate::propagation::{Cost, Propagator, Status, Variables, Watching, watching};
}

pub use cumulative::Task;
use prelude::*;
pub use register::*;
pub use table::Rows;

use crate::model::polynomial::Polynomials;
use crate::model::{Definition, Subterm};

/// What is left of a constraint. None where the domains, or other constraints that it has added,
/// now say all that it did.
pub(crate) type Simplified<K> = Result<Option<K>, Failure>;

/// A kind of constraint. It is its own main propagator, unless [`Kind::propagator`] has a faster.
pub(crate) trait Kind: Propagator + Into<Constraint> + Into<AnyPropagator> {
    /// Whether the values satisfy the constraint. This is its definition: the tests, the solution
    /// checker and local search all go by it.
    fn check<N: Number>(&self, values: &[N]) -> bool;

    /// Narrows the domains to what the propagators assume, and rewrites the constraint where
    /// variables are fixed or repeated. It runs again whenever two variables are merged.
    fn simplify(self, model: &mut impl Posting) -> Simplified<Self>;

    /// States the constraint, with any others that it implies or relies on. It runs once.
    fn post(self, model: &mut impl Posting) -> Outcome {
        model.add(self)
    }

    /// The propagator that stands for the simplified constraint. While it is not entailed, a search
    /// that reaches it gets the whole constraint.
    fn propagator(self) -> AnyPropagator {
        self.into()
    }

    /// Further propagators, on some of the same variables. Those that are entailed may be left out.
    fn parts(&self, _: &impl Space) -> Vec<AnyPropagator> {
        Vec::new()
    }

    /// States it to the learner. [`Encoder::by_bounds`] is correct for any kind, but explains weakly.
    fn encode(&self, encoder: &mut Encoder) -> Encoded;

    /// Strengthens the linear relaxation, which has the sums and clauses of the encoding anyway.
    fn linearise(&self, lp: &mut Linearisation);

    /// Tells local search how far values are from satisfying it. [`Invariants::by_check`] is correct
    /// for any kind, but says only whether they do.
    fn violation(&self, invariants: &mut Invariants);
}

/// Where constraints are posted: the store, or a problem that is being built.
pub(crate) trait Posting: Space<Int = Int> + Sized {
    /// Keeps a constraint that is already simplified.
    fn keep(&mut self, constraint: impl Kind) -> Outcome;

    fn add(&mut self, constraint: impl Kind) -> Outcome {
        let simplified = constraint.simplify(self)?;
        simplified.map_or(Ok(()), |constraint| self.keep(constraint))
    }

    fn auxiliary(&mut self, domain: Domain) -> Var;

    /// Replaces an auxiliary variable of the constraint being posted with `kept`.
    fn unite(&mut self, kept: Var, auxiliary: Var) -> Outcome;

    /// The variable that already stands for `subterm`, if any. The constraint being posted then
    /// depends on the one that defined it.
    fn borrow_definition(&mut self, subterm: &Subterm) -> Option<Definition>;

    fn record_definition(&mut self, subterm: Subterm, var: Var, height: u8);

    /// Says how far above the variables of their expression the next constraints stand.
    fn set_height(&mut self, height: u8);

    fn polynomials(&self) -> Polynomials;

    /// A variable that is fixed to `value`.
    fn constant(&mut self, value: Int) -> Var {
        let subterm = Subterm::Constant(value.clone());
        if let Some(definition) = self.borrow_definition(&subterm) {
            return definition.var;
        }
        let var = self.auxiliary(Domain::singleton(value));
        self.record_definition(subterm, var, 0);
        var
    }
}

/// A propagator that lists every value of its variables waits until they have at most so many to
/// spare. One run on a circuit of 20,000 nodes would otherwise take gigabytes.
const MAX_LISTED_VALUES: i64 = 1 << 20;

fn has_too_many_values<S: Space>(space: &S, vars: &[Var]) -> bool {
    let spare = |&var: &Var| i64::from_int(&space.size(var).to_int()) - 1;
    vars.len().saturating_pow(2) > MAX_LISTED_VALUES as usize
        && vars.iter().map(spare).fold(0, i64::saturating_add) > MAX_LISTED_VALUES
}

fn has_repeats<T: Ord>(items: impl IntoIterator<Item = T>) -> bool {
    let mut items: smallvec::SmallVec<[T; 8]> = items.into_iter().collect();
    items.sort_unstable();
    items.windows(2).any(|pair| pair[0] == pair[1])
}

/// Each two of the items, the earlier first.
fn pairs<T: Copy>(items: &[T]) -> impl Iterator<Item = [T; 2]> {
    let with_earlier = |(at, &second)| items[..at].iter().map(move |&first| [first, second]);
    items.iter().enumerate().flat_map(with_earlier)
}

/// The items without the one at `skipped`.
fn all_but<T>(items: &[T], skipped: Option<usize>) -> impl Iterator<Item = &T> {
    let numbered = items.iter().enumerate();
    numbered.filter_map(move |(at, item)| (Some(at) != skipped).then_some(item))
}

/// Keeps `var` among the positions of a list, which count from 1.
fn keep_within(model: &mut impl Posting, var: Var, length: usize) -> Outcome {
    model.narrow(var, Interval::new(1.into(), (length as i64).into()))
}

/// The item at a position that counts from 1.
fn item_at<'a, T>(items: &'a [T], position: &impl Number) -> Option<&'a T> {
    items.get(position.to_index().checked_sub(1)?)
}
