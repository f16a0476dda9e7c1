//! The command line: loads the files, does what the options ask, and gives the exit status.

mod options;
pub mod session;
mod terminal;

use std::process::ExitCode;
use std::rc::Rc;

use clap::CommandFactory;
use options::Options;
use session::{Session, Stop, Task};
use tauten_engine::Machine;
use tauten_stdlib::{
    Console, consult_file, has_run_goal, new_machine, set_flag, set_host, take_main_goal,
};

/// What the `tauten` binary does. It is no part of the API.
pub fn run_command_line() -> ExitCode {
    let options = Options::from_command_line();
    if let Some(shell) = options.completions {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut Options::command(), "tauten", &mut script);
        let written = std::io::Write::write_all(&mut std::io::stdout(), &script);
        return ExitCode::from(if written.is_ok() { 0 } else { 2 });
    }
    let mut machine = new_machine();
    let m = &mut machine;
    m.memory_limit = options.memory_limit;
    terminal::connect(m);
    let session = Rc::new(Session::new(&options));
    set_host(m, session.clone());
    let outcome = run(m, &session, &options);
    let flushed = session.attempt(m, None, Console::flush);
    let status = match outcome.and(flushed) {
        Ok(()) | Err(Stop::Halt(0) | Stop::Error) => session.status(),
        Err(Stop::Halt(status)) => status as u8,
        Err(Stop::Interrupt) => 130,
    };
    // The system takes the memory back faster than dropping would.
    std::mem::forget(machine);
    ExitCode::from(status)
}

fn run(m: &mut Machine, session: &Session, options: &Options) -> Result<(), Stop> {
    let arguments: Vec<_> = options.arguments.iter().map(String::as_str).collect();
    session.attempt(m, None, |m| set_flag(m, "argv", arguments))?;
    match session.timed(m, |m| run_batch(m, session, options)) {
        Err(Stop::Halt(status)) => Err(Stop::Halt(status)),
        _ if options.wants_repl() => crate::repl::run(m, session),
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
