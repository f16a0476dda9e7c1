//! Opens, chooses and closes streams.

use std::fs::OpenOptions;

use tauten_engine::{Exception, Machine, Result, Solved, Term};

use super::channel::{Buffering, Input, Output};
use super::{Channel, StreamId, Streams, find, flush, input, output};
use crate::registry::builtin::options;
use crate::system::files::{file_error, path_of, read_bytes, read_verbatim};
use crate::system::warnings::{ignore_option, word};
use crate::text::expect_text;

fn unify_stream(m: &mut Machine, term: Term, id: StreamId) -> Solved {
    if term.as_atom().is_some() {
        return Ok(find(m, term)? == id);
    }
    let stream = id.term(m);
    m.unify(term, stream)
}

fn buffering(m: &Machine, mode: Term) -> Result<Buffering> {
    Ok(match m.heap.expect_atom(mode)?.text() {
        "full" => Buffering::Full,
        "line" => Buffering::Line,
        _ => Buffering::None,
    })
}

/// Whether a setting asks for what every stream does anyway.
fn is_usual(setting: (&str, &str)) -> bool {
    matches!(
        setting,
        ("type", "text")
            | ("encoding", "utf8" | "text" | "default" | "bom")
            | ("eof_action", "eof_code" | "reset")
            | ("newline", "posix" | "detect")
            | ("reposition" | "tty", "false")
            | ("lock", "none")
            | ("close_on_abort" | "close_on_exec" | "record_position", _)
    )
}

