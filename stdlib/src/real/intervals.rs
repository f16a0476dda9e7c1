//! Declares intervals, and measures them.

use tauten_engine::{Build, Exception, Machine, Number, Result, Solved, Term};
use tauten_solver::exact::Side;
use tauten_solver::real::{Constant, Interval};
use tauten_solver::{Binding, Int, Rational, Values};

use super::{constant, expression, interval_of, leaves};

enum Bound {
    Infinite { is_positive: bool },
    Finite(Constant),
}

/// Encloses the value of an expression.
fn bound(m: &mut Machine, term: Term) -> Result<Bound> {
    if let Ok(Number::Float(value)) = m.heap.evaluate(term)
        && value.is_infinite()
    {
        return Ok(Bound::Infinite {
            is_positive: value > 0.0,
        });
    }
    if m.heap.as_callable(term).is_none() {
        return constant(m, term).map(Bound::Finite);
    }
    m.tentatively(|m| {
        let value = m.heap.variable();
        let equation = m.heap.compound("==", &[value, term]);
        if !expression::post(m, equation)? {
            return Err(Exception::evaluation("undefined"));
        }
        let Some(var) = m.heap.solver_var(m.heap.resolve(value)) else {
            return constant(m, value).map(Bound::Finite);
        };
        let enclosed = || Constant::within(m.store().interval(var));
        Ok(Bound::Finite(
            m.store().known_value(var).unwrap_or_else(enclosed),
        ))
    })
}

/// A bound of a real as a float. Where its decimal would cut off a number that is known exactly, it
/// is the next one out.
fn outer_float(m: &mut Machine, variable: Term, side: Side) -> Term {
    let var = m.heap.solver_var(variable);
    let interval = var.map_or(Interval::ENTIRE, |var| m.store().interval(var));
    let (float, next) = match side {
        Side::Lower => (interval.lo(), interval.lo().next_down()),
        Side::Upper => (interval.hi(), interval.hi().next_up()),
    };
    let limit = var.and_then(|var| m.store().limit(var, side)?.exact());
    let decimal = Constant::decimal(float).and_then(|decimal| decimal.exact());
    let cuts_off = |(limit, decimal): (Rational, Rational)| {
        limit != Rational::of_float(float) && limit.cmp(&decimal) == side.beyond()
    };
    Number::simplest(if limit.zip(decimal).is_some_and(cuts_off) {
        next
    } else {
        float
    })
    .build(&mut m.heap)
}

/// Makes a variable equal to its least or greatest value.
fn take_bound(m: &mut Machine, term: Term, side: Side) -> Solved {
    let Some(var) = m.heap.solver_var(term) else {
        return m.heap.expect_number(term).map(|_| true);
    };
    match m.store().limit(var, side) {
        Some(limit) if m.store().is_real(var) => m.unify(term, Binding::from(&limit)),
        Some(limit) => m.unify(term, limit.exact().unwrap_or_default().round()),
        None => Ok(false),
    }
}

fn bound_terms(m: &mut Machine, term: Term) -> Result<[Term; 2]> {
    if m.heap.number(term).is_some() {
        return Ok([term; 2]);
    }
    let interval = interval_of(m, term)?;
    let Some(var) = m
        .heap
        .solver_var(term)
        .filter(|&var| !m.store().is_real(var))
    else {
        return Ok(Side::BOTH.map(|side| outer_float(m, term, side)));
    };
    let domain = m.store().domain(var);
    Ok(
        [(domain.min(), interval.lo()), (domain.max(), interval.hi())].map(|bound| match bound {
            (Int::NegInfinity | Int::Infinity, infinity) => m.heap.float(infinity),
            (exact, _) => exact.build(&mut m.heap),
        }),
    )
}

