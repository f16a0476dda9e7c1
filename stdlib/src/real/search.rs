//! Searches over reals: for roots, for boxes, for tighter bounds and for an optimum.

use std::sync::atomic::AtomicBool;

use tauten_engine::{Attempt, Exception, Machine, Result, Solved, Term};
use tauten_solver::Var;
use tauten_solver::real::{
    self, Answer, Bisection, Constant, Expression, Interrupted, Interval, Optimisation, Precision,
    Proof, Roots, Step,
};

use super::{expression, interval_of, unknowns};
use crate::fd::{SearchDefaults, SearchTotals, thread_count};
use crate::registry::builtin::{in_library, options};
use crate::system::flags::flag;
use crate::system::host::{Unproved, offer_best};

/// Shaving recurses once for each level.
const DEEPEST_SHAVING: usize = 20;

struct Settings {
    precision: Precision,
    proof: Option<Term>,
    depth: u32,
    threads: usize,
}

fn width(m: &mut Machine, term: Term) -> Result<Precision> {
    let width = Some(m.heap.evaluate(term)?.to_float()).filter(|&width| width >= 0.0);
    width
        .map(Precision::Width)
        .ok_or_else(|| Exception::domain("width", term))
}

fn digits(m: &Machine, term: Term) -> Result<Precision> {
    Ok(Precision::Digits(m.heap.expect_count(term)?.min(300) as u32))
}

/// Reads a number of digits, or a list of the `allowed` options.
fn settings(m: &mut Machine, term: Term, allowed: &[&str]) -> Result<Settings> {
    let is_list = term == Term::NIL || m.heap.as_compound(term).is_some();
    let default = if is_list {
        flag(m, "clpBNR_default_precision".into()).unwrap_or(term)
    } else {
        term
    };
    let threads = m.state::<SearchDefaults>().threads;
    let mut settings = Settings {
        precision: digits(m, default)?,
        proof: None,
        depth: 3,
        threads,
    };
    for (name, value) in options(&m.heap, if is_list { term } else { Term::NIL })? {
        match name {
            "width" => settings.precision = width(m, value)?,
            "proof" if allowed.contains(&name) => settings.proof = Some(value),
            "threads" if allowed.contains(&name) => settings.threads = thread_count(m, value)?,
            "depth" if allowed.contains(&name) => {
                let depth = Some(m.heap.expect_count(value)?)
                    .filter(|depth| (2..=DEEPEST_SHAVING).contains(depth));
                settings.depth =
                    depth.ok_or_else(|| Exception::domain("shaving_depth", value))? as u32;
            }
            _ => return Err(Exception::domain("option", m.heap.compound(name, &[value]))),
        }
    }
    Ok(settings)
}

/// Does some `work` that can go on after a signal which turns out to need no action.
fn persist<T>(
    m: &mut Machine,
    mut work: impl FnMut(&mut Machine, &AtomicBool) -> std::result::Result<T, Interrupted>,
) -> Result<T> {
    let signals = m.signals().clone();
    loop {
        match work(m, signals.flag()) {
            Ok(result) => return Ok(result),
            Err(Interrupted) => m.check_signals()?,
        }
    }
}

fn impose(m: &mut Machine, answer: Option<Answer>, proof: Term, is_last: bool) -> Result<Attempt> {
    let Some(answer) = answer else {
        return Ok(Attempt::Last(false));
    };
    let status = if answer.proof == Proof::Unique {
        "unique"
    } else {
        "unknown"
    };
    let solved = answer.impose(m.solver()).is_ok() && m.propagate()? && m.unify(proof, status)?;
    Ok(if is_last {
        Attempt::Last(solved)
    } else {
        Attempt::More(solved)
    })
}

fn warn(m: &mut Machine, text: &str) -> Result<()> {
    let format = [m.heap.string(text), Term::NIL];
    let arguments = ["warning".into(), m.heap.compound("format", &format)];
    let goal = m.heap.compound("print_message", &arguments);
    let goal = in_library(&mut m.heap, goal);
    m.once(goal).map(drop)
}

