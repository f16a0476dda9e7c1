//! Takes terms apart.

use num_bigint::{BigInt, Sign};
use tauten_solver::{Int, Rational};

use super::build::{DIGIT_BITS, STRING_CHUNK, regroup};
use super::{Atom, Functor, Heap, Tag, Term};
use crate::Number;

/// What a term is. [`Heap::number`] and [`Heap::string_text`] give the contents of the big kinds.
#[derive(Clone, Copy, Debug)]
pub enum View {
    Variable,
    /// An integer of one word.
    Integer(i64),
    BigInteger,
    /// A fraction that is no integer.
    Rational,
    Float(f64),
    Atom(Atom),
    String,
    /// A list cell counts as `'[|]'/2`.
    Compound(Compound),
}

/// A term's functor and the place of its arguments, which [`Heap::argument`] reads.
#[derive(Clone, Copy, Debug)]
pub struct Compound {
    pub functor: Functor,
    pub(crate) first: usize,
}

impl Compound {
    /// The cell of an argument. The index is checked in every build, since the heap's are not, and
    /// builtins use this on terms that a program has made.
    #[inline(always)]
    pub(crate) fn address_of(self, index: usize) -> usize {
        assert!(index < self.functor.arity());
        self.first + index
    }
}

/// A place in a list. It finds cycles by Brent's method, and stops once it has been around one.
#[derive(Clone, Copy, Debug)]
pub struct ListCursor {
    rest: Term,
    landmark: Term,
    steps: usize,
}

impl ListCursor {
    #[inline]
    pub fn new(heap: &Heap, list: Term) -> ListCursor {
        ListCursor {
            rest: heap.resolve(list),
            landmark: Term::NIL,
            steps: 0,
        }
    }

    /// Steps over an element, and gives it resolved.
    #[inline]
    pub fn next(&mut self, heap: &Heap) -> Option<Term> {
        if self.rest.tag() != Tag::List || self.rest == self.landmark {
            return None;
        }
        self.steps += 1;
        if self.steps.is_power_of_two() {
            self.landmark = self.rest;
        }
        let cell = self.rest.address();
        let element = heap.resolve(heap.cells[cell]);
        self.rest = heap.resolve(heap.cells[cell + 1]);
        Some(element)
    }

