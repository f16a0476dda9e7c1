//! Reads characters, lines and terms.

use std::io::ErrorKind;

use tauten_engine::{Atom, Machine, QuotedAs, Result, Solved, Term};
use tauten_lang::{SyntaxError, clause_end};

use super::{Console, StreamId, failure, find, flush, input};
use crate::load::syntax::{Parsed, Syntax, next_clause, source_text, syntax_error};
use crate::registry::builtin::options;
use crate::system::flags::quoted_as;
use crate::system::warnings::{ignore_option, word};
use crate::terms::structure::singletons;
use crate::text::{character_atom, expect_text, unify_text};

/// The length of the text up to where `end` finds its end, or of all that is left.
pub(crate) fn look_ahead(
    m: &mut Machine,
    id: StreamId,
    mut end: impl FnMut(&str) -> Option<usize>,
) -> Result<usize> {
    let mut is_open = input(m, id)?.is_live();
    loop {
        let ahead = input(m, id)?.ahead();
        if let Some(length) = end(ahead).or((!is_open).then_some(ahead.len())) {
            return Ok(length);
        }
        flush(m, StreamId::USER_OUTPUT)?;
        let stream = input(m, id)?;
        let (received, held) = (stream.receive(), stream.bytes_held());
        match received {
            Ok(more) => is_open = more,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(failure(m, "read", id, &error)),
        }
        m.check_signals()?;
        m.reserve(held / 4)?;
    }
}

pub(crate) fn take_until(
    m: &mut Machine,
    id: StreamId,
    end: impl FnMut(&str) -> Option<usize>,
) -> Result<String> {
    let length = look_ahead(m, id, end)?;
    Ok(input(m, id)?.take(length).to_owned())
}

/// The text that has arrived and is yet to be read.
pub(crate) fn text_ahead(m: &mut Machine, id: StreamId) -> Result<&str> {
    Ok(input(m, id)?.ahead())
}

/// Takes `length` bytes of the text ahead, with the line ends that the source had.
pub(crate) fn take_verbatim(m: &mut Machine, id: StreamId, length: usize) -> Result<String> {
    Ok(input(m, id)?.take_verbatim(length))
}

pub(super) fn line_end(text: &str) -> Option<usize> {
    text.find('\n').map(|newline| newline + 1)
}

fn character_end(text: &str) -> Option<usize> {
    text.chars().next().map(char::len_utf8)
}

fn characters_end(text: &str, count: usize) -> Option<usize> {
    text.char_indices()
        .map(|(at, _)| at)
        .chain([text.len()])
        .nth(count)
}

pub(crate) fn find_input(m: &mut Machine, stream: Term) -> Result<StreamId> {
    if stream == Atom::USER.into() {
        Ok(StreamId::USER_INPUT)
    } else {
        find(m, stream)
    }
}

/// The line that an input is at, counting from 1.
pub(crate) fn line_number(m: &mut Machine, id: StreamId) -> Result<usize> {
    Ok(input(m, id)?.lines_read + 1)
}

fn peek(m: &mut Machine, stream: Term) -> Result<Option<char>> {
    let id = find_input(m, stream)?;
    look_ahead(m, id, character_end)?;
    Ok(input(m, id)?.ahead().chars().next())
}

fn get(m: &mut Machine, stream: Term) -> Result<Option<char>> {
    let id = find_input(m, stream)?;
    let length = look_ahead(m, id, character_end)?;
    Ok(input(m, id)?.take(length).chars().next())
}

fn unify_char(m: &mut Machine, term: Term, found: Option<char>) -> Solved {
    m.unify(
        term,
        found.map_or_else(|| "end_of_file".into(), character_atom),
    )
}

fn unify_code(m: &mut Machine, term: Term, found: Option<char>) -> Solved {
    m.unify(term, found.map_or(-1, |found| found as i64))
}

/// Unifies `term` with what `read` gives next, as the options of read_term/3 ask.
fn read_with_options(
    m: &mut Machine,
    term: Term,
    list: Term,
    mut read: impl FnMut(&mut Machine) -> Result<std::result::Result<Parsed, SyntaxError>>,
) -> Solved {
    let usual = m.state::<Syntax>().quotes;
    let (mut quotes, mut on_error, mut reports) = (usual, "error", Vec::new());
    for (name, value) in options(&m.heap, list)? {
        match (name, word(value)) {
            ("variables" | "variable_names", _) | ("singletons", "") => reports.push((name, value)),
            ("double_quotes", kind) if let Some(kind) = quoted_as(kind) => quotes.double = kind,
            ("back_quotes", kind) if let Some(kind) = quoted_as(kind) => quotes.back = kind,
            ("syntax_errors", action @ ("error" | "fail" | "quiet" | "dec10")) => on_error = action,
            ("module", _)
            | ("cycles" | "dotlists" | "var_prefix", "false")
            | ("character_escapes", "true") => {}
            _ => ignore_option(m, "read_term/3", name, value)?,
        }
    }
    let parsed = loop {
        m.state::<Syntax>().quotes = quotes;
        let outcome = read(m);
        m.state::<Syntax>().quotes = usual;
        match outcome? {
            Ok(parsed) => break parsed,
            Err(error) if on_error == "error" => return Err(syntax_error(&error)),
            Err(_) if on_error == "quiet" => {}
            Err(error) => Console::write_error(m, &format!("warning: {}\n", error.message))?,
        }
        if on_error != "dec10" {
            return Ok(false);
        }
    };
    for (name, value) in reports {
        let found = match name {
            "variables" => m.heap.variables(parsed.term),
            "variable_names" => parsed.bindings(m),
            _ => {
                let (once, mut variables) = (singletons(m, parsed.term), parsed.variables.clone());
                variables.retain(|(_, variable)| once.contains(variable));
                Parsed {
                    variables,
                    ..parsed
                }
                .bindings(m)
            }
        };
        if !m.unify(value, found)? {
            return Ok(false);
        }
    }
    m.unify(term, parsed.term)
}

