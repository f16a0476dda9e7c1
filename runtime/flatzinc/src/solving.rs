//! Searches a model as its solve item and the options ask, and reports what is found.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;
use tauten_solver::{
    Direction, Domain, Event, Int, Learning, Objective, Outcome, Parameters, Restarts, Search,
    SearchError, Selection, Statistics, Strategy, Var, Violation,
};

use crate::Error;
use crate::instance::Instance;
use crate::model::{Kind, Value};
use crate::output::Assignment;
use crate::parser::parse;
use crate::unbounded::{ASSUMED_BOUND, Excluded, Refutation};

/// The proof that nothing lies outside assumed bounds may take as long as the search did, or this.
const LEAST_REFUTATION_TIME: Duration = Duration::from_secs(1);

const PROGRESS_INTERVAL: Duration = Duration::from_millis(50);

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// How many solutions to report, where that is not all. Better ones count where there is an
    /// objective, and without one the default is 1.
    pub solutions: Option<u64>,
    /// Whether the search annotations are only advice.
    pub is_free: bool,
    /// Whether to search without learning.
    pub is_plain: bool,
    pub threads: usize,
    pub seed: u64,
    pub parameters: Arc<Parameters>,
    /// Ends the search when it is set.
    pub interrupt: Arc<AtomicBool>,
}

#[derive(Clone, Debug, Default)]
pub struct Progress {
    pub statistics: Statistics,
    pub objective: Option<Int>,
    /// A value that the objective is proved not to beat.
    pub bound: Option<Int>,
    /// The distance between the two, as a share of the objective.
    pub gap: Option<f64>,
}

#[derive(Clone, Debug)]
pub enum Report {
    Warning(Error),
    /// The model is posted, and the search begins.
    Start {
        variables: usize,
        constraints: usize,
        is_optimising: bool,
    },
    /// Its assignments, each on a line.
    Solution(String),
    Progress(Progress),
    /// The last report. It comes before the model is dropped, which can take long.
    End(Result<Conclusion, Error>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conclusion {
    /// All solutions were reported, or the last was optimal.
    Complete,
    Unsatisfiable,
    /// There may be more solutions, or better ones.
    Open,
}

/// Passes solutions on, each once and no more than are wanted.
struct Tally<'r> {
    report: &'r mut dyn FnMut(Report),
    wanted: u64,
    given: u64,
    /// Where solutions may differ only in variables that are not printed.
    seen: Option<FxHashSet<String>>,
    /// An integer objective, and its value in the last solution.
    objective: Option<Objective>,
    best: Option<Int>,
}

impl Tally<'_> {
    /// Says whether more are wanted.
    fn take(&mut self, instance: &Instance, assignment: &Assignment) -> bool {
        let solution = instance.write_solution(assignment);
        self.best = (self.objective.as_ref())
            .map(|objective| instance.integer_in(assignment, objective.var));
        if self
            .seen
            .as_mut()
            .is_none_or(|seen| seen.insert(solution.clone()))
        {
            self.given += 1;
            (self.report)(Report::Solution(solution));
        }
        self.given < self.wanted
    }

    /// An integer objective, and the values that would improve on the last solution.
    fn better(&self) -> Option<(Var, Domain)> {
        let (objective, best) = (self.objective.as_ref()?, self.best.clone()?);
        let values = match objective.direction {
            Direction::Minimize => Domain::range(Int::NegInfinity, best - 1.into()),
            Direction::Maximize => Domain::range(best + 1.into(), Int::Infinity),
        };
        Some((objective.var, values?))
    }
}

pub fn solve(text: &str, options: &Options, report: &mut dyn FnMut(Report)) {
    let mut model = match parse(text) {
        Ok(model) => model,
        Err(error) => return report(Report::End(Err(error))),
    };
    let constraints = std::mem::take(&mut model.constraints);
    let count = constraints.len();
    let mut instance = Instance::new(&model, constraints);
    let end = instance
        .as_mut()
        .map_err(|error| error.clone())
        .and_then(|instance| conclude(instance, count, options, report));
    report(Report::End(end));
}

