//! Turns terms into text.

mod cycles;
pub(crate) mod format;
mod numbers;
pub(crate) mod predicates;
mod printf;
mod writer;

pub use cycles::{Cycle, cut_cycles};
use rustc_hash::FxHashMap;
use tauten_engine::{Atom, Exception, Machine, Result, Term};
use writer::Writer;

use crate::load::syntax::Syntax;

/// The options of write_term/2.
#[derive(Clone, Copy)]
pub struct Style<'n> {
    pub quoted: bool,
    pub ignore_ops: bool,
    /// Whether `'$VAR'(N)` is written as a variable.
    pub number_vars: bool,
    /// Whether a space follows each comma.
    pub spaced: bool,
    /// How deep to go before writing `...`. 0 sets no limit.
    pub max_depth: usize,
    /// A term whose operator has a greater priority is put in brackets.
    pub priority: u16,
    pub names: Option<&'n FxHashMap<Term, String>>,
}

impl Style<'_> {
    pub const PLAIN: Style<'static> = Style {
        quoted: false,
        ignore_ops: false,
        number_vars: true,
        spaced: false,
        max_depth: 0,
        priority: 1200,
        names: None,
    };
    pub const QUOTED: Style<'static> = Style {
        quoted: true,
        ..Style::PLAIN
    };
}

/// The name that numbervars/3 means by a number: `A` to `Z`, then `A1` and so on.
pub fn variable_name(number: usize) -> String {
    let letter = char::from(b'A' + (number % 26) as u8);
    if number < 26 {
        letter.into()
    } else {
        format!("{letter}{}", number / 26)
    }
}

/// A cyclic term is written as `@(Skeleton, [Variable=Value, ...])`.
pub fn text_of(m: &mut Machine, term: Term, style: &Style) -> Result<String> {
    let limit = m.memory_limit / 2;
    let signals = m.signals().clone();
    let (syntax, heap) = m.state_and_heap::<Syntax>();
    let text = if style.max_depth > 0 || heap.is_acyclic(term) {
        Writer::new(heap, syntax, style).write(term, limit, signals.flag())
    } else {
        heap.tentatively(|heap| {
            let equations = heap.variable();
            let whole = heap.compound("@", &[term, equations]);
            let cycles = cut_cycles(heap, whole);
            let cycles: Vec<_> = cycles
                .iter()
                .map(|cycle| heap.compound(Atom::EQUALS, &[cycle.variable, cycle.value]))
                .collect();
            let list = heap.list(&cycles);
            heap.unify(equations, list);
            Writer::new(heap, syntax, style).write(whole, limit, signals.flag())
        })
    };
    match text {
        Some(text) => Ok(text),
        None => m.check_signals().and(Err(
            Exception::resource("memory").because("the text of the term is too long")
        )),
    }
}
