//! The functions of integer expressions that are made of others, or depend on the dialect.

use tauten_engine::{Machine, Term};

use crate::Dialect;

/// An expression with the same value as `term`, whose own function the solver lacks.
#[cold]
pub(super) fn rewritten(m: &mut Machine, term: Term) -> Option<Term> {
    let (dialect, found) = (Dialect::current(m), m.heap.as_compound(term)?);
    let (name, arity) = found.functor.spelling();
    let operands: Vec<Term> = m.heap.arguments(found).into();
    let (&left, &right) = operands.first().zip(operands.last())?;
    let mut apply = |name: &str, operands: &[Term]| m.heap.compound(name, operands);
    let one = Term::index(1);
    Some(match (name, arity, dialect) {
        ("sign", 1, _) => {
            let capped = apply("min", &[left, one]);
            apply("max", &[capped, Term::small(-1)?])
        }
        ("dist", 2, _) => {
            let difference = apply("-", &[left, right]);
            apply("abs", &[difference])
        }
        ("/", 2, Dialect::Sicstus) => apply("//", &operands),
        ("/", 2, Dialect::Gnu | Dialect::Scryer) => apply("rdiv", &operands),
        ("**", 2, Dialect::Gnu) => apply("^", &operands),
        _ => return None,
    })
}
