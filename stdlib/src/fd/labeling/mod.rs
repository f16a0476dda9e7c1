//! Labelling. The solver runs a whole search where it can. Where suspended goals must see each
//! step, `library/search/searching.clp` takes the branches, and asks the solver for each choice.

pub(crate) mod branch_and_bound;
mod deadline;
mod native;
mod options;
mod steps;

use std::time::{Duration, Instant};

use tauten_engine::{Atom, Build, Exception, Functor, Machine, ModuleId, Result, Solved, Term};
use tauten_solver::{Direction, Domain, Int, Statistics, find_core};

use super::domains::domain_of;
use super::{Operand, is_symbolic};
use crate::registry::builtin::defer;
use crate::system::time::{Clocks, duration};
use crate::terms::attributes::are_attributes_in_use;
use crate::terms::residual::attributed_variables;
use native::Labeling;
pub(crate) use options::thread_count;
use options::{Options, TimeLimit};

/// indomain/1 simply tries each value of a domain that is this small.
const FEW_VALUES: i64 = 256;

/// The work of all searches so far.
#[derive(Default)]
pub(crate) struct SearchTotals(pub Statistics);

/// What the last optimisation has proved of its objective.
#[derive(Default)]
pub(crate) struct LastBound(pub Option<Int>);

/// What the flags say about every search.
#[derive(Default)]
pub(crate) struct SearchDefaults {
    pub threads: usize,
}

fn check_finite(m: &mut Machine, vars: &[Term]) -> Result<()> {
    for (number, &term) in (1..).zip(vars) {
        if !is_symbolic(m, term) && !domain_of(m, term)?.is_finite() {
            return Err(Exception::instantiation().because(format!(
                "variable {number} of the list has no finite domain"
            )));
        }
    }
    Ok(())
}

fn checked_options(m: &mut Machine, list: Term, vars: Term) -> Result<Options> {
    let in_labeling = |error: Exception| error.raised_by(Functor::named("labeling", 2));
    let options = Options::read(m, list, vars).map_err(in_labeling)?;
    for group in options.groups() {
        check_finite(m, &group.vars).map_err(in_labeling)?;
    }
    Ok(options)
}

/// Whether the options need steps, or labelling may wake a suspended goal. For a short search it is
/// cheaper to assume that than to look, and steps do no harm.
fn goes_by_steps(m: &mut Machine, options: &Options) -> bool {
    if options.needs_steps() {
        return true;
    }
    if !are_attributes_in_use(m) {
        return false;
    }
    let vars: Vec<Term> = options
        .groups()
        .flat_map(|group| &group.vars)
        .copied()
        .collect();
    let list = m.heap.list(&vars);
    let open = m.heap.variables(list);
    let has_few_values = |&var: &Term| {
        m.heap
            .solver_var(var)
            .is_none_or(|var| m.store().domain(var).size() <= FEW_VALUES.into())
    };
    open.len() < 3 && open.iter().all(has_few_values)
        || attributed_variables(m, list)
            .0
            .into_iter()
            .any(|variable| m.heap.has_attributes(variable))
}