fn declare_one(m: &mut Machine, term: Term, is_integer: bool, bounds: [Term; 2]) -> Solved {
    let term = m.heap.resolve(term);
    let is_constrained =
        |bound: Term| !m.heap.is_ground(bound) && (bound.is_attributed() || !bound.is_variable());
    let (mut limits, are_open) = ([None, None], bounds.map(is_constrained));
    for (is_upper, bound_term) in [false, true].into_iter().zip(bounds) {
        if bound_term.is_variable() || are_open[usize::from(is_upper)] {
            continue;
        }
        match bound(m, bound_term)? {
            Bound::Infinite { is_positive } if is_positive == is_upper => {}
            Bound::Infinite { .. } => return Ok(false),
            Bound::Finite(limit) => limits[usize::from(is_upper)] = Some((bound_term, limit)),
        }
    }
    if !term.is_variable() && is_integer && m.heap.expect_number(term)?.to_big().is_none() {
        return Ok(false);
    }
    if term.is_variable() {
        let var = if is_integer {
            m.integer_var(term)
        } else {
            m.numeric_var(term)
        };
        let mut sides = Side::BOTH.into_iter().zip(&limits);
        let declared = sides.try_for_each(|(side, limit)| match limit {
            Some((_, limit)) => m.solver().declare(var, side, limit),
            None => Ok(()),
        });
        if declared.is_err() || !m.propagate()? {
            return Ok(false);
        }
    }
    for (side, relation) in [0, 1]
        .into_iter()
        .zip([">=", "=<"])
        .filter(|&(side, _)| are_open[side])
    {
        let comparison = m.heap.compound(relation, &[term, bounds[side]]);
        if !expression::post(m, comparison)? {
            return Ok(false);
        }
    }
    // A known number has no interval to narrow.
    for (limit, relation) in limits.into_iter().zip([">=", "=<"]) {
        if let Some((limit, _)) = limit.filter(|_| !term.is_variable()) {
            let comparison = m.heap.compound(relation, &[term, limit]);
            if !expression::post(m, comparison)? {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// The base 2 logarithm of the number of values, or floats, that a variable may take.
pub(crate) fn bits_of(values: &Values) -> f64 {
    let rank =
        |bound: f64| i128::from(bound.abs().min(f64::MAX).to_bits()) * bound.signum() as i128;
    let size = match values {
        Values::Reals(interval) => Some((rank(interval.hi()) - rank(interval.lo()) + 1).into()),
        Values::Integers(domain) => domain.size().to_big(),
    };
    size.map_or(f64::INFINITY, |size| {
        let dropped = size.bits().saturating_sub(64);
        Number::from(size >> dropped).to_float().log2() + dropped as f64
    })
}

builtins!(
    /// ?Vars :: ?Type is constraint
    /// A variable, or each of a list, is of Type: real(Low,High), real, integer(Low,High), integer
    /// or boolean. A bound may be an expression, inf or -inf. One that is a free variable gets its
    /// value, and one with constrained variables becomes a constraint.
    fn declare(m: &mut Machine, [vars, kind]: [Term; 2]) -> Solved {
        if kind.is_variable() {
            return domain(m, [vars, kind]);
        }
        let found = m.heap.expect_callable(kind)?;
        let (name, bounds) = match found.functor.spelling() {
            ("boolean", 0) => ("integer", [0, 1].map(Term::index)),
            (name @ ("real" | "integer"), 0) => (name, [m.heap.variable(), m.heap.variable()]),
            (name @ ("real" | "integer"), 2) => (name, m.heap.unpack(found)),
            _ => return Err(Exception::domain("interval_type", kind)),
        };
        for term in leaves(m, vars)? {
            if !declare_one(m, term, name == "integer", bounds)? {
                return Ok(false);
            }
        }
        if m.heap.as_callable(vars).is_none() {
            for (asked, known) in bounds
                .into_iter()
                .zip(bound_terms(m, m.heap.resolve(vars))?)
            {
                if asked.is_variable() && !asked.is_attributed() && !m.unify(asked, known)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// interval(@Term) is reflection
    /// Term is a variable that is constrained to be a real or an integer.
    fn interval(m: &mut Machine, [term]: [Term; 1]) -> Solved {
        Ok(m.heap.solver_var(term).is_some())
    }

    /// range(?X, ?Bounds) is reflection
    /// Bounds is [Low,High] for a constrained variable or a number. It declares any other variable.
    fn range(m: &mut Machine, [term, bounds]: [Term; 2]) -> Solved {
        if term.is_variable() && m.heap.solver_var(term).is_none() && !bounds.is_variable() {
            let kind = m.heap.compound("real", &m.heap.expect_list(bounds)?);
            return declare(m, [term, kind]);
        }
        let found = bound_terms(m, term)?;
        m.unify(bounds, found.to_vec())
    }

    /// domain(?X, -Type) is reflection
    /// Type is real(Low,High), integer(Low,High) or boolean for a constrained variable.
    fn domain(m: &mut Machine, [term, kind]: [Term; 2]) -> Solved {
        let Some(var) = m.heap.solver_var(term) else {
            return Ok(false);
        };
        let found = match bound_terms(m, term)? {
            bounds if m.store().is_real(var) => m.heap.compound("real", &bounds),
            bounds if bounds == [0, 1].map(Term::index) => "boolean".into(),
            bounds => m.heap.compound("integer", &bounds),
        };
        m.unify(kind, found)
    }

    /// lower_bound(?X) is search
    /// Makes X equal to its lower bound.
    fn lower_bound(m: &mut Machine, [term]: [Term; 1]) -> Solved {
        take_bound(m, term, Side::Lower)
    }

    /// upper_bound(?X) is search
    /// Makes X equal to its upper bound.
    fn upper_bound(m: &mut Machine, [term]: [Term; 1]) -> Solved {
        take_bound(m, term, Side::Upper)
    }

    /// midpoint(?X, -Middle) is reflection
    /// Middle lies halfway between the bounds of X.
    fn midpoint(m: &mut Machine, [term, middle]: [Term; 2]) -> Solved {
        if term.is_variable() {
            m.unify(middle, interval_of(m, term)?.centre())
        } else {
            m.unify(middle, m.heap.expect_number(term)?)
        }
    }

    /// median(?X, -Median) is reflection
    /// Median is 0 if X may be, and otherwise the geometric mean of its bounds.
    fn median(m: &mut Machine, [term, median]: [Term; 2]) -> Solved {
        let x = interval_of(m, term)?;
        if !term.is_variable() {
            return m.unify(median, term);
        }
        let mean = (x.mignitude().sqrt() * x.magnitude().min(f64::MAX).sqrt()).copysign(x.hi());
        m.unify(median, mean.clamp(x.lo(), x.hi()) + 0.0)
    }

    /// '$bits'(?X, -Bits)
    fn uncertainty_of(m: &mut Machine, [term, found]: [Term; 2]) -> Solved {
        let unconstrained = if term.is_variable() {
            f64::INFINITY
        } else {
            0.0
        };
        m.unify(
            found,
            m.heap
                .solver_var(term)
                .map_or(unconstrained, |var| bits_of(&m.store().values(var))),
        )
    }
);
