//! write/1 and its relatives.

use rustc_hash::FxHashMap;
use tauten_engine::{Functor, Machine, ModuleId, Result, Solved, Term};

use super::{Style, text_of, variable_name};
use crate::registry::builtin::options;
use crate::stream;
use crate::system::warnings::{ignore_option, word};
use crate::terms::structure::singletons;
use crate::text::expect_atomic;

pub(super) fn written_with(m: &mut Machine, term: Term, list: Term) -> Result<String> {
    let mut style = Style {
        number_vars: false,
        ..Style::PLAIN
    };
    let (mut names, mut full_stop, mut new_line) = (FxHashMap::default(), false, false);
    let mut portrays = false;
    for (name, value) in options(&m.heap, list)? {
        let heap = &m.heap;
        match name {
            "portray" => portrays = heap.expect_bool(value)?,
            "quoted" => style.quoted = heap.expect_bool(value)?,
            "ignore_ops" => style.ignore_ops = heap.expect_bool(value)?,
            "numbervars" => style.number_vars = heap.expect_bool(value)?,
            "spacing" => style.spaced = heap.expect_atom(value)?.text() == "next_argument",
            "max_depth" => style.max_depth = heap.expect_count(value)?,
            "priority" => style.priority = heap.expect_count(value)?.min(1200) as u16,
            "fullstop" => full_stop = heap.expect_bool(value)?,
            "nl" => new_line = heap.expect_bool(value)?,
            "variable_names" => {
                for binding in heap.expect_list(value)?.into_iter().rev() {
                    let [name, variable] = heap
                        .matching(binding, "=")
                        .ok_or_else(|| heap.mismatch("variable_assignment", binding))?;
                    names.insert(variable, expect_atomic(heap, name)?.into());
                }
            }
            _ => match (name, word(value)) {
                ("module" | "cycles", _)
                | ("attributes", "ignore")
                | ("character_escapes", "true")
                | ("dotlists" | "no_lists" | "brace_terms" | "partial", "false") => {}
                _ => ignore_option(m, "write_term/3", name, value)?,
            },
        }
    }
    let term = if portrays {
        portrayed(m, term, &mut names)?
    } else {
        term
    };
    let mut text = text_of(
        m,
        term,
        &Style {
            names: Some(&names),
            ..style
        },
    )?;
    if full_stop {
        text += if text.ends_with(tauten_lang::is_symbol_char) {
            " ."
        } else {
            "."
        };
    }
    text.extend(if new_line {
        Some('\n')
    } else {
        full_stop.then_some(' ')
    });
    Ok(text)
}

/// Names for the variables of a term: `_` for one that occurs once, and letters for the others.
fn letter_names(m: &Machine, term: Term) -> FxHashMap<Term, String> {
    let mut names: FxHashMap<_, _> = singletons(m, term)
        .into_iter()
        .map(|once| (once, "_".into()))
        .collect();
    let mut repeated = m.heap.variables(term);
    repeated.retain(|variable| !names.contains_key(variable));
    names.extend(repeated.into_iter().zip((0..).map(variable_name)));
    names
}

pub(super) fn canonical(m: &mut Machine, term: Term) -> Result<String> {
    let names = letter_names(m, term);
    text_of(
        m,
        term,
        &Style {
            ignore_ops: true,
            number_vars: false,
            names: Some(&names),
            ..Style::QUOTED
        },
    )
}

/// The term with a variable for each part that portray/1 writes. That text is the variable's name.
fn portrayed(m: &mut Machine, term: Term, names: &mut FxHashMap<Term, String>) -> Result<Term> {
    if m.database
        .visible(ModuleId::USER, Functor::named("portray", 1))
        .is_none()
    {
        return Ok(term);
    }
    let [rest, parts] = [(); 2].map(|()| m.heap.variable());
    let goal = m.heap.compound("$portrayed", &[term, rest, parts]);
    m.once(goal)?;
    for part in m.heap.expect_list(parts)? {
        let [variable, text] = m.heap.expect_arguments(part)?;
        names.insert(variable, expect_atomic(&m.heap, text)?.into());
    }
    Ok(rest)
}

pub(super) fn printed(m: &mut Machine, term: Term) -> Result<String> {
    let mut names = FxHashMap::default();
    let term = portrayed(m, term, &mut names)?;
    text_of(
        m,
        term,
        &Style {
            names: Some(&names),
            ..Style::QUOTED
        },
    )
}

