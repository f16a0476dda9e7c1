//! What the library needs from the program around it, which alone talks to people.

use std::rc::Rc;

use tauten_engine::{Atom, Cause, Exception, Machine, Result, SourceId, Term};
use tauten_lang::{Span, SyntaxError};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Warning,
    /// A directive failed.
    Failure,
    Error,
}

/// Something that went wrong while a source was loaded. Loading goes on after it.
#[derive(Debug)]
pub enum Problem {
    Syntax(SyntaxError),
    /// A directive raised it, or a clause was refused with it.
    Exception(Exception),
    /// The goal of a directive, which is valid while the report is being made.
    Failure(Term),
    Warning {
        message: String,
        hint: String,
    },
}

#[derive(Debug)]
pub struct Report {
    pub problem: Problem,
    pub source: SourceId,
    pub span: Span,
}

impl Report {
    pub fn severity(&self) -> Severity {
        match self.problem {
            Problem::Syntax(_) | Problem::Exception(_) => Severity::Error,
            Problem::Failure(_) => Severity::Failure,
            Problem::Warning { .. } => Severity::Warning,
        }
    }
}

/// The best solution of an optimisation that was stopped before it could prove an optimum.
#[derive(Clone, Copy)]
pub struct Unproved {
    /// The value of the objective.
    pub objective: Term,
    /// A value that no solution is better than, where one is known.
    pub bound: Option<Term>,
    /// The variables that were searched, or the goal.
    pub solution: Term,
}

pub trait Host {
    fn report(&self, machine: &mut Machine, report: Report);

    /// Shows the answers to a `?-` query in a source.
    fn answer(&self, machine: &mut Machine, goal: Term, variables: &[(Atom, Term)]) -> Result<()>;

    /// Reads the text for `[user]`.
    fn user_source(&self, machine: &mut Machine) -> Result<String>;

    /// Whether this exception is the user's request to stop, so that the user is to see the best
    /// solution of the optimisation that it ends.
    fn wants_best_after(&self, _exception: &Exception) -> bool {
        false
    }

    /// Takes that solution, while the variables of the program have its values.
    fn take_best(&self, _machine: &mut Machine, _best: Unproved) -> Result<()> {
        Ok(())
    }
}

#[derive(Default)]
struct Installed(Option<Rc<dyn Host>>);

pub fn set_host(machine: &mut Machine, host: Rc<dyn Host>) {
    machine.state::<Installed>().0 = Some(host);
}

/// Offers the host the best solution of an optimisation that `stop` has ended. `impose` gives the
/// variables its values, which are then taken back. The result is the exception to go on with.
pub(crate) fn offer_best(
    m: &mut Machine,
    stop: Exception,
    impose: impl FnOnce(&mut Machine) -> Result<Option<Unproved>>,
) -> Exception {
    let Some(host) = host(m).ok().filter(|host| host.wants_best_after(&stop)) else {
        return stop;
    };
    match m.tentatively(|m| impose(m)?.map_or(Ok(()), |best| host.take_best(m, best))) {
        Err(later) if matches!(later.cause(), Cause::Interrupt) => later,
        _ => stop,
    }
}

pub(crate) fn host(machine: &mut Machine) -> Result<Rc<dyn Host>> {
    machine
        .state::<Installed>()
        .0
        .clone()
        .ok_or_else(|| Exception::existence("host", "user".into()))
}