    /// The part of the list that lies ahead, resolved.
    #[inline]
    pub fn rest(&self) -> Term {
        self.rest
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TypeTest {
    Var,
    Nonvar,
    Atom,
    Number,
    Integer,
    Float,
    Atomic,
    Compound,
    Callable,
}

impl TypeTest {
    /// A bit for each tag whose terms pass, apart from boxes.
    #[inline(always)]
    fn tags(self) -> u8 {
        const VARIABLE: u8 = 1 << Tag::Variable as u8 | 1 << Tag::Attributed as u8;
        const COMPOUND: u8 = 1 << Tag::Structure as u8 | 1 << Tag::List as u8;
        const ATOM: u8 = 1 << Tag::Atom as u8;
        const INTEGER: u8 = 1 << Tag::Integer as u8;
        match self {
            TypeTest::Var => VARIABLE,
            TypeTest::Nonvar => !VARIABLE,
            TypeTest::Atom => ATOM,
            TypeTest::Number | TypeTest::Integer => INTEGER,
            TypeTest::Float => 0,
            TypeTest::Atomic => ATOM | INTEGER,
            TypeTest::Compound => COMPOUND,
            TypeTest::Callable => ATOM | COMPOUND,
        }
    }
}

impl Heap {
    #[inline]
    pub fn view(&self, term: Term) -> View {
        let term = self.resolve(term);
        match term.tag() {
            Tag::Variable | Tag::Attributed => View::Variable,
            Tag::Structure | Tag::List => View::Compound(self.layout(term)),
            Tag::Boxed => match self.layout(term).functor.name() {
                _ if let Some(value) = self.as_float(term) => View::Float(value),
                Atom::STRING => View::String,
                Atom::RATIONAL => View::Rational,
                _ => View::BigInteger,
            },
            Tag::Integer => View::Integer(term.as_small().unwrap_or_default()),
            Tag::Atom | Tag::Functor => View::Atom(Functor::of_cell(term).name()),
        }
    }

    /// The cells of a resolved structure, list or box.
    #[inline(always)]
    pub(crate) fn layout(&self, term: Term) -> Compound {
        let address = term.address();
        match term.tag() {
            Tag::List => Compound {
                functor: Functor::LIST,
                first: address,
            },
            _ => Compound {
                functor: Functor::of_cell(self.cells[address]),
                first: address + 1,
            },
        }
    }

    #[inline(always)]
    pub fn as_compound(&self, term: Term) -> Option<Compound> {
        let term = self.resolve(term);
        matches!(term.tag(), Tag::Structure | Tag::List).then(|| self.layout(term))
    }

    /// A compound, or an atom seen as one without arguments.
    #[inline]
    pub fn as_callable(&self, term: Term) -> Option<Compound> {
        match self.resolve(term).as_atom() {
            Some(name) => Some(Compound {
                functor: Functor::new(name, 0),
                first: 0,
            }),
            None => self.as_compound(term),
        }
    }

    /// The resolved argument at `index`, counting from 0. It panics where there is none.
    #[inline(always)]
    pub fn argument(&self, compound: Compound, index: usize) -> Term {
        self.resolve(self.cells[compound.address_of(index)])
    }

    /// All the arguments, not resolved.
    #[inline]
    pub fn arguments(&self, compound: Compound) -> &[Term] {
        &self.cells[compound.first..compound.first + compound.functor.arity()]
    }

    /// The first `N` arguments, resolved.
    #[inline(always)]
    pub fn unpack<const N: usize>(&self, compound: Compound) -> [Term; N] {
        std::array::from_fn(|index| self.argument(compound, index))
    }

    /// The resolved arguments of `term`, if it has this functor.
    #[inline(always)]
    pub fn arguments_of<const N: usize>(&self, term: Term, functor: Functor) -> Option<[Term; N]> {
        self.as_compound(term)
            .filter(|found| found.functor == functor)
            .map(|found| self.unpack(found))
    }

    /// The resolved arguments of `term`, if it has this name and `N` of them.
    pub fn matching<const N: usize>(&self, term: Term, name: &str) -> Option<[Term; N]> {
        let found = self.as_compound(term)?;
        (found.functor.spelling() == (name, N)).then(|| self.unpack(found))
    }

    /// Replaces an argument until backtracking.
    pub fn set_argument(&mut self, compound: Compound, index: usize, value: Term) {
        self.assign(compound.address_of(index), self.resolve(value));
    }

    /// The resolved elements of a list, and what follows them: `[]` in a proper list, a variable in
    /// a partial one, and a list cell in a cyclic one.
    pub fn list_parts(&self, list: Term) -> (Vec<Term>, Term) {
        let is_empty = self.resolve(list).tag() != Tag::List;
        let mut elements = Vec::with_capacity(if is_empty { 0 } else { 16 });
        let tail = self.walk_list(list, |element| elements.push(element));
        (elements, tail)
    }

    /// The same as [`Heap::list_parts`], but only counting the elements.
    pub fn list_length(&self, list: Term) -> (usize, Term) {
        let mut length = 0;
        let tail = self.walk_list(list, |_| length += 1);
        (length, tail)
    }

    #[inline]
    fn walk_list(&self, list: Term, mut visit: impl FnMut(Term)) -> Term {
        let mut cursor = ListCursor::new(self, list);
        while let Some(element) = cursor.next(self) {
            visit(element);
        }
        cursor.rest()
    }

    #[inline]
    pub fn number(&self, term: Term) -> Option<Number> {
        match self.view(term) {
            View::Integer(value) => Some(Number::Small(value)),
            View::Float(value) => Some(Number::Float(value)),
            View::BigInteger => Some(self.unbox_integer(term).into()),
            View::Rational => Some(Number::Rational(self.unbox_rational(term))),
            _ => None,
        }
    }

    /// An integer of any size, as the solver takes it.
    #[inline]
    pub fn int(&self, term: Term) -> Option<Int> {
        match self.view(term) {
            View::Integer(value) => Some(value.into()),
            View::BigInteger => Some(self.unbox_integer(term).into()),
            _ => None,
        }
    }

    fn unbox_integer(&self, term: Term) -> BigInt {
        let boxed = self.layout(self.resolve(term));
        let sign = if boxed.functor.name() == Atom::NEGATIVE {
            Sign::Minus
        } else {
            Sign::Plus
        };
        let digits = self.arguments(boxed).iter().map(|it| it.address() as u64);
        let count = (digits.len() * DIGIT_BITS as usize).div_ceil(32);
        let words = regroup(digits, [DIGIT_BITS, 32], count);
        BigInt::new(sign, words.map(|word| word as u32).collect())
    }

    #[cold]
    fn unbox_rational(&self, term: Term) -> Rational {
        let cells = self.arguments(self.layout(self.resolve(term)));
        let words: Vec<u32> = cells.iter().map(|cell| cell.address() as u32).collect();
        let sign = if words[0] == 1 {
            Sign::Minus
        } else {
            Sign::Plus
        };
        let (top, bottom) = words[2..].split_at(words[1] as usize);
        Rational::of_coprime(
            BigInt::from_slice(sign, top),
            BigInt::from_slice(Sign::Plus, bottom),
        )
    }

    /// The text of a string.
    pub fn string_text(&self, term: Term) -> Option<String> {
        let View::String = self.view(term) else {
            return None;
        };
        let (length, chunks) = self
            .arguments(self.layout(self.resolve(term)))
            .split_first()?;
        let mut bytes = Vec::with_capacity(chunks.len() * STRING_CHUNK);
        for chunk in chunks {
            bytes.extend_from_slice(&chunk.address().to_le_bytes()[..STRING_CHUNK]);
        }
        bytes.truncate(length.address());
        String::from_utf8(bytes).ok()
    }

    /// The value of a resolved term that is a float.
    #[inline(always)]
    pub(crate) fn as_float(&self, term: Term) -> Option<f64> {
        let cell = |at: usize| self.cells[term.address() + at];
        let is_float = term.tag() == Tag::Boxed && cell(0) == Functor::new(Atom::FLOAT, 2).cell();
        is_float
            .then(|| f64::from_bits((cell(1).address() as u64) << 32 | cell(2).address() as u64))
    }

    #[inline(always)]
    pub fn is(&self, test: TypeTest, term: Term) -> bool {
        let term = self.resolve(term);
        match term.tag() {
            Tag::Boxed => self.is_boxed(test, term),
            tag => test.tags() >> tag as u8 & 1 == 1,
        }
    }

    #[inline(never)]
    fn is_boxed(&self, test: TypeTest, term: Term) -> bool {
        use TypeTest::*;
        match self.view(term) {
            View::BigInteger => matches!(test, Nonvar | Atomic | Number | Integer),
            View::Rational => matches!(test, Nonvar | Atomic | Number),
            View::Float(_) => matches!(test, Nonvar | Atomic | Number | Float),
            _ => matches!(test, Nonvar | Atomic),
        }
    }
}
