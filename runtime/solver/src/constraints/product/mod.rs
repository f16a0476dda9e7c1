//! `x * y = z`, by the MULTIPLICATION rules with weak division. Where the factors do not both span
//! zero, each bound has a support in the reals between the other bounds.

mod explained;

use super::Power;
use super::prelude::*;
use crate::number::interval::BOUND_BITS;

#[derive(Clone, Serialize, Deserialize)]
pub struct Product {
    pub(crate) x: Var,
    pub(crate) y: Var,
    pub(crate) z: Var,
}

/// MULTIPLICATION 2 and 3.
#[inline]
fn narrow_factor<S: Space>(
    space: &mut S,
    factor: Var,
    other: Var,
    product: &Interval<S::Int>,
) -> Outcome {
    product
        .weak_division(&space.bounds(other))
        .map_or(Ok(()), |quotient| space.narrow(factor, quotient))
}

impl Kind for Product {
    fn check<N: Number>(&self, values: &[N]) -> bool {
        values[self.x].times(&values[self.y]) == values[self.z]
    }

    fn simplify(self, model: &mut impl Posting) -> Simplified<Self> {
        if self.x != self.y {
            return Ok(Some(self));
        }
        let (base, result) = (self.x, self.z);
        model.add(Power {
            base,
            exponent: 2,
            result,
        })?;
        Ok(None)
    }

    fn encode(&self, encoder: &mut Encoder) -> Encoded {
        let [mut x, mut y, mut z] = [self.x, self.y, self.z].map(|var| encoder.view(var));
        let trail = &encoder.learner.trail;
        let width = |view| trail.max(view) - trail.min(view);
        let magnitude = |view| trail.max(view).abs().max(trail.min(view).abs());
        if width(x) > width(y) {
            (x, y) = (y, x);
        }
        // A factor with two values chooses between two linear equations.
        if width(x) <= 1 && magnitude(x).saturating_mul(magnitude(y)) < 1 << 60 {
            let (low, high, least) = (trail.min(x), trail.max(x), trail.min(y));
            let learner = &mut encoder.learner;
            for (condition, factor) in [(x.at_most(low), low), (x.at_least(high), high)] {
                learner.add_sum(condition, &[(1, z), (-factor, y)], 0);
                learner.add_sum(condition, &[(-1, z), (factor, y)], 0);
            }
            if (low, high) == (0, 1) {
                learner.add_order(Lit::TRUE, z + least.min(0), y);
            }
            return Ok(());
        }
        for factor in [&mut x, &mut y] {
            if trail.max(*factor) <= 0 {
                (*factor, z) = (-*factor, -z);
            }
        }
        if trail.min(x) < 0 || trail.min(y) < 0 {
            return encoder.by_bounds(self);
        }
        encoder
            .learner
            .add_propagator(explained::Product { x, y, z });
        Ok(())
    }

    fn linearise(&self, _: &mut Linearisation) {}

    fn violation(&self, invariants: &mut Invariants) {
        let Product { x, y, z } = *self;
        invariants.function([x, y], z, move |values| Some(values[x].times(&values[y])));
    }
}

watching! { Product { x: BOUNDS, y: BOUNDS, z: BOUNDS } }

impl Propagator for Product {
    const RULE: &'static str = "MULTIPLICATION 1";

    #[inline]
    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        let (x, y) = (space.bounds(self.x), space.bounds(self.y));
        if x.bits() + y.bits() <= BOUND_BITS || (x.is_point() && y.is_point()) {
            // MULTIPLICATION 1
            let products = x.times(&y);
            space.narrow(self.z, products.clone())?;
            if products.is_point() {
                return Ok(Status::Entailed);
            }
            // Dividing the factors' own products by one of them cannot narrow the other.
            if space.bounds(self.z) == products && self.z != self.x && self.z != self.y {
                return Ok(Status::Fixpoint);
            }
        }
        let z = space.bounds(self.z);
        if !z.contains_zero() {
            space.remove(self.x, S::Int::zero())?;
            space.remove(self.y, S::Int::zero())?;
        }
        narrow_factor(space, self.x, self.y, &z)?;
        narrow_factor(space, self.y, self.x, &z)?;
        let unchanged = space.bounds(self.x) == x && space.bounds(self.y) == y;
        Ok(if unchanged {
            Status::Fixpoint
        } else {
            Status::Unfinished
        })
    }

    fn rule(&self, var: Option<Var>, _: &impl Space) -> &'static str {
        match var {
            Some(var) if var == self.x => "MULTIPLICATION 2",
            Some(var) if var == self.y => "MULTIPLICATION 3",
            _ => Self::RULE,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::{Case, Consistency};

    #[test]
    fn matches_brute_force() {
        Case::integers(3)
            .reaches(Consistency::LastVariableBounds)
            .check(|v| Product {
                x: v[0],
                y: v[1],
                z: v[2],
            });
    }
}
