//! The open streams. A program knows one as `'$stream'(N)` or by an alias.

mod channel;
pub(crate) mod opening;
pub(crate) mod reading;
pub(crate) mod writing;

use std::collections::BTreeMap;
use std::io::{self, ErrorKind, Read, Write};

pub(crate) use channel::column_after;
use channel::{Buffering, Input, Output};
use tauten_engine::{Atom, Cause, Exception, Machine, QuotedAs, Result, Solved, Term};

use crate::text::unify_text;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct StreamId(usize);

impl StreamId {
    pub const USER_INPUT: StreamId = StreamId(0);
    pub const USER_OUTPUT: StreamId = StreamId(1);
    pub const USER_ERROR: StreamId = StreamId(2);

    fn term(self, m: &mut Machine) -> Term {
        m.heap.compound("$stream", &[Term::index(self.0)])
    }
}

enum Channel {
    Input(Input),
    Output(Output),
}

struct Stream {
    channel: Channel,
    aliases: Vec<Atom>,
    file_name: Option<String>,
}

struct Streams {
    open: BTreeMap<StreamId, Stream>,
    opened: usize,
    input: StreamId,
    output: StreamId,
    /// Text for the standard output that is written only if something else is.
    postponed: Option<&'static str>,
    /// Whether a line of progress is on the terminal.
    shows_progress: bool,
}

impl Streams {
    fn add(&mut self, channel: Channel, aliases: Vec<Atom>, file_name: Option<String>) -> StreamId {
        let id = StreamId(self.opened);
        self.opened += 1;
        self.open.insert(
            id,
            Stream {
                channel,
                aliases,
                file_name,
            },
        );
        id
    }
}

impl Default for Streams {
    fn default() -> Streams {
        Streams::new(Console {
            input: Box::new(io::empty()),
            output: Box::new(io::sink()),
            error: Box::new(io::sink()),
            is_terminal: false,
        })
    }
}

impl Streams {
    fn new(console: Console) -> Streams {
        let (input, output) = (StreamId::USER_INPUT, StreamId::USER_OUTPUT);
        let mut streams = Streams {
            open: BTreeMap::new(),
            opened: 0,
            input,
            output,
            postponed: None,
            shows_progress: false,
        };
        let buffering = if console.is_terminal {
            Buffering::Line
        } else {
            Buffering::Full
        };
        for (channel, alias) in [
            (
                Channel::Input(Input::of_source(console.input)),
                "user_input",
            ),
            (
                Channel::Output(Output::new(Some(console.output), buffering)),
                "user_output",
            ),
            (
                Channel::Output(Output::new(Some(console.error), Buffering::None)),
                "user_error",
            ),
        ] {
            streams.add(channel, vec![alias.into()], None);
        }
        streams
    }
}

/// The three standard streams, which the host provides.
pub struct Console {
    pub input: Box<dyn Read>,
    pub output: Box<dyn Write>,
    pub error: Box<dyn Write>,
    /// Whether a person is watching the output, which is then sent line by line.
    pub is_terminal: bool,
}

impl Console {
    pub fn install(self, m: &mut Machine) {
        *m.state() = Streams::new(self);
    }

    pub fn write(m: &mut Machine, text: &str) -> Result<()> {
        put(m, StreamId::USER_OUTPUT, text).map(drop)
    }

    pub fn write_error(m: &mut Machine, text: &str) -> Result<()> {
        put(m, StreamId::USER_ERROR, text).map(drop)
    }

