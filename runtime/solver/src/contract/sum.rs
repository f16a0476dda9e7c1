//! Sums in plain floats, with one bound on all their rounding errors. Contraction spends most of
//! its time on sums, and rounding each addition outwards makes a long chain of dependent steps.

use super::node::{NodeId, Term, Values};
use crate::number::real::Interval;
use crate::number::real::interval::{greater, lesser};
use crate::number::real::rounding::Rounding;

/// The fewest terms for which one common error bound is cheaper than rounding each addition.
const MIN_TERMS: usize = 3;
/// Above this magnitude, the error bound of one large term would hide the other terms.
const MAX_MAGNITUDE: f64 = 1e12;
/// Below this magnitude, a product may lose more to underflow than to rounding.
const MIN_MAGNITUDE: f64 = 1e-250;

pub(super) struct FloatSum {
    lo: f64,
    hi: f64,
    /// A bound on the rounding error of `lo` and `hi`, also after one term is subtracted again.
    error: f64,
}

/// The bounds of a term, each rounded to nearest.
#[inline]
fn bounds<R: Rounding>(term: &Term, x: Interval<R>) -> (f64, f64) {
    let Interval { lo, hi, .. } = term.coefficient.0;

    let (a, b) = (lo * x.lo, lo * x.hi);
    if lo == hi {
        return (lesser(a, b), greater(a, b));
    }
    let (c, d) = (hi * x.lo, hi * x.hi);
    let least = lesser(lesser(a, b), lesser(c, d));
    (least, greater(greater(a, b), greater(c, d)))
}

impl FloatSum {
    /// The sum, if the rounding need not be tight and the terms are of moderate magnitude.
    #[inline]
    pub fn of<R: Rounding>(
        constant: Interval<R>,
        terms: &[Term],
        value: impl Fn(NodeId) -> Interval<R>,
    ) -> Option<FloatSum> {
        if R::IS_TIGHT || terms.len() < MIN_TERMS {
            return None;
        }
        let (mut lo, mut hi, mut size) = (constant.lo, constant.hi, constant.magnitude());
        for term in terms {
            let x = value(term.node);
            let (least, most) = bounds(term, x);
            (lo, hi) = (lo + least, hi + most);
            // An infinity anywhere makes the size infinite or NaN.
            size += term.coefficient.0.magnitude() * x.magnitude();
        }
        let error = (terms.len() + 4) as f64 * f64::EPSILON * size;
        (MIN_MAGNITUDE..MAX_MAGNITUDE)
            .contains(&size)
            .then_some(FloatSum { lo, hi, error })
    }

    #[inline]
    pub fn image<R: Rounding>(&self) -> Interval<R> {
        Interval::of(self.lo - self.error, self.hi + self.error)
    }

    /// The backward rule. A term can exceed its lower bound only by as much as the sum can exceed
    /// its own, and likewise for the upper bounds.
    #[inline]
    pub fn project<R: Rounding>(
        &self,
        terms: &[Term],
        result: Interval<R>,
        values: &mut impl Values<R>,
    ) -> Option<()> {
        let result = result.meet(self.image())?;
        let rise = result.hi - self.lo + self.error;
        let fall = self.hi - result.lo + self.error;
        for term in terms {
            let x = values.get(term.node);
            let (least, most) = bounds(term, x);
            if most - least > rise || most - least > fall {
                let allowed = Interval::new(most - fall, least + rise)?;
                values.narrow(term.node, term.unscale(x, allowed)?)?;
            }
        }
        Some(())
    }
}
