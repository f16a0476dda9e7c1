//! The command line: loads the files, does what the options ask, and gives the exit status.

mod flatzinc;
mod merge;
mod minizinc;
mod options;
pub mod session;
mod settings;
pub mod stopping;
mod terminal;
mod unproved;

use std::io::{self, Write};
use std::process::ExitCode;
use std::rc::Rc;

use clap::CommandFactory;
use options::Options;
use session::{Session, Stop, Task};
use tauten_engine::{Machine, Term};
use tauten_stdlib::{
    Console, Dialect, Source, consult_file, has_run_goal, new_machine, set_flag, set_host,
    take_main_goal,
};

/// What the `tauten` binary does. It is no part of the API.
pub fn run_command_line() -> ExitCode {
    let words: Vec<_> = std::env::args_os().collect();
    if flatzinc::is_asked_for(&words) {
        return flatzinc::run(words);
    }
    let options = Options::from_command_line();
    if let Some(folder) = &options.install_minizinc {
        return print_outcome(minizinc::install(folder.as_deref()));
    }
    if let Some(shell) = options.completions {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut Options::command(), "tauten", &mut script);
        return print_outcome(Ok(String::from_utf8_lossy(&script).into()));
    }
    if let Some(summary) = &options.merge {
        return print_outcome(summary.of_files(&options.files));
    }
    let mut machine = new_machine();
    let m = &mut machine;
    m.memory_limit = options.memory_limit;
    terminal::connect(m);
    let session = Rc::new(Session::new(&options));
    set_host(m, session.clone());
    let outcome = run(m, &session, &options);
    let _ = session.attempt(m, None, |m| match m.global("$at_halt".into()) {
        Some(goals) => m.once(goals).map(drop),
        None => Ok(()),
    });
    if options.stats {
        let _ = session.attempt(m, None, |m| {
            let goal = m
                .heap
                .compound(":", &["system".into(), "statistics".into()]);
            session.prove(m, goal)
        });
    }
    let flushed = session.attempt(m, None, Console::flush);
    stopping::end_if_asked();
    let status = match outcome.and(flushed) {
        Ok(()) | Err(Stop::Halt(0) | Stop::Error) => session.status(),
        Err(Stop::Halt(status)) => status as u8,
        Err(Stop::Interrupt) => 130,
    };
    // The system takes the memory back faster than dropping would.
    std::mem::forget(machine);
    ExitCode::from(status)
}

fn print_outcome(outcome: Result<String, String>) -> ExitCode {
    let written = outcome.and_then(|text| match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.to_string()),
        _ => Ok(()),
    });
    let Err(message) = written else {
        return ExitCode::SUCCESS;
    };
    let _ = writeln!(io::stderr(), "error: {message}");
    ExitCode::from(2)
}

fn set_flags(m: &mut Machine, options: &Options) -> tauten_engine::Result<()> {
    set_flag(
        m,
        "argv",
        options
            .arguments
            .iter()
            .map(String::as_str)
            .collect::<Vec<_>>(),
    )?;
    if let Some(dialect) = options.dialect.as_deref().and_then(Dialect::named) {
        dialect.choose(m)?;
    }
    m.solver_settings().parameters = options.settings.parameters();
    set_flag(m, "profile_constraints", options.stats)?;
    options
        .threads
        .map(|count| set_flag(m, "threads", usize::from(count)))
        .transpose()?;
    options
        .steps
        .map(|count| set_flag(m, "explain_steps", count))
        .transpose()?;
    let shard = options
        .shard
        .map(|numbers| m.heap.compound("/", &numbers.map(Term::index)));
    shard.map_or(Ok(()), |shard| set_flag(m, "shard", shard))
}

fn run(m: &mut Machine, session: &Session, options: &Options) -> Result<(), Stop> {
    session.attempt(m, None, |m| set_flags(m, options))?;
    match session.timed(m, |m| run_batch(m, session, options)) {
        Err(Stop::Halt(status)) => Err(Stop::Halt(status)),
        _ if options.wants_repl() && !stopping::is_ending() => crate::repl::run(m, session),
        outcome => outcome,
    }
}

fn run_batch(m: &mut Machine, session: &Session, options: &Options) -> Result<(), Stop> {
    for file in &options.files {
        session.attempt(m, None, |m| consult_file(m, file))?;
    }
    for goal in &options.goals {
        session.run_text(m, "goal", goal, Task::Goal)?;
    }
    for query in &options.queries {
        session.run_text(m, "query", query, Task::Query)?;
    }
    for (goal, predicate) in [(&options.explain, "explain"), (&options.why, "why")] {
        goal.iter()
            .try_for_each(|goal| session.run_text(m, "goal", goal, Task::Observation(predicate)))?;
    }
    if let Some(shard) = options
        .shard
        .filter(|_| options.json && session.status() < 2)
    {
        let sources = Source::all(m).to_vec();
        let texts = sources
            .iter()
            .map(|source| &source.text)
            .chain(&options.arguments);
        let trailer = merge::Trailer {
            shard,
            answers: session.answers(),
            is_cut: options.answer_limit.is_some(),
            is_sharded: session.is_sharded(),
            queries: &options.queries,
            inputs: texts.map(String::as_str).collect(),
        }
        .line();
        session.attempt(m, None, |m| Console::write(m, &trailer))?;
    }
    match take_main_goal(m) {
        _ if options.has_task() || options.files.is_empty() => Ok(()),
        Some(main) => session.attempt(m, None, |m| {
            let goal = m.heap.instantiate(&main);
            session.prove(m, goal)
        }),
        None if has_run_goal(m) || session.status() != 0 => Ok(()),
        None => session.attempt(m, None, |m| {
            Console::write_error(
                m,
                "note: nothing was run; add -g GOAL to run a goal, or -i to ask queries\n",
            )
        }),
    }
}
