//! Runs goals and queries for a person: prints their answers and problems, and keeps the status.

use std::cell::{Cell, RefCell};
use std::time::{Duration, Instant};

use tauten_engine::{Atom, Cause, Exception, Machine, Query, Result, SourceId, Term};
use tauten_lang::{Span, is_symbol_char};
use tauten_stdlib::{
    Alarm, Console, Host, Parsed, Report, Severity, Source, Unproved, expand_query, shard_reads,
    shown,
};

use super::options::Options;
use super::unproved::BestSoFar;
use crate::answer::Solution;
use crate::diagnostic::Diagnostic;
use crate::repl;

/// How long a program may go on after it has caught the end of its time.
const GRACE: Duration = Duration::from_secs(1);

const WHY_HINT: &str = "% A constraint failed. To see which ones conflict, ask why((Query)).\n";

/// The predicates that show the variables of the query by name, and say for themselves why they fail.
const OBSERVERS: [(&str, usize); 5] = [
    ("why", 1),
    ("explain", 1),
    ("explain", 2),
    ("search_tree", 2),
    ("paving", 3),
];

/// Why the rest of the work is not done.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    Halt(i32),
    Interrupt,
    /// An error or a failure, which has been reported.
    Error,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Task {
    /// Run once, in silence.
    Goal,
    /// Hand it to why/1 or explain/1.
    Observation(&'static str),
    /// Print every answer.
    Query,
    /// Print an answer, and ask whether to look for another.
    Dialogue,
}

pub struct Session {
    answer_limit: usize,
    json: bool,
    time_limit: Option<Duration>,
    worst: Cell<Option<Severity>>,
    answers: Cell<u64>,
    /// How often the queries that are over have read the flag `shard`.
    earlier_shard_reads: Cell<u64>,
    is_sharded: Cell<bool>,
    /// When the time limit of the running work ends.
    deadline: Cell<Option<Instant>>,
    /// The variables of the query that is running.
    query_variables: RefCell<Vec<(Atom, Term)>>,
    best: RefCell<Option<BestSoFar>>,
}

impl Session {
    pub(super) fn new(options: &Options) -> Session {
        let answer_limit = options.answer_limit.map_or(usize::MAX, usize::from);
        Session {
            answer_limit,
            json: options.json,
            time_limit: options.time_limit,
            worst: Cell::new(None),
            answers: Cell::new(0),
            earlier_shard_reads: Cell::new(0),
            is_sharded: Cell::new(true),
            deadline: Cell::new(None),
            query_variables: RefCell::default(),
            best: RefCell::default(),
        }
    }

    pub fn status(&self) -> u8 {
        match self.worst.get() {
            None | Some(Severity::Warning) => 0,
            Some(Severity::Failure) => 1,
            Some(Severity::Error) => 2,
        }
    }

    /// How many answers it has printed.
    pub fn answers(&self) -> u64 {
        self.answers.get()
    }

    /// Whether each answer came after its query, a directive or a goal had read the flag `shard`.
    pub fn is_sharded(&self) -> bool {
        self.is_sharded.get()
    }

    /// What went wrong so far no longer decides the exit status.
    pub fn forgive(&self) {
        self.worst.set(None);
    }

    fn note(&self, severity: Severity) {
        self.worst.set(self.worst.get().max(Some(severity)));
    }

    fn show(&self, m: &mut Machine, diagnostic: &Diagnostic) {
        self.note(diagnostic.severity);
        // The first try fails if the output before it cannot be written, and empties that.
        let text = diagnostic.to_string();
        if Console::write_error(m, &text).is_err() {
            let _ = Console::write_error(m, &text);
        }
    }

    /// Does some `work` within the time limit. If the work is stopped during an optimisation, this
    /// tells of the best solution.
    pub fn timed(
        &self,
        m: &mut Machine,
        work: impl FnOnce(&mut Machine) -> std::result::Result<(), Stop>,
    ) -> std::result::Result<(), Stop> {
        self.deadline.set(
            self.time_limit
                .and_then(|limit| Instant::now().checked_add(limit)),
        );
        let alarm = self
            .time_limit
            .map(|limit| Alarm::start(m, limit, Some(GRACE)));
        let mut outcome = work(m);
        if alarm.is_some_and(|alarm| alarm.stop(m)) && outcome == Err(Stop::Interrupt) {
            self.show(
                m,
                &Diagnostic::new(Severity::Error, "the time limit was exceeded"),
            );
            outcome = Err(Stop::Error);
        }
        if let Some(best) = self
            .best
            .take()
            .filter(|_| outcome.is_err() || self.status() == 2)
        {
            let _ = Console::write_error(m, &best.note);
        }
        outcome
    }

    /// Does some `work`, takes back its bindings, and reports its exception.
    pub fn attempt(
        &self,
        m: &mut Machine,
        origin: Option<(SourceId, Span)>,
        work: impl FnOnce(&mut Machine) -> Result<()>,
    ) -> std::result::Result<(), Stop> {
        let Err(exception) = m.tentatively(work) else {
            return Ok(());
        };
        Err(match exception.cause() {
            Cause::Halt(status) => Stop::Halt(*status),
            Cause::Interrupt => Stop::Interrupt,
            _ => {
                let diagnostic =
                    m.tentatively(|m| Ok(Diagnostic::of_exception(m, &exception, origin)));
                diagnostic
                    .iter()
                    .for_each(|diagnostic| self.show(m, diagnostic));
                Stop::Error
            }
        })
    }

    /// Reads a goal and does a task with it. Diagnostics call the text `<name>`.
    pub fn run_text(
        &self,
        m: &mut Machine,
        name: &str,
        text: &str,
        task: Task,
    ) -> std::result::Result<(), Stop> {
        let source = Source {
            name: format!("<{name}>"),
            path: None,
            text: text.into(),
        }
        .register(m);
        let earlier = self.worst.take();
        let outcome = self.attempt(
            m,
            Some((
                source,
                Span {
                    start: 0,
                    end: text.len(),
                },
            )),
            |m| match Parsed::from_text(m, text) {
                Ok(Parsed { term, variables }) => {
                    let goal = m.heap.matching(term, "?-").map_or(term, |[goal]| goal);
                    self.perform(m, goal, &variables, task)
                }
                Err(error) => {
                    let diagnostic = Diagnostic::of_syntax(m, source, error);
                    self.show(m, &diagnostic);
                    Ok(())
                }
            },
        );
        let has_failed = task == Task::Goal && self.status() != 0;
        self.worst.set(self.worst.get().max(earlier));
        if has_failed {
            outcome.and(Err(Stop::Error))
        } else {
            outcome
        }
    }

    pub fn prove(&self, m: &mut Machine, goal: Term) -> Result<()> {
        let expanded = expand_query(m, goal)?;
        if !m.once(expanded)? {
            let goal = m.heap.matching(goal, ":").map_or(goal, |[_, plain]| plain);
            let message = format!("the goal {} failed", shown(m, goal));
            self.show(m, &Diagnostic::new(Severity::Failure, message));
        }
        Ok(())
    }

    fn perform(
        &self,
        m: &mut Machine,
        goal: Term,
        variables: &[(Atom, Term)],
        task: Task,
    ) -> Result<()> {
        let observes = |term| {
            m.heap
                .as_compound(term)
                .is_some_and(|found| OBSERVERS.contains(&found.functor.spelling()))
        };
        let is_observed =
            matches!(task, Task::Observation(_)) || m.heap.subterms(goal).any(observes);
        if is_observed {
            let names: Vec<_> = variables
                .iter()
                .map(|&(name, variable)| m.heap.compound("=", &[name.into(), variable]))
                .collect();
            let names = m.heap.list(&names);
            m.set_global("$query_variables".into(), names);
        }
        match task {
            Task::Goal if !is_observed => self.prove(m, goal),
            Task::Goal => expand_query(m, goal)
                .and_then(|goal| m.once(goal))
                .map(|solved| {
                    self.note(if solved {
                        Severity::Warning
                    } else {
                        Severity::Failure
                    })
                }),
            Task::Observation(predicate) => {
                let goal = m.heap.compound(":", &["user".into(), goal]);
                let observed = ["system".into(), m.heap.compound(predicate, &[goal])];
                let observed = m.heap.compound(":", &observed);
                self.perform(m, observed, variables, Task::Goal)
            }
            Task::Query | Task::Dialogue => {
                let goal = expand_query(m, goal)?;
                let (mut query, before) =
                    (m.query(goal), (m.statistics.refutations, self.answers()));
                let reads = shard_reads(m);
                let outer = self.query_variables.replace(variables.into());
                let outcome = self.print_answers(m, &mut query, variables, task);
                self.query_variables.replace(outer);
                if outcome.is_err() {
                    // The exception of the query is the one to report.
                    let _ = self.print_best_answer(m);
                }
                self.earlier_shard_reads
                    .update(|earlier| earlier + shard_reads(m) - reads);
                outcome.and(m.finish(query))?;
                let is_refuted = m.statistics.refutations > before.0 && self.answers() == before.1;
                if task == Task::Dialogue && is_refuted && !is_observed {
                    Console::write_error(m, WHY_HINT)
                } else {
                    Ok(())
                }
            }
        }
    }

    /// Ends the last answer of a query that was stopped, and adds the best solution of its
    /// optimisation, if it was in one.
    fn print_best_answer(&self, m: &mut Machine) -> Result<()> {
        Console::write(m, "")?;
        let answer = self
            .best
            .borrow_mut()
            .as_mut()
            .and_then(|best| best.answer.take());
        let Some(answer) = answer else {
            return Ok(());
        };
        Console::fresh_line(m)?;
        Console::write(m, &answer)
    }

    fn print_answers(
        &self,
        m: &mut Machine,
        query: &mut Query,
        variables: &[(Atom, Term)],
        task: Task,
    ) -> Result<()> {
        let mut full_stop = ".\n";
        for count in 1.. {
            if !m.next_solution(query)? {
                if count == 1 {
                    self.note(Severity::Failure);
                }
                return match Console::postpone(m, None) {
                    Some(_) => Console::write(m, full_stop),
                    None if self.json => Ok(()),
                    None => Console::fresh_line(m).and_then(|()| Console::write(m, "false.\n")),
                };
            }
            let may_go_on =
                m.has_alternatives() && (count < self.answer_limit || task == Task::Dialogue);
            let text = Solution::inspect(m, variables, |m, solution| {
                if self.json {
                    solution.json(m)
                } else {
                    solution.text(m)
                }
            })?;
            self.answers.set(self.answers() + 1);
            if shard_reads(m) == self.earlier_shard_reads.get() {
                self.is_sharded.set(false);
            }
            Console::write(m, "")?;
            Console::fresh_line(m)?;
            Console::write(m, &text)?;
            full_stop = if self.json {
                "\n"
            } else if text.ends_with(is_symbol_char) {
                " .\n"
            } else {
                ".\n"
            };
            match task {
                _ if !may_go_on || task == Task::Dialogue && !repl::wants_more(m)? => break,
                _ if self.json => Console::write(m, "\n")?,
                Task::Dialogue => Console::write(m, " ;\n")?,
                // Whether this was the last answer shows only when the search has gone on.
                _ => _ = Console::postpone(m, Some(" ;\n")),
            }
        }
        Console::write(m, full_stop)
    }
}

impl Host for Session {
    fn report(&self, m: &mut Machine, report: Report) {
        let diagnostic = Diagnostic::of_report(m, report);
        self.show(m, &diagnostic);
    }

    fn answer(&self, m: &mut Machine, goal: Term, variables: &[(Atom, Term)]) -> Result<()> {
        self.perform(m, goal, variables, Task::Query)
    }

    fn user_source(&self, m: &mut Machine) -> Result<String> {
        repl::read_clauses(m)
    }

    fn wants_best_after(&self, exception: &Exception) -> bool {
        let is_late = self
            .deadline
            .get()
            .is_some_and(|deadline| Instant::now() >= deadline);
        is_late || matches!(exception.cause(), Cause::Interrupt)
    }

    fn take_best(&self, m: &mut Machine, best: Unproved) -> Result<()> {
        let variables = self.query_variables.borrow().clone();
        let best = BestSoFar::new(m, best, &variables, self.json)?;
        self.best.replace(Some(best));
        Ok(())
    }
}
