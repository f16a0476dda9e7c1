//! Text: atoms, strings, and lists of codes or characters. Most predicates take any of them.

pub(crate) mod atoms;
pub(crate) mod characters;
pub(crate) mod parts;
pub(crate) mod regex;
pub(crate) mod strings;

use std::borrow::Cow;

use tauten_engine::{Exception, Heap, Machine, Number, QuotedAs, Result, Solved, Term, View};
use tauten_lang::{Kind, format_float, parse_number};

pub(crate) type Text = Cow<'static, str>;

/// The text of an atom, a number or a string.
#[inline]
pub(crate) fn atomic(heap: &Heap, term: Term) -> Option<Text> {
    match heap.resolve(term).as_atom() {
        Some(atom) => Some(atom.text().into()),
        None => spelled(heap, term),
    }
}

fn spelled(heap: &Heap, term: Term) -> Option<Text> {
    Some(match heap.view(term) {
        View::Atom(atom) => atom.text().into(),
        View::Integer(value) => value.to_string().into(),
        View::BigInteger => heap.number(term)?.to_big()?.to_string().into(),
        View::Rational => heap.number(term)?.to_rational()?.to_string().into(),
        View::Float(value) => format_float(value).into(),
        View::String => heap.string_text(term)?.into(),
        View::Variable | View::Compound(_) => return None,
    })
}

pub(crate) fn expect_atomic(heap: &Heap, term: Term) -> Result<Text> {
    atomic(heap, term).ok_or_else(|| heap.mismatch("text", term))
}

/// The text of an atomic term or a list, where `[]` is the empty list.
pub(crate) fn expect_text(heap: &Heap, term: Term) -> Result<Text> {
    match atomic(heap, term) {
        Some(text) if heap.resolve(term) != Term::NIL => Ok(text),
        _ => {
            let elements = heap.expect_list(term)?;
            let mut text = String::with_capacity(elements.len());
            for element in elements {
                text.push(expect_character(heap, element)?);
            }
            Ok(text.into())
        }
    }
}

/// A character, given as an atom or a code.
pub(crate) fn expect_character(heap: &Heap, term: Term) -> Result<char> {
    if let View::Integer(code) = heap.view(term) {
        let character = u32::try_from(code).ok().and_then(char::from_u32);
        return character.ok_or_else(|| Exception::type_error("character_code", term));
    }
    let text = atomic(heap, term).unwrap_or_default();
    let mut characters = text.chars();
    characters
        .next()
        .filter(|_| characters.next().is_none())
        .ok_or_else(|| heap.mismatch("character", term))
}

pub(crate) fn character_atom(character: char) -> Term {
    Term::from(&*character.encode_utf8(&mut [0; 4]))
}

/// The number that all of a text spells.
pub(crate) fn number(text: &str) -> Option<Number> {
    match parse_number(text)? {
        Kind::Integer(value) => Some(Number::Small(value)),
        Kind::BigInteger(value) => Some(Number::Big(value)),
        Kind::Rational(parts) => Some(Number::quotient(&parts)),
        Kind::Float(value) => Some(Number::Float(value)),
        _ => None,
    }
}

pub(crate) fn unify_text(m: &mut Machine, term: Term, text: &str, kind: QuotedAs) -> Solved {
    if text.len() > 1 << 12 {
        let is_list = matches!(kind, QuotedAs::Codes | QuotedAs::Chars);
        m.reserve(if is_list {
            2 * text.len()
        } else {
            text.len() / 4
        })?;
    }
    let built = m.heap.quoted(text, kind);
    m.unify(term, built)
}

/// Binds a variable to a text, and compares anything else with it as text.
fn match_text(m: &mut Machine, term: Term, text: &str, kind: QuotedAs) -> Solved {
    match atomic(&m.heap, term) {
        Some(known) => Ok(known == text),
        None => unify_text(m, term, text, kind),
    }
}

/// Relates two forms of one text, each with its kind. The first decides if it is known.
fn convert(m: &mut Machine, [from, to]: [Term; 2], kinds: [QuotedAs; 2]) -> Solved {
    if from.is_variable() {
        if matches!(kinds[1], QuotedAs::Codes | QuotedAs::Chars) && m.heap.number(to).is_some() {
            return Err(Exception::type_error("list", to));
        }
        return unify_text(m, from, &expect_text(&m.heap, to)?, kinds[0]);
    }
    let text = match atomic(&m.heap, from) {
        Some(text) if kinds[0] == QuotedAs::Atom => text,
        _ => expect_text(&m.heap, from).map_err(|_| Exception::type_error("atom", from))?,
    };
    match m.heap.view(to) {
        View::String => match_text(m, to, &text, kinds[1]),
        _ => unify_text(m, to, &text, kinds[1]),
    }
}