/// The greatest width of some variables in an answer, if that is far more than was asked for.
fn excessive_width(answer: &Answer, vars: &[Var], precision: Precision) -> Option<f64> {
    let coarser = match precision {
        Precision::Width(width) => Precision::Width(100.0 * width),
        Precision::Digits(digits) => Precision::Digits(digits.saturating_sub(2)),
    };
    let listed = answer
        .intervals
        .iter()
        .take(vars.len())
        .filter(|(var, _)| vars.contains(var));
    let wide = listed.filter(|(_, x)| answer.proof == Proof::Unknown && !coarser.is_met_by(*x));
    wide.map(|(_, x)| x.width()).reduce(f64::max)
}

/// Narrows the variables to the best solution of an optimisation that was stopped.
fn impose_best(
    m: &mut Machine,
    search: &Optimisation,
    is_maximum: bool,
    expression: Term,
) -> Option<Unproved> {
    let found = search.best_so_far()?;
    let sign = if is_maximum { -1.0 } else { 1.0 };
    let [bound, objective] = [found.value.lo(), found.value.hi()].map(|value| sign * value + 0.0);
    let mut point = Vec::new();
    for variable in m.heap.variables(expression) {
        let var = m.heap.solver_var(variable);
        let place = found
            .place
            .intervals
            .iter()
            .find(|(own, _)| Some(*own) == var);
        point.push(place.map_or(variable, |(_, x)| m.heap.float(x.centre())));
    }
    let is_imposed = found.impose(m.solver()).is_ok() && m.propagate().ok()?;
    is_imposed.then(|| Unproved {
        objective: m.heap.float(objective),
        bound: bound.is_finite().then(|| m.heap.float(bound)),
        solution: m.heap.list(&point),
    })
}

fn bisect_to(m: &mut Machine, vars: Term, precision: Precision) -> Solved {
    let (vars, unused) = (unknowns(m, vars)?, m.heap.variable());
    let mut search = Bisection::new(m.solver(), vars, precision);
    m.retry([unused], move |m, [proof]| {
        let answer = persist(m, |_, interrupt| search.next(interrupt))?;
        impose(m, answer, proof, search.is_finished())
    })
}

