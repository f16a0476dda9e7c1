//! Loads programs. A problem is reported to the host, and loading goes on with the next clause.

mod chr;
mod clauses;
pub(crate) mod dialect;
pub(crate) mod directives;
pub(crate) mod files;
pub(crate) mod grammar;
pub mod site;
mod sources;
pub(crate) mod syntax;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};
pub use sources::Source;
use tauten_engine::{
    Atom, Cause, Exception, Machine, ModuleId, ProcedureId, Record, Result, SourceId, Term,
};
use tauten_lang::{Span, Tree, program_start};

use crate::load::dialect::Dialect;
use crate::load::syntax::{Parsed, Syntax, next_clause};
use crate::system::host::host;
use crate::{Problem, Report, expand_query};

/// Where a term stands.
#[derive(Clone, Copy)]
struct Position {
    source: SourceId,
    span: Span,
}

/// A text that is being loaded.
struct Load {
    /// The text that its predicates belong to, even while another is included.
    owner: SourceId,
    position: Position,
    module: ModuleId,
    /// The predicate of the last clause.
    previous: Option<ProcedureId>,
    /// The predicates that were reported as scattered.
    scattered: FxHashSet<ProcedureId>,
    conditions: Vec<directives::Condition>,
    /// The goals to run at the end.
    initializations: Vec<(Record, Position)>,
    /// The warnings that style_check/1 has turned off.
    silenced: Vec<&'static str>,
    /// Where the text uses Constraint Handling Rules.
    rules: Option<chr::Rules>,
}

#[derive(Default)]
struct Loader {
    /// The innermost is last.
    loads: Vec<Load>,
    files: IndexMap<std::path::PathBuf, files::File>,
    /// The names that the clauses of tabled predicates are stored under.
    renamed: FxHashMap<ProcedureId, Atom>,
    main: Option<Record>,
    has_run_goal: bool,
}

fn current(m: &mut Machine) -> Option<&mut Load> {
    m.state::<Loader>().loads.last_mut()
}

/// The load that a function of this module was called for.
fn active(m: &mut Machine) -> &mut Load {
    current(m).expect("a text is being loaded")
}

/// Makes a predicate belong to the text that declares it.
pub(crate) fn note_declaration(m: &mut Machine, id: ProcedureId) {
    if let Some(owner) = current(m)
        .map(|load| load.owner)
        .filter(|_| m.database.procedure(id).source.is_none())
    {
        m.database.set_source(id, owner);
    }
}

/// Whether any text has run a goal, beyond declarations.
pub fn has_run_goal(m: &mut Machine) -> bool {
    m.state::<Loader>().has_run_goal
}

/// The goal of `initialization(Goal, main)`.
pub fn take_main_goal(m: &mut Machine) -> Option<Record> {
    m.state::<Loader>().main.take()
}

/// Loads a text into `user`.
pub fn consult_text(m: &mut Machine, name: &str, text: String) -> Result<()> {
    let source = Source {
        name: name.into(),
        path: None,
        text,
    }
    .register(m);
    let module = load(m, source, ModuleId::USER)?;
    files::import_all(m, module, ModuleId::USER);
    Ok(())
}

/// Gives the module in which the text ends.
fn load(m: &mut Machine, owner: SourceId, module: ModuleId) -> Result<ModuleId> {
    let position = Position {
        source: owner,
        span: Span::default(),
    };
    let (scattered, conditions, initializations, silenced) = Default::default();
    let load = Load {
        owner,
        position,
        module,
        previous: None,
        scattered,
        conditions,
        initializations,
        silenced,
        rules: None,
    };
    m.state::<Loader>().loads.push(load);
    let (quotes, dialect) = (m.state::<Syntax>().quotes, Dialect::current(m));
    let outcome = read_all(m, owner)
        .and_then(|()| chr::compile(m))
        .and_then(|()| directives::close_conditions(m));
    m.state::<Syntax>().quotes = match Dialect::current(m) {
        chosen if chosen != dialect => chosen.quotes(),
        _ => quotes,
    };
    let Load {
        module,
        initializations,
        ..
    } = m
        .state::<Loader>()
        .loads
        .pop()
        .expect("it was pushed above");
    outcome?;
    for (goal, position) in initializations {
        attempt(m, position, |m| {
            let goal = m.heap.instantiate(&goal);
            run(m, goal, position)
        })?;
    }
    Ok(module)
}

fn read_all(m: &mut Machine, source: SourceId) -> Result<()> {
    let text = &Source::get(m, source).text;
    let mut offset = program_start(text);
    while let Some(reading) = next_clause(m, text, offset)? {
        offset = reading.end;
        match reading.result {
            Ok(tree) if text[tree.span().start..tree.span().end] == *"end_of_file" => break,
            Ok(tree) => {
                let position = Position {
                    source,
                    span: tree.span(),
                };
                active(m).position = position;
                attempt(m, position, |m| handle_tree(m, &tree, position))?;
                m.reserve(0)?;
            }
            Err(_) if directives::is_skipping(m) => {}
            Err(error) => report(
                m,
                Position {
                    source,
                    span: error.span,
                },
                Problem::Syntax(error),
            )?,
        }
    }
    Ok(())
}

fn handle_tree(m: &mut Machine, tree: &Tree, position: Position) -> Result<()> {
    let parsed = Parsed::new(m, tree);
    if directives::follow_conditions(m, parsed.term)? {
        return Ok(());
    }
    if m.heap.matching::<1>(parsed.term, "?-").is_none() {
        clauses::warn_of_singletons(m, tree, position)?;
    }
    for term in clauses::expand(m, parsed.term)? {
        if chr::gather(m, term, position)? {
            continue;
        }
        let term = dialect::expand(m, term)?;
        match (m.heap.matching(term, ":-"), m.heap.matching(term, "?-")) {
            (Some([goal]), _) => directives::direct(m, goal, None, position)?,
            (_, Some([goal])) => directives::direct(m, goal, Some(&parsed.variables), position)?,
            _ => clauses::add(m, term, position)?,
        }
    }
    Ok(())
}

fn run(m: &mut Machine, goal: Term, position: Position) -> Result<()> {
    let expanded = expand_query(m, goal)?;
    if m.once(expanded)? {
        Ok(())
    } else {
        report(m, position, Problem::Failure(goal))
    }
}

/// Does some `work`, and reports its exception unless that is meant to stop everything.
fn attempt(
    m: &mut Machine,
    position: Position,
    work: impl FnOnce(&mut Machine) -> Result<()>,
) -> Result<()> {
    match m.tentatively(work) {
        Err(exception) if !is_fatal(m, &exception) => {
            m.tentatively(|m| report(m, position, Problem::Exception(exception)))
        }
        outcome => outcome,
    }
}

fn is_fatal(m: &mut Machine, exception: &Exception) -> bool {
    matches!(exception.cause(), Cause::Halt(_) | Cause::Interrupt)
        || exception.is_atom(&mut m.heap, "time_limit_exceeded")
}

fn report(m: &mut Machine, Position { source, span }: Position, problem: Problem) -> Result<()> {
    host(m)?.report(
        m,
        Report {
            problem,
            source,
            span,
        },
    );
    Ok(())
}
