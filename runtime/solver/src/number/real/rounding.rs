//! Directed rounding of single operations, built from round-to-nearest alone.

/// A way to get a float on a known side of an exact result. Operands may be infinite, provided
/// that the result is defined; zero times infinity is zero.
pub trait Rounding: Copy + PartialEq {
    /// Whether exact results must stay exact.
    const IS_TIGHT: bool;

    fn add_down(a: f64, b: f64) -> f64;
    fn mul_down(a: f64, b: f64) -> f64;
    fn div_down(a: f64, b: f64) -> f64;
    fn sqrt_down(a: f64) -> f64;
    fn sqrt_up(a: f64) -> f64;

    #[inline]
    fn add_up(a: f64, b: f64) -> f64 {
        -Self::add_down(-a, -b)
    }

    #[inline]
    fn mul_up(a: f64, b: f64) -> f64 {
        -Self::mul_down(-a, b)
    }

    #[inline]
    fn div_up(a: f64, b: f64) -> f64 {
        -Self::div_down(-a, b)
    }
}

/// Rounds to the adjacent float, and leaves exact results alone. The sign of each rounding error
/// comes from an error-free transformation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tight;

/// Moves each result outward by a float or two without asking whether it was exact, which is
/// several times as fast. Zero stays zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Loose;

/// Below this a rounding error may itself underflow, so the operands are scaled first.
const TINY: f64 = 1e-290;
const SQRT_SCALE: f64 = (1u128 << 100) as f64;
const SCALE: f64 = SQRT_SCALE * SQRT_SCALE;

#[inline]
fn down_if(too_high: bool, nearest: f64) -> f64 {
    if too_high {
        nearest.next_down()
    } else {
        nearest
    }
}

/// Has the sign of `a - root²`.
fn root_error(a: f64, root: f64) -> f64 {
    let (a, root) = if a < TINY {
        (a * SCALE, root * SQRT_SCALE)
    } else {
        (a, root)
    };
    libm::fma(-root, root, a)
}

impl Rounding for Tight {
    const IS_TIGHT: bool = true;

    #[inline]
    fn add_down(a: f64, b: f64) -> f64 {
        let sum = a + b;
        let (large, small) = if a.abs() >= b.abs() { (a, b) } else { (b, a) };
        down_if(small < sum - large, sum)
    }

    #[inline(never)]
    fn mul_down(a: f64, b: f64) -> f64 {
        if a == 0.0 || b == 0.0 {
            return 0.0;
        }
        let product = a * b;
        let error = if product.abs() >= TINY {
            libm::fma(a, b, -product)
        } else if product == 0.0 {
            a.signum() * b.signum()
        } else {
            let (large, small) = if a.abs() >= b.abs() { (a, b) } else { (b, a) };
            libm::fma(small * SCALE, large, -product * SCALE)
        };
        down_if(error < 0.0, product)
    }

    #[inline(never)]
    fn div_down(a: f64, b: f64) -> f64 {
        let quotient = a / b;
        let scale = if a.abs() < TINY { SCALE } else { 1.0 };
        let remainder = libm::fma(-quotient * scale, b, a * scale);
        down_if(remainder * b.signum() < 0.0, quotient)
    }

    fn sqrt_down(a: f64) -> f64 {
        down_if(root_error(a, a.sqrt()) < 0.0, a.sqrt())
    }

    fn sqrt_up(a: f64) -> f64 {
        -down_if(root_error(a, a.sqrt()) > 0.0, -a.sqrt())
    }
}

/// At least one float below a normal, finite `nearest`.
#[inline]
fn lowered(nearest: f64) -> f64 {
    nearest - nearest.abs() * f64::EPSILON
}

/// Whether the magnitude is at least `TINY` and below the largest float, by one comparison.
#[inline]
fn is_ordinary(nearest: f64) -> bool {
    let (least, most) = (TINY.to_bits() << 1, f64::MAX.to_bits() << 1);
    (nearest.to_bits() << 1).wrapping_sub(least) < most - least
}

impl Rounding for Loose {
    const IS_TIGHT: bool = false;

    /// A sum that underflows is exact.
    #[inline]
    fn add_down(a: f64, b: f64) -> f64 {
        let sum = a + b;
        lowered(if sum < f64::MAX { sum } else { f64::MAX })
    }

    #[inline]
    fn mul_down(a: f64, b: f64) -> f64 {
        if is_ordinary(a * b) {
            lowered(a * b)
        } else {
            Tight::mul_down(a, b)
        }
    }

    #[inline]
    fn div_down(a: f64, b: f64) -> f64 {
        if is_ordinary(a / b) {
            lowered(a / b)
        } else {
            Tight::div_down(a, b)
        }
    }

    #[inline]
    fn sqrt_down(a: f64) -> f64 {
        lowered(a.sqrt())
    }

    #[inline]
    fn sqrt_up(a: f64) -> f64 {
        -lowered(-a.sqrt())
    }
}
