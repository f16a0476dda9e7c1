//! Lhomme's kB-consistency, in the store.
//!
//! 2B-consistency is ordinary propagation. A bound is kB-consistent if (k-1)B-consistency does not
//! refute the thin slice at that bound. Refuted slices are removed until every bound is consistent.

use std::sync::atomic::AtomicBool;

use super::{Interrupted, poll};
use crate::model::{Failure, Outcome, Var};
use crate::number::real::{Interval, Precision};
use crate::store::Solver;

/// An infinite lower end is cut at the negatives of these. The largest slice is tried first.
const FAR_CUTS: [f64; 5] = [0.0, 1e4, 1e16, 1e100, 1e300];

enum Stop {
    Refuted,
    Interrupted,
}

impl From<Failure> for Stop {
    fn from(_: Failure) -> Stop {
        Stop::Refuted
    }
}

struct Shaver<'a> {
    vars: &'a [Var],
    precision: Precision,
    interrupt: &'a AtomicBool,
}

/// Makes the bounds of `vars` `depth`B-consistent, for slices as thin as `precision`. The
/// recursion is `depth` deep.
pub fn shave(
    solver: &mut Solver,
    vars: &[Var],
    precision: Precision,
    depth: u32,
    interrupt: &AtomicBool,
) -> Result<Outcome, Interrupted> {
    let shaver = Shaver {
        vars,
        precision,
        interrupt,
    };
    match shaver.enforce(solver, depth) {
        Ok(()) => Ok(Ok(())),
        Err(Stop::Refuted) => Ok(Err(Failure)),
        Err(Stop::Interrupted) => Err(Interrupted),
    }
}

/// One end of one variable. The upper end is handled as the lower end of the negated interval.
#[derive(Clone, Copy)]
struct End {
    var: Var,
    is_upper: bool,
}

impl End {
    fn mirror(self, x: Interval) -> Interval {
        if self.is_upper { -x } else { x }
    }

    fn interval(self, solver: &Solver) -> Interval {
        self.mirror(solver.store().interval(self.var))
    }
}

impl Shaver<'_> {
    fn enforce(&self, solver: &mut Solver, depth: u32) -> Result<(), Stop> {
        solver.propagate()?;
        let mut has_changed = depth > 2;
        while std::mem::take(&mut has_changed) {
            for &var in self.vars {
                for is_upper in [false, true] {
                    has_changed |= self.shave_end(solver, End { var, is_upper }, depth)?;
                }
            }
        }
        Ok(())
    }

    /// Returns whether a slice was removed. A refuted slice is followed by a wider one.
    fn shave_end(&self, solver: &mut Solver, end: End, depth: u32) -> Result<bool, Stop> {
        let (mut has_changed, parameters) = (false, solver.parameters.reals);
        for cut in FAR_CUTS {
            let x = end.interval(solver);
            if x.lo == f64::NEG_INFINITY && -cut < x.hi {
                has_changed |= self.remove_slice(solver, end, -cut, depth)?;
            }
        }
        let is_real = solver.store().is_real(end.var);
        let (mut width, step) = (0.0_f64, if is_real { 0.0 } else { 0.5 });
        loop {
            let x = end.interval(solver);
            if x.lo == f64::NEG_INFINITY || solver.store().known_value(end.var).is_some() {
                return Ok(has_changed);
            }

            let thinnest = self.precision.tolerance(<Interval>::point(x.lo), 1.0);
            let thinnest = thinnest.max(x.lo.next_up() - x.lo).max(step);
            width = width.min(0.5 * x.width()).max(thinnest);
            if x.lo + width < x.hi && self.remove_slice(solver, end, x.lo + width, depth)? {
                (has_changed, width) = (true, parameters.slice_growth * width);
            } else if width > thinnest {
                width /= parameters.slice_reduction;
            } else {
                return Ok(has_changed);
            }
        }
    }

    /// Removes the values up to `cut`, if the next weaker consistency refutes them.
    fn remove_slice(
        &self,
        solver: &mut Solver,
        end: End,
        cut: f64,
        depth: u32,
    ) -> Result<bool, Stop> {
        poll(self.interrupt).map_err(|_| Stop::Interrupted)?;
        let mut trial = solver.scratch();
        let sliced = trial.narrow_to(end.var, end.mirror(Interval::of(f64::NEG_INFINITY, cut)));
        let sliced = sliced.map_err(Stop::from);
        match sliced.and_then(|()| self.enforce(&mut trial, depth - 1)) {
            Ok(()) => return Ok(false),
            Err(Stop::Refuted) => {}
            Err(stop) => return Err(stop),
        }
        // An integer resumes at its next value, unless floats are too coarse to hold that value.
        let next = cut.floor() + 1.0;
        let has_next = !solver.store().is_real(end.var) && next - cut <= 1.0;
        let start = if has_next { next } else { cut };
        solver.narrow_to(end.var, end.mirror(Interval::of(start, f64::INFINITY)))?;
        solver.propagate()?;
        Ok(true)
    }
}