fn conclude(
    instance: &mut Instance,
    constraints: usize,
    options: &Options,
    report: &mut dyn FnMut(Report),
) -> Result<Conclusion, Error> {
    let (model, text) = (instance.model, instance.model.text);
    let mut warn = |cause| report(Report::Warning(Error::at(text, model.solve_offset, cause)));
    let mut strategy = instance.strategy(options, &mut warn)?;
    instance.solver.interrupt = options.interrupt.clone();
    instance.solver.parameters = options.parameters.clone();
    let is_optimising = model.objective.is_some();
    let is_consistent = instance.is_consistent && instance.solver.propagate().is_ok();
    report(Report::Start {
        variables: model.variables.len(),
        constraints,
        is_optimising,
    });
    if !is_consistent {
        return Ok(Conclusion::Unsatisfiable);
    }
    let (start, objective) = (Instant::now(), strategy.objectives.first().cloned());
    // The objective comes last, since the bounds of the others often give it some.
    let mut integers: Vec<Var> = instance.integers().map(|(var, _)| var).collect();
    integers.sort_by_key(|&var| {
        objective
            .as_ref()
            .is_some_and(|objective| objective.var == var)
    });
    let (excluded, within_bounds) = instance.assume_bounds(&integers);
    let (labelled, is_all_printed) = instance.labelled(&mut strategy);
    // With a constant for an objective, the first solution is optimal.
    let is_constant = model
        .objective
        .as_ref()
        .is_some_and(|(_, value)| !matches!(value, Value::Variable(_)));
    let wanted = match options.solutions {
        _ if is_constant => 1,
        Some(count) => count,
        None if is_optimising => u64::MAX,
        None => 1,
    };
    let has_floats = instance.has_floats();
    let may_repeat = objective.is_none() && wanted > 1 && (!is_all_printed || has_floats);
    let mut tally = Tally {
        report,
        wanted,
        given: 0,
        seen: may_repeat.then(FxHashSet::default),
        objective,
        best: None,
    };
    let interrupt = &*options.interrupt;
    let is_finished = if within_bounds.is_err() {
        true
    } else if has_floats {
        let take =
            &mut |instance: &Instance, assignment: &Assignment| tally.take(instance, assignment);
        instance.solve_with_floats(labelled, strategy, wanted > 1, interrupt, take)
    } else {
        instance.search(labelled, strategy, interrupt, &mut tally)?
    };
    if is_constant && tally.given > 0 {
        return Ok(Conclusion::Complete);
    } else if !is_finished {
        return Ok(Conclusion::Open);
    }
    let time = start.elapsed().max(LEAST_REFUTATION_TIME);
    if !instance.refutes(&excluded, integers, &tally, interrupt, time) {
        let cause = format!(
            "some integers have no bounds, so the search kept to magnitudes of {ASSUMED_BOUND} and proves nothing"
        );
        (tally.report)(Report::Warning(Error::at(text, model.solve_offset, cause)));
        return Ok(Conclusion::Open);
    }
    Ok(match tally.given {
        0 => Conclusion::Unsatisfiable,
        _ => Conclusion::Complete,
    })
}

