//! Terms are tagged words. Those too big for a word point into the [`Heap`].

mod array;
mod atom;
mod attribute;
mod build;
mod expect;
mod head;
mod heap;
mod order;
mod record;
mod syntax;
mod unify;
mod view;
mod walk;

pub use array::Array;
pub use atom::Atom;
pub use build::Build;
pub(crate) use build::DIGIT_BITS;
pub(crate) use head::{Head, Key, Path};
pub(crate) use heap::Change;
pub use heap::Heap;
pub use record::Record;
pub use syntax::{QuotedAs, Quotes};
pub use view::{Compound, ListCursor, TypeTest, View};

/// A term, valid until the machine backtracks past its creation or collects garbage. Neither
/// happens while a builtin runs, even one that runs a query of its own.
///
/// `==` compares words. [`Heap::compare`] compares terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Term(u64);

/// The low three bits of a word. The first five kinds hold the address of a heap cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tag {
    /// A variable, which is unbound while its cell refers to itself.
    Variable,
    /// The same, with more cells after it: see `attribute`.
    Attributed,
    /// A functor cell and then the arguments.
    Structure,
    /// A head and a tail.
    List,
    /// A float, big integer, fraction or string: a structure with a reserved name and integer arguments. So
    /// unifying, copying and collecting need no special case for it.
    Boxed,
    Atom,
    Integer,
    Functor,
}

const TAG_BITS: u32 = 3;

impl Term {
    pub const NIL: Term = Term::atom(Atom::NIL);
    pub const TRUE: Term = Term::atom(Atom::TRUE);
    pub(crate) const UNSET: Term = Term::atom(Atom::UNSET);

    #[inline]
    pub const fn atom(atom: Atom) -> Term {
        Term((atom.0 as u64) << 32 | Tag::Atom as u64)
    }

    /// The integer as one word, if it fits in 61 bits.
    #[inline]
    pub const fn small(value: i64) -> Option<Term> {
        let word = value << TAG_BITS;
        if word >> TAG_BITS == value {
            Some(Term(word as u64 | Tag::Integer as u64))
        } else {
            None
        }
    }

    /// A count or a position in memory, which always fits.
    #[inline]
    pub const fn index(value: usize) -> Term {
        Term((value as u64) << TAG_BITS | Tag::Integer as u64)
    }

    #[inline]
    pub(crate) const fn pointer(tag: Tag, address: usize) -> Term {
        Term((address as u64) << TAG_BITS | tag as u64)
    }

    #[inline]
    pub(crate) fn tag(self) -> Tag {
        match self.0 & 7 {
            0 => Tag::Variable,
            1 => Tag::Attributed,
            2 => Tag::Structure,
            3 => Tag::List,
            4 => Tag::Boxed,
            5 => Tag::Atom,
            6 => Tag::Integer,
            _ => Tag::Functor,
        }
    }

    /// The address in a pointer, or the number in a [`Term::index`].
    #[inline]
    pub(crate) fn address(self) -> usize {
        (self.0 >> TAG_BITS) as usize
    }

    /// Whether a resolved term is unbound.
    #[inline]
    pub fn is_variable(self) -> bool {
        self.0 & 6 == 0
    }

    /// Whether this is a term on the heap that was made before `other`.
    #[inline]
    pub fn is_older_than(self, other: Term) -> bool {
        self.is_pointer() && self.address() < other.address()
    }

    /// Whether a resolved term is a variable that may have constraints or attributes.
    #[inline]
    pub fn is_attributed(self) -> bool {
        self.tag() == Tag::Attributed
    }

    #[inline]
    pub(crate) fn is_pointer(self) -> bool {
        self.0 & 7 <= Tag::Boxed as u64
    }

    /// The value of a resolved term that is an integer of one word.
    #[inline]
    pub fn as_small(self) -> Option<i64> {
        (self.tag() == Tag::Integer).then_some(self.0 as i64 >> TAG_BITS)
    }

    /// The words of two resolved terms, if both are small integers. Words are ordered as their
    /// integers are, and adding them adds those.
    #[inline(always)]
    fn small_words(self, other: Term) -> Option<(i64, i64)> {
        let are_small = self.tag() == Tag::Integer && other.tag() == Tag::Integer;
        are_small.then_some((self.0 as i64, other.0 as i64))
    }

