//! Ranges such as `I+1..N-1`, and the integer expressions in them and in subscripts.

use tauten_engine::{Atom, Build, Functor, Heap, Result, Term};

use crate::fd::known_value;

/// A bound with more terms than this needs brackets.
const MOST_TERMS: usize = 64;

/// The two bounds of a range. `..` binds more tightly than `+` and `-`, so `I+1..N-1` was read as
/// `(I+(1..N))-1`, and is put together again here.
pub(super) fn bounds(heap: &mut Heap, mut term: Term) -> Option<[Term; 2]> {
    let mut after_high = Vec::new();
    let [low, high] = loop {
        if let Some(plain) = heap.arguments_of(term, Functor::RANGE) {
            break plain;
        }
        let found = heap.as_compound(term)?;
        let sign = found.functor.name();
        let is_sum = matches!(sign, Atom::PLUS | Atom::MINUS) && found.functor.arity() == 2;
        (is_sum && after_high.len() < MOST_TERMS).then_some(())?;
        let [left, right] = heap.unpack(found);
        if let Some([low, high]) = heap.arguments_of(right, Functor::RANGE) {
            break [heap.compound(sign, &[left, low]), high];
        }
        after_high.push((sign, right));
        term = left;
    };
    let extend = |high, (sign, operand)| heap.compound(sign, &[high, operand]);
    Some([low, after_high.into_iter().rev().fold(high, extend)])
}

/// The value of an expression that must be an integer.
pub(super) fn integer(heap: &mut Heap, expression: Term) -> Result<i64> {
    if let Some(value) = known_value(heap, heap.resolve(expression)) {
        return Ok(value);
    }
    let value = heap.evaluate(expression)?.build(heap);
    heap.expect_integer(value)
}

/// The values of the bounds, if the term is a range.
pub(super) fn integer_bounds(heap: &mut Heap, term: Term) -> Result<Option<[i64; 2]>> {
    match bounds(heap, term) {
        Some([low, high]) => Ok(Some([integer(heap, low)?, integer(heap, high)?])),
        None => Ok(None),
    }
}

pub(super) fn range_term(heap: &mut Heap, bounds: [i64; 2]) -> Term {
    let bounds = bounds.map(|bound| heap.integer(bound));
    heap.compound(Atom::RANGE, &bounds)
}
