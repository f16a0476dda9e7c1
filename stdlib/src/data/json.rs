//! Reads JSON as the classic terms of `library(http/json)`.

use indexmap::IndexMap;
use json_event_parser::{JsonEvent, JsonSyntaxError, LowLevelJsonParser};
use rustc_hash::FxBuildHasher;
use tauten_engine::{Atom, Build, Exception, Heap, Machine, QuotedAs, Result, Solved, Term};

use crate::registry::builtin::{options, raise};
use crate::stream::file_name;
use crate::stream::reading::{find_input, line_number, take_until};
use crate::system::files::{path_of, read_text};
use crate::system::flags::quoted_as;
use crate::system::warnings::{ignore_option, warn_once, word};
use crate::text::{self, expect_text};

/// The terms that stand for JSON's values.
struct Terms {
    null: Term,
    /// For false and for true.
    truths: [Term; 2],
    strings: QuotedAs,
    /// What a text without a value stands for.
    end_of_file: Option<Term>,
}

impl Terms {
    fn read(m: &mut Machine, list: Term) -> Result<Terms> {
        let [null, no, yes] =
            ["null", "false", "true"].map(|name| m.heap.compound("@", &[name.into()]));
        let mut terms = Terms {
            null,
            truths: [no, yes],
            strings: QuotedAs::Atom,
            end_of_file: None,
        };
        for (name, value) in options(&m.heap, list)? {
            match name {
                "null" => terms.null = value,
                "false" => terms.truths[0] = value,
                "true" => terms.truths[1] = value,
                "string" if let Some(kind) = quoted_as(word(value)) => terms.strings = kind,
                "end_of_file" => terms.end_of_file = (word(value) != "error").then_some(value),
                "as" | "width" => {}
                _ => ignore_option(m, "json_read/3", name, value)?,
            }
        }
        Ok(terms)
    }

    /// The atom `'[]'` is the empty list, so that one text becomes a string.
    fn text(&self, heap: &mut Heap, text: &str) -> Term {
        match self.strings {
            QuotedAs::Atom if text == "[]" => heap.string(text),
            kind => heap.quoted(text, kind),
        }
    }
}

fn number(heap: &mut Heap, text: &str) -> Result<Term> {
    let found = if text.contains(['.', 'e', 'E']) {
        let float = text.parse::<f64>().ok().filter(|float| float.is_finite());
        float.map(|float| float.build(heap))
    } else {
        text::number(text).map(|integer| integer.build(heap))
    };
    found.ok_or_else(|| Exception::evaluation("float_overflow"))
}

/// An array or object whose end is still to come.
enum Open {
    Array(Vec<Term>),
    /// The members so far, and the key of the next.
    Object(IndexMap<Atom, Term, FxBuildHasher>, Atom),
}

impl Open {
    fn close(self, heap: &mut Heap) -> Term {
        match self {
            Open::Array(elements) => heap.list(&elements),
            Open::Object(members, _) => {
                let members = members.into_iter();
                let pair = |(key, value)| heap.compound(Atom::EQUALS, &[Term::atom(key), value]);
                let pairs = members.map(pair).collect::<Vec<_>>().build(heap);
                heap.compound("json", &[pairs])
            }
        }
    }
}

/// The events of a text, which may be given again with more at its end.
struct Events {
    parser: LowLevelJsonParser,
    offset: usize,
}

impl Events {
    fn new() -> Events {
        Events {
            parser: LowLevelJsonParser::new().with_max_stack_size(usize::MAX),
            offset: 0,
        }
    }

    fn next<'t>(
        &mut self,
        text: &'t str,
        is_whole: bool,
    ) -> Option<std::result::Result<JsonEvent<'t>, JsonSyntaxError>> {
        let step = self
            .parser
            .parse_next(&text.as_bytes()[self.offset..], is_whole);
        self.offset += step.consumed_bytes;
        step.event
    }
}

/// Finds where the first value of a growing text ends, unless more text may belong to it.
fn value_end() -> impl FnMut(&str) -> Option<usize> {
    let (mut events, mut depth) = (Events::new(), 0_usize);
    move |text| loop {
        match events.next(text, false)? {
            Ok(JsonEvent::StartArray | JsonEvent::StartObject) => depth += 1,
            Ok(JsonEvent::EndArray | JsonEvent::EndObject) => depth -= 1,
            Ok(_) => {}
            Err(_) => return Some(text.len()),
        }
        if depth == 0 {
            return Some(events.offset);
        }
    }
}

/// A text that holds one value, and where it comes from.
struct Source<'t> {
    text: &'t str,
    file: Option<String>,
    first_line: usize,
}