/// Writes a text on a stream, or on the current output.
fn emit(
    m: &mut Machine,
    sink: Option<Term>,
    text: impl FnOnce(&mut Machine) -> Result<String>,
) -> Solved {
    let output = stream::chosen_output(m, sink)?;
    let text = text(m)?;
    stream::put(m, output, &text)
}

builtins!(
    /// write(@Term)
    /// Writes Term with operators and without quotes.
    fn write(m: &mut Machine, [term]: [Term; 1]) -> Solved {
        emit(m, None, |m| text_of(m, term, &Style::PLAIN))
    }

    /// write(+Stream, @Term)
    /// The same as write/1, on Stream.
    fn write_on(m: &mut Machine, [sink, term]: [Term; 2]) -> Solved {
        emit(m, Some(sink), |m| text_of(m, term, &Style::PLAIN))
    }

    /// writeln(@Term)
    /// Writes Term as write/1 does, and ends the line.
    fn writeln(m: &mut Machine, [term]: [Term; 1]) -> Solved {
        emit(m, None, |m| Ok(text_of(m, term, &Style::PLAIN)? + "\n"))
    }

    /// writeln(+Stream, @Term)
    /// The same as writeln/1, on Stream.
    fn writeln_on(m: &mut Machine, [sink, term]: [Term; 2]) -> Solved {
        emit(m, Some(sink), |m| {
            Ok(text_of(m, term, &Style::PLAIN)? + "\n")
        })
    }

    /// writeq(@Term)
    /// Writes Term so that it can be read back.
    fn writeq(m: &mut Machine, [term]: [Term; 1]) -> Solved {
        emit(m, None, |m| text_of(m, term, &Style::QUOTED))
    }

    /// writeq(+Stream, @Term)
    /// The same as writeq/1, on Stream.
    fn writeq_on(m: &mut Machine, [sink, term]: [Term; 2]) -> Solved {
        emit(m, Some(sink), |m| text_of(m, term, &Style::QUOTED))
    }

    /// print(@Term)
    /// Writes Term as writeq/1 does, but for the parts that the program's portray/1 writes.
    fn print(m: &mut Machine, [term]: [Term; 1]) -> Solved {
        emit(m, None, |m| printed(m, term))
    }

    /// print(+Stream, @Term)
    /// The same as print/1, on Stream.
    fn print_on(m: &mut Machine, [sink, term]: [Term; 2]) -> Solved {
        emit(m, Some(sink), |m| printed(m, term))
    }

    /// write_canonical(@Term)
    /// Writes Term with quotes and without operators.
    fn write_canonical(m: &mut Machine, [term]: [Term; 1]) -> Solved {
        emit(m, None, |m| canonical(m, term))
    }

    /// write_canonical(+Stream, @Term)
    /// The same as write_canonical/1, on Stream.
    fn write_canonical_on(m: &mut Machine, [sink, term]: [Term; 2]) -> Solved {
        emit(m, Some(sink), |m| canonical(m, term))
    }

    /// write_term(@Term, +Options)
    /// Writes Term. The options are quoted(Bool), ignore_ops(Bool), numbervars(Bool), max_depth(N),
    /// priority(N), spacing(next_argument), variable_names(Bindings), portray(Bool), fullstop(Bool)
    /// and nl(Bool).
    fn write_term(m: &mut Machine, [term, options]: [Term; 2]) -> Solved {
        emit(m, None, |m| written_with(m, term, options))
    }

    /// write_term(+Stream, @Term, +Options)
    /// The same as write_term/2, on Stream.
    fn write_term_on(m: &mut Machine, [sink, term, options]: [Term; 3]) -> Solved {
        emit(m, Some(sink), |m| written_with(m, term, options))
    }

    /// '$letter_names'(@Term, -Bindings)
    /// Bindings is a value for the option variable_names.
    fn list_letter_names(m: &mut Machine, [term, bindings]: [Term; 2]) -> Solved {
        let names = letter_names(m, term);
        let binding = |variable| {
            m.heap
                .compound("=", &[names[&variable].as_str().into(), variable])
        };
        let variables: Vec<_> = names.keys().copied().collect();
        let found: Vec<_> = variables.into_iter().map(binding).collect();
        m.unify(bindings, found)
    }
);
