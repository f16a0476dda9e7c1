//! Polynomials of one operand. Evaluating them term by term overestimates their ranges. So each is
//! cut at its critical points, where its derivative may be zero, into pieces that are monotone.

use std::hash::{Hash, Hasher};

use crate::number::real::Interval;
use crate::number::real::rounding::Rounding;

/// Enough steps for bisection alone to reach the precision of a float.
const MAX_NEWTON_STEPS: usize = 100;
/// The search for a crossing keeps within this size, so that its own arithmetic cannot overflow.
const MAX_MAGNITUDE: f64 = 1e300;

#[derive(Debug)]
pub(crate) struct Univariate {
    /// From the constant up. The last is certainly not zero.
    pub coefficients: Vec<Interval>,
    /// Narrow intervals in order, outside which the derivative is not zero.
    critical_points: Vec<Interval>,
    /// `None` for a constant.
    pub derivative: Option<Box<Univariate>>,
}

/// As for any constant of a graph, two are the same only where they are the same floats.
impl PartialEq for Univariate {
    fn eq(&self, other: &Univariate) -> bool {
        self.coefficients == other.coefficients
            && self.coefficients.iter().all(|each| each.is_point())
    }
}

impl Hash for Univariate {
    fn hash<H: Hasher>(&self, state: &mut H) {
        for each in &self.coefficients {
            each.lo().to_bits().hash(state);
        }
    }
}

impl Univariate {
    pub fn new(coefficients: Vec<Interval>) -> Univariate {
        let powers = coefficients.iter().zip(0..).skip(1);
        let slopes: Vec<Interval> = powers
            .map(|(&each, power)| Interval::point(f64::from(power)) * each)
            .collect();
        let derivative = (!slopes.is_empty()).then(|| Box::new(Univariate::new(slopes)));
        let critical_points = derivative.iter().flat_map(|of| of.zeros()).collect();
        Univariate {
            coefficients,
            critical_points,
            derivative,
        }
    }

    fn zeros(&self) -> Vec<Interval> {
        // Cauchy's bound.
        let leading = self.coefficients[self.coefficients.len() - 1].abs();
        let ratio = |each: &Interval| each.abs().over_positive(leading);
        let radius = self.coefficients.iter().map(ratio).sum::<Interval>().hi;
        let pieces = self.pieces(Interval::of(-radius, radius));
        let found = pieces.filter_map(|(piece, _)| self.preimage(piece, Interval::ZERO));
        let mut zeros: Vec<Interval> = found.collect();
        zeros.dedup_by(|later, kept| {
            let touches = kept.meet(*later).is_some();
            if touches {
                *kept = kept.hull(*later);
            }
            touches
        });
        zeros
    }

    /// The parts of `x` from left to right, each with whether the polynomial is monotone there.
    fn pieces<R: Rounding>(
        &self,
        x: Interval<R>,
    ) -> impl DoubleEndedIterator<Item = (Interval<R>, bool)> {
        let points = &self.critical_points;
        (0..=2 * points.len()).filter_map(move |index| {
            let (earlier, next) = (&points[..index / 2], points.get(index / 2));
            if index % 2 == 1 {
                return Some((x.meet(next?.cast())?, false));
            }
            let start = earlier.last().map_or(f64::NEG_INFINITY, |point| point.hi);
            let end = next.map_or(f64::INFINITY, |point| point.lo);
            Some((x.meet(Interval::new(start, end)?)?, true))
        })
    }

    fn horner<R: Rounding>(&self, x: Interval<R>) -> Interval<R> {
        let descending = self.coefficients.iter().rev().map(|each| each.cast());
        descending
            .reduce(|sum, each| sum * x + each)
            .unwrap_or(Interval::ZERO)
    }

    /// The value at a bound. For an infinite bound, the values beyond the largest float.
    fn at<R: Rounding>(&self, end: f64) -> Interval<R> {
        self.horner(Interval::of(end.min(f64::MAX), end.max(f64::MIN)))
    }

    pub fn image<R: Rounding>(&self, x: Interval<R>) -> Interval<R> {
        let ends = self.at(x.lo).hull(self.at(x.hi));
        let points = self.critical_points.iter().filter_map(|y| x.meet(y.cast()));
        points.fold(ends, |image, point| image.hull(self.horner(point)))
    }

    /// The range of the derivative over `x`.
    pub fn slope<R: Rounding>(&self, x: Interval<R>) -> Interval<R> {
        let derivative = self.derivative.as_ref();
        derivative.map_or(Interval::ZERO, |derivative| derivative.image(x))
    }

    /// The hull of the members of `x` whose values can lie in `y`.
    pub fn preimage<R: Rounding>(&self, x: Interval<R>, y: Interval<R>) -> Option<Interval<R>> {
        let entry = |(piece, is_monotone), from: f64, to: f64| match is_monotone {
            true => self.entry(from, to, y),
            false => self.horner(piece).meet(y).map(|_| from),
        };
        let from_left = |part: (Interval<R>, bool)| entry(part, part.0.lo, part.0.hi);
        let from_right = |part: (Interval<R>, bool)| entry(part, part.0.hi, part.0.lo);
        let lo = self.pieces(x).find_map(from_left)?;
        Interval::new(lo, self.pieces(x).rev().find_map(from_right)?)
    }

    /// On a monotone piece, a point between `from` and `to` before which no value lies in `y`.
    /// Returns `None` if no value of the piece does.
    fn entry<R: Rounding>(&self, from: f64, to: f64, y: Interval<R>) -> Option<f64> {
        let first = self.at::<R>(from);
        if first.meet(y).is_some() {
            return Some(from);
        }
        let is_below = first.hi < y.lo;
        let is_before = |x: f64| match is_below {
            true => self.at::<R>(x).hi < y.lo,
            false => self.at::<R>(x).lo > y.hi,
        };
        if is_before(to) {
            return None;
        }
        let target = if is_below { y.lo } else { y.hi };
        let [start, end] = [from, to].map(|x| x.clamp(-MAX_MAGNITUDE, MAX_MAGNITUDE));
        let crossing = self.crossing(start, end, target, is_below);
        // The crossing is approximate, so ever larger steps back from it are checked in intervals.
        let step = crossing.abs().max(1e-3).copysign(from - crossing);
        let candidates = [1e-15, 1e-13, 1e-10, 1e-7, 1e-3].map(|share| crossing + share * step);
        let is_valid = |&x: &f64| x > from.min(to) && x < from.max(to) && is_before(x);
        Some(candidates.into_iter().find(is_valid).unwrap_or(from))
    }

    /// Approximately where the polynomial equals `target`, by Newton's method with bisection.
    fn crossing(&self, mut before: f64, mut after: f64, target: f64, starts_below: bool) -> f64 {
        let mut x = before;
        for _ in 0..MAX_NEWTON_STEPS {
            let descending = self.coefficients.iter().rev();
            let (value, slope) = descending.fold((0.0, 0.0), |(value, slope), each| {
                (value * x + each.lo, slope * x + value)
            });
            if (value < target) == starts_below {
                before = x;
            } else {
                after = x;
            }
            let next = x - (value - target) / slope;
            if (next - x).abs() <= 1e-14 * x.abs() {
                return next;
            }
            let is_between = next > before.min(after) && next < before.max(after);
            x = match (before - after).abs() < 1e3 * (1.0 + before.abs().min(after.abs())) {
                true if is_between => next,
                true => 0.5 * (before + after),
                // Newton's method is slow far from the root, so wide brackets are halved by their
                // exponents.
                false => libm::sinh(0.5 * (libm::asinh(before) + libm::asinh(after))),
            };
        }
        before
    }
}