impl Source<'_> {
    /// Names a line of the text, counting from 0.
    fn place(&self, line: usize) -> String {
        match &self.file {
            Some(file) => format!("{file}, line {}", self.first_line + line),
            None => format!("line {}", self.first_line + line),
        }
    }

    fn syntax_error(&self, heap: &mut Heap, error: &JsonSyntaxError) -> Exception {
        let start = error.location().start;
        let (place, column) = (self.place(start.line as usize), start.column + 1);
        let message = format!("{place}, column {column}: {}", error.message());
        let kind = heap.compound("json", &["illegal_json".into()]);
        let formal = heap.compound("syntax_error", &[kind]);
        raise(heap, formal, Some(&message))
    }

    fn warn_of_repeated_key(&self, m: &mut Machine, key: Atom, offset: usize) -> Result<()> {
        let place = self.place(self.text[..offset].matches('\n').count());
        let message = format!(
            "{place}: the key {:?} is repeated; its last value counts",
            key.text()
        );
        warn_once(m, format!("repeated key in {:?}", self.file), &message)
    }

    /// Builds the term straight from the parser's events, so that no other tree takes memory.
    fn value(&self, m: &mut Machine, options: Term) -> Result<Term> {
        let terms = Terms::read(m, options)?;
        if let Some(end) = terms.end_of_file.filter(|_| self.text.trim().is_empty()) {
            return Ok(end);
        }
        let (mut events, mut open, mut whole) = (Events::new(), Vec::new(), Term::NIL);
        let (mut has_warned, mut checked) = (false, 0);
        while let Some(event) = events.next(self.text, true) {
            if events.offset > checked + (1 << 16) {
                m.check_signals()?;
                m.reserve(2 * (events.offset - checked) + size_of_val(&open[..]) / 8)?;
                checked = events.offset;
            }
            let value = match event.map_err(|error| self.syntax_error(&mut m.heap, &error))? {
                JsonEvent::Null => terms.null,
                JsonEvent::Boolean(truth) => terms.truths[usize::from(truth)],
                JsonEvent::String(text) => terms.text(&mut m.heap, &text),
                JsonEvent::Number(text) => number(&mut m.heap, &text)?,
                JsonEvent::StartArray => {
                    open.push(Open::Array(Vec::new()));
                    continue;
                }
                JsonEvent::StartObject => {
                    open.push(Open::Object(IndexMap::default(), Atom::NIL));
                    continue;
                }
                JsonEvent::ObjectKey(text) => {
                    if let Some(Open::Object(members, key)) = open.last_mut() {
                        *key = Atom::new(&text);
                        if !has_warned && members.contains_key(key) {
                            self.warn_of_repeated_key(m, *key, events.offset)?;
                            has_warned = true;
                        }
                    }
                    continue;
                }
                JsonEvent::EndArray | JsonEvent::EndObject => {
                    let ended = open.pop().expect("the parser matches brackets");
                    ended.close(&mut m.heap)
                }
            };
            match open.last_mut() {
                Some(Open::Array(elements)) => elements.push(value),
                Some(Open::Object(members, key)) => {
                    members.insert(*key, value);
                }
                None => whole = value,
            }
        }
        Ok(whole)
    }

    fn unify(&self, m: &mut Machine, term: Term, options: Term) -> Solved {
        let value = self.value(m, options)?;
        m.unify(term, value)
    }
}

builtins!(
    /// json_read(+Stream, -Term, +Options)
    /// Reads one JSON value. An object is json([Key=Value,...]), an array a list and a string an
    /// atom, except that "[]" stays a string. The constants are @(true), @(false) and @(null), unless
    /// the options true(Term), false(Term) and null(Term) give others. string(Kind) may be string,
    /// codes or chars, and end_of_file(Term) stands for no value.
    fn json_read(m: &mut Machine, [stream, term, list]: [Term; 3]) -> Solved {
        let id = find_input(m, stream)?;
        let source = Source {
            first_line: line_number(m, id)?,
            file: file_name(m, id),
            text: &take_until(m, id, value_end())?,
        };
        source.unify(m, term, list)
    }

    /// json_read_file(+File, -Term)
    /// File holds this one JSON value.
    fn json_read_file(m: &mut Machine, [file, term]: [Term; 2]) -> Solved {
        let path = path_of(m, file)?;
        let source = Source {
            text: &read_text(m, &path)?,
            file: Some(path.display().to_string()),
            first_line: 1,
        };
        source.unify(m, term, Term::NIL)
    }

    /// '$json_term'(+Text, -Term, +Options)
    fn json_term(m: &mut Machine, [text, term, list]: [Term; 3]) -> Solved {
        // The atom `'[]'` is what writing gives for an empty array.
        let text = text::atomic(&m.heap, text).map_or_else(|| expect_text(&m.heap, text), Ok)?;
        let source = Source {
            text: &text,
            file: None,
            first_line: 1,
        };
        source.unify(m, term, list)
    }
);
