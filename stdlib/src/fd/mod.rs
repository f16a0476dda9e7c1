//! Constraints over integers and Booleans, with the names and meaning of `library(clpfd)`.

pub(crate) mod arithmetic;
pub(crate) mod domains;
mod expression;
mod functions;
pub(crate) mod global_constraints;
pub(crate) mod labeling;
mod linear;
pub(crate) mod logic;
pub(crate) mod progress;
mod truths;

pub(crate) use expression::known_value;
pub(crate) use labeling::{LastBound, SearchDefaults, SearchTotals, thread_count};
use tauten_engine::{Machine, Result, Term};
use tauten_solver::{Domain, Int, Var};

/// An argument that is an integer, known or not.
enum Operand {
    Known(Int),
    Unknown(Var),
}

impl Operand {
    fn of(m: &mut Machine, term: Term) -> Result<Operand> {
        let term = m.heap.resolve(term);
        if term.is_variable() {
            Ok(Operand::Unknown(m.integer_var(term)))
        } else {
            m.heap.expect_int(term).map(Operand::Known)
        }
    }

    /// The solver's variable for it, which for a known integer is a new one.
    fn var(m: &mut Machine, term: Term) -> Result<Var> {
        Ok(match Operand::of(m, term)? {
            Operand::Known(value) => m.solver().new_var(Domain::singleton(value)),
            Operand::Unknown(var) => var,
        })
    }
}

/// Whether the program has stated a domain of symbols. Until then, only integers can be labelled.
#[derive(Default)]
struct SymbolsInUse(bool);

/// The values that are left for a variable whose domain is a list. See `library/constraints/symbols.clp`.
fn symbols(m: &Machine, term: Term) -> Option<Term> {
    m.heap
        .attributes(term)
        .into_iter()
        .find(|(module, _)| module.text() == "$symbols")
        .map(|(_, values)| values)
}

/// Whether a resolved term is such a variable, or may have been one.
pub(crate) fn is_symbolic(m: &mut Machine, term: Term) -> bool {
    if term.is_variable() {
        symbols(m, term).is_some()
    } else {
        m.heap.int(term).is_none() && m.state::<SymbolsInUse>().0
    }
}