builtins!(
    /// open(+File, +Mode, -Stream)
    /// Opens File to read, write or append.
    fn open(m: &mut Machine, [file, mode, stream]: [Term; 3]) -> Solved {
        open_with(m, [file, mode, stream, Term::NIL])
    }

    /// open(+File, +Mode, -Stream, +Options)
    /// The same as open/3, with the options alias(Name), type(binary), encoding(Name), bom(Bool)
    /// and buffer(Mode). Text is written as UTF-8, and the encoding of text that is read is
    /// recognised.
    fn open_with(m: &mut Machine, [file, mode, stream, list]: [Term; 4]) -> Solved {
        let (mut aliases, mut is_binary) = (Vec::from_iter(stream.as_atom()), false);
        let (mut has_mark, mut buffered) = (false, Buffering::Full);
        if !stream.is_variable() && aliases.is_empty() {
            return Err(Exception::uninstantiation(stream));
        }
        for (name, value) in options(&m.heap, list)? {
            match (name, word(value)) {
                ("alias", _) => aliases.push(m.heap.expect_atom(value)?),
                ("type" | "encoding", "binary" | "octet" | "iso_latin_1") => is_binary = true,
                ("encoding", "utf16le" | "utf16be" | "unicode_le" | "unicode_be" | "ascii")
                    if word(mode) == "read" => {}
                ("bom", _) => has_mark = m.heap.expect_bool(value)?,
                ("buffer", _) => buffered = buffering(m, value)?,
                setting if is_usual(setting) => {}
                _ => ignore_option(m, "open/4", name, value)?,
            }
        }
        let path = path_of(m, file)?;
        let channel = match m.heap.expect_atom(mode)?.text() {
            "read" if is_binary => {
                let bytes = read_bytes(m, &path)?.into_iter();
                Channel::Input(Input::of_text(bytes.map(char::from).collect()))
            }
            "read" => Channel::Input(Input::of_lines(read_verbatim(m, &path)?)),
            mode @ ("write" | "append" | "update") => {
                let opened = OpenOptions::new()
                    .create(true)
                    .write(true)
                    .append(mode == "append")
                    .truncate(mode == "write")
                    .open(&path);
                let sink = Box::new(opened.map_err(|error| file_error(&path, &error))?);
                let mut output = Output::new(Some(sink), buffered);
                output
                    .buffer
                    .extend((has_mark && !is_binary && mode == "write").then_some('\u{feff}'));
                output.is_binary = is_binary;
                Channel::Output(output)
            }
            _ => return Err(Exception::domain("io_mode", mode)),
        };
        let id = m
            .state::<Streams>()
            .add(channel, aliases, Some(path.display().to_string()));
        unify_stream(m, stream, id)
    }

    /// open_string(+Text, -Stream)
    /// Stream reads Text.
    fn open_string(m: &mut Machine, [text, stream]: [Term; 2]) -> Solved {
        let channel = Channel::Input(Input::of_text(expect_text(&m.heap, text)?.into()));
        let id = m.state::<Streams>().add(channel, Vec::new(), None);
        unify_stream(m, stream, id)
    }

    /// open_null_stream(-Stream)
    /// Stream discards what is written on it.
    fn open_null_stream(m: &mut Machine, [stream]: [Term; 1]) -> Solved {
        let output = Output::new(Some(Box::new(std::io::sink())), Buffering::Full);
        let id = m
            .state::<Streams>()
            .add(Channel::Output(output), Vec::new(), None);
        unify_stream(m, stream, id)
    }

    /// close(+Stream)
    /// Closes Stream. The standard streams stay open.
    fn close(m: &mut Machine, [stream]: [Term; 1]) -> Solved {
        let id = find(m, stream)?;
        let flushed = if output(m, id).is_ok() {
            flush(m, id)
        } else {
            Ok(())
        };
        let streams = m.state::<Streams>();
        if id > StreamId::USER_ERROR {
            streams.open.remove(&id);
        }
        if streams.input == id {
            streams.input = StreamId::USER_INPUT;
        }
        if streams.output == id {
            streams.output = StreamId::USER_OUTPUT;
        }
        flushed.map(|()| true)
    }

    /// current_input(?Stream)
    /// Stream is where read/1 and get_char/1 read.
    fn current_input(m: &mut Machine, [stream]: [Term; 1]) -> Solved {
        let id = m.state::<Streams>().input;
        unify_stream(m, stream, id)
    }

    /// current_output(?Stream)
    /// Stream is where write/1 and format/2 write.
    fn current_output(m: &mut Machine, [stream]: [Term; 1]) -> Solved {
        let id = m.state::<Streams>().output;
        unify_stream(m, stream, id)
    }

    /// set_input(+Stream)
    /// Makes Stream the current input.
    fn set_input(m: &mut Machine, [stream]: [Term; 1]) -> Solved {
        let id = find(m, stream)?;
        input(m, id)?;
        m.state::<Streams>().input = id;
        Ok(true)
    }

    /// set_output(+Stream)
    /// Makes Stream the current output.
    fn set_output(m: &mut Machine, [stream]: [Term; 1]) -> Solved {
        let id = find(m, stream)?;
        output(m, id)?;
        m.state::<Streams>().output = id;
        Ok(true)
    }

    /// is_stream(@Term)
    /// Term is an open stream, or the alias of one.
    fn is_stream(m: &mut Machine, [term]: [Term; 1]) -> Solved {
        Ok(find(m, term).is_ok())
    }

    /// set_stream(+Stream, +Property)
    /// Sets alias(Name), buffer(full), buffer(line) or buffer(false), or for an output
    /// type(binary).
    fn set_stream(m: &mut Machine, [stream, property]: [Term; 2]) -> Solved {
        let (id, list) = (find(m, stream)?, m.heap.list(&[property]));
        for (name, value) in options(&m.heap, list)? {
            match (name, word(value)) {
                ("alias", _) => {
                    let alias = m.heap.expect_atom(value)?;
                    for (&other, stream) in &mut m.state::<Streams>().open {
                        stream.aliases.retain(|&known| known != alias);
                        stream.aliases.extend((other == id).then_some(alias));
                    }
                }
                ("buffer", _) => {
                    let mode = buffering(m, value)?;
                    output(m, id)
                        .into_iter()
                        .for_each(|output| output.buffering = mode);
                }
                (
                    "type" | "encoding",
                    kind @ ("binary" | "octet" | "iso_latin_1" | "text" | "utf8"),
                ) if output(m, id).is_ok() => {
                    flush(m, id)?;
                    output(m, id)?.is_binary = !matches!(kind, "text" | "utf8");
                }
                setting if is_usual(setting) => {}
                _ => ignore_option(m, "set_stream/2", name, value)?,
            }
        }
        Ok(true)
    }

    /// stream_property(?Stream, ?Property)
    /// An open stream has Property: input, output, mode(Mode), alias(Name) or file_name(Name).
    fn stream_property(m: &mut Machine, [stream, property]: [Term; 2]) -> Solved {
        let wanted = (!stream.is_variable())
            .then(|| find(m, stream))
            .transpose()?;
        let mut found: Vec<(StreamId, &str, Option<Term>)> = Vec::new();
        for (&id, stream) in m
            .state::<Streams>()
            .open
            .iter()
            .filter(|(id, _)| wanted.is_none_or(|wanted| wanted == **id))
        {
            let (direction, mode) = if let Channel::Input(_) = stream.channel {
                ("input", "read")
            } else {
                ("output", "write")
            };
            found.extend([(id, direction, None), (id, "mode", Some(mode.into()))]);
            found.extend(
                stream
                    .aliases
                    .iter()
                    .map(|&alias| (id, "alias", Some(alias.into()))),
            );
            found.extend(
                stream
                    .file_name
                    .as_deref()
                    .map(|name| (id, "file_name", Some(name.into()))),
            );
        }
        m.try_each(
            [stream, property],
            found,
            |m, [stream, property], (id, name, value)| {
                let known = m.heap.compound(name, value.as_slice());
                Ok(m.unify(property, known)? && unify_stream(m, stream, id)?)
            },
        )
    }
);