    #[inline(always)]
    pub(crate) fn small_sum(self, other: Term) -> Option<Term> {
        let (left, right) = self.small_words(other)?;
        Some(Term(left.checked_add(right - Tag::Integer as i64)? as u64))
    }

    #[inline(always)]
    pub(crate) fn small_difference(self, other: Term) -> Option<Term> {
        let (left, right) = self.small_words(other)?;
        Some(Term(left.checked_sub(right - Tag::Integer as i64)? as u64))
    }

    #[inline(always)]
    pub(crate) fn small_order(self, other: Term) -> Option<std::cmp::Ordering> {
        let (left, right) = self.small_words(other)?;
        Some(left.cmp(&right))
    }

    /// The atom that a resolved term is.
    #[inline]
    pub fn as_atom(self) -> Option<Atom> {
        (self.tag() == Tag::Atom).then_some(Atom((self.0 >> 32) as u32))
    }

    /// A number that tells a resolved variable from the others, for printing it.
    pub fn variable_number(self) -> usize {
        self.address()
    }

    /// This word, where what it points to has moved up by `distance` cells.
    #[inline]
    fn shifted(self, distance: usize) -> Term {
        Term(
            self.0
                + if self.is_pointer() {
                    (distance as u64) << TAG_BITS
                } else {
                    0
                },
        )
    }
}

impl From<Atom> for Term {
    fn from(atom: Atom) -> Term {
        Term::atom(atom)
    }
}

impl From<&str> for Term {
    fn from(name: &str) -> Term {
        Term::atom(Atom::new(name))
    }
}

/// A name and an arity, in the form of a structure's first cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Functor(u64);

impl Functor {
    pub const MAX_ARITY: usize = (1 << (32 - TAG_BITS)) - 1;

    pub const LIST: Functor = Functor::new(Atom::CONS, 2);
    pub const AND: Functor = Functor::new(Atom::COMMA, 2);
    pub const OR: Functor = Functor::new(Atom::SEMICOLON, 2);
    pub const BAR: Functor = Functor::new(Atom::BAR, 2);
    pub const IF: Functor = Functor::new(Atom::ARROW, 2);
    pub const SOFT_IF: Functor = Functor::new(Atom::SOFT_ARROW, 2);
    pub const NOT: Functor = Functor::new(Atom::NOT, 1);
    pub const CUT: Functor = Functor::new(Atom::CUT, 0);
    pub const RULE: Functor = Functor::new(Atom::NECK, 2);
    pub const QUALIFIED: Functor = Functor::new(Atom::COLON, 2);
    pub const SUBSCRIPT: Functor = Functor::new(Atom::SUBSCRIPT, 3);
    pub const COMPREHENSION: Functor = Functor::new(Atom::COMPREHENSION, 3);
    pub const SHARED_LIST: Functor = Functor::new(Atom::SHARED_LIST, 2);
    pub const RANGE: Functor = Functor::new(Atom::RANGE, 2);
    pub const PAIR: Functor = Functor::new(Atom::MINUS, 2);

    #[inline]
    pub const fn new(name: Atom, arity: usize) -> Functor {
        debug_assert!(arity <= Functor::MAX_ARITY);
        Functor((name.0 as u64) << 32 | (arity as u64) << TAG_BITS | Tag::Functor as u64)
    }

    pub fn named(name: &str, arity: usize) -> Functor {
        Functor::new(Atom::new(name), arity)
    }

    #[inline]
    pub fn name(self) -> Atom {
        Atom((self.0 >> 32) as u32)
    }

    #[inline]
    pub fn arity(self) -> usize {
        (self.0 as u32 >> TAG_BITS) as usize
    }

    /// The name and arity in a form that patterns can match.
    pub fn spelling(self) -> (&'static str, usize) {
        (self.name().text(), self.arity())
    }

    #[inline]
    pub(crate) const fn cell(self) -> Term {
        Term(self.0)
    }

    #[inline]
    pub(crate) fn of_cell(cell: Term) -> Functor {
        Functor(cell.0)
    }
}
