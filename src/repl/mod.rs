//! The REPL. At a terminal it has a line editor; from a pipe it reads plain lines and shows no prompts.

mod editor;

use std::io::{IsTerminal, stdin};

use editor::Editor;
use tauten_engine::{Cause, Machine, Result};
use tauten_lang::{clause_end, read_clause};
use tauten_stdlib::{Console, operators};

use crate::cli::session::{Session, Stop, Task};
use crate::cli::stopping::{is_ending, waiting_for_key};

const GREETING: &str = concat!(
    "Tauten ",
    env!("CARGO_PKG_VERSION"),
    ". End a query with a full stop. Try help. for help, and halt. or Ctrl-D to leave.\n"
);

fn is_interactive() -> bool {
    stdin().is_terminal()
}

/// The next line without its end, or `None` at the end of the input.
fn read_line(m: &mut Machine, prompt: &str) -> Result<Option<String>> {
    Console::flush(m)?;
    if is_interactive() {
        return waiting_for_key(|| Editor::read_line(m, prompt));
    }
    Ok(Console::read_line(m)?.map(|line| line.trim_end_matches('\n').into()))
}

/// Takes a query from the front of `typed`, and reads lines until there is one.
fn next_query(m: &mut Machine, typed: &mut String) -> Result<Option<String>> {
    loop {
        // A request for another answer may come when there is none to give.
        *typed = typed
            .trim_start_matches(|c: char| c == ';' || c.is_whitespace())
            .into();
        if let Some(end) = clause_end(typed) {
            return Ok(Some(typed.drain(..end).collect()));
        }
        if read_clause(typed, 0, operators(m)).is_none() {
            typed.clear();
        }
        match read_line(m, if typed.is_empty() { "?- " } else { "|  " })? {
            Some(line) => *typed += &(line + "\n"),
            None => {
                return Ok(Some(std::mem::take(typed))
                    .filter(|rest| !rest.is_empty() && !is_interactive()));
            }
        }
    }
}

pub fn run(m: &mut Machine, session: &Session) -> std::result::Result<(), Stop> {
    if is_interactive() {
        session.attempt(m, None, |m| Console::write(m, GREETING))?;
    }
    let mut typed = String::new();
    while !is_ending() {
        let mut query = None;
        let read = session.attempt(m, None, |m| {
            next_query(m, &mut typed).map(|found| query = found)
        });
        let outcome = match (read, query) {
            (Ok(()), Some(query)) => {
                Editor::remember(m, &query);
                session.forgive();
                session.timed(m, |m| session.run_text(m, "query", &query, Task::Dialogue))
            }
            (Err(Stop::Interrupt), _) if is_interactive() => {
                typed.clear();
                continue;
            }
            (read, _) => return read,
        };
        session.forgive();
        Console::reset(m);
        match outcome {
            Err(Stop::Halt(_)) => return outcome,
            Err(Stop::Interrupt) => {
                typed.clear();
                session.attempt(m, None, |m| Console::write_error(m, "\ninterrupted\n"))?;
            }
            _ => {}
        }
        session.attempt(m, None, Console::fresh_line)?;
    }
    Err(Stop::Interrupt)
}

/// Asks whether to look for another answer. In a pipe, a line that starts with `;` says so.
pub fn wants_more(m: &mut Machine) -> Result<bool> {
    if !is_interactive() {
        while Console::accept(m, "\n")? {}
        return Ok(Console::accept(m, ";")? || Console::accept(m, " \n")?);
    }
    Console::flush(m)?;
    waiting_for_key(editor::asks_for_more)
}

/// Reads the text for `[user]`, up to the end of the input or `end_of_file.`
pub fn read_clauses(m: &mut Machine) -> Result<String> {
    if is_interactive() {
        Console::write(m, "Type clauses, and then Ctrl-D.\n")?;
    }
    let mut text = String::new();
    loop {
        match read_line(m, "|: ") {
            Ok(Some(line)) if line.trim() != "end_of_file." => {
                Editor::remember(m, &line);
                text += &(line + "\n");
            }
            Ok(_) => return Ok(text),
            // Ctrl-C drops the line that is being typed, and not those before it.
            Err(error) if is_interactive() && matches!(error.cause(), Cause::Interrupt) => {
                return Ok(text);
            }
            Err(error) => return Err(error),
        }
    }
}