/// What `library/search/labeling.clp` must know of the options.
fn settings(m: &mut Machine, module: Term, options: &Options) -> Result<Vec<Term>> {
    let mut named: Vec<(&str, Term)> = Vec::new();
    for &(direction, expression) in &options.objectives {
        let is_least = direction == Direction::Minimize;
        named.push((if is_least { "minimize" } else { "maximize" }, expression));
    }
    let answers = match options {
        Options {
            optimises: true,
            gives_improvements: true,
            ..
        } => Some("improvements"),
        Options {
            optimises: true, ..
        } => Some("one"),
        Options { gap: Some(_), .. } => Some("one"),
        Options {
            only_optimal: true, ..
        } => Some("optimal"),
        Options {
            time_limit: Some(_),
            objectives,
            ..
        } if !objectives.is_empty() => Some("one"),
        _ => None,
    };
    named.extend(answers.map(|answers| ("answers", answers.into())));
    named.extend(options.bound.map(|bound| ("bound", bound)));
    if let Some(limit) = options.time_limit {
        let (time, outcome) = match limit {
            TimeLimit::Seconds(time, status) => (duration(m, time)?, ("status", status)),
            TimeLimit::Milliseconds(time, flag) => {
                let thousandth = [time, Term::index(1000)];
                let seconds = m.heap.compound("/", &thousandth);
                (duration(m, seconds)?, ("flag", flag))
            }
        };
        let deadline = m.state::<Clocks>().started.elapsed() + time;
        named.extend([("deadline", m.heap.float(deadline.as_secs_f64())), outcome]);
    }
    if let Some(goal) = options.on_solution {
        named.push(("on_solution", m.heap.compound(Atom::COLON, &[module, goal])));
    }
    if goes_by_steps(m, options) {
        named.extend([("plan", steps::plan(m, options)), ("module", module)]);
        if let Some(shard) = options.shard.filter(|shard| shard.count > 1) {
            let part = [shard.index, shard.count].map(|number| number.build(&mut m.heap));
            named.push(("shard", m.heap.compound("/", &part)));
        }
        named.extend(options.assumptions.map(|count| ("assumptions", count)));
        named.extend(
            options
                .discrepancy
                .map(|most| ("discrepancy", most.build(&mut m.heap))),
        );
    }
    Ok(named
        .into_iter()
        .map(|(name, value)| m.heap.compound(name, &[value]))
        .collect())
}

/// A deadline is `none`, or the seconds since the machine started.
fn instant(m: &mut Machine, deadline: Term) -> Option<Instant> {
    let since_start = Duration::try_from_secs_f64(m.heap.number(deadline)?.to_float()).ok()?;
    m.state::<Clocks>().started.checked_add(since_start)
}

