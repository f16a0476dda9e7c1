//! Searches a model as its solve item and the options ask, and reports what is found.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;
use tauten_solver::{
    Direction, Domain, Event, Int, Learning, Objective, Parameters, Restarts, Search, SearchError,
    Selection, Statistics, Strategy, Var, Violation,
};

use crate::Error;
use crate::instance::Instance;
use crate::model::{Kind, Value};
use crate::output::Assignment;
use crate::parser::parse;

/// A variable without bounds is searched within plus and minus this.
const ASSUMED_BOUND: i64 = (1 << 31) - 1;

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

/// What was assumed of variables that had no bounds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Assumed {
    Nothing,
    /// Only that the objective is not very bad, which is true once there is a solution.
    WorstObjective,
    Bounds,
}

/// Passes solutions on, each once and no more than are wanted.
struct Tally<'r> {
    report: &'r mut dyn FnMut(Report),
    wanted: u64,
    given: u64,
    /// Where solutions may differ only in variables that are not printed.
    seen: Option<FxHashSet<String>>,
}

impl Tally<'_> {
    /// Says whether more are wanted.
    fn take(&mut self, solution: String) -> bool {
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
    let assumed = if is_consistent {
        instance.assume_bounds(strategy.objectives.first())
    } else {
        Some(Assumed::Nothing)
    };
    if assumed.is_none_or(|assumed| assumed == Assumed::Bounds) {
        warn(format!(
            "some integers have no bounds, so the search keeps to magnitudes of {ASSUMED_BOUND} and proves nothing"
        ));
    }
    report(Report::Start {
        variables: model.variables.len(),
        constraints,
        is_optimising,
    });
    let Some(assumed) = assumed.filter(|_| is_consistent) else {
        return Ok(if is_consistent {
            Conclusion::Open
        } else {
            Conclusion::Unsatisfiable
        });
    };
    let (labelled, is_all_printed) = instance.labelled(&mut strategy);
    let wanted = options
        .solutions
        .unwrap_or(if is_optimising { u64::MAX } else { 1 });
    let has_floats = !instance.floats().is_empty();
    let may_repeat =
        strategy.objectives.is_empty() && wanted > 1 && (!is_all_printed || has_floats);
    let mut tally = Tally {
        report,
        wanted,
        given: 0,
        seen: may_repeat.then(FxHashSet::default),
    };
    // With a constant for an objective, the first solution is optimal.
    let is_constant = model
        .objective
        .as_ref()
        .is_some_and(|(_, value)| !matches!(value, Value::Variable(_)));
    if is_constant {
        tally.wanted = 1;
    }
    let is_finished = if has_floats {
        strategy.objectives.clear();
        let take = &mut |instance: &Instance, assignment: &Assignment| {
            tally.take(instance.write_solution(assignment))
        };
        instance
            .solve_with_floats(labelled, &strategy, &options.interrupt, take)
            .is_ok()
    } else {
        instance.search(labelled, strategy, &options.interrupt, &mut tally)?
    };
    Ok(match (tally.given, assumed) {
        (1.., _) if is_constant => Conclusion::Complete,
        (0, Assumed::Nothing) if is_finished => Conclusion::Unsatisfiable,
        (1.., Assumed::Nothing | Assumed::WorstObjective) if is_finished => Conclusion::Complete,
        _ => Conclusion::Open,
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

    /// Bounds each variable that propagation has not. None where that leaves no solution.
    fn assume_bounds(&mut self, objective: Option<&Objective>) -> Option<Assumed> {
        let mut vars: Vec<Var> = self
            .integers()
            .map(|(var, _)| var)
            .filter(|&var| !self.solver.store().domain(var).is_finite())
            .collect();
        vars.sort_by_key(|&var| objective.is_some_and(|objective| objective.var == var));
        let mut assumed = Assumed::Nothing;
        for var in vars {
            let domain = self.solver.store().domain(var);
            if domain.is_finite() {
                continue;
            }
            let (min, max, width) = (domain.min(), domain.max(), Int::from(ASSUMED_BOUND));
            let best = |objective: &Objective| {
                if objective.direction == Direction::Minimize {
                    &min
                } else {
                    &max
                }
            };
            let is_harmless = objective.is_some_and(|objective| {
                objective.var == var && best(objective).to_big().is_some()
            });
            assumed = assumed.max(if is_harmless {
                Assumed::WorstObjective
            } else {
                Assumed::Bounds
            });
            let lowest = if min == Int::NegInfinity {
                max.clone().min(0.into()) - width.clone()
            } else {
                min.clone()
            };
            let highest = if max == Int::Infinity {
                min.max(0.into()) + width
            } else {
                max
            };
            self.solver
                .restrict(var, &Domain::range(lowest, highest)?)
                .ok()?;
            self.solver.propagate().ok()?;
        }
        Some(assumed)
    }

    /// The variables to label after those of the phases. The rest become the strategy's hidden
    /// ones. Also says whether every variable is printed.
    fn labelled(&self, strategy: &mut Strategy) -> (Vec<Var>, bool) {
        let items = self
            .model
            .outputs
            .iter()
            .flat_map(|output| output.value.items());
        let printed: FxHashSet<Var> = items
            .filter_map(|item| {
                if let &Value::Variable(number) = item {
                    Some(self.vars[number])
                } else {
                    None
                }
            })
            .collect();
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
            let goes_on = !is_new || tally.take(self.write_solution(&assignment));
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
