//! A linear combination of columns, as integers over one denominator. Reducing a whole row at once
//! takes about one greatest common divisor, where separate fractions would take several each.

use std::borrow::Cow;
use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;

use super::column::Id;
use crate::contract::merge_like_terms;
use crate::number::gcd::gcd;
use crate::number::{Int, Number, Rational};

const ONE: Int = Int::Small(1);
const ZERO: Int = Int::Small(0);

/// The terms are in order and not zero, and the constant is the term of [`Id::ONE`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Row {
    terms: Vec<(Id, Int)>,
    /// Positive, and coprime to the terms together.
    denominator: Int,
}

impl Row {
    pub fn of(terms: impl Iterator<Item = (Id, Rational)>) -> Row {
        let parts = |value: Rational| match value.small_parts() {
            Some((top, bottom)) => [top, bottom].map(Int::Small),
            None => <[BigInt; 2]>::from(value.parts()).map(Int::from),
        };
        let terms: Vec<_> = terms.map(|(id, value)| (id, parts(value))).collect();
        let denominator = common_multiple(terms.iter().map(|(_, [_, bottom])| bottom));
        let scaled = |(id, [top, bottom]): &(Id, [Int; 2])| {
            (*id, product(top, &divided(&denominator, bottom).0))
        };
        let row = Row::collected(terms.iter().map(scaled).collect(), denominator);
        // Only terms that were added up can have left a common divisor.
        if terms.is_sorted_by(|a, b| a.0 < b.0) {
            row
        } else {
            row.reduced()
        }
    }

    pub fn constant(value: Rational) -> Row {
        Row::of([(Id::ONE, value)].into_iter())
    }

    /// Orders the terms, and adds up those of one column.
    fn collected(mut terms: Vec<(Id, Int)>, denominator: Int) -> Row {
        terms.sort_by_key(|&(id, _)| id);
        let add = |sum: &mut (Id, Int), term: &(Id, Int)| add_to(&mut sum.1, &term.1);
        merge_like_terms(&mut terms, |term| term.0, add);
        terms.retain(|(_, coefficient)| *coefficient != ZERO);
        terms.shrink_to_fit();
        Row { terms, denominator }
    }

    fn reduced(self) -> Row {
        let guess = self.denominator.clone();
        self.reduced_within(guess)
    }

    /// Divides by a guess at the common divisor, and corrects the quotients where the guess
    /// shrinks. The guess must divide the denominator, and be a multiple of the true divisor.
    fn reduced_within(mut self, mut common: Int) -> Row {
        for index in 0..self.terms.len() {
            if common == ONE {
                return self;
            }
            let (quotient, remainder) = divided(&self.terms[index].1, &common);
            if remainder == ZERO {
                self.terms[index].1 = quotient;
                continue;
            }
            let smaller = divisor(&common, &remainder);
            let excess = divided(&common, &smaller).0;
            for (_, earlier) in &mut self.terms[..index] {
                *earlier = product(earlier, &excess);
            }
            self.terms[index].1 = divided(&self.terms[index].1, &smaller).0;
            common = smaller;
        }
        self.denominator = divided(&self.denominator, &common).0;
        self
    }

    /// The columns, each with the numerator of its coefficient.
    pub fn terms(&self) -> &[(Id, Int)] {
        match &self.terms[..] {
            [others @ .., (Id::ONE, _)] => others,
            all => all,
        }
    }