builtins!(
    /// indomain(?Var) is search
    /// Tries the values of Var, from the least up.
    fn indomain(m: &mut Machine, [var]: [Term; 1]) -> Solved {
        let domain = if is_symbolic(m, var) || m.heap.has_attributes(var) {
            Domain::all()
        } else {
            domain_of(m, var)?
        };
        match (domain.min(), domain.max()) {
            (Int::Small(least), Int::Small(greatest))
                if greatest.saturating_sub(least) < FEW_VALUES =>
            {
                let values =
                    (least..=greatest).filter(move |&value| domain.contains(&value.into()));
                m.try_each([var], values, |m, [var], value| m.unify(var, value))
            }
            _ => {
                let list = m.heap.list(&[var]);
                defer(m, "label", &[list])
            }
        }
    }

    /// '$expect_finite'(+Vars)
    fn expect_finite(m: &mut Machine, [list]: [Term; 1]) -> Solved {
        checked_options(m, Term::NIL, list).map(|_| true)
    }

    /// '$is_library_call'(+Goal, -Plain)
    /// Goal is Plain in some module, where it runs a predicate of the library that nobody observes.
    fn is_library_call(m: &mut Machine, [goal, plain]: [Term; 2]) -> Solved {
        let (module, goal) = m.strip_module(goal, ModuleId::USER)?;
        let Some(found) = m.heap.as_callable(goal).filter(|_| !m.is_diverted()) else {
            return Ok(false);
        };
        Ok(m.database.is_from_library(module, found.functor) && m.unify(plain, goal)?)
    }

    /// '$labeling_settings'(+Module, +Options, +Vars, -Settings)
    fn labeling_settings(m: &mut Machine, [module, list, vars, found]: [Term; 4]) -> Solved {
        if !m.catch_up()? {
            return Ok(false);
        }
        let options = checked_options(m, list, vars)?;
        let settings = settings(m, module, &options)?;
        m.unify(found, settings)
    }

    /// '$latest_labeling_options'(+Options, -Latest)
    fn latest_options(m: &mut Machine, [list, latest]: [Term; 2]) -> Solved {
        m.unify(latest, options::latest(&m.heap, m.heap.expect_list(list)?))
    }

    /// '$is_phase_option'(@Option)
    fn is_phase_option(m: &mut Machine, [option]: [Term; 1]) -> Solved {
        Ok(options::is_for_phase(&m.heap, option))
    }

    /// '$search'(+Options, +Vars, +Objectives, +Deadline, +Observer, -Status)
    fn search(
        m: &mut Machine,
        [list, vars, objectives, deadline, observer, status]: [Term; 6],
    ) -> Solved {
        let (options, objectives) = (
            Options::read(m, list, vars)?,
            m.heap.expect_list(objectives)?,
        );
        let deadline = instant(m, deadline);
        let mut labeling = Labeling::new(m, &options, &objectives, deadline, false)?;
        m.retry(
            [status, observer, options.bound.unwrap_or(Term::NIL), vars],
            move |m, [status, observer, bound, vars]| {
                let attempt = labeling.next(m, [status, observer, bound]);
                attempt.map_err(|stop| labeling.offer_best(m, stop, vars))
            },
        )
    }

    /// '$count_labelings'(+Options, +Vars, -Count)
    /// Counts in the solver, which spares binding the variables for each solution. It fails where
    /// an option or a suspended goal needs to see them.
    fn count_labelings(m: &mut Machine, [list, vars, count]: [Term; 3]) -> Solved {
        if !m.catch_up()? {
            return Ok(false);
        }
        let options = checked_options(m, list, vars)?;
        let is_plain = options.objectives.is_empty()
            && options.time_limit.is_none()
            && options.on_solution.is_none();
        if !is_plain || goes_by_steps(m, &options) {
            return Ok(false);
        }
        let mut labeling = Labeling::new(m, &options, &[], None, true)?;
        m.retry([count, Term::TRUE, Term::NIL], move |m, terms| {
            labeling.next(m, terms)
        })
    }

    /// '$core'(+Selectors, -Core)
    /// Core has some of the Boolean variables that cannot all be 1. It fails where none is found.
    fn core(m: &mut Machine, [list, core]: [Term; 2]) -> Solved {
        let (terms, signals) = (m.heap.expect_list(list)?, m.signals().clone());
        let vars = terms
            .iter()
            .map(|&term| Operand::var(m, term))
            .collect::<Result<Vec<_>>>()?;
        let found = if m.catch_up()? {
            find_core(m.solver_settings(), &vars, signals.flag())
        } else {
            None
        };
        m.check_signals()?;
        let Some(positions) = found else {
            return Ok(false);
        };
        m.unify(
            core,
            positions
                .into_iter()
                .map(|position| terms[position])
                .collect::<Vec<_>>(),
        )
    }

    /// '$next_variable'(+How, +Items, -Var)
    fn next_variable(m: &mut Machine, [how, items, var]: [Term; 3]) -> Solved {
        match steps::choose(m, how, items)? {
            Some((chosen, _)) => m.unify(var, chosen),
            None => Ok(false),
        }
    }

    /// '$next_decision'(+How, +Items, -Rank, -Goal)
    /// Goal is each branch of the next choice in turn, and Rank counts them from 0.
    fn next_decision(m: &mut Machine, [how, items, rank, goal]: [Term; 4]) -> Solved {
        match steps::choose(m, how, items)? {
            Some((var, choice)) => steps::branch(m, var, choice, [rank, goal]),
            None => Ok(false),
        }
    }

    /// '$watch_deadline'(+Deadline)
    /// Propagation is cut short from Deadline on, until this is called with none.
    fn watch_deadline(m: &mut Machine, [time]: [Term; 1]) -> Solved {
        match instant(m, time) {
            Some(time) => deadline::watch(m, time),
            None => deadline::stop_watching(m)?,
        }
        Ok(true)
    }

    /// '$is_past'(+Deadline)
    fn is_past(m: &mut Machine, [time]: [Term; 1]) -> Solved {
        Ok(instant(m, time).is_some_and(|time| Instant::now() >= time))
    }
);