    /// Sets the text that must come before any more output, and gives what was still waiting.
    pub fn postpone(m: &mut Machine, text: Option<&'static str>) -> Option<&'static str> {
        std::mem::replace(&mut m.state::<Streams>().postponed, text)
    }

    /// Ends the line of the standard output, unless it is empty.
    pub fn fresh_line(m: &mut Machine) -> Result<()> {
        if output(m, StreamId::USER_OUTPUT)?.column > 0 {
            Console::write(m, "\n")
        } else {
            Ok(())
        }
    }

    /// The next line of the standard input, with its end.
    pub fn read_line(m: &mut Machine) -> Result<Option<String>> {
        let line = reading::take_until(m, StreamId::USER_INPUT, reading::line_end)?;
        Ok(Some(line).filter(|line| !line.is_empty()))
    }

    /// Takes a word from the standard input, if that is what its next line starts with.
    pub fn accept(m: &mut Machine, word: &str) -> Result<bool> {
        reading::look_ahead(m, StreamId::USER_INPUT, reading::line_end)?;
        let input = input(m, StreamId::USER_INPUT)?;
        Ok(input.ahead().starts_with(word) && input.take(word.len()) == word)
    }

    /// Shows a line on the standard error until anything else is written. It waits for an empty line.
    pub fn show_progress(m: &mut Machine, line: &str) -> Result<()> {
        if output(m, StreamId::USER_OUTPUT)?.column == 0 {
            flush(m, StreamId::USER_OUTPUT)?;
            let _ = output(m, StreamId::USER_ERROR)?.put(&format!("\r{line}\x1b[K\r"));
            m.state::<Streams>().shows_progress = true;
        }
        Ok(())
    }

    pub(crate) fn clear_progress(m: &mut Machine) -> Result<()> {
        if std::mem::take(&mut m.state::<Streams>().shows_progress) {
            let _ = output(m, StreamId::USER_ERROR)?.put("\x1b[K\r");
        }
        Ok(())
    }

    /// Flushes every open stream.
    pub fn flush(m: &mut Machine) -> Result<()> {
        Console::clear_progress(m)?;
        let open = m.state::<Streams>().open.iter();
        let outputs = open.filter(|(_, stream)| matches!(stream.channel, Channel::Output(_)));
        let outputs: Vec<_> = outputs.map(|(&id, _)| id).collect();
        outputs
            .into_iter()
            .map(|id| flush(m, id))
            .fold(Ok(()), Result::and)
    }

    /// Makes the standard streams the current ones again.
    pub fn reset(m: &mut Machine) {
        let streams = m.state::<Streams>();
        (streams.input, streams.output) = (StreamId::USER_INPUT, StreamId::USER_OUTPUT);
    }
}

pub(crate) fn find(m: &mut Machine, term: Term) -> Result<StreamId> {
    let number = m
        .heap
        .matching(term, "$stream")
        .and_then(|[number]| number.as_small());
    let streams = m.state::<Streams>();
    let found = match (number, term.as_atom()) {
        (Some(number), _) => {
            Some(StreamId(number as usize)).filter(|id| streams.open.contains_key(id))
        }
        (_, Some(alias)) if alias.text() == "current_output" => Some(streams.output),
        (_, Some(alias)) if alias.text() == "current_input" => Some(streams.input),
        (_, Some(Atom::USER)) => Some(StreamId::USER_OUTPUT),
        (_, Some(alias)) => streams
            .open
            .iter()
            .rfind(|(_, stream)| stream.aliases.contains(&alias))
            .map(|(&id, _)| id),
        _ if term.is_variable() => return Err(Exception::instantiation()),
        _ => return Err(Exception::domain("stream_or_alias", term)),
    };
    found.ok_or_else(|| Exception::existence("stream", term))
}

pub(crate) fn file_name(m: &mut Machine, id: StreamId) -> Option<String> {
    m.state::<Streams>().open.get(&id)?.file_name.clone()
}

pub(crate) fn current_output(m: &mut Machine) -> StreamId {
    m.state::<Streams>().output
}

/// The stream that a term names, or else the current output.
pub(crate) fn chosen_output(m: &mut Machine, stream: Option<Term>) -> Result<StreamId> {
    match stream {
        Some(term) => find(m, term),
        None => Ok(current_output(m)),
    }
}

pub(crate) fn output(m: &mut Machine, id: StreamId) -> Result<&mut Output> {
    let (streams, heap) = m.state_and_heap::<Streams>();
    match streams.open.get_mut(&id).map(|stream| &mut stream.channel) {
        Some(Channel::Output(output)) => Ok(output),
        _ => Err(Exception::permission(
            "output",
            "stream",
            heap.compound("$stream", &[Term::index(id.0)]),
        )),
    }
}

fn input(m: &mut Machine, id: StreamId) -> Result<&mut Input> {
    let (streams, heap) = m.state_and_heap::<Streams>();
    match streams.open.get_mut(&id).map(|stream| &mut stream.channel) {
        Some(Channel::Input(input)) => Ok(input),
        _ => Err(Exception::permission(
            "input",
            "stream",
            heap.compound("$stream", &[Term::index(id.0)]),
        )),
    }
}

/// A reader that has gone away wants no more, so the program ends quietly.
fn failure(m: &mut Machine, action: &'static str, id: StreamId, error: &io::Error) -> Exception {
    if error.kind() == ErrorKind::BrokenPipe && id <= StreamId::USER_ERROR {
        return Cause::Halt(0).into();
    }
    let stream = m.state::<Streams>().open.get(&id);
    let name = stream.and_then(|stream| {
        stream
            .file_name
            .as_deref()
            .or(stream.aliases.first().map(|alias| alias.text()))
    });
    Exception::error("io_error", &[action], name.map(Term::from))
        .because(crate::system::files::reason(error))
}

pub(crate) fn put(m: &mut Machine, id: StreamId, text: &str) -> Solved {
    if id <= StreamId::USER_ERROR {
        Console::clear_progress(m)?;
        Console::postpone(m, None)
            .map(|first| put(m, StreamId::USER_OUTPUT, first))
            .transpose()?;
    }
    if id == StreamId::USER_ERROR {
        flush(m, StreamId::USER_OUTPUT)?;
    }
    let stream = output(m, id)?;
    let (written, held) = (stream.put(text), stream.buffer.len());
    written.map_err(|error| failure(m, "write", id, &error))?;
    if held > 1 << 20 {
        m.reserve(held / 4).map(|()| true)
    } else {
        Ok(true)
    }
}

fn flush(m: &mut Machine, id: StreamId) -> Result<()> {
    output(m, id)?
        .flush()
        .map_err(|error| failure(m, "write", id, &error))
}

/// Does some `work`, and gives what that wrote on the current output.
pub(crate) fn capture<T>(
    m: &mut Machine,
    work: impl FnOnce(&mut Machine) -> Result<T>,
) -> Result<(T, String)> {
    let streams = m.state::<Streams>();
    let id = streams.add(
        Channel::Output(Output::new(None, Buffering::Full)),
        Vec::new(),
        None,
    );
    let outer = std::mem::replace(&mut streams.output, id);
    let result = work(m);
    let streams = m.state::<Streams>();
    streams.output = if streams.open.contains_key(&outer) {
        outer
    } else {
        StreamId::USER_OUTPUT
    };
    match streams.open.remove(&id).map(|stream| stream.channel) {
        Some(Channel::Output(output)) => Ok((result?, output.buffer)),
        _ => Ok((result?, String::new())),
    }
}

/// Whether a term such as `atom(A)` stands where a stream could.
pub(crate) fn is_text_sink(m: &Machine, sink: Term) -> bool {
    m.heap
        .as_compound(sink)
        .is_some_and(|found| found.functor.name().text() != "$stream")
}

pub(crate) fn unify_sink(m: &mut Machine, sink: Term, text: &str) -> Solved {
    let found = m.heap.expect_callable(sink)?;
    let kind = match found.functor.spelling() {
        ("atom", 1) => QuotedAs::Atom,
        ("string", 1) => QuotedAs::String,
        ("codes", 1 | 2) => QuotedAs::Codes,
        ("chars", 1 | 2) => QuotedAs::Chars,
        _ => return Err(Exception::domain("output_sink", sink)),
    };
    let target = m.heap.argument(found, 0);
    if found.functor.arity() == 1 {
        return unify_text(m, target, text, kind);
    }
    let list = m.heap.quoted(text, kind);
    let list = m
        .heap
        .list_with_tail(m.heap.list_parts(list).0, m.heap.argument(found, 1));
    m.unify(target, list)
}
