//! Syntax trees. A tree is a flat vector, so that building, walking and dropping it never recurse.

use std::borrow::Cow;

use num_bigint::BigInt;

/// `M[I,J]` is read as `'$subscript'(M, [I,J], 'M[I,J]')`. The text is for error messages.
pub const SUBSCRIPT: &str = "$subscript";

/// `[T || P, Q]` is read as `'$comprehension'(T, [P,Q], '[T || P, Q]')`.
pub const COMPREHENSION: &str = "$comprehension";

/// A stretch of the text, in byte offsets.
#[derive(Clone, Copy, Default, Debug, PartialEq, Eq)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    /// From the start of this span to the end of `last`.
    pub(crate) fn to(self, last: Span) -> Span {
        Span {
            start: self.start,
            end: last.end,
        }
    }

    pub(crate) fn of(self, text: &str) -> &str {
        &text[self.start..self.end]
    }
}

/// One term as it was written.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tree<'t> {
    /// In postfix order: arguments come before their compound, and the root is last.
    pub nodes: Vec<Node<'t>>,
    /// In order of first occurrence. Each `_` is a variable of its own.
    pub variables: Vec<Variable<'t>>,
}

impl Tree<'_> {
    /// Where the term stands, without its full stop.
    pub fn span(&self) -> Span {
        self.nodes
            .last()
            .map_or_else(Span::default, |root| root.span)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Node<'t> {
    pub kind: Kind<'t>,
    /// The whole subterm, without any brackets around it.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Kind<'t> {
    /// An index into [`Tree::variables`].
    Variable(usize),
    Integer(i64),
    /// Never a value that fits [`Kind::Integer`].
    BigInteger(BigInt),
    /// A numerator and a positive denominator as they were written, not in lowest terms.
    Rational(Box<[BigInt; 2]>),
    Float(f64),
    Atom(Cow<'t, str>),
    /// `[]`, which is not the atom `'[]'`.
    EmptyList,
    String(Cow<'t, str>),
    BackQuoted(Cow<'t, str>),
    /// Follows its arguments, of which there is at least one. `{X}` is `{}`/1.
    Compound {
        name: Cow<'t, str>,
        arity: usize,
    },
    /// Follows `length` elements and a tail, which is [`Kind::EmptyList`] if none was written.
    List {
        length: usize,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable<'t> {
    pub name: &'t str,
    pub occurrences: usize,
    /// The first occurrence.
    pub span: Span,
}