builtins!(
    /// get_char(+Stream, -Char)
    /// Reads a character, or end_of_file.
    fn get_char(m: &mut Machine, [stream, character]: [Term; 2]) -> Solved {
        get(m, stream).and_then(|found| unify_char(m, character, found))
    }

    /// peek_char(+Stream, -Char)
    /// The same as get_char/2, but the character stays to be read.
    fn peek_char(m: &mut Machine, [stream, character]: [Term; 2]) -> Solved {
        peek(m, stream).and_then(|found| unify_char(m, character, found))
    }

    /// get_code(+Stream, -Code)
    /// Reads a character code, or -1 at the end.
    fn get_code(m: &mut Machine, [stream, code]: [Term; 2]) -> Solved {
        get(m, stream).and_then(|found| unify_code(m, code, found))
    }

    /// peek_code(+Stream, -Code)
    /// The same as get_code/2, but the character stays to be read.
    fn peek_code(m: &mut Machine, [stream, code]: [Term; 2]) -> Solved {
        peek(m, stream).and_then(|found| unify_code(m, code, found))
    }

    /// peek_string(+Stream, +Length, -String)
    /// String has the next Length characters, or all that are left. They stay to be read.
    fn peek_string(m: &mut Machine, [stream, length, string]: [Term; 3]) -> Solved {
        let (id, wanted) = (find_input(m, stream)?, m.heap.expect_count(length)?);
        let end = look_ahead(m, id, |text| characters_end(text, wanted))?;
        let text = input(m, id)?.ahead()[..end].to_owned();
        unify_text(m, string, &text, QuotedAs::String)
    }

    /// line_count(+Stream, -Line)
    /// An input is at this line, counting from 1.
    fn line_count(m: &mut Machine, [stream, line]: [Term; 2]) -> Solved {
        let id = find_input(m, stream)?;
        let number = line_number(m, id)?;
        m.unify(line, number)
    }

    /// read_string(+Stream, ?Length, -String)
    /// Reads Length characters, or all that are left if it is unbound.
    fn read_string(m: &mut Machine, [stream, length, string]: [Term; 3]) -> Solved {
        let id = find_input(m, stream)?;
        let wanted = (!length.is_variable())
            .then(|| m.heap.expect_count(length))
            .transpose()?;
        let text = take_until(m, id, |text| characters_end(text, wanted?))?;
        Ok((wanted.is_some() || m.unify(length, text.chars().count())?)
            && unify_text(m, string, &text, QuotedAs::String)?)
    }

    /// read_string(+Stream, +Separators, +Padding, -Separator, -String)
    /// Reads up to one of the Separators, whose code is Separator, or -1 at the end. Characters
    /// of Padding are stripped from String.
    fn read_field(
        m: &mut Machine,
        [stream, separators, padding, separator, string]: [Term; 5],
    ) -> Solved {
        let (id, separators, padding) = (
            find_input(m, stream)?,
            expect_text(&m.heap, separators)?,
            expect_text(&m.heap, padding)?,
        );
        let is_separator = |c| separators.contains(c);
        let mut text = take_until(m, id, |text| {
            text.match_indices(is_separator)
                .next()
                .map(|(at, found)| at + found.len())
        })?;
        let found = if text.ends_with(is_separator) {
            text.pop()
        } else {
            None
        };
        Ok(unify_code(m, separator, found)?
            && unify_text(
                m,
                string,
                text.trim_matches(|c| padding.contains(c)),
                QuotedAs::String,
            )?)
    }

    /// read_term(+Stream, -Term, +Options)
    /// Reads a term and its full stop, or end_of_file. The options are variables(List),
    /// variable_names(Bindings), singletons(Bindings), double_quotes(Kind), back_quotes(Kind), and
    /// syntax_errors(Action) with error, fail, quiet or dec10.
    fn read_term(m: &mut Machine, [stream, term, list]: [Term; 3]) -> Solved {
        let id = find_input(m, stream)?;
        read_with_options(m, term, list, |m| {
            let text = take_until(m, id, clause_end)?;
            Ok(match next_clause(m, &text, 0)? {
                Some(reading) => reading.result.map(|tree| Parsed::new(m, &tree)),
                None => Ok(Parsed::end_of_file()),
            })
        })
    }

    /// read_term_from_atom(+Text, -Term, +Options)
    /// Reads Term from Text, with the options of read_term/3.
    fn read_term_from_atom(m: &mut Machine, [text, term, list]: [Term; 3]) -> Solved {
        let mut text = Some(source_text(m, text)?);
        read_with_options(m, term, list, |m| {
            Ok(match text.take().filter(|text| !text.trim().is_empty()) {
                Some(text) => Parsed::from_text(m, &text),
                None => Ok(Parsed::end_of_file()),
            })
        })
    }
);
