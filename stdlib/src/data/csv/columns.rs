//! The columns that a program asks of a table, and the values of their cells.

use chrono::Datelike;
use rustc_hash::FxHashMap;
use tauten_engine::{Build, Exception, Heap, Number, Result, Term, View};

use super::cells::{Locale, Misfit, truth};
use super::names::key;
use super::unguarded;
use crate::data::times::minutes;
use crate::text::{self, expect_atomic};

type Value = std::result::Result<Term, Misfit>;

pub(super) enum Kind {
    Atom,
    String,
    Integer,
    Number,
    Float,
    Boolean,
    Date,
    Time,
    OneOf(Choices),
}

/// The values of `oneof`. A key that two different values share leads to `None`.
#[derive(Default)]
pub(super) struct Choices {
    by_spelling: FxHashMap<String, Term>,
    by_name: FxHashMap<String, Option<Term>>,
    by_amount: FxHashMap<String, Option<Term>>,
}

/// The same text for numbers that are equal, such as 8 and 8.0.
fn amount_key(number: &Number) -> Option<String> {
    match number {
        // Adding zero takes the sign off -0.0.
        Number::Float(value) => Some((value + 0.0).to_string()),
        _ => Some(number.to_rational()?.to_string()),
    }
}

impl Choices {
    fn read(heap: &Heap, list: Term) -> Result<Choices> {
        let mut choices = Choices::default();
        for value in heap.expect_list(list)? {
            let spelling = expect_atomic(heap, value)?.into_owned();
            if choices.by_spelling.contains_key(&spelling) {
                continue;
            }
            let entry = match heap.number(value).as_ref().and_then(amount_key) {
                Some(amount) => choices.by_amount.entry(amount),
                None => choices.by_name.entry(key(&spelling)),
            };
            entry
                .and_modify(|known| *known = None)
                .or_insert(Some(value));
            choices.by_spelling.insert(spelling, value);
        }
        Ok(choices)
    }

    fn find(&self, heap: &Heap, locale: &Locale, cell: &str) -> Value {
        let spelt = self.by_spelling.get(cell).copied();
        if let Some(value) = spelt.filter(|&value| !matches!(heap.view(value), View::Float(_))) {
            return Ok(value);
        }
        // A float needs the locale: in some tables `1.125` is 1125.
        let found = match locale.number(cell) {
            Ok(plain) if !self.by_amount.is_empty() => {
                let amount = text::number(&plain).as_ref().and_then(amount_key);
                let equal = amount.and_then(|amount| self.by_amount.get(&amount));
                equal.and_then(|&value| value.or(spelt))
            }
            Err(Misfit::Ambiguous) if !self.by_amount.is_empty() => {
                return spelt.ok_or(Misfit::Ambiguous);
            }
            _ => spelt,
        };
        found
            .or_else(|| *self.by_name.get(&key(cell))?)
            .ok_or(Misfit::Malformed)
    }
}

pub(super) struct Column {
    pub name: String,
    pub kind: Kind,
    /// The type as the program wrote it.
    pub declared: Term,
    /// What an empty cell stands for.
    default: Option<Term>,
}

impl Column {
    pub fn read(heap: &Heap, term: Term) -> Result<Column> {
        let [name, declared] = heap
            .matching(term, ":")
            .ok_or_else(|| heap.mismatch("name:type", term))?;
        let optional = heap.matching(declared, "optional");
        let declared = optional.map_or(declared, |[inner, _]| inner);
        let found = heap.expect_callable(declared)?;
        let kind = match found.functor.spelling() {
            ("atom", 0) => Kind::Atom,
            ("string", 0) => Kind::String,
            ("integer", 0) => Kind::Integer,
            ("number", 0) => Kind::Number,
            ("float", 0) => Kind::Float,
            ("boolean", 0) => Kind::Boolean,
            ("date", 0) => Kind::Date,
            ("time", 0) => Kind::Time,
            ("oneof", 1) => Kind::OneOf(Choices::read(heap, heap.argument(found, 0))?),
            _ => return Err(Exception::domain("column_type", declared)),
        };
        Ok(Column {
            name: expect_atomic(heap, name)?.into(),
            kind,
            declared,
            default: optional.map(|[_, default]| default),
        })
    }

    /// Notes what one of this column's cells shows of how the table spells numbers or dates.
    pub fn teach(&self, locale: &mut Locale, cell: &str) {
        match &self.kind {
            Kind::Integer | Kind::Number | Kind::Float => locale.learn_number(cell),
            Kind::OneOf(choices) if choices.by_name.is_empty() => locale.learn_number(cell),
            Kind::Date => locale.learn_date(cell),
            _ => {}
        }
    }

    pub fn value(&self, heap: &mut Heap, locale: &Locale, cell: &str) -> Value {
        let text = unguarded(cell);
        if text.is_empty() {
            return self.default.ok_or(Misfit::Malformed);
        }
        match &self.kind {
            Kind::Atom => Ok(text.into()),
            Kind::String => Ok(heap.string(text)),
            Kind::Boolean => Ok(truth(text).ok_or(Misfit::Malformed)?.build(heap)),
            Kind::Time => Ok(minutes(text).ok_or(Misfit::Malformed)?.build(heap)),
            Kind::OneOf(choices) => choices.find(heap, locale, text),
            Kind::Date => {
                let date = locale.date(text)?;
                let parts = [date.year(), date.month() as i32, date.day() as i32];
                let parts = parts.map(|part| heap.integer(part.into()));
                Ok(heap.compound("date", &parts))
            }
            Kind::Integer | Kind::Number | Kind::Float => {
                let number = match locale.number(text) {
                    Ok(plain) => self.number(plain),
                    Err(Misfit::Malformed) => self.prolog_number(text),
                    Err(misfit) => return Err(misfit),
                };
                Ok(number.ok_or(Misfit::Malformed)?.build(heap))
            }
        }
    }

    /// The value of a number that the locale has spelt as Prolog does.
    fn number(&self, mut plain: String) -> Option<Number> {
        match (&self.kind, plain.split_once('.')) {
            (Kind::Integer, Some((whole, fraction))) if fraction.bytes().all(|it| it == b'0') => {
                plain.truncate(whole.len())
            }
            (Kind::Integer, Some(_)) => return None,
            (Kind::Float, None) => plain += ".0",
            _ => {}
        }
        text::number(&plain)
    }

    /// The numbers that only Prolog spells, such as `1r3` and `1.0Inf`, which writing may have put there.
    fn prolog_number(&self, text: &str) -> Option<Number> {
        text::number(text).filter(|number| match (number, &self.kind) {
            (Number::Rational(_), Kind::Number) => true,
            (Number::Float(value), Kind::Number | Kind::Float) => !value.is_finite(),
            _ => false,
        })
    }
}