    pub fn columns(&self) -> impl Iterator<Item = Id> + '_ {
        self.terms().iter().map(|&(id, _)| id)
    }

    fn numerator(&self, id: Id) -> Option<&Int> {
        let at = self.terms.binary_search_by_key(&id, |&(id, _)| id).ok()?;
        Some(&self.terms[at].1)
    }

    pub fn has(&self, id: Id) -> bool {
        self.numerator(id).is_some()
    }

    /// How the coefficient of a column compares with zero.
    pub fn sign(&self, id: Id) -> Ordering {
        self.numerator(id)
            .map_or(Ordering::Equal, |numerator| numerator.cmp(&ZERO))
    }

    pub fn coefficient(&self, id: Id) -> Rational {
        match (self.numerator(id), &self.denominator) {
            (None, _) => Rational::ZERO,
            (Some(&Int::Small(top)), &Int::Small(bottom)) => {
                Rational::of_wide(top.into(), bottom.into())
            }
            // A row of one term is a fraction in lowest terms.
            (Some(top), bottom) if self.terms.len() == 1 => {
                Rational::of_coprime(big(top).into_owned(), big(bottom).into_owned())
            }
            (Some(top), bottom) => Rational::new(&big(top), &big(bottom)).unwrap_or_default(),
        }
    }

    /// The value of a row without columns.
    pub fn as_constant(&self) -> Option<Rational> {
        self.terms().is_empty().then(|| self.coefficient(Id::ONE))
    }

    /// The sum of the terms, where each column has this value.
    pub fn evaluate<'a>(&self, value: impl Fn(Id) -> &'a Rational) -> Rational {
        let whole = |int: &Int| match *int {
            Int::Small(small) => Rational::from(small),
            _ => big(int).into_owned().into(),
        };
        let terms = self.terms.iter().map(|(id, top)| (value(*id), top));
        let terms = terms.filter(|(value, _)| !value.is_zero());
        let sum = terms.fold(Rational::ZERO, |sum, (value, top)| {
            &sum + &(value * &whole(top))
        });
        &sum / &whole(&self.denominator)
    }

    /// An estimate of the work of computing this row.
    pub fn work(&self) -> u64 {
        let first = self.terms.first().map_or(0, |(_, first)| first.bits());
        let words = first.max(self.denominator.bits()) / 64;
        (self.terms.len() as u64 + 8) * (1 + words + words * words / 32)
    }

    pub fn negated(&self) -> Row {
        let terms = self.terms.iter().map(|(id, top)| (*id, -top.clone()));
        Row {
            terms: terms.collect(),
            denominator: self.denominator.clone(),
        }
    }

    /// Solves `self = subject` for the column `id`. Without a subject, it solves `self = 0`.
    pub fn solved_for(&self, id: Id, subject: Option<Id>) -> Row {
        let pivot = self.numerator(id).expect("the row has the column");
        let others = self.terms.iter().filter(|term| term.0 != id).cloned();
        let terms = others.chain(subject.map(|subject| (subject, -self.denominator.clone())));
        let moved = terms.map(|(other, top)| (other, if pivot.is_negative() { top } else { -top }));
        let row = Row::collected(moved.collect(), pivot.magnitude());
        if subject.is_some() {
            return row;
        }
        // What the terms have in common is coprime to the old denominator.
        let shared = divisor(&row.denominator, &self.denominator);
        let (guess, _) = divided(&row.denominator, &shared);
        row.reduced_within(guess)
    }

    /// Substitutes for each column that has a `replacement`.
    pub fn substituted<'a>(&self, replacement: impl Fn(Id) -> Option<&'a Row>) -> Row {
        let found: Vec<_> = self.terms.iter().map(|&(id, _)| replacement(id)).collect();
        let pairs = self.terms.iter().zip(&found);
        let mut replaced = pairs
            .clone()
            .filter_map(|(term, row)| Some((term, (*row)?)));
        if let (Some(((id, top), row)), None) = (replaced.next(), replaced.next()) {
            return self.with_one_replaced(*id, top, row);
        }
        let scale = common_multiple(found.iter().flatten().map(|row| &row.denominator));
        let mut terms = Vec::with_capacity(2 * self.terms.len());
        for ((id, top), row) in pairs {
            let Some(row) = row else {
                terms.push((*id, product(top, &scale)));
                continue;
            };
            let factor = product(top, &divided(&scale, &row.denominator).0);
            terms.extend(row.terms.iter().map(|(id, k)| (*id, product(k, &factor))));
        }
        Row::collected(terms, product(&self.denominator, &scale)).reduced()
    }

    /// Once the coefficient and the replacement's denominator are coprime, only a divisor of this
    /// row's own denominator can cancel.
    fn with_one_replaced(&self, id: Id, top: &Int, replacement: &Row) -> Row {
        let shared = divisor(&replacement.denominator, top);
        let (factor, _) = divided(top, &shared);
        let (scale, _) = divided(&replacement.denominator, &shared);
        let kept = self.terms.iter().filter(|(other, _)| *other != id);
        let mut kept = kept.map(|(id, top)| (*id, product(top, &scale))).peekable();
        let mut terms = Vec::with_capacity(self.terms.len().max(replacement.terms.len()));
        for (id, top) in &replacement.terms {
            terms.extend(std::iter::from_fn(|| {
                kept.next_if(|(earlier, _)| earlier < id)
            }));
            let mut sum = product(top, &factor);
            if let Some((_, own)) = kept.next_if(|(same, _)| same == id) {
                add_to(&mut sum, &own);
            }
            terms.extend((sum != ZERO).then_some((*id, sum)));
        }
        terms.extend(kept);
        let denominator = product(&self.denominator, &scale);
        Row { terms, denominator }.reduced_within(self.denominator.clone())
    }

    pub fn renamed(&self, rename: impl Fn(Id) -> Id) -> Row {
        let terms = self.terms.iter().map(|(id, top)| match *id {
            Id::ONE => (Id::ONE, top.clone()),
            id => (rename(id), top.clone()),
        });
        Row::collected(terms.collect(), self.denominator.clone())
    }
}