builtins!(
    /// solve(?Vars, +Precision) is search
    /// Narrows a variable or a list of them to each isolated solution in turn. No solution is
    /// missed. Precision is a number of digits, or a list of width(W), threads(N) and proof(P). P is
    /// unique where the box is proved to hold exactly one solution, and otherwise unknown.
    fn solve(m: &mut Machine, [vars, precision]: [Term; 2]) -> Solved {
        let Settings {
            precision,
            proof,
            threads,
            ..
        } = settings(m, precision, &["proof", "threads"])?;
        let vars = unknowns(m, vars)?;
        let mut search = Roots::new(m.solver(), &vars, precision);
        // A program that asks for the proof knows what it gets.
        let (mut may_warn, proof) = (proof.is_none(), proof.unwrap_or_else(|| m.heap.variable()));
        search.threads = threads;
        m.retry([proof], move |m, [proof]| {
            let before = search.boxes();
            let answer = persist(m, |_, interrupt| search.next(interrupt))?;
            m.state::<SearchTotals>().0.nodes += search.boxes() - before;
            if let Some(width) = answer.as_ref().filter(|_| may_warn).and_then(|answer| excessive_width(answer, &vars, precision)) {
                may_warn = false;
                warn(m, &format!("an answer of solve is {width:.1e} wide, which is more than was asked for: its solutions may not be isolated"))?;
            }
            impose(m, answer, proof, search.is_finished())
        })
    }

    /// bisect(?Vars, +Width) is search
    /// Halves the widest of Vars and propagates, until none is wider than Width. The boxes come
    /// on backtracking, from left to right.
    fn bisect(m: &mut Machine, [vars, limit]: [Term; 2]) -> Solved {
        let precision = width(m, limit)?;
        bisect_to(m, vars, precision)
    }

    /// splitsolve(?Vars, +Digits) is search
    /// The same as bisect/2, until so many digits are known.
    fn splitsolve(m: &mut Machine, [vars, precision]: [Term; 2]) -> Solved {
        let precision = settings(m, precision, &[])?.precision;
        bisect_to(m, vars, precision)
    }

    /// shave(?Vars, +Options) is search
    /// Cuts from the ends of each integer or real the slices that propagation refutes
    /// (3B-consistency). width(W) is the thinnest slice, and depth(K) gives kB-consistency.
    fn shave(m: &mut Machine, [vars, options]: [Term; 2]) -> Solved {
        let (
            Settings {
                precision, depth, ..
            },
            vars,
        ) = (settings(m, options, &["depth"])?, unknowns(m, vars)?);
        Ok(persist(m, |m, interrupt| {
            real::shave(m.solver(), &vars, precision, depth, interrupt)
        })?
        .is_ok()
            && m.propagate()?)
    }

    /// cf_contractor(+Vars, ?Unused) is search
    /// Narrows Vars by interval Newton steps on their constraints, without splitting.
    fn cf_contractor(m: &mut Machine, [vars, _]: [Term; 2]) -> Solved {
        let vars = unknowns(m, vars)?;
        Ok(real::narrow_by_newton(m.solver(), &vars).is_ok() && m.propagate()?)
    }

    /// small(?Vars, +Digits) is reflection
    /// So many digits of each of Vars are known.
    fn small(m: &mut Machine, [vars, precision]: [Term; 2]) -> Solved {
        let precision = settings(m, precision, &[])?.precision;
        Ok(unknowns(m, vars)?
            .into_iter()
            .all(|var| precision.is_met_by(m.store().interval(var))))
    }

    /// '$optimise'(+Sign, +Expression, ?Optimum, +Precision, +Locate)
    /// Sign is 1 for the minimum and -1 for the maximum.
    fn optimise(
        m: &mut Machine,
        [sign, objective, optimum, precision, locate]: [Term; 5],
    ) -> Solved {
        let Settings {
            precision, threads, ..
        } = settings(m, precision, &["threads"])?;
        let is_maximum = m.heap.expect_integer(sign)? < 0;
        let Some(mut steps) = expression::read(m, objective)? else {
            return Ok(false);
        };
        steps.extend(is_maximum.then_some(Step::Negate));
        if !m.propagate()? {
            return Ok(false);
        }
        let mut search = Optimisation::new(m.solver(), &Expression::new(steps), precision);
        search.threads = threads;
        let found = persist(m, |_, interrupt| search.run(interrupt)).map_err(|stop| {
            offer_best(m, stop, |m| {
                Ok(impose_best(m, &search, is_maximum, objective))
            })
        })?;
        let Some(found) = found else {
            return Ok(false);
        };
        let value: Interval = if is_maximum {
            -found.value
        } else {
            found.value
        };
        if !precision.is_met_by(value) {
            let (name, lo, hi) = (
                if is_maximum { "maximum" } else { "minimum" },
                value.lo(),
                value.hi(),
            );
            warn(
                m,
                &format!(
                    "the {name} is known only to lie between {lo:?} and {hi:?}, which is wider than was asked for"
                ),
            )?;
        }
        if m.heap.expect_bool(locate)? && !(found.impose(m.solver()).is_ok() && m.propagate()?) {
            return Ok(false);
        }
        let optimum = m.heap.resolve(optimum);
        if !optimum.is_variable() {
            return Ok(interval_of(m, optimum)?.meet(value).is_some());
        }
        let var = m.numeric_var(optimum);
        let exact = found.exact.filter(|_| m.store().is_real(var));
        let narrowed = match exact.map(|exact| {
            if is_maximum {
                -&exact.value
            } else {
                exact.value
            }
        }) {
            Some(exact) => m.solver().assign_real(var, Constant::fraction(exact)),
            None => m.solver().confine(var, value),
        };
        Ok(narrowed.is_ok() && m.propagate()?)
    }
);