impl Instance<'_> {
    fn strategy(
        &mut self,
        options: &Options,
        warn: &mut dyn FnMut(String),
    ) -> Result<Strategy, Error> {
        let mut strategy = Strategy {
            only_optimal: true,
            shows_improvements: true,
            is_unordered: true,
            threads: options.threads,
            seed: options.seed,
            ..Strategy::default()
        };
        let model = self.model;
        model
            .annotations
            .iter()
            .for_each(|annotation| self.annotate(annotation, &mut strategy, warn));
        if options.is_free || strategy.phases.is_empty() {
            strategy.heuristic.selection = Selection::Automatic;
            strategy.restarts = Some(Restarts::default());
        } else {
            strategy.heuristic.selection = Selection::FirstFail;
            strategy.learning = Learning::FixedSearch;
        }
        if options.is_plain {
            strategy.learning = Learning::Never;
        }
        match &model.objective {
            Some((_, value)) if self.is_float(value) => {}
            &Some((direction, Value::Variable(number))) => strategy.objectives.push(Objective {
                var: self.vars[number],
                direction,
            }),
            None | Some((_, Value::Int(_))) => {}
            Some(_) => {
                return Err(Error::at(
                    model.text,
                    model.solve_offset,
                    "the objective is not a number",
                ));
            }
        }
        Ok(strategy)
    }

    /// The integer variables, those that MiniZinc made up last.
    fn integers(&self) -> impl Iterator<Item = (Var, bool)> {
        let all = self
            .model
            .variables
            .iter()
            .zip(&self.vars)
            .filter(|(variable, _)| !matches!(variable.kind, Kind::Float(_)));
        let with = move |is_auxiliary| {
            all.clone()
                .filter(move |(variable, _)| variable.is_auxiliary == is_auxiliary)
        };
        with(false)
            .chain(with(true))
            .map(|(variable, &var)| (var, variable.is_auxiliary))
    }

    /// Whether the parts that assumed bounds left out are proved to hold no solution to report.
    fn refutes(
        &mut self,
        excluded: &[Excluded],
        integers: Vec<Var>,
        tally: &Tally,
        interrupt: &AtomicBool,
        time: Duration,
    ) -> bool {
        let (printed, better) = (self.printed(), tally.better());
        let seen = tally
            .seen
            .as_ref()
            .filter(|_| self.model.objective.is_none());
        let is_printed = |instance: &Instance| {
            let store = instance.solver.store();
            let is_fixed = |&var: &Var| !store.is_real(var) && store.domain(var).value().is_some();
            seen.is_some_and(|seen| {
                printed.iter().all(is_fixed)
                    && seen.contains(&instance.write_solution(&Assignment::default()))
            })
        };
        let refutation = Refutation {
            integers,
            interrupt,
            deadline: Instant::now() + time,
            is_printed: &is_printed,
        };
        excluded
            .iter()
            .all(|part| refutation.refutes(self, part, better.as_ref()))
    }

    /// Puts the values that a search has just found into the store, and propagates.
    pub fn keep_assignments(&mut self) -> Outcome {
        for (var, value) in Vec::from_iter(self.solver.take_assignments()) {
            if !self.solver.store().is_real(var) {
                self.solver.restrict(var, &Domain::singleton(value))?;
            }
        }
        self.solver.propagate()
    }

    /// The variables to label after those of the phases. The rest become the strategy's hidden
    /// ones. Also says whether every variable is printed.
    fn labelled(&self, strategy: &mut Strategy) -> (Vec<Var>, bool) {
        let printed = self.printed();
        let mut seen: FxHashSet<Var> = strategy
            .phases
            .iter()
            .flat_map(|phase| phase.vars.iter().copied())
            .collect();
        let (mut labelled, mut is_all_printed) = (Vec::new(), true);
        for (var, is_auxiliary) in self.integers() {
            is_all_printed &= printed.contains(&var);
            if !seen.insert(var) {
                continue;
            } else if !is_auxiliary
                || printed.contains(&var)
                || strategy
                    .objectives
                    .iter()
                    .any(|objective| objective.var == var)
            {
                labelled.push(var);
            } else {
                strategy.hidden.push(var);
            }
        }
        (labelled, is_all_printed)
    }

    /// Says whether the search came to its end.
    fn search(
        &mut self,
        labelled: Vec<Var>,
        strategy: Strategy,
        interrupt: &AtomicBool,
        tally: &mut Tally,
    ) -> Result<bool, Error> {
        let objective = strategy.objectives.first().map(|objective| objective.var);
        let Ok(mut search) = Search::new(&mut self.solver, labelled, strategy) else {
            return Ok(false);
        };
        let mut next_progress = Instant::now() + PROGRESS_INTERVAL;
        loop {
            let event = search.advance(&mut self.solver, interrupt, Some(next_progress));
            let mut assignment = Assignment::default();
            let is_new = match event {
                Ok(Event::Improvement) => {
                    let values = search.best().into_iter().flat_map(|(_, values)| values);
                    assignment
                        .integers
                        .extend(values.map(|(var, value)| (var, value.clone())));
                    true
                }
                Ok(Event::Solution) => {
                    assignment.integers.extend(self.solver.take_assignments());
                    search.best().is_none()
                }
                Err(error @ SearchError::WrongSolution(violation)) => {
                    let offset = match violation {
                        Violation::Constraint { origin, .. } => origin.0 as usize,
                        Violation::Domain(_) => self.model.solve_offset,
                    };
                    return Err(Error::at(self.model.text, offset, error.to_string()));
                }
                _ => false,
            };
            let goes_on = !is_new || tally.take(self, &assignment);
            let is_finished = event == Ok(Event::Exhausted)
                || event == Ok(Event::Solution)
                    && (objective.is_some() || search.is_exhausted() && tally.wanted > 1);
            if event != Ok(Event::Solution)
                || is_finished
                || !goes_on
                || Instant::now() >= next_progress
            {
                let best = search.best().map(|(best, _)| best.clone());
                (tally.report)(Report::Progress(Progress {
                    statistics: search.statistics(),
                    objective: best,
                    bound: search.bound(),
                    gap: search.gap(),
                }));
                next_progress = Instant::now() + PROGRESS_INTERVAL;
            }
            if is_finished || !goes_on || event.is_err() {
                return Ok(is_finished);
            }
        }
    }
}