// The arithmetic of `Int` allows for infinities and copies its operands. These functions do
// neither.

fn big(int: &Int) -> Cow<'_, BigInt> {
    match int {
        Int::Big(value) => Cow::Borrowed(value),
        _ => Cow::Owned(int.to_big().unwrap_or_default()),
    }
}

#[inline]
fn product(a: &Int, b: &Int) -> Int {
    match (a, b) {
        (&Int::Small(a), &Int::Small(b)) if let Some(product) = a.checked_mul(b) => product.into(),
        (other, Int::Small(1)) | (Int::Small(1), other) => other.clone(),
        (other, &Int::Small(small)) | (&Int::Small(small), other) => (&*big(other) * small).into(),
        _ => (&*big(a) * &*big(b)).into(),
    }
}

#[inline]
fn add_to(sum: &mut Int, term: &Int) {
    *sum = match (std::mem::replace(sum, ZERO), term) {
        (Int::Small(a), &Int::Small(b)) if let Some(sum) = a.checked_add(b) => sum.into(),
        (Int::Big(a), _) => (std::sync::Arc::unwrap_or_clone(a) + &*big(term)).into(),
        (a, _) => (&*big(&a) + &*big(term)).into(),
    };
}

/// The quotient and the remainder, by a positive divisor.
#[inline]
fn divided(a: &Int, b: &Int) -> (Int, Int) {
    match (a, b) {
        (_, Int::Small(1)) => (a.clone(), ZERO),
        (&Int::Small(a), &Int::Small(b)) => ((a / b).into(), (a % b).into()),
        _ => {
            let (quotient, remainder) = big(a).div_rem(&big(b));
            (quotient.into(), remainder.into())
        }
    }
}

/// The greatest common divisor, where the first number is positive.
fn divisor(a: &Int, b: &Int) -> Int {
    match (a, b) {
        (Int::Small(a), Int::Small(b)) => i64::gcd(a, b).into(),
        _ => gcd(&big(a), &big(b)).into(),
    }
}

fn common_multiple<'a>(numbers: impl Iterator<Item = &'a Int>) -> Int {
    numbers.fold(ONE, |multiple, next| {
        match *next == multiple || *next == ONE {
            true => multiple,
            false => product(&multiple, &divided(next, &divisor(&multiple, next)).0),
        }
    })
}
