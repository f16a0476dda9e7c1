//! When an interval is narrow enough, and where to cut one that is not.

use super::Interval;
use super::rounding::Rounding;

/// How narrow a search makes its intervals.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Precision {
    /// No wider than this.
    Width(f64),
    /// This many significant digits. For values below 1, this many decimal places.
    Digits(u32),
}

impl Precision {
    pub const DEFAULT: Precision = Precision::Digits(7);

    /// The greatest width that is narrow enough for `x`, where sizes below `unit` count as `unit`.
    pub(crate) fn tolerance<R: Rounding>(self, x: Interval<R>, unit: f64) -> f64 {
        match self {
            Precision::Width(width) => width,
            Precision::Digits(digits) => {
                x.mignitude().max(unit) / 10f64.powi(digits.min(300) as i32)
            }
        }
    }

    pub fn is_met_by(self, x: Interval) -> bool {
        x.width() <= self.tolerance(x, 1.0)
    }
}

impl<R: Rounding> Interval<R> {
    /// The parts on either side of a cut, `share` of the way along. An unbounded interval is cut at
    /// zero, or else ever further out. Real parts share the cut; integer parts do not.
    pub(crate) fn split(self, share: f64, is_integer: bool) -> Option<[Self; 2]> {
        let outward = |from: f64| match from {
            ..0.0 => 0.0,
            _ => (from * from).clamp(16.0, f64::MAX),
        };
        let cut = match (self.lo.is_finite(), self.hi.is_finite()) {
            (true, true) => (1.0 - share) * self.lo + share * self.hi,
            (true, false) => outward(self.lo),
            (false, true) => -outward(-self.hi),
            (false, false) => 0.0,
        };
        let (end, start) = match is_integer {
            true if cut.abs() < 2f64.powi(53) => (cut.floor(), cut.floor() + 1.0),
            _ => (cut, cut),
        };
        if self.lo < start && end < self.hi {
            return Some([Self::new(self.lo, end)?, Self::new(start, self.hi)?]);
        }
        None
    }

    /// The member with the fewest binary digits.
    pub(crate) fn simplest(self) -> f64 {
        if self.contains(0.0) {
            return 0.0;
        }
        let least = self.mignitude().to_bits();
        let most = self.magnitude().min(f64::MAX).to_bits();
        let differing = ((least - 1) ^ most).ilog2();
        f64::from_bits(most >> differing << differing).copysign(self.lo)
    }
}
