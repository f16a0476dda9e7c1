//! Tables as comma-separated text. `library/data/csv.clp` has the predicates that programs call.

mod cells;
mod columns;
pub(crate) mod matrix;
mod names;
pub(crate) mod reading;
mod records;
mod sheet;
pub(crate) mod table;
mod totals;
pub(crate) mod writing;

use tauten_engine::{Atom, Exception, Heap, Machine, Result, Term};

use crate::registry::builtin::options;
use crate::system::warnings::{ignore_option, word};
use crate::text::{expect_character, expect_text};

/// The options of `library(csv)`.
struct Dialect {
    separator: Option<char>,
    functor: Atom,
    converts: bool,
    strips: bool,
    matches_arity: bool,
    skipped_prefix: Option<String>,
    guards: bool,
    has_quotes: bool,
    case: Option<fn(&str) -> String>,
}

impl Dialect {
    /// Also gives the argument of `arity(N)`, which reading may bind.
    fn read(m: &mut Machine, list: Term) -> Result<(Dialect, Term)> {
        let mut arity = m.heap.variable();
        let mut dialect = Dialect {
            separator: None,
            functor: "row".into(),
            converts: true,
            strips: false,
            matches_arity: true,
            skipped_prefix: None,
            guards: true,
            has_quotes: true,
            case: None,
        };
        for (name, value) in options(&m.heap, list)?.into_iter().rev() {
            let heap = &m.heap;
            match name {
                "separator" => dialect.separator = Some(expect_separator(heap, value)?),
                "functor" => dialect.functor = heap.expect_atom(value)?,
                "arity" => arity = value,
                "convert" => dialect.converts = heap.expect_bool(value)?,
                "strip" => dialect.strips = heap.expect_bool(value)?,
                "match_arity" => dialect.matches_arity = heap.expect_bool(value)?,
                "skip_header" => dialect.skipped_prefix = Some(expect_text(heap, value)?.into()),
                "guard_formulas" => dialect.guards = heap.expect_bool(value)?,
                "ignore_quotes" => dialect.has_quotes = !heap.expect_bool(value)?,
                "case" => {
                    dialect.case = match word(value) {
                        "preserve" => None,
                        "up" => Some(str::to_uppercase),
                        "down" => Some(str::to_lowercase),
                        _ => return Err(Exception::domain("case", value)),
                    }
                }
                _ => ignore_option(m, "library(csv)", name, value)?,
            }
        }
        Ok((dialect, arity))
    }
}

fn decimal_mark(heap: &Heap, term: Term) -> Option<char> {
    let mark = expect_character(heap, term).ok();
    mark.filter(|mark| matches!(mark, '.' | ','))
}

fn expect_separator(heap: &Heap, term: Term) -> Result<char> {
    match expect_character(heap, term)? {
        '"' | '\n' | '\r' => Err(Exception::domain("separator", term)),
        separator => Ok(separator),
    }
}

/// A spreadsheet would run text that starts like this as a formula.
fn looks_like_formula(text: &str) -> bool {
    text.trim_start_matches(['\'', ' '])
        .starts_with(['=', '+', '-', '@', '\t', '\r'])
}

/// A text without the apostrophe that writing puts before what looks like a formula.
fn unguarded(text: &str) -> &str {
    text.strip_prefix('\'')
        .filter(|rest| looks_like_formula(rest))
        .unwrap_or(text)
}
